/*
 * Finding linear symbols. Lines across each striped area give a first reading. The bars are then followed up and down
 * to their ends, and the symbol counts only if several lines over that height agree and hardly any disagree.
 */
#include "linear/alphabet.h"
#include "verify/bars.h"
#include "verify/locate.h"
#include "verify/profile.h"
#include "verify/stripes.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_LINES = 48, /* across one area */
    VOTING_LINES = 20,
    MOST_RIVALS = 8,
    MOST_REFUSED = 64,
    MOST_TRACE_SAMPLES = 600,
    MOST_GAP_STEPS = 3,
    ADD_ON_REACH = 66, /* modules */
    QUIET_REACH = 12
};

/* Lines that are this alike cross the same bars. The stricter figure parts symbols that are stacked closely. */
static const double same_bars[] = {0.66, 0.9};

/* From a symbol's first edge to its last. */
struct line {
    struct point from, to;
};

struct sighting {
    struct line line; /* in the scan's pixels */
    double module;
    bool inverted;
    struct bars_message message;
};

struct finder {
    struct pass *pass;
    struct profile profile, reference;
    struct bars_reading reading;
    struct quad refused[MOST_REFUSED];
    size_t refused_count;
};

/* ---- The ends of the bars ---- */

static struct line lengthened(struct line line, double before, double after)
{
    const struct point along = point_direction(line.from, line.to);
    return (struct line){point_step(line.from, along, -before), point_step(line.to, along, after)};
}

static double likeness(struct finder *finder, const struct image *image, struct line line)
{
    struct correlation correlation = {0};
    profile_sample(&finder->profile, image, line.from, line.to, finder->reference.count, (struct point){0, 0}, 0);
    for (size_t i = 0; i < finder->reference.count; i++)
        correlation_add(&correlation, finder->reference.values[i], finder->profile.values[i]);
    return correlation_of(&correlation);
}

/* Slides each end along the line, to where the line is most like the reference. Returns that likeness. */
static double align(struct finder *finder, const struct image *image, struct line *line, double nudge)
{
    double best = likeness(finder, image, *line);
    for (int end = 0; end < 2; end++)
        for (int sign = -1; sign <= 1; sign += 2) {
            const struct line moved = lengthened(*line, end ? 0 : sign * nudge, end ? sign * nudge : 0);
            const double score = likeness(finder, image, moved);
            if (score > best) {
                best = score;
                *line = moved;
                break;
            }
        }
    return best;
}

/* The last line that still crosses the same bars. Its ends keep the drift that they have shown, for perspective. */
static struct line follow(struct finder *finder, const struct image *image, struct line start, struct point stride,
                          double module, double least)
{
    struct line last = start, step = {stride, stride};
    for (int steps = 1, gap = 1; gap <= MOST_GAP_STEPS; steps++, gap++) {
        struct line line = {point_step(last.from, step.from, gap), point_step(last.to, step.to, gap)};
        if (!image_holds(image, point_between(line.from, line.to, 0.5)))
            break;
        if (align(finder, image, &line, 0.3 * module) < least)
            continue;
        last = line;
        gap = 0;
        const double weight = 1.0 / (steps + 2);
        step.from = point_times(point_step(point_minus(last.from, start.from), stride, 2), weight);
        step.to = point_times(point_step(point_minus(last.to, start.to), stride, 2), weight);
    }
    for (int part = 2; part <= 4; part *= 2) {
        const struct line line = {point_step(last.from, step.from, 1.0 / part),
                                  point_step(last.to, step.to, 1.0 / part)};
        last = likeness(finder, image, line) >= least ? line : last;
    }
    return last;
}

static struct quad trace(struct finder *finder, const struct sighting *sighting, double least)
{
    const int level = scan_level_for(finder->pass->scan, sighting->module, 2);
    const struct image *image = &finder->pass->scan->levels[level];
    const double scale = 1 << level, module = sighting->module / scale;
    const struct line line = {point_times(sighting->line.from, 1 / scale), point_times(sighting->line.to, 1 / scale)};
    const struct point down = point_times(point_turned(point_direction(line.from, line.to)), 2 * module);
    const double samples = double_min(1.7 * point_distance(line.from, line.to) / module, MOST_TRACE_SAMPLES);
    profile_sample(&finder->reference, image, line.from, line.to, (size_t)samples,
                   point_direction((struct point){0, 0}, down), 1);
    const struct line top = follow(finder, image, line, point_times(down, -1), module, least);
    const struct line bottom = follow(finder, image, line, down, module, least);
    return quad_scaled((struct quad){{top.from, top.to, bottom.to, bottom.from}}, scale);
}

/* ---- Agreement between lines ---- */

struct tally {
    struct {
        struct bars_message message;
        int votes;
    } messages[MOST_RIVALS];
    size_t count;
    int lines, votes;
    char add_on[6];
    int add_on_votes;
};

static bool same_message(const struct bars_message *a, const struct bars_message *b)
{
    return a->type == b->type && a->length == b->length && memcmp(a->bytes, b->bytes, a->length) == 0;
}

static void vote(struct tally *tally, const struct bars_reading *reading)
{
    size_t i = 0;
    while (i < tally->count && !same_message(&tally->messages[i].message, &reading->message))
        i++;
    if (i == tally->count && i < MOST_RIVALS)
        tally->messages[tally->count++].message = reading->message;
    if (i < MOST_RIVALS)
        tally->messages[i].votes++;
    tally->votes++;
    if (reading->add_on[0] && tally->add_on_votes == 0)
        memcpy(tally->add_on, reading->add_on, sizeof tally->add_on);
    if (reading->add_on[0])
        tally->add_on_votes += strcmp(tally->add_on, reading->add_on) == 0 ? 1 : -1;
}

/* Reads the symbol that starts within two modules of `start`, or earlier and reaches past it. */
static bool read_near(struct finder *finder, double start, double module, bool inverted)
{
    const struct profile *profile = &finder->profile;
    for (size_t i = 1; i < profile->element_count && profile->edges[i] < start + 2 * module; i++)
        if (profile_is_dark(profile, i) != inverted &&
            bars_read((struct bars){profile->edges + i, profile->element_count - i}, &finder->reading))
            return true;
    return false;
}

static void poll_lines(struct finder *finder, const struct sighting *sighting, const struct quad *outline, int level,
                       struct tally *tally)
{
    const double scale = 1 << level, module = sighting->module / scale, density = module < 3 ? 2 : 1;
    const struct quad quad = quad_scaled(*outline, 1 / scale);
    const struct point *c = quad.corners;
    const struct image image = image_with_polarity(&finder->pass->scan->levels[level], sighting->inverted);
    const double height = point_distance(c[0], c[3]), margin = QUIET_REACH * module;
    const bool retail = sighting->message.identifier[1] == 'E';
    *tally = (struct tally){.lines = int_max(2, int_min(dots_round(height / 1.5), VOTING_LINES))};
    for (int i = 0; i < tally->lines; i++) {
        const double share = (i + 0.5) / tally->lines;
        const struct line line =
            lengthened((struct line){point_between(c[0], c[3], share), point_between(c[1], c[2], share)}, margin,
                       retail ? ADD_ON_REACH * module : margin);
        const double length = point_distance(line.from, line.to);
        profile_sample(&finder->profile, &image, line.from, line.to, (size_t)(density * length) + 1,
                       point_direction(c[0], c[3]), int_min((int)(height / tally->lines / 2), 3));
        const double rate = (double)(finder->profile.count - 1) / length;
        for (int way = 0; way < PROFILE_READINGS; way++) {
            profile_find_elements(&finder->profile, way, int_max(1, dots_round(rate * module)));
            if (read_near(finder, rate * margin, rate * module, false)) {
                vote(tally, &finder->reading);
                break;
            }
        }
    }
}

/* A picture that is cut through a symbol can leave an ITF or a UPC-E, so those must show their quiet zones. */
static bool may_be_a_part(const struct image *image, const struct sighting *sighting,
                          const struct bars_message *message)
{
    enum { ITF14_DIGITS = 14, SHOWN_QUIET = 5 };
    const char *digits = (const char *)message->bytes;
    if (message->type == DOTPITCH_ITF
            ? message->length == ITF14_DIGITS && dp_check_digit(digits, ITF14_DIGITS - 1) == digits[ITF14_DIGITS - 1]
            : message->type != DOTPITCH_UPCE)
        return false;
    const double quiet = (SHOWN_QUIET - 0.5) * sighting->module;
    const struct line line = lengthened(sighting->line, quiet, quiet);
    return !image_holds(image, line.to) || (message->type == DOTPITCH_ITF && !image_holds(image, line.from));
}

/* Returns NULL if the lines do not agree well enough. The less a symbology checks, the more lines it needs. */
static const struct bars_message *winner(const struct tally *tally)
{
    size_t best = 0;
    for (size_t i = 1; i < tally->count; i++)
        best = tally->messages[i].votes > tally->messages[best].votes ? i : best;
    const struct bars_message *message = &tally->messages[best].message;
    const int votes = tally->messages[best].votes, against = tally->votes - votes;
    int needed = message->identifier[1] == 'C' ? 2 : message->length >= 12 && message->identifier[1] == 'E' ? 2 : 3;
    if (message->type == DOTPITCH_ITF)
        needed = int_max(needed, message->length < 6 ? 3 * tally->lines / 4 : tally->lines / 4);
    for (size_t i = 0; i < tally->count; i++)
        if (message->type == DOTPITCH_ITF && tally->messages[i].message.length > message->length)
            return NULL;
    return votes >= needed + 3 * against ? message : NULL;
}

static void add_symbol(struct pass *pass, const struct sighting *sighting, const struct quad *outline,
                       const struct tally *tally, const struct bars_message *message)
{
    struct scanned_symbol *symbol = symbols_add(pass->symbols);
    if (!pass_check(pass, symbol != NULL))
        return;
    symbol->type = message->type;
    symbol->gs1 = message->type == DOTPITCH_GS1_128;
    symbol->inverted = sighting->inverted;
    symbol->outline = *outline;
    symbol->module = sighting->module;
    memcpy(symbol->identifier, message->identifier, sizeof symbol->identifier);
    if (tally->add_on_votes >= 3)
        memcpy(symbol->add_on, tally->add_on, sizeof symbol->add_on);
    buffer_add(&symbol->data, message->bytes, message->length);
    pass_check(pass, !symbol->data.failed);
}

static void confirm(struct finder *finder, const struct sighting *sighting)
{
    struct pass *pass = finder->pass;
    const struct point middle = point_between(sighting->line.from, sighting->line.to, 0.5);
    for (size_t i = 0; i < finder->refused_count; i++)
        if (quad_holds(&finder->refused[i], middle))
            return;
    if (symbols_cover(pass->symbols, middle))
        return;
    struct tally tally = {0};
    struct quad outline;
    for (size_t i = 0; i < COUNT(same_bars) && (i == 0 || tally.count > 1); i++) {
        outline = trace(finder, sighting, same_bars[i]);
        /* Fine print needs the pixels; noise and streaks are calmer in a smaller level. */
        const int fine = scan_level_for(pass->scan, sighting->module, 3.5);
        const int coarse = scan_level_for(pass->scan, sighting->module, 1.75);
        for (int level = fine; level <= coarse && (level == fine || tally.count <= 1); level++) {
            poll_lines(finder, sighting, &outline, level, &tally);
            const struct bars_message *message = winner(&tally);
            if (message && message->type == sighting->message.type && message->length >= sighting->message.length &&
                !may_be_a_part(pass->scan->levels, sighting, message) &&
                !symbols_cover(pass->symbols, quad_centre(&outline))) {
                add_symbol(pass, sighting, &outline, &tally, message);
                return;
            }
        }
    }
    pass->budget -= 2000;
    finder->refused[finder->refused_count] = outline;
    finder->refused_count += finder->refused_count + 1 < MOST_REFUSED;
}

/* ---- The first reading ---- */

/* Returns how many it has put in `sightings`. */
static size_t sight(struct finder *finder, struct line line, struct sighting *sightings, size_t room)
{
    const struct profile *profile = &finder->profile;
    const double end = (double)profile->count - 1, scale = finder->pass->scale;
    size_t count = 0;
    for (size_t i = 1; i < profile->element_count && count < room; i++) {
        if (!bars_read((struct bars){profile->edges + i, profile->element_count - i}, &finder->reading))
            continue;
        const struct point from = point_between(line.from, line.to, profile->edges[i] / end);
        const struct point to = point_between(line.from, line.to, profile->edges[i + finder->reading.count] / end);
        sightings[count++] =
            (struct sighting){{point_times(from, scale), point_times(to, scale)},
                              finder->reading.module * scale * point_distance(line.from, line.to) / end,
                              !profile_is_dark(profile, i),
                              finder->reading.message};
        i += finder->reading.count;
    }
    return count;
}

/* The first lines of an area are read in every way, and the others take turns. */
static void read_line(struct finder *finder, struct line line, int number)
{
    enum { LEAST_ELEMENTS = 22, THOROUGH_LINES = 3, WAYS_IN_TURN = 2 };
    struct sighting sightings[MOST_RIVALS];
    size_t count = 0;
    const double density = finder->pass->scale <= 1 ? 1.5 : 1;
    profile_sample(&finder->profile, finder->pass->image, line.from, line.to,
                   (size_t)(density * point_distance(line.from, line.to)),
                   point_turned(point_direction(line.from, line.to)), 1);
    for (int i = 0; i < (number < THOROUGH_LINES ? PROFILE_READINGS : WAYS_IN_TURN) && count == 0; i++) {
        profile_find_elements(&finder->profile, (WAYS_IN_TURN * number + i) % PROFILE_READINGS, (int)(2 * density));
        if (finder->profile.element_count < LEAST_ELEMENTS)
            continue;
        count = sight(finder, line, sightings, COUNT(sightings));
        profile_reverse_edges(&finder->profile);
        count += sight(finder, (struct line){line.to, line.from}, sightings + count, COUNT(sightings) - count);
    }
    for (size_t i = 0; i < count; i++)
        confirm(finder, &sightings[i]);
}

/* Wide bars and damage break an area up, so the lines reach well past it. They spread from its middle. */
static void read_stripes(void *context, const struct stripes *stripes)
{
    struct finder *finder = context;
    const struct rect extent = stripes->extent;
    const double reach = 20 + 0.45 * rect_width(extent);
    const int lines = int_min(dots_round(rect_height(extent) / 4), MOST_LINES);
    for (int i = 0; i < lines && !pass_is_over(finder->pass); i++) {
        const int place = lines / 2 + (i % 2 ? -(i + 1) / 2 : i / 2);
        const struct point foot =
            point_times(point_turned(stripes->across), extent.y0 + rect_height(extent) * (place + 0.5) / lines);
        const struct line line = {point_step(foot, stripes->across, extent.x0),
                                  point_step(foot, stripes->across, extent.x1)};
        if (!pass_covers(finder->pass, point_between(line.from, line.to, 0.25)) ||
            !pass_covers(finder->pass, point_between(line.from, line.to, 0.75)))
            read_line(finder, lengthened(line, reach, reach), i);
    }
}

void locate_linear(struct pass *pass)
{
    struct finder *finder = calloc(1, sizeof *finder);
    if (finder)
        finder->pass = pass;
    pass_check(pass, finder && stripes_visit(pass->image, read_stripes, finder));
    free(finder);
}
