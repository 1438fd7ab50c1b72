/* The CUPS filter from any document to raster. See jobtodotpitch(8) and filter(7). */
#ifndef CUPS_JOBTODOTPITCH_H
#define CUPS_JOBTODOTPITCH_H

int jobtodotpitch_main(int argc, char **argv);

#endif
