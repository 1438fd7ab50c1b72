/*
 * Each sample on the test label holds its own module size in dots, as "X4". That gives the size of a dot in the scan
 * and the way up, whatever the printer, the stock and the scanner.
 */
#include "verify/test_label.h"

#include "verify/advice.h"

#include <stdlib.h>

enum { MOST_DOTS = 10 };

/* The label's layout, in millimetres from its left edge, or from its right one. */
static const double frame_inset = 3, bar_start = 10, bar_end = 5;

static const double passing_grade = 1.5;

/* A dead dot lightens the bar by this share of the contrast, even where its neighbours spread over most of it. */
static const double least_bar_streak = 0.1, least_line_gap = 0.2;

/* The dots to a module of a sample, or 0 for any other symbol. */
static int dots_of(const struct scanned_symbol *symbol)
{
    const struct buffer *data = &symbol->data;
    if ((symbol->type != DOTPITCH_DATAMATRIX && symbol->type != DOTPITCH_CODE128) || data->length < 2 ||
        data->length > 3 || data->bytes[0] != 'X')
        return 0;
    if (data->length == 3)
        return data->bytes[1] == '1' && data->bytes[2] == '0' ? MOST_DOTS : 0;
    return data->bytes[1] >= '1' && data->bytes[1] <= '9' ? data->bytes[1] - '0' : 0;
}

/* Larger samples count for more. Only a Data Matrix shows which way is down, in case the label is mirrored. */
static bool make_view(const struct scan *scan, const struct scanned_symbols *symbols, struct label_view *view)
{
    *view = (struct label_view){.scan = scan, .ink = 1};
    struct point across = {0, 0};
    double pixels = 0, dots = 0, handedness = 0;
    for (const struct scanned_symbol *symbol = symbols->items; symbol < END_OF(symbols->items, symbols->count);
         symbol++) {
        const struct point *c = symbol->outline.corners;
        const double width = point_distance(c[0], c[1]);
        if (!dots_of(symbol))
            continue;
        across = point_add(across, point_add(point_minus(c[1], c[0]), point_minus(c[2], c[3])));
        pixels += width * width;
        dots +=
            width * width / (symbol->reading ? lattice_pitch(&symbol->lattice).x : symbol->module) * dots_of(symbol);
        handedness += !symbol->reading ? 0 : symbol->mirrored ? -1 : 1;
        view->origin = c[0];
    }
    if (dots == 0)
        return false;
    view->across = point_times(point_direction((struct point){0, 0}, across), pixels / dots);
    view->down = point_times(point_turned(view->across), handedness < 0 ? -1 : 1);
    const struct perspective back = perspective_invert(perspective_affine(view->origin, view->across, view->down));
    for (const struct scanned_symbol *symbol = symbols->items; symbol < END_OF(symbols->items, symbols->count);
         symbol++)
        for (int i = 0; i < 4 && dots_of(symbol); i++) {
            const struct point p = perspective_point(&back, symbol->outline.corners[i]);
            view->samples = rect_union(view->samples, rect_grown((struct rect){p.x, p.y, p.x, p.y}, 0.5, 0.5));
        }
    return true;
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Sorts the values. */
static double quantile(double *values, size_t count, double share)
{
    qsort(values, count, sizeof *values, by_value);
    return values[(size_t)(share * (double)(count - 1) + 0.5)];
}

static void find_tones(struct label_view *view)
{
    enum { GRID = 48 };
    double values[GRID * GRID];
    for (int i = 0, y = 0; y < GRID; y++)
        for (int x = 0; x < GRID; x++)
            values[i++] =
                scan_reflectance(view->scan, label_point(view, view->samples.x0 + rect_width(view->samples) * x / GRID,
                                                         view->samples.y0 + rect_height(view->samples) * y / GRID));
    view->ink = quantile(values, COUNT(values), 0.03);
    view->paper = double_max(quantile(values, COUNT(values), 0.7), view->ink + 0.01);
}

/* ---- The samples ---- */

/* The bars of Code 128 show what BarReduction has left. The samples of a few dots are the least exact. */
static void measure_growth(const struct scanned_symbols *symbols, struct test_label *label)
{
    double growths[2 * MOST_DOTS];
    size_t count = 0;
    for (int round = 0; round < 2 && count == 0; round++)
        for (size_t i = 0; i < symbols->count && count < COUNT(growths); i++) {
            const struct scanned_symbol *symbol = &symbols->items[i];
            if (symbol->has_growth && dots_of(symbol) && (round || (!symbol->reading && dots_of(symbol) > 1)))
                growths[count++] = symbol->growth.x * dots_of(symbol);
        }
    label->has_growth = count > 0;
    label->growth_dots = count ? quantile(growths, count, 0.5) : 0;
}

/*
 * Only the parameters that the module's size bears on count. Pale stock, a spot or a dead dot would lower the grade at
 * every size.
 */
static bool is_safe(const struct scanned_symbol *symbol)
{
    const struct measurement *parameters = symbol->parameters;
    return parameters[PARAMETER_MODULATION].grade >= passing_grade &&
           parameters[symbol->reading ? PARAMETER_REFLECTANCE_MARGIN : PARAMETER_DECODABILITY].grade >= passing_grade;
}

/* The smallest that is safe, and whose next size is safe too unless no larger one was read. */
static int smallest_safe(const struct scanned_symbols *symbols, enum dotpitch_type type)
{
    bool safe[MOST_DOTS + 2] = {false};
    int largest = 0;
    for (size_t i = 0; i < symbols->count; i++) {
        const int dots = symbols->items[i].type == type ? dots_of(&symbols->items[i]) : 0;
        safe[dots] |= dots && is_safe(&symbols->items[i]);
        largest = int_max(largest, dots);
    }
    for (int dots = 1; dots <= largest; dots++)
        if (safe[dots] && (safe[dots + 1] || dots == largest))
            return dots;
    return 0;
}

/* ---- Offsets ---- */

/* A picture's own edge is taken for the label's only if the label then has the size that its frame says. */
static void measure_offset(const struct label_frame *frame, int axis, double dots_per_mm, struct test_label *label)
{
    const enum label_side near = axis ? SIDE_TOP : SIDE_LEFT, far = near + 2;
    const double before = (frame->sides[near].line - frame->sides[near].edge) / dots_per_mm;
    const double after = (frame->sides[far].edge - frame->sides[far].line) / dots_per_mm;
    const bool both = frame->sides[near].has_edge && frame->sides[far].has_edge;
    label->has_offset[axis] = true;
    if (both && fabs(before + after - 2 * frame_inset) < 0.6)
        label->offset_mm[axis] = (before - after) / 2;
    else if (frame->sides[near].has_edge &&
             (!frame->sides[near].edge_is_crop || (!frame->sides[far].has_line && before > 1.8 * frame_inset)))
        label->offset_mm[axis] = before - frame_inset;
    else if (frame->sides[far].has_edge && !frame->sides[near].has_edge &&
             (!frame->sides[far].edge_is_crop || (!frame->sides[near].has_line && after > 1.8 * frame_inset)) &&
             (!frame->sides[near].has_line || after > frame_inset))
        label->offset_mm[axis] = frame_inset - after;
    else
        label->has_offset[axis] = false;
}

/* ---- Dead dots ---- */

enum { STEPS_IN_DOT = 4 };

struct head_check {
    const struct label_view *view;
    const struct label_frame *frame;
    double zero; /* x of the label's left edge, as it was sent */
};

/* From 0 for ink to 1 for paper. A dead dot shows all the way down, so the darker of two places counts. */
static double lightness(const struct head_check *check, double x, bool in_bar)
{
    const struct label_view *view = check->view;
    const struct label_frame *frame = check->frame;
    double least = 1;
    for (int i = 0; i < 2; i++) {
        const double third = (frame->bar_bottom - frame->bar_top) / 3,
                     line = frame->sides[i ? SIDE_BOTTOM : SIDE_TOP].line;
        const double y = in_bar ? frame->bar_top + third * (0.5 + i) : line - 0.4;
        if (in_bar || frame->sides[i ? SIDE_BOTTOM : SIDE_TOP].has_line)
            least = double_min(
                least,
                (label_mean(view, (struct point){x, y}, (struct point){x, y + (in_bar ? third : 0.8)}) - view->ink) /
                    (view->paper - view->ink));
    }
    return least;
}

static void add_dead(const struct head_check *check, double middle, double width, struct test_label *label)
{
    if (label->dead_count == MOST_DEAD_RUNS)
        return;
    const struct label_view *view = check->view;
    const int count = int_max(1, dots_round(width));
    const double top = check->frame->sides[SIDE_TOP].line, bottom = check->frame->sides[SIDE_BOTTOM].line;
    const double left = middle - count / 2.0, right = left + count;
    label->dead[label->dead_count++] =
        (struct dead_dots){dots_round(left - check->zero),
                           count,
                           (middle - check->zero) / view->dots_per_mm,
                           {{label_point(view, left, top), label_point(view, right, top),
                             label_point(view, right, bottom), label_point(view, left, bottom)}}};
}

/* A streak's light adds up to its width, less what the dots beside it spread. */
static bool find_streaks(const struct head_check *check, double from, double to, bool in_bar, struct test_label *label)
{
    if (to - from < 2)
        return true;
    const size_t count = (size_t)((to - from) * STEPS_IN_DOT);
    double *values = calloc(2 * count, sizeof *values);
    if (!values)
        return false;
    for (size_t i = 0; i < count; i++)
        values[i] = values[count + i] = lightness(check, from + (double)i / STEPS_IN_DOT, in_bar);
    const double usual = double_min(quantile(values + count, count, 0.5), 0.9);
    const double noise = usual - quantile(values + count, count, 0.1);
    const double least = double_max((in_bar ? least_bar_streak : least_line_gap) * (1 - usual), 4 * noise);
    double sum = 0, moment = 0, peak = 0;
    for (size_t i = 0; i <= count; i++) {
        const double above = i < count ? values[i] - usual : 0;
        if (above > least / 3) {
            sum += above;
            moment += above * (double)i;
            peak = double_max(peak, above);
            continue;
        }
        if (peak > least)
            add_dead(check, from + moment / sum / STEPS_IN_DOT, sum / STEPS_IN_DOT / (1 - usual) + label->growth_dots,
                     label);
        sum = moment = peak = 0;
    }
    free(values);
    return true;
}

/* The solid bar shows most of the head, and the frame's top and bottom show the rest. */
static bool check_head(const struct label_view *view, const struct label_frame *frame, struct test_label *label)
{
    if (!frame->sides[SIDE_LEFT].has_line || (!frame->sides[SIDE_TOP].has_line && !frame->sides[SIDE_BOTTOM].has_line))
        return true;
    const double mm = view->dots_per_mm, left = frame->sides[SIDE_LEFT].line, right = frame->sides[SIDE_RIGHT].line;
    const struct head_check check = {view, frame, left - frame_inset * mm};
    const double first = frame->has_bar ? check.zero + bar_start * mm + 2 : right;
    const double last =
        !frame->has_bar || !frame->sides[SIDE_RIGHT].has_line ? right : right - (bar_end - frame_inset) * mm - 2;
    label->head_checked = true;
    return find_streaks(&check, left, first, false, label) && find_streaks(&check, first, last, true, label) &&
           find_streaks(&check, last, right, false, label);
}

/* A measured resolution that is close to one that heads have is that one. */
static double usual_dpi(double dpi)
{
    static const double usual[] = {180, 203.2, 300, 304.8, 360, 600, 609.6};
    for (size_t i = 0; i < COUNT(usual); i++)
        if (fabs(dpi / usual[i] - 1) < 0.007)
            return usual[i];
    return dpi;
}

bool test_label_measure(const struct scan *scan, const struct scanned_symbols *symbols, double model_dpi,
                        struct test_label *label, struct fault *fault)
{
    struct label_view view;
    struct label_frame frame;
    *label = (struct test_label){0};
    if (!make_view(scan, symbols, &view))
        return FAIL(fault, "no symbol of the test label was read; scan the whole label at 600 dpi or more");
    const double dot = sqrt(point_dot(view.across, view.across));
    label->head_dpi = usual_dpi(scan->dpi / dot);
    view.dots_per_mm = (label->head_dpi > 0 ? label->head_dpi : model_dpi) / MM_PER_INCH;
    find_tones(&view);
    label_find_frame(&view, &frame);
    const double pitch = label_ruler_pitch(&view, &frame);
    if (pitch > 0) {
        /* The ruler is the longer measure, so it corrects the size of a dot. */
        label->queue_dpi = usual_dpi(pitch * MM_PER_INCH);
        view.dots_per_mm = label->queue_dpi / MM_PER_INCH;
        const double correction = pitch / view.dots_per_mm;
        view.across = point_times(view.across, correction);
        view.down = point_times(view.down, correction);
        label_find_frame(&view, &frame);
    }
    measure_growth(symbols, label);
    label->safe_matrix_dots = smallest_safe(symbols, DOTPITCH_DATAMATRIX);
    label->safe_linear_dots = smallest_safe(symbols, DOTPITCH_CODE128);
    for (size_t i = 0; i < symbols->count; i++)
        label->has_linear |= !symbols->items[i].reading && dots_of(&symbols->items[i]);
    for (int axis = 0; axis < 2; axis++)
        measure_offset(&frame, axis, view.dots_per_mm, label);
    return check_head(&view, &frame, label) || FAIL_MEMORY(fault);
}
