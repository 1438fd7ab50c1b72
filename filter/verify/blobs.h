/* The connected areas of a binary image, dark and light, each as the quadrilateral that fills its convex hull best. */
#ifndef VERIFY_BLOBS_H
#define VERIFY_BLOBS_H

#include "verify/binary.h"
#include "verify/plane.h"

/* The corners go clockwise, and two of them may be the same. */
typedef void blob_visitor(void *context, const struct quad *corners, bool light);

/* Visits those that are at least `least` pixels wide and high. Returns false if memory is short. */
bool blobs_visit(const struct binary *binary, int least, blob_visitor *visit, void *context);

#endif
