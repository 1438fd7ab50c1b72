/* What a printer language supplies, and what the languages share. Callbacks add their bytes to printer->out. */
#ifndef PRINTER_LANGUAGE_H
#define PRINTER_LANGUAGE_H

#include "printer/printer.h"

/* How a printer that drops labels when it is in trouble tells which ones it has printed. */
enum confirmation {
    CONFIRM_NOTHING,   /* It keeps its labels, and prints them when the trouble is put right. */
    CONFIRM_BY_ASKING, /* It is asked after each label, with `ask_after`. */
    CONFIRM_BY_REPORTS /* It reports each label by itself, so one query at the start is enough. */
};

struct language {
    const char *name;
    enum raster_format format;
    unsigned most_copies; /* in one batch: 1 if the language has no copy command */
    bool counts_cuts;     /* the printer keeps the cut interval itself */
    bool marks_last;      /* the last label of a job is printed by another command */
    enum confirmation confirmation;
    const char *openings[2]; /* of a label in a ready-made job; a line feed in front belongs to the label before */

    /* Only `image` is required. */
    bool (*start)(struct printer *printer, struct fault *fault);
    bool (*image)(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault);
    bool (*print)(struct printer *printer, struct batch batch, struct fault *fault);
    void (*discard)(struct printer *printer); /* in place of `print` after a cancel; without it the label is printed */
    void (*end)(struct printer *printer);

    void (*ask_status)(struct printer *printer);
    void (*ask_after)(struct printer *printer, bool last);
    status_reader *read_status;
};

extern const struct language language_zpl, language_epl2, language_tspl, language_cpcl, language_dymo, language_dymo550,
    language_brother, language_escpos, language_esclabel, language_pwg, language_ptouch, language_dymo_tape;

enum { ESC = 0x1B, GAP_MM = 3 /* between labels, or of a black mark: the usual one */ };

/* Adds the listed bytes to a buffer. */
#define PUT(out, ...) buffer_add((out), (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

void put_little_endian(struct buffer *out, size_t value, size_t bytes);
void put_repeated(struct buffer *out, uint8_t byte, size_t count);
void put_inverted(struct buffer *out, const uint8_t *bytes, size_t length);

/* As "-1.5" or "2", in any locale. */
void put_tenths(struct buffer *out, int tenths);

bool is_blank(const uint8_t *bytes, size_t length);

/* How many bytes from the first on are equal to it. `length` is not 0. */
size_t run_length(const uint8_t *bytes, size_t length);

/* Rows from `top` up to but without `bottom`. */
struct band {
    size_t top, bottom;
};

/*
 * Moves `band`, which starts as {0}, to the next rows of a black raster that start and end with ink. There are at
 * most `most_rows` of them, and never `gap` blank ones together. False if no ink is left.
 */
bool band_next(const struct raster *label, size_t most_rows, size_t gap, struct band *band);

/* True for the first label too. */
static inline bool label_size_changes(const struct printer *printer, const struct raster *label)
{
    return label->width != printer->previous.width || label->height != printer->previous.height;
}

/* The whole label of which this raster is the printable area, in inches. */
struct point label_inches(const struct media *media, const struct raster *label);

#endif
