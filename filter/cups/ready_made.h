/* A job that is already in the printer's language. */
#ifndef CUPS_READY_MADE_H
#define CUPS_READY_MADE_H

/* jobtodotpitch sends this in place of a raster's signature; rastertodotpitch copies all that follows. */
#define READY_MADE_SIGNATURE "DpRm"

#endif
