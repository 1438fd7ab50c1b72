/* The areas of an image in which all edges run one way, as in a linear symbol. */
#ifndef VERIFY_STRIPES_H
#define VERIFY_STRIPES_H

#include "verify/image.h"
#include "verify/plane.h"

struct stripes {
    struct point across; /* of length 1, at right angles to the edges */
    struct rect extent;  /* x counts along `across` from the image's origin, and y a quarter turn from it */
};

typedef void stripes_visitor(void *context, const struct stripes *stripes);

/* Returns false if memory is short. */
bool stripes_visit(const struct image *image, stripes_visitor *visit, void *context);

#endif
