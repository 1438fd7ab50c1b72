#include "base/raster_space.h"

#include "base/buffer.h"

const struct raster_space *raster_space_of(const cups_page_header2_t *header)
{
    static const struct raster_space spaces[] = {
        {CUPS_CSPACE_K, 1, true},    {CUPS_CSPACE_W, 1, false},    {CUPS_CSPACE_SW, 1, false},
        {CUPS_CSPACE_RGB, 3, false}, {CUPS_CSPACE_SRGB, 3, false}, {CUPS_CSPACE_ADOBERGB, 3, false},
        {CUPS_CSPACE_CMY, 3, true},  {CUPS_CSPACE_CMYK, 4, true},
    };
    for (size_t i = 0; i < COUNT(spaces); i++)
        if (spaces[i].id == header->cupsColorSpace)
            return &spaces[i];
    return NULL;
}
