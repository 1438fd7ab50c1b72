/* The shortest division of QR Code data into segments of one mode each (7.4). */
#ifndef DP_QR_SEGMENTS_H
#define DP_QR_SEGMENTS_H

#include "bits.h"
#include "route.h"

/* What is known of a token, and of the position before it. */
struct dp_qr_place {
    dp_route route;
    uint32_t end;   /* of the segment that starts here */
    uint8_t modes;  /* a bit for each mode that holds the token */
    bool continues; /* a Shift JIS character, so that no segment starts here */
};

struct dp_qr_segments {
    struct dp_input input;      /* without the FNC1 flag */
    bool fnc1;                  /* the flag is there, which makes '%' the separator in alphanumeric mode */
    bool avoid_percent;         /* keep a '%' that would have to be doubled out of that mode */
    struct dp_qr_place *places; /* one more than there are tokens */
};

/* The versions up to 9, 26 and 40 differ in the width of a segment's length (Table 3). */
static inline unsigned dp_qr_length_class(unsigned version)
{
    return (unsigned)(version > 9) + (version > 26);
}

/* Comes first. `eci` is the token of the ECI in force at the start, or 0. */
void dp_qr_classify(const struct dp_qr_segments *segments, dp_token eci);

/* Finds the shortest segments, and returns their length in bits. */
size_t dp_qr_search(const struct dp_qr_segments *segments, unsigned length_class);

/* Writes what the last search found. */
void dp_qr_write_segments(const struct dp_qr_segments *segments, unsigned length_class, struct dp_bit_writer *writer);

void dp_qr_write_eci(struct dp_bit_writer *writer, dp_token eci);

#endif
