/* UPC-E's number: a GTIN-12 with zeros left out. */
#ifndef DP_UPCE_H
#define DP_UPCE_H

#include "linear/number.h"

/* Turns UPC-E's own 7 or 8 digits, or the 11 or 12 of the UPC-A that it stands for, into all 8. */
enum dotpitch_status dp_upce_complete(struct dp_number *number, struct dotpitch_error *error);

#endif
