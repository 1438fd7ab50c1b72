/*
 * No character is recognised. Letters are the small components outside barcodes, and a line is a chain of letters that
 * stand side by side, which gives the axis. Three things then tell up from down in Latin, Greek and Cyrillic text:
 * neighbours of unequal height share their baseline more often than their top; more letters have a stem on the left
 * (B, D, E, L, P, R) than on the right; and lines start in line with each other more often than they end so.
 */
#include "sheet/upright.h"

#include <math.h>
#include <stdlib.h>

/* Lengths are pixels of the sketch, eight to a millimetre. */
enum { LEAST_LETTER = 7, MOST_LETTER = 160, MOST_LETTERS = 2500, MID_GREY = 150, LEAST_PAIRS = 8, LINE_WEIGHT = 2 };

/* In standard deviations of a fair coin. A picture that is upright already is turned over only on strong evidence. */
static const double sure_of_direction = 3;

/* A letter's box, transposed if the lines are taken to run down the page. */
struct letter {
    struct box box;
    bool has_left, has_right; /* a neighbour in its line */
};

struct reading {
    const struct ink *ink;
    bool sideways;
    struct letter *letters;
    size_t count;
    int pairs;
    int for_upright,
        votes; /* Upright means a baseline at the larger coordinate, and lines that start at the smaller. */
};

static void vote(struct reading *reading, int weight)
{
    reading->for_upright += weight;
    reading->votes += weight * weight;
}

/* Transposing mirrors a letter, so along the line the signs are the other way round. */
static void vote_along_line(struct reading *reading, int weight)
{
    vote(reading, reading->sideways ? -weight : weight);
}

static bool are_neighbours(struct box a, struct box b)
{
    const int taller = int_max(box_height(a), box_height(b)), shorter = int_min(box_height(a), box_height(b));
    const int shared = int_min(a.y1, b.y1) - int_max(a.y0, b.y0), gap = b.x0 - a.x1;
    return 2 * shorter >= taller && 3 * shared >= 2 * shorter && gap >= -1 && 3 * gap <= taller &&
           box_width(a) <= 3 * taller && box_width(b) <= 3 * taller;
}

static void compare_neighbours(struct reading *reading)
{
    for (struct letter *a = reading->letters; a < reading->letters + reading->count; a++)
        for (struct letter *b = reading->letters; b < reading->letters + reading->count; b++) {
            if (a == b || !are_neighbours(a->box, b->box))
                continue;
            a->has_right = b->has_left = true;
            reading->pairs++;
            const int top = abs(a->box.y0 - b->box.y0), bottom = abs(a->box.y1 - b->box.y1);
            if (int_min(top, bottom) <= 1 && 6 * int_max(top, bottom) > box_height(a->box) + 6)
                vote(reading, bottom < top ? 1 : -1);
        }
}

static bool has_stem(const struct reading *reading, struct box box, int x)
{
    int dark = 0;
    for (int y = box.y0; y < box.y1; y++)
        dark += canvas_grey(&reading->ink->sketch, reading->sideways ? y : x, reading->sideways ? x : y) < MID_GREY;
    return 10 * dark >= 9 * box_height(box);
}

static void compare_stems(struct reading *reading)
{
    for (const struct letter *letter = reading->letters; letter < reading->letters + reading->count; letter++) {
        const struct box b = letter->box;
        if ((letter->has_left || letter->has_right) && 2 * box_width(b) >= box_height(b))
            vote_along_line(reading, (has_stem(reading, b, b.x0) || has_stem(reading, b, b.x0 + 1)) -
                                         (has_stem(reading, b, b.x1 - 1) || has_stem(reading, b, b.x1 - 2)));
    }
}

/* Whether nothing of the same line lies within a few letters on that side. */
static bool ends_line(const struct reading *reading, struct box box, bool right)
{
    const int reach = 3 * box_height(box);
    const struct box beside = {right ? box.x1 : box.x0 - reach, box.y0, right ? box.x1 + reach : box.x0, box.y1};
    for (size_t i = 0; i < reading->count; i++)
        if (box_overlaps(reading->letters[i].box, beside))
            return false;
    return true;
}

static int count_flush_lines(const struct reading *reading, bool right)
{
    struct box ends[256];
    size_t count = 0;
    int flush = 0;
    for (const struct letter *letter = reading->letters;
         letter < reading->letters + reading->count && count < COUNT(ends); letter++)
        if (letter->has_left == right && letter->has_right != right && ends_line(reading, letter->box, right))
            ends[count++] = letter->box;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < count; k++)
            if (ends[k].y0 >= ends[i].y1 && ends[k].y0 - ends[i].y1 < 2 * box_height(ends[i]) &&
                abs(right ? ends[k].x1 - ends[i].x1 : ends[k].x0 - ends[i].x0) <= 2) {
                flush++;
                break;
            }
    return flush;
}

static bool is_in_barcode(const struct ink *ink, struct box box)
{
    const struct point middle = {(box.x0 + box.x1) / 2.0 / ink->scale, (box.y0 + box.y1) / 2.0 / ink->scale};
    for (const struct blob *blob = END_OF(ink->blobs, ink->count); blob > ink->blobs && blob_is_barcode(blob - 1);
         blob--)
        if (rect_has_point(blob[-1].box, middle))
            return true;
    return false;
}

static void read_letters(struct reading *reading)
{
    const struct components *found = &reading->ink->components;
    for (size_t i = 0; i < found->count && reading->count < MOST_LETTERS; i++) {
        const struct box box = reading->sideways ? box_transposed(found->items[i].box) : found->items[i].box;
        if (box_height(box) >= LEAST_LETTER && box_height(box) <= MOST_LETTER &&
            !is_in_barcode(reading->ink, found->items[i].box))
            reading->letters[reading->count++] = (struct letter){.box = box};
    }
    compare_neighbours(reading);
    compare_stems(reading);
    for (int right = 0; right < 2; right++)
        for (int lines = count_flush_lines(reading, right); lines > 0; lines--)
            vote_along_line(reading, right ? -LINE_WEIGHT : LINE_WEIGHT);
}

bool upright_by_ink(struct ink *ink, struct rect region, enum turn *turn)
{
    struct letter *letters = malloc(MOST_LETTERS * sizeof *letters);
    if (!letters || !components_find(&ink->components, &ink->sketch, ink_pixels(ink, region), MID_GREY)) {
        free(letters);
        ink->out_of_memory = true;
        return false;
    }
    struct reading level = {.ink = ink, .letters = letters},
                   sideways = {.ink = ink, .sideways = true, .letters = letters};
    read_letters(&level);
    read_letters(&sideways);
    free(letters);
    const struct reading *best = sideways.pairs > level.pairs ? &sideways : &level,
                         *other = best == &level ? &sideways : &level;
    if (best->pairs < LEAST_PAIRS || 2 * best->pairs < 3 * other->pairs)
        return false;
    /* Text whose baseline is on the right reads upwards, and a clockwise turn makes it upright. */
    if (best->sideways)
        *turn = best->for_upright < 0 ? TURN_270 : TURN_90;
    else
        *turn = best->for_upright < -sure_of_direction * sqrt(best->votes) ? TURN_180 : TURN_0;
    return true;
}
