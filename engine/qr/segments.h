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

enum { DP_QR_DATA_MODES = 4 };

/* What starts a segment in one size of symbol. The modes are numeric, alphanumeric, byte and Kanji. */
struct dp_qr_headers {
    uint8_t indicator_bits;
    uint8_t indicators[DP_QR_DATA_MODES];
    uint8_t length_bits[DP_QR_DATA_MODES]; /* 0 for a mode that the symbol lacks */
};

struct dp_qr_segments {
    struct dp_input input;      /* without the opening, once that is read */
    dp_token eci;               /* in force at the start, or 0 */
    bool fnc1;                  /* the flag is there, which makes '%' the separator in alphanumeric mode */
    int application;            /* the indicator that follows FNC1 in the second position; else -1 */
    bool avoid_percent;         /* keep a '%' that would have to be doubled out of that mode */
    struct dp_qr_place *places; /* one more than there are tokens */
};

/* The versions up to 9, 26 and 40 differ in the width of a segment's length (Table 3). */
static inline unsigned dp_qr_length_class(unsigned version)
{
    return (unsigned)(version > 9) + (version > 26);
}

/* Reads the opening and classifies the rest. On success `places` is the caller's to free. */
enum dotpitch_status dp_qr_segments_make(const struct dp_input *input, struct dp_qr_segments *segments,
                                         struct dotpitch_error *error);

/* More bits than any symbol has. */
#define DP_QR_IMPOSSIBLE ((size_t)1 << 30)

/* The fewest bits for the opening and the segments; DP_QR_IMPOSSIBLE if the data needs a mode that is lacking. */
size_t dp_qr_search(const struct dp_qr_segments *segments, const struct dp_qr_headers *headers);

/* Writes what the last search found, which had these headers and fits in `capacity` bits with what is written. */
void dp_qr_write_segments(const struct dp_qr_segments *segments, const struct dp_qr_headers *headers, size_t capacity,
                          struct dp_bit_writer *writer);

/* Fills the codewords after the terminator, up to `end`, with the two pad codewords (7.4.10). */
void dp_qr_pad(const struct dp_bit_writer *writer, unsigned terminator_bits, size_t end);

#endif
