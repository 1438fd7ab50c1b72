/* The colour spaces of CUPS raster that we read and write. */
#ifndef BASE_RASTER_SPACE_H
#define BASE_RASTER_SPACE_H

#include <cups/raster.h>
#include <stdbool.h>

struct raster_space {
    cups_cspace_t id;
    unsigned channels;
    bool ink; /* a higher value is darker */
};

/* NULL for any other. */
const struct raster_space *raster_space_of(const cups_page_header2_t *header);

#endif
