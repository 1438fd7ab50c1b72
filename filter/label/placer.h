/*
 * The free space on a label. A symbol or an element hangs from an anchor, in the direction of its directive's text:
 * "across" runs along the line and "down" to the next line, whatever the turn on the canvas. A local box is measured in
 * those directions from the anchor. The free space below an anchor is a staircase, since every row can only narrow it.
 */
#ifndef LABEL_PLACER_H
#define LABEL_PLACER_H

#include "label/fit.h"
#include "symbol/shape.h"

struct anchor {
    int x, y;
    enum turn turn;
    enum align align; /* which point of the symbol's top edge it is */
    bool exact;       /* the user chose it, so it is never nudged */
};

struct obstacle {
    struct box box;
    bool symbol; /* or else a glyph */
};

struct placer {
    const struct barcode_settings *settings;
    const struct fit *fit;
    const struct canvas *canvas;
    struct box bounds;
    /* A box for each placeholder (its final one, or until then its smallest), then one for each glyph. */
    struct obstacle *obstacles;
    size_t obstacle_count;
    struct anchor *anchors;
    /* Those within reach of the symbol in hand. */
    const struct obstacle **near;
    size_t near_count;
    bool on_dark; /* The ground is dark, so it is what is light that counts as ink. */
    int *widths;  /* the staircase: for each row down from the anchor, the widest box that is free in it */
};

/* Finds the anchors and lists the obstacles. Call placer_close() whatever the result, which is false if memory is
 * short. */
bool placer_open(struct placer *placer, const struct page *page, const struct fit *fit,
                 const struct barcode_settings *settings, const struct canvas *canvas);
void placer_close(struct placer *placer);

/* Lists the obstacles in `reach`, but for that of placeholder `index`. */
void placer_gather_near(struct placer *placer, size_t index, struct box reach);

struct box anchor_to_canvas(const struct anchor *anchor, struct box local);
struct box anchor_to_local(const struct anchor *anchor, struct box box);
struct anchor anchor_moved(struct anchor anchor, int across, int down);

/* The box of this size on the canvas that hangs from the anchor. */
struct box anchor_hang(const struct anchor *anchor, int width, int height);

/* The widest box that the anchor allows with this much room on either side of it. */
int anchor_width_between(const struct anchor *anchor, int left, int right);

double pitch_across(const struct placer *placer, enum turn turn);
double pitch_down(const struct placer *placer, enum turn turn);
size_t count_ink(const struct canvas *canvas, struct box box);

/* barcode_fit() for a room measured across and down. */
bool placer_fit_room(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                     int across, int down, struct barcode_shape *shape, struct fault *fault);

bool placer_fit_label(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                      struct barcode_shape *shape, struct fault *fault);
const struct obstacle *placer_first_covered(const struct placer *placer, struct box box);

/* Fills placer->widths for the rows of `reach`, a local box inside the label. */
void placer_measure_staircase(const struct placer *placer, const struct anchor *anchor, struct box reach,
                              bool mind_ink);

int placer_nudge_dots(const struct placer *placer);
struct box placer_smallest_box(const struct placer *placer, const struct barcode *barcode, const struct anchor *anchor,
                               struct barcode_shape *shape);

#endif
