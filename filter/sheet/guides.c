/*
 * The marks that say where a sheet is to be cut: cut lines, fold lines, crop marks and crosses. Documents have rules
 * too, so a line counts only if nothing is joined to it and it reaches further than a rule that belongs to the text
 * would.
 */
#include "sheet/division.h"

#include <math.h>
#include <stdlib.h>

#define THICKEST_LINE MM(1.3)
#define SCISSORS_SIZE MM(9)
#define OVERHANG MM(3)    /* A cut line reaches this far beyond the print at both ends. */
#define CLEARANCE MM(0.7) /* The letters of a word are closer to each other than this. */
#define WIDEST_DASH_GAP MM(5)
#define THICKEST_CROP_MARK MM(0.8)
#define LONGEST_CROP_MARK MM(15)
#define CROP_MARK_CLEARANCE MM(2)
#define LEAST_CROSS MM(1.5)

enum { LEAST_DASHES = 8, LEAST_CROP_MARKS = 8, MOST_LINES_TRIED = 64 };

/* As shares of the region: any cut line's length, that of one that needs no other sign, and how near a fold is to the
 * middle. */
static const double least_length = 0.6, full_length = 0.88, near_middle = 0.06;

/* Dots cover at least this share of their line, and a caption inside the line takes at most this share of it. */
static const double least_cover = 0.1, most_caption = 0.4;

/* A line that would cut along `axis`: it lies at one place on that axis, and runs along the other. */
struct line {
    enum axis axis;
    struct span place, run;
    size_t pieces;
    double covered;
    bool scissors;
};

static double span_length(struct span span)
{
    return span.to - span.from;
}

static double span_middle(struct span span)
{
    return (span.from + span.to) / 2;
}

/* Scissors that are drawn on a solid line make one blob with it, which is thick only in that one place. */
static bool is_line_piece(const struct blob *blob, enum axis axis)
{
    const double thickness = span_length(rect_span(blob->box, axis));
    const double length = span_length(rect_span(blob->box, axis_other(axis)));
    return blob->kind == BLOB_INK &&
           ((thickness <= THICKEST_LINE && 2 * length >= thickness) ||
            (thickness <= SCISSORS_SIZE && length > 10 * thickness && blob->area <= THICKEST_LINE * length));
}

static bool touches(struct span a, struct span b)
{
    return a.from < b.to && b.from < a.to;
}

/* Gathers the pieces in line with `seed`. Returns false if something larger than scissors or a caption lies across it.
 */
static bool trace_line(const struct ink *ink, struct rect region, const struct blob *seed, struct line *line)
{
    const enum axis axis = line->axis, along = axis_other(axis);
    *line = (struct line){axis, rect_span(seed->box, axis), rect_span(seed->box, along), 0, 0, false};
    line->scissors = span_length(line->place) > 1.5 * THICKEST_LINE;
    double caption = 0;
    for (const struct blob *blob = ink->blobs; blob < END_OF(ink->blobs, ink->count); blob++) {
        const struct span place = rect_span(blob->box, axis), run = rect_span(blob->box, along);
        if (!blob_is_in(blob, region) || !touches(place, line->place))
            continue;
        if (is_line_piece(blob, axis)) {
            line->run = (struct span){fmin(line->run.from, run.from), fmax(line->run.to, run.to)};
            line->covered += span_length(run);
            line->pieces++;
        } else if (blob->kind != BLOB_INK || span_length(place) > SCISSORS_SIZE ||
                   fabs(span_middle(place) - span_middle(line->place)) >
                       fmax(span_length(place), span_length(line->place)) / 3) {
            return false;
        } else {
            caption += span_length(run);
        }
    }
    line->scissors |= caption > MM(2.5) && caption < SCISSORS_SIZE;
    return line->covered >= least_cover * span_length(line->run) &&
           span_length(line->run) - line->covered <=
               most_caption * span_length(line->run) + WIDEST_DASH_GAP * (double)line->pieces / 2 &&
           caption <= most_caption * line->covered &&
           (line->pieces >= LEAST_DASHES || line->covered >= (1 - most_caption) * span_length(line->run));
}

static bool overhangs(const struct line *line, struct rect print)
{
    const struct span span = rect_span(print, axis_other(line->axis));
    return rect_is_empty(print) || (line->run.from < span.from - OVERHANG && line->run.to > span.to + OVERHANG);
}

static struct rect side_of(const struct line *line, struct rect region, int side)
{
    const struct span all = rect_span(region, line->axis);
    return rect_with_span(region, line->axis,
                          side ? (struct span){line->place.to, all.to} : (struct span){all.from, line->place.from});
}

/* A document repeats its rules, whereas a fold line is the only one of its length. */
static bool has_twin(const struct ink *ink, struct rect region, const struct line *line)
{
    for (const struct blob *blob = ink->blobs; blob < END_OF(ink->blobs, ink->count); blob++)
        if (blob_is_in(blob, region) && !touches(rect_span(blob->box, line->axis), line->place) &&
            is_line_piece(blob, line->axis) &&
            fabs(span_length(rect_span(blob->box, axis_other(line->axis))) - span_length(line->run)) < OVERHANG)
            return true;
    return false;
}

/* Dashes may be typed, but the small letters or bullets that stand below each other in a list are no line. */
static bool is_column_of_letters(const struct page *page, struct rect region, const struct line *line)
{
    size_t count = 0;
    for (const struct mark *mark = page->marks; mark < END_OF(page->marks, page->mark_count); mark++)
        count += mark->kind == MARK_GLYPH && turn_is_sideways(mark->turn) == (line->axis == AXIS_Y) &&
                 rects_overlap(mark->box, rect_with_span(region, line->axis, line->place));
    return line->pieces >= LEAST_DASHES && 2 * count > line->pieces;
}

static bool is_cut_line(const struct ink *ink, struct rect region, const struct line *line)
{
    const double length = span_length(line->run) / span_length(rect_span(region, axis_other(line->axis)));
    if (length < least_length)
        return false;
    const struct rect print[] = {region_summary(ink, side_of(line, region, 0)).box,
                                 region_summary(ink, side_of(line, region, 1)).box};
    const struct rect strip = rect_with_span(region, line->axis, line->place);
    for (int side = 0; side < 2; side++)
        if (line->pieces >= LEAST_DASHES && !rect_is_empty(print[side]) &&
            rect_distance(print[side], strip) < CLEARANCE)
            return false;
    if (is_column_of_letters(ink->page, region, line))
        return false;
    const bool over[] = {overhangs(line, print[0]), overhangs(line, print[1])};
    const struct span all = rect_span(region, line->axis);
    const bool central = fabs(span_middle(line->place) - span_middle(all)) < near_middle * span_length(all);
    const bool full = length >= full_length,
               over_print = (over[0] && !rect_is_empty(print[0])) || (over[1] && !rect_is_empty(print[1]));
    if (line->pieces >= LEAST_DASHES || line->scissors)
        return full || central || over_print || line->scissors;
    return !has_twin(ink, region, line) && ((over[0] && over[1]) || (central && (full || over_print)));
}

/* Scissors that stand beside the line are a small blob or two with nothing else near. */
static bool is_lone_symbol(const struct ink *ink, const struct blob *blob, const struct line *line)
{
    const struct span place = rect_span(blob->box, line->axis);
    if (blob->kind != BLOB_INK || rect_long_side(blob->box) > SCISSORS_SIZE || rect_long_side(blob->box) < MM(2) ||
        place.from > line->place.to + OVERHANG || place.to < line->place.from - OVERHANG)
        return false;
    for (const struct blob *other = ink->blobs; other < END_OF(ink->blobs, ink->count); other++)
        if (other != blob && other->kind != BLOB_GUIDE && rect_distance(other->box, blob->box) < SCISSORS_SIZE / 2)
            return false;
    return true;
}

static void take_line(struct ink *ink, struct rect region, const struct line *line)
{
    for (struct blob *blob = ink->blobs; blob < END_OF(ink->blobs, ink->count); blob++)
        if (blob_is_in(blob, region) && touches(rect_span(blob->box, line->axis), line->place))
            blob->kind = BLOB_GUIDE;
    for (struct blob *blob = ink->blobs; blob < END_OF(ink->blobs, ink->count); blob++)
        if (blob_is_in(blob, region) && is_lone_symbol(ink, blob, line))
            blob->kind = BLOB_GUIDE;
}

/* A line is traced from its first piece, which lies in the first part of the region. */
static bool find_along(struct ink *ink, struct rect region, struct line *line)
{
    const enum axis along = axis_other(line->axis);
    const struct span all = rect_span(region, along);
    const double latest_start = all.from + (1 - least_length) * span_length(all);
    struct span tried[MOST_LINES_TRIED];
    size_t count = 0;
    for (const struct blob *seed = ink->blobs; seed < END_OF(ink->blobs, ink->count); seed++) {
        bool fresh = blob_is_in(seed, region) && is_line_piece(seed, line->axis) &&
                     rect_span(seed->box, along).from < latest_start;
        for (size_t i = 0; fresh && i < count && i < MOST_LINES_TRIED; i++)
            fresh = !touches(tried[i], rect_span(seed->box, line->axis));
        if (!fresh)
            continue;
        tried[count++ % MOST_LINES_TRIED] = rect_span(seed->box, line->axis);
        if (trace_line(ink, region, seed, line) && is_cut_line(ink, region, line))
            return true;
    }
    return false;
}

bool find_cut_line(struct division *division, struct rect region, struct rect sides[2])
{
    struct line line = {.axis = AXIS_Y};
    if (!find_along(division->ink, region, &line)) {
        line.axis = AXIS_X;
        if (!find_along(division->ink, region, &line))
            return false;
    }
    take_line(division->ink, region, &line);
    for (int side = 0; side < 2; side++)
        sides[side] = side_of(&line, region, side);
    return true;
}

bool find_page_ruling(struct division *division)
{
    struct ink *ink = division->ink;
    for (struct blob *blob = ink->blobs; blob < END_OF(ink->blobs, ink->count); blob++)
        if (blob->kind == BLOB_INK && rect_width(blob->box) >= full_length * ink->page->width &&
            rect_height(blob->box) >= full_length * ink->page->height &&
            blob->area < 5 * THICKEST_LINE * rect_long_side(blob->box) && !ink_is_framed(ink, blob->box)) {
            blob->kind = BLOB_GUIDE;
            return true;
        }
    return false;
}

/* A short thin line in the page's margin, which points away from the edge. */
static bool could_be_crop_mark(const struct page *page, const struct blob *blob)
{
    const struct rect b = blob->box;
    const double from_edge =
        rect_width(b) > rect_height(b) ? fmin(b.x0, page->width - b.x1) : fmin(b.y0, page->height - b.y1);
    return blob->kind == BLOB_INK && rect_short_side(b) <= THICKEST_CROP_MARK &&
           rect_long_side(b) >= 2 * rect_short_side(b) && rect_long_side(b) <= LONGEST_CROP_MARK &&
           from_edge <= LONGEST_CROP_MARK;
}

bool find_crop_marks(struct division *division)
{
    struct ink *ink = division->ink;
    struct rect print = {0};
    for (const struct blob *blob = ink->blobs; blob < END_OF(ink->blobs, ink->count); blob++)
        if (!could_be_crop_mark(ink->page, blob))
            print = rect_union(print, blob->box);
    /* A letter such as l, or a dash, at the start of a line is close to the rest of the print. */
    size_t count = 0;
    for (struct blob *blob = ink->blobs; blob < END_OF(ink->blobs, ink->count); blob++)
        if (could_be_crop_mark(ink->page, blob) && rect_distance(blob->box, print) >= CROP_MARK_CLEARANCE) {
            blob->kind = BLOB_GUIDE;
            count++;
        }
    return count >= LEAST_CROP_MARKS;
}

static bool has_ink(const struct ink *ink, struct rect rect)
{
    return !box_is_empty(canvas_darker(&ink->sketch, ink_pixels(ink, rect), ink->ink_grey));
}

/* A cross has ink at the middle of each side of its box, and none in the corners. */
static bool is_cross(const struct ink *ink, const struct blob *blob)
{
    const struct rect b = blob->box;
    const double size = rect_long_side(b), third = size * 0.3;
    if (blob->kind != BLOB_INK || size < LEAST_CROSS || size > SCISSORS_SIZE + MM(3) ||
        size - rect_short_side(b) > MM(0.6))
        return false;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++) {
            const double xs[] = {b.x0, b.x0 + third, b.x1 - third, b.x1},
                         ys[] = {b.y0, b.y0 + third, b.y1 - third, b.y1};
            if (has_ink(ink, (struct rect){xs[column], ys[row], xs[column + 1], ys[row + 1]}) !=
                (row == 1 || column == 1))
                return false;
        }
    return true;
}

/* Keeps the cuts in order, and takes places within half a millimetre for the same. */
static void add_cut(struct cuts *cuts, double place)
{
    size_t at = 0;
    while (at < cuts->count && cuts->at[at] < place - MM(0.5))
        at++;
    if ((at < cuts->count && cuts->at[at] < place + MM(0.5)) || cuts->count == MOST_CUTS)
        return;
    for (size_t i = cuts->count++; i > at; i--)
        cuts->at[i] = cuts->at[i - 1];
    cuts->at[at] = place;
}

/* A plus sign has the rest of its line beside it. */
static bool stands_free(const struct ink *ink, const struct blob *cross)
{
    const struct point middle = rect_centre(cross->box);
    for (const struct blob *blob = ink->blobs; blob < END_OF(ink->blobs, ink->count); blob++) {
        const struct rect b = blob->box;
        if (blob != cross && rect_distance(b, cross->box) < 3 * rect_long_side(cross->box) &&
            ((b.x0 < middle.x && b.x1 > middle.x) || (b.y0 < middle.y && b.y1 > middle.y)))
            return false;
    }
    return true;
}

bool divide_at_crosses(struct division *division, struct rect region)
{
    struct ink *ink = division->ink;
    struct cuts cuts[2] = {{.count = 0}, {.count = 0}};
    size_t count = 0;
    for (struct blob *blob = ink->blobs; blob < END_OF(ink->blobs, ink->count); blob++)
        if (blob_is_in(blob, region) && is_cross(ink, blob) && stands_free(ink, blob)) {
            add_cut(&cuts[AXIS_X], rect_centre(blob->box).x);
            add_cut(&cuts[AXIS_Y], rect_centre(blob->box).y);
            blob->kind = BLOB_GUIDE;
            count++;
        }
    if (count < 4 || cuts[AXIS_X].count < 2 || cuts[AXIS_Y].count < 2)
        return false;
    for (enum axis axis = AXIS_X; axis <= AXIS_Y; axis++)
        for (size_t i = 0; i < cuts[axis].count; i++)
            if (division_cuts_ink(division, region, axis, cuts[axis].at[i]))
                return false;
    /* Crosses with print around them mark a field of a label, not the label. */
    const struct rect inside = {cuts[AXIS_X].at[0], cuts[AXIS_Y].at[0], cuts[AXIS_X].at[cuts[AXIS_X].count - 1],
                                cuts[AXIS_Y].at[cuts[AXIS_Y].count - 1]};
    if (!rect_holds(inside, region_summary(ink, region).box))
        return false;
    division_add_cells(division, region, cuts);
    return true;
}
