/*
 * A repeating grid of labels. Along each axis, the gaps in the ink suggest a few sets of evenly spaced cuts. Every pair
 * of such sets makes cells, and the finest pair wins whose cells are alike and each look like a whole label. That test
 * is what keeps a table, a pick list or a letter in one piece.
 */
#include "sheet/division.h"

#include <math.h>
#include <stdlib.h>

#define LEAST_PITCH MM(7)
#define LEAST_GUTTER MM(0.7) /* The letters of a word are closer than this. */
#define SAME_PLACE MM(1.5)
#define LEAST_WIDE_CELL MM(45)  /* A cell as wide as the page is a row of a list unless it is this high. */
#define THIRD_OF_A_SHEET MM(80) /* less its margins */

enum { MOST_CHOICES = 24, PROFILE_BITS = 64 };

/* Gutters are plainly gutters if they are this many times as wide as any gap inside a label. */
static const double wider_gutter = 1.5;

/* The names and numbers on like labels differ, so this share of the cells, and of their inked rows, must agree. */
static const double most_cells = 0.85, most_rows = 0.65;

/* A column of running text has 40 letters or more to a line, and an address fewer than this. */
static const double longest_address_line = 32;

/* One way to cut an axis. */
struct choice {
    struct cuts cuts;
    double starts[MOST_CUTS + 1]; /* of the ink after each cut, and before the first */
    double longest;               /* the most ink between two cuts */
    double gutter, inner_gap;     /* the narrowest gap that is cut, and the widest that is not */
};

struct choices {
    struct choice items[MOST_CHOICES];
    size_t count;
};

struct cell {
    struct summary summary;
    uint64_t profile; /* which slices of it, across its lines of text, hold ink */
    struct rect text; /* around all that is not a barcode */
    struct point origin;
    size_t place[2]; /* its column and its row */
};

struct grid {
    struct division *division;
    struct rect region, print;
    bool sideways, has_barcodes;
    const struct choice *choice[2];
    struct cell *cells;
    size_t count; /* of those that are not blank, which come first */
};

/* `firsts` are the bands that come first after each cut. */
static void add_choice(struct choices *choices, const struct bands *bands, const size_t *firsts, size_t count)
{
    if (choices->count == MOST_CHOICES)
        return;
    struct choice *choice = &choices->items[choices->count];
    *choice = (struct choice){.starts = {bands->items[0].from}, .gutter = INFINITY};
    double shortest = INFINITY;
    for (size_t i = 1; i <= bands->count; i++) {
        const size_t cut = choice->cuts.count;
        if (i < bands->count && (cut == count || firsts[cut] != i)) {
            choice->inner_gap = fmax(choice->inner_gap, bands_gap(bands, i));
            continue;
        }
        choice->longest = fmax(choice->longest, bands->items[i - 1].to - choice->starts[cut]);
        shortest = fmin(shortest, bands->items[i - 1].to - choice->starts[cut]);
        if (i < bands->count) {
            choice->gutter = fmin(choice->gutter, bands_gap(bands, i));
            choice->cuts.at[choice->cuts.count++] = bands->items[i].from - bands_gap(bands, i) / 2;
            choice->starts[cut + 1] = bands->items[i].from;
        }
    }
    choices->count += 3 * shortest >= choice->longest;
}

/* Labels that are set from their top left corner start a whole pitch apart. The band at `second` gives the pitch. */
static void choose_by_pitch(struct choices *choices, const struct bands *bands, size_t second)
{
    const double start = bands->items[0].from, end = bands->items[bands->count - 1].to;
    double pitch = bands->items[second].from - start;
    size_t firsts[MOST_CUTS], count = 0;
    for (size_t band = second; start + pitch * (double)(count + 1) < end - SAME_PLACE;) {
        const double expected = start + pitch * (double)(count + 1);
        while (band + 1 < bands->count &&
               fabs(bands->items[band + 1].from - expected) < fabs(bands->items[band].from - expected))
            band++;
        if (count == MOST_CUTS || fabs(bands->items[band].from - expected) > SAME_PLACE)
            return;
        firsts[count++] = band;
        pitch = (bands->items[band].from - start) / (double)count;
    }
    if (count > 0)
        add_choice(choices, bands, firsts, count);
}

/* Centred labels start anywhere, but their gutters are the widest gaps, and about evenly spaced. */
static void choose_by_width(struct choices *choices, const struct bands *bands, double width)
{
    size_t firsts[MOST_CUTS], count = 0;
    for (size_t i = 1; i < bands->count; i++) {
        const double gap = bands_gap(bands, i);
        if (gap < width ? gap * wider_gutter > width : count == MOST_CUTS)
            return;
        if (gap >= width)
            firsts[count++] = i;
    }
    double least = INFINITY, most = 0, before = 0;
    for (size_t i = 0; i <= count; i++) {
        const double middle =
            (bands->items[i ? firsts[i - 1] : 0].from + bands->items[(i < count ? firsts[i] : bands->count) - 1].to) /
            2;
        least = i ? fmin(least, middle - before) : least;
        most = i ? fmax(most, middle - before) : most;
        before = middle;
    }
    if (least >= LEAST_PITCH && most <= 1.3 * least)
        add_choice(choices, bands, firsts, count);
}

static void list_choices(struct grid *grid, enum axis axis, struct choices *choices)
{
    struct bands bands = region_bands(grid->division->ink, grid->region, axis);
    const struct span all = rect_span(grid->region, axis);
    choices->count = 0;
    if (bands.count > 0)
        add_choice(choices, &bands, NULL, 0);
    for (size_t i = 1; i < bands.count; i++)
        if (bands.items[i - 1].to <= (all.from + all.to) / 2 && bands.items[i].from >= (all.from + all.to) / 2)
            add_choice(choices, &bands, &i, 1);
    for (size_t i = 1; i < bands.count; i++)
        if (bands_gap(&bands, i) >= MM(1) && choices->count < MOST_CHOICES / 3)
            choose_by_width(choices, &bands, bands_gap(&bands, i));
    for (size_t i = 1; i < bands.count; i++)
        if (bands.items[i].from - bands.items[0].from >= LEAST_PITCH)
            choose_by_pitch(choices, &bands, i);
    free(bands.items);
}

static size_t cell_index(const struct cuts *cuts, double place)
{
    size_t low = 0, high = cuts->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (cuts->at[middle] < place)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void fill_cells(struct grid *grid)
{
    const struct ink *ink = grid->division->ink;
    const struct choice *x = grid->choice[AXIS_X], *y = grid->choice[AXIS_Y];
    const size_t columns = x->cuts.count + 1, all = columns * (y->cuts.count + 1);
    const enum axis stacking = grid->sideways ? AXIS_X : AXIS_Y;
    const double slice = grid->choice[stacking]->longest / (PROFILE_BITS - 1);
    for (size_t i = 0; i < all; i++)
        grid->cells[i] = (struct cell){.origin = {x->starts[i % columns], y->starts[i / columns]},
                                       .place = {i % columns, i / columns}};
    for (const struct blob *blob = ink->blobs; blob < END_OF(ink->blobs, ink->count); blob++) {
        if (!blob_is_in(blob, grid->region))
            continue;
        const struct point middle = rect_centre(blob->box);
        struct cell *cell = &grid->cells[cell_index(&y->cuts, middle.y) * columns + cell_index(&x->cuts, middle.x)];
        const struct span span = rect_span(blob->box, stacking);
        const double origin = grid->sideways ? cell->origin.x : cell->origin.y;
        const int first = int_max(dots_round((span.from - origin) / slice), 0),
                  last = int_min(dots_round((span.to - origin) / slice), PROFILE_BITS - 1);
        summary_add(&cell->summary, blob);
        if (!blob_is_barcode(blob))
            cell->text = rect_union(cell->text, blob->box);
        if (first <= last)
            cell->profile |= (UINT64_MAX >> (PROFILE_BITS - 1 - last)) & (UINT64_MAX << first);
    }
    grid->count = 0;
    for (size_t i = 0; i < all; i++)
        if (!rect_is_empty(grid->cells[i].summary.box))
            grid->cells[grid->count++] = grid->cells[i];
}

/* The data of two like barcodes may differ in length, so it is enough that their starts, middles or ends agree. */
static bool are_in_line(struct span a, double a_origin, struct span b, double b_origin)
{
    const double from = a.from - a_origin - b.from + b_origin, to = a.to - a_origin - b.to + b_origin;
    return fmin(fabs(from + to) / 2, fmin(fabs(from), fabs(to))) <= 2 * SAME_PLACE &&
           fabs(from - to) <= fmax(a.to - a.from, b.to - b.from) / 3;
}

static bool are_alike(const struct cell *a, const struct cell *b)
{
    const struct rect one = a->summary.barcodes, other = b->summary.barcodes;
    return are_in_line(rect_span(one, AXIS_X), a->origin.x, rect_span(other, AXIS_X), b->origin.x) &&
           are_in_line(rect_span(one, AXIS_Y), a->origin.y, rect_span(other, AXIS_Y), b->origin.y) &&
           __builtin_popcountll(a->profile & b->profile) >= most_rows * __builtin_popcountll(a->profile | b->profile) &&
           fmax(a->summary.letters, b->summary.letters) <= 2 * fmin(a->summary.letters, b->summary.letters) + 12;
}

/* Any one cell may be the odd one, so a few take turns as the model. */
static bool have_like_barcodes(const struct grid *grid)
{
    enum { MODELS = 3 };
    for (size_t model = 0; model < MODELS; model++) {
        size_t alike = 0;
        for (size_t i = 0; i < grid->count; i++)
            alike += grid->cells[i].summary.barcode_count &&
                     are_alike(&grid->cells[i], &grid->cells[grid->count * model / MODELS]);
        if ((double)alike >= most_cells * (double)grid->count)
            return true;
    }
    return false;
}

static double rect_difference(struct rect a, struct rect b, struct point shift)
{
    return fabs(a.x0 - b.x0 + shift.x) + fabs(a.x1 - b.x1 + shift.x) + fabs(a.y0 - b.y0 + shift.y) +
           fabs(a.y1 - b.y1 + shift.y);
}

/* How much each cell differs, on average, from the one that lies `step` cells further along `axis`; 0 if none does. */
static double difference_at(const struct grid *grid, enum axis axis, size_t step)
{
    const struct cell *b = grid->cells, *const end = grid->cells + grid->count;
    double sum = 0, pairs = 0;
    for (const struct cell *a = grid->cells; a < end; a++) {
        const size_t column = a->place[AXIS_X] + (axis == AXIS_X ? step : 0),
                     row = a->place[AXIS_Y] + (axis == AXIS_Y ? step : 0);
        while (b < end && (b->place[AXIS_Y] < row || (b->place[AXIS_Y] == row && b->place[AXIS_X] < column)))
            b++;
        if (b == end || b->place[AXIS_X] != column || b->place[AXIS_Y] != row)
            continue;
        const struct point shift = {b->origin.x - a->origin.x, b->origin.y - a->origin.y};
        sum += rect_difference(a->text, b->text, shift);
        if (a->summary.barcode_count && b->summary.barcode_count)
            sum += rect_difference(a->summary.barcodes, b->summary.barcodes, shift);
        pairs++;
    }
    return sum / fmax(pairs, 1);
}

/* Rows that differ from their neighbours but recur every few rows are the sections of taller labels. */
static bool are_sections(const struct grid *grid)
{
    enum { MOST_SECTIONS = 8 };
    const enum axis down = grid->sideways ? AXIS_X : AXIS_Y, across = axis_other(down);
    const size_t rows = grid->choice[down]->cuts.count + 1;
    const double below = difference_at(grid, down, 1), beside = difference_at(grid, across, 1);
    /* A cut that falls at another place in each label leaves rows that all differ. */
    if (grid->cells[0].summary.barcode_count > 1 && grid->choice[across]->cuts.count && below > 2 * beside + SAME_PLACE)
        return true;
    for (size_t period = 2; period <= MOST_SECTIONS && 2 * period <= rows; period++)
        if (rows % period == 0 && below > beside + SAME_PLACE &&
            below > 2 * difference_at(grid, down, period) + SAME_PLACE)
            return true;
    return false;
}

static bool have_like_frames(const struct grid *grid)
{
    const struct summary *model = &grid->cells[0].summary;
    for (size_t i = 0; i < grid->count; i++) {
        const struct summary *cell = &grid->cells[i].summary;
        if (fabs(rect_width(cell->box) - rect_width(model->box)) > SAME_PLACE ||
            fabs(rect_height(cell->box) - rect_height(model->box)) > SAME_PLACE ||
            !cell->barcode_count != !model->barcode_count)
            return false;
    }
    /* The boxes of a form nearly touch; so do small labels, but there are many of those. */
    if (grid->count < 6 && fmin(grid->choice[AXIS_X]->gutter, grid->choice[AXIS_Y]->gutter) < MM(2))
        return false;
    return ink_is_framed(grid->division->ink, model->box) &&
           ink_is_framed(grid->division->ink, grid->cells[grid->count - 1].summary.box);
}

/* Two to four unlike labels, each with a barcode and an address, in the halves or quarters of a sheet. */
static bool are_shipping_labels(const struct grid *grid)
{
    const struct rect model = grid->cells[0].summary.box;
    for (size_t i = 0; i < grid->count; i++) {
        const struct summary *cell = &grid->cells[i].summary;
        if (!cell->barcode_count || cell->letters < 25 || is_wordy(cell) || rect_short_side(cell->box) < MM(40) ||
            line_length(cell->box, grid->sideways) > LONGEST_LABEL_LINE ||
            fabs(log(rect_width(cell->box) / rect_width(model))) > 0.4 ||
            fabs(log(rect_height(cell->box) / rect_height(model))) > 0.4)
            return false;
    }
    for (enum axis axis = AXIS_X; axis <= AXIS_Y; axis++) {
        const struct choice *choice = grid->choice[axis];
        const struct span all = rect_span(grid->region, axis);
        if (choice->cuts.count > 1 ||
            (choice->cuts.count && fabs(choice->cuts.at[0] - (all.from + all.to) / 2) > choice->gutter / 2))
            return false;
    }
    return !is_label_size(grid->print) || grid->count == 4;
}

static bool is_address(const struct grid *grid, const struct summary *cell)
{
    if (cell->letters < 8)
        return false;
    /* Lines lie about 1.8 mean letters apart, and one line alone is at most 1.7 high. */
    const double letter = cell->line_height / cell->letters, height = line_length(cell->box, !grid->sideways);
    return height >= 2.3 * letter && cell->letters / fmax(2, round(height / letter / 1.8)) <= longest_address_line;
}

static bool are_addresses(const struct grid *grid)
{
    const struct choice *across = grid->choice[grid->sideways ? AXIS_Y : AXIS_X],
                        *down = grid->choice[grid->sideways ? AXIS_X : AXIS_Y];
    if (grid->count < 3 || across->cuts.count == 0 || across->gutter < fmax(across->inner_gap, MM(2)) ||
        down->gutter < wider_gutter * down->inner_gap || (down->cuts.count == 0 && down->longest > LEAST_WIDE_CELL))
        return false;
    size_t barcodes = 0;
    for (size_t i = 0; i < grid->count; i++) {
        barcodes += grid->cells[i].summary.barcode_count > 0;
        if (!is_address(grid, &grid->cells[i].summary))
            return false;
    }
    return (double)barcodes <= (1 - most_cells) * (double)grid->count || barcodes == grid->count;
}

/* Without frames or plain gutters, the rows may be the sections of one label, or groups of rows in a list. */
static bool may_belong_together(const struct grid *grid, const struct choice *across, const struct choice *down)
{
    if (down->cuts.count == 0 || down->gutter > wider_gutter * down->inner_gap)
        return are_sections(grid);
    if (across->cuts.count == 0 && across->longest > LONGEST_LABEL_LINE)
        return down->longest < THIRD_OF_A_SHEET || grid->cells[0].summary.barcode_count > 3;
    const struct rect column = {0, 0, across->longest, line_length(grid->print, !grid->sideways)};
    if (down->cuts.count <= 2 && is_label_size(column) &&
        difference_at(grid, grid->sideways ? AXIS_X : AXIS_Y, 1) > 4 * SAME_PLACE)
        return true;
    return are_sections(grid);
}

static bool are_labels(const struct grid *grid)
{
    const struct choice *across = grid->choice[grid->sideways ? AXIS_Y : AXIS_X],
                        *down = grid->choice[grid->sideways ? AXIS_X : AXIS_Y];
    if (grid->count < 2 || 2 * grid->count <= (across->cuts.count + 1) * (down->cuts.count + 1) ||
        !is_label_size((struct rect){0, 0, across->longest, down->longest}))
        return false;
    if (across->cuts.count == 0 && down->longest < LEAST_WIDE_CELL && across->longest > LONGEST_LABEL_LINE)
        return false;
    if (have_like_frames(grid))
        return true;
    if (fmin(across->gutter, down->gutter) < LEAST_GUTTER)
        return false;
    /* A few like rows that fit the stock together are more likely one label's serial numbers. */
    if (division_scale(grid->division, grid->print) > 0.9 && (grid->count < 4 || across->cuts.count == 0))
        return false;
    if (grid->has_barcodes && may_belong_together(grid, across, down))
        return false;
    return have_like_barcodes(grid) || are_addresses(grid) || are_shipping_labels(grid);
}

bool divide_grid(struct division *division, struct rect region)
{
    const struct summary all = region_summary(division->ink, region);
    struct grid grid = {.division = division,
                        .region = region,
                        .print = all.box,
                        .has_barcodes = all.barcode_count > 0,
                        .sideways = region_is_sideways(division->ink, region)};
    struct choices *choices = malloc(2 * sizeof *choices);
    grid.cells = malloc((MOST_CUTS + 1) * (MOST_CUTS + 1) * sizeof *grid.cells);
    division->ink->out_of_memory |= !choices || !grid.cells;
    size_t most = 0;
    for (enum axis axis = AXIS_X; choices && axis <= AXIS_Y; axis++)
        list_choices(&grid, axis, &choices[axis]);
    for (size_t i = 0; choices && grid.cells && i < choices[AXIS_X].count * choices[AXIS_Y].count; i++) {
        const struct choice *x = grid.choice[AXIS_X] = &choices[AXIS_X].items[i % choices[AXIS_X].count];
        const struct choice *y = grid.choice[AXIS_Y] = &choices[AXIS_Y].items[i / choices[AXIS_X].count];
        if ((x->cuts.count + 1) * (y->cuts.count + 1) <= most)
            continue;
        fill_cells(&grid);
        if (grid.count > most && are_labels(&grid)) {
            most = grid.count;
            division->grid[AXIS_X] = x->cuts;
            division->grid[AXIS_Y] = y->cuts;
        }
    }
    if (most > 0)
        division_add_cells(division, region, division->grid);
    free(choices);
    free(grid.cells);
    return most > 0;
}
