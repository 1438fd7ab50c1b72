/* Measuring a printer by a scan of the test label, doc/examples/test-label.ps. */
#ifndef VERIFY_TEST_LABEL_H
#define VERIFY_TEST_LABEL_H

#include "verify/scan.h"
#include "verify/symbols.h"

enum { MOST_DEAD_RUNS = 64 };

/* Neighbouring dots that print nothing. */
struct dead_dots {
    int first, count; /* from 0 at the left edge of the label as it was sent */
    double mm;        /* of their middle, on the label's own ruler */
    struct quad place;
};

struct test_label {
    double queue_dpi; /* that the label was made for, by its ruler; 0 if that was not found */
    double head_dpi;  /* as printed; 0 if the scan's resolution is not known */

    bool has_offset[2];
    double offset_mm[2]; /* by which the print lies too far right and too low */

    bool has_growth;
    double growth_dots; /* of a bar */

    /* The fewest dots to a module from which every sample has grade C or better; 0 if none has. */
    int safe_matrix_dots, safe_linear_dots;
    bool has_linear;

    bool head_checked;
    size_t dead_count;
    struct dead_dots dead[MOST_DEAD_RUNS];
};

/* `model_dpi` serves if neither the scan nor the ruler gives a scale. Fails if the scan shows no test label. */
bool test_label_measure(const struct scan *scan, const struct scanned_symbols *symbols, double model_dpi,
                        struct test_label *label, struct fault *fault);

/* ---- label_frame.c ---- */

/* The scan as the label lies, counted in the head's dots from one of its samples. */
struct label_view {
    const struct scan *scan;
    struct point origin, across, down; /* the steps of one dot, in pixels */
    struct rect samples;               /* around the symbols that were read */
    double dots_per_mm;
    double paper, ink; /* reflectances */
};

static inline struct point label_point(const struct label_view *view, double x, double y)
{
    return point_step(point_step(view->origin, view->across, x), view->down, y);
}

enum label_side { SIDE_LEFT, SIDE_TOP, SIDE_RIGHT, SIDE_BOTTOM, LABEL_SIDES };

struct label_frame {
    struct {
        bool has_line, has_edge;
        bool edge_is_crop; /* the picture ends there, which may or may not be where the label does */
        double line, edge; /* x or y of the frame's middle, and of the paper's edge */
    } sides[LABEL_SIDES];
    bool has_bar;
    double bar_top, bar_bottom;
};

/* Looks outward from the samples on each side. It also turns the view to lie exactly along the frame. */
void label_find_frame(struct label_view *view, struct label_frame *frame);

/* The dots between the ticks of the top ruler, or 0. */
double label_ruler_pitch(const struct label_view *view, const struct label_frame *frame);

/* The mean reflectance along a line. */
double label_mean(const struct label_view *view, struct point from, struct point to);

#endif
