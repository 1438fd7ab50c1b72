/* What a rectangle of a sheet holds, and the blank bands that run through it. */
#ifndef SHEET_REGION_H
#define SHEET_REGION_H

#include "sheet/ink.h"

/* The sum of some blobs. Starts as {0}. */
struct summary {
    struct rect box;      /* around all of them */
    struct rect barcodes; /* around those that are barcodes */
    size_t barcode_count;
    bool has_bars;
    double letters;     /* estimated from the shapes of the small blobs */
    double line_height; /* the sum of those blobs' thicknesses, each times its letters */
};

void summary_add(struct summary *summary, const struct blob *blob);

/* Whether the blob is content whose middle lies in `region`. */
static inline bool blob_is_in(const struct blob *blob, struct rect region)
{
    return blob->kind != BLOB_GUIDE && rect_has_point(region, rect_centre(blob->box));
}

struct summary region_summary(const struct ink *ink, struct rect region);

/* Whether most glyphs and directives in `region` read one way, and the turn that then makes them upright. */
bool region_text_turn(const struct page *page, struct rect region, enum turn *turn, size_t *count);

/* Whether the glyphs, or else the ink, show which turn makes `region` upright. Without evidence it is TURN_0. */
bool region_upright(struct ink *ink, struct rect region, enum turn *turn);

/* Whether the lines of text in `region` run down the page. */
bool region_is_sideways(struct ink *ink, struct rect region);

enum axis { AXIS_X, AXIS_Y };

struct span {
    double from, to;
};

static inline struct span rect_span(struct rect rect, enum axis axis)
{
    return axis == AXIS_X ? (struct span){rect.x0, rect.x1} : (struct span){rect.y0, rect.y1};
}

static inline struct rect rect_with_span(struct rect rect, enum axis axis, struct span span)
{
    return axis == AXIS_X ? (struct rect){span.from, rect.y0, span.to, rect.y1}
                          : (struct rect){rect.x0, span.from, rect.x1, span.to};
}

static inline enum axis axis_other(enum axis axis)
{
    return axis == AXIS_X ? AXIS_Y : AXIS_X;
}

/* The stretches of one axis that hold ink, in order. Between two of them a blank gap runs through the whole region. */
struct bands {
    struct span *items;
    size_t count;
};

/* The caller frees `items`. If memory is short, there are none and `ink` says so. */
struct bands region_bands(struct ink *ink, struct rect region, enum axis axis);

/* The gap before the band at `index`, which is not 0. */
static inline double bands_gap(const struct bands *bands, size_t index)
{
    return bands->items[index].from - bands->items[index - 1].to;
}

/* The width of the blank between two rectangles, along the axis on which they are further apart. */
double rect_distance(struct rect a, struct rect b);

/* No label is larger than half a sheet of A4 or Letter. */
static inline bool is_label_size(struct rect box)
{
    return rect_long_side(box) <= MM(216) && rect_short_side(box) <= MM(149);
}

/* A label whose lines are longer than this could be a part of a document, which uses the whole width of the paper. */
#define LONGEST_LABEL_LINE MM(125)

static inline double line_length(struct rect box, bool sideways)
{
    return sideways ? rect_height(box) : rect_width(box);
}

/* Whether it is as full of letters as running text is, which has about 11 to the square centimetre. */
static inline bool is_wordy(const struct summary *summary)
{
    return summary->letters * MM(10) * MM(10) > 7 * rect_width(summary->box) * rect_height(summary->box);
}

#endif
