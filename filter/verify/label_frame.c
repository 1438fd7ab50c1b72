/*
 * The test label's frame and the paper's edges. A strip that is longer than any letter or tick moves outward from the
 * samples. The first thin line that darkens all of it is the frame, and the next lasting change is the paper's edge.
 */
#include "verify/test_label.h"

enum { STEPS_IN_DOT = 4, MOST_STEPS = 4 * 12 * 2 * 12 /* 12 mm at 600 dpi */ };

/* In millimetres. */
static const double strip_reach = 4, thickest_line = 1, thinnest_bar = 3.5, thickest_bar = 7, widest_margin = 11;

/* Shares of the contrast between paper and ink. */
static const double line_darkness = 0.3, least_edge_step = 0.05;

struct probe {
    const struct label_view *view;
    enum label_side side;
    double middle, reach; /* of the strip, along the side */
};

double label_mean(const struct label_view *view, struct point from, struct point to)
{
    const int count = int_max(3, int_min(dots_round(point_distance(from, to)), 48));
    double sum = 0;
    for (int i = 0; i < count; i++) {
        const struct point p = point_between(from, to, (i + 0.5) / count);
        sum += scan_reflectance(view->scan, label_point(view, p.x, p.y));
    }
    return sum / count;
}

static double outward(const struct probe *probe)
{
    return probe->side < SIDE_RIGHT ? -1 : 1;
}

static struct point probe_point(const struct probe *probe, double place, double share)
{
    const double along = probe->middle + share * probe->reach;
    return probe->side % 2 ? (struct point){along, place} : (struct point){place, along};
}

static bool is_in_picture(const struct probe *probe, double place)
{
    const struct point p = probe_point(probe, place, 0);
    return image_holds(probe->view->scan->levels, label_point(probe->view, p.x, p.y));
}

/* From 0 for paper to 1 for ink, over a part of the strip. */
static double darkness(const struct probe *probe, double place, double from, double to)
{
    const struct label_view *view = probe->view;
    const double mean = label_mean(view, probe_point(probe, place, from), probe_point(probe, place, to));
    return (view->paper - mean) / (view->paper - view->ink);
}

static bool is_line(const struct probe *probe, double place)
{
    enum { PARTS = 6 };
    for (int i = 0; i < PARTS; i++)
        if (darkness(probe, place, 2.0 * i / PARTS - 1, 2.0 * (i + 1) / PARTS - 1) < line_darkness)
            return false;
    return true;
}

/* The middle of the darkness around a place. */
static double line_middle(const struct probe *probe, double place)
{
    const int reach = dots_round(0.4 * probe->view->dots_per_mm * STEPS_IN_DOT);
    double sum = 0, weight = 1e-9;
    for (int i = -reach; i <= reach; i++) {
        const double dark = double_max(darkness(probe, place + (double)i / STEPS_IN_DOT, -1, 1) - line_darkness, 0);
        sum += dark * i / STEPS_IN_DOT;
        weight += dark;
    }
    return place + sum / weight;
}

/* Returns whether it found the frame. Otherwise *place is where the search ended: on blank paper, if there is any. */
static bool find_line(const struct probe *probe, double *place, struct label_frame *frame)
{
    const double step = outward(probe) / 2, mm = probe->view->dots_per_mm, start = *place;
    double thickness = 0;
    for (int i = 0; is_in_picture(probe, start + i * step) && thickness <= thickest_bar * mm; i++) {
        *place = start + i * step;
        if (is_line(probe, *place)) {
            thickness += fabs(step);
        } else if (thickness > 0 && thickness <= thickest_line * mm) {
            *place = line_middle(probe, *place - outward(probe) * (thickness + fabs(step)) / 2);
            return true;
        } else {
            if (probe->side == SIDE_BOTTOM && thickness >= thinnest_bar * mm && !frame->has_bar)
                *frame = (struct label_frame){
                    {frame->sides[0], frame->sides[1], frame->sides[2]}, true, *place - thickness, *place};
            thickness = 0;
        }
    }
    *place = start;
    return false;
}

/* The edge is where the darkness is halfway to the first level that it settles at, or to the depth of a shadow. */
static void find_edge(const struct probe *probe, struct label_frame *frame)
{
    const double mm = probe->view->dots_per_mm, step = outward(probe) / STEPS_IN_DOT;
    const double line = frame->sides[probe->side].line, start = line + outward(probe) * 0.45 * mm;
    const int count = int_min(dots_round(widest_margin * mm * STEPS_IN_DOT), MOST_STEPS);
    const int settle = dots_round(0.3 * mm * STEPS_IN_DOT);
    double paper = darkness(probe, start, -1, 1);
    for (int i = 0; i < count; i++) {
        const double place = start + i * step, here = darkness(probe, place, -1, 1);
        frame->sides[probe->side].edge = place;
        if (!is_in_picture(probe, place)) {
            frame->sides[probe->side].has_edge = frame->sides[probe->side].edge_is_crop = true;
            return;
        }
        if (fabs(here - paper) < least_edge_step || (here < paper && paper > least_edge_step)) {
            paper += (here - paper) / (here < paper && paper > least_edge_step ? 1 : 2 * settle);
            continue;
        }
        double most = 0;
        for (int k = 0; k <= settle; k++)
            most = double_max(most, fabs(darkness(probe, place + k * step, -1, 1) - paper));
        for (int k = 0; k < settle && fabs(darkness(probe, place + k * step, -1, 1) - paper) < most / 2; k++)
            frame->sides[probe->side].edge += step;
        frame->sides[probe->side].has_edge = true;
        return;
    }
}

static struct probe probe_for(const struct label_view *view, enum label_side side)
{
    const struct point centre = rect_centre(view->samples);
    return (struct probe){view, side, side % 2 ? centre.x : centre.y, strip_reach * view->dots_per_mm};
}

static void find_sides(const struct label_view *view, struct label_frame *frame)
{
    const double starts[LABEL_SIDES] = {view->samples.x0, view->samples.y0, view->samples.x1, view->samples.y1};
    *frame = (struct label_frame){0};
    for (enum label_side side = 0; side < LABEL_SIDES; side++) {
        const struct probe probe = probe_for(view, side);
        double place = starts[side] + outward(&probe) * 0.3 * view->dots_per_mm;
        const bool found = find_line(&probe, &place, frame);
        frame->sides[side].has_line = found;
        frame->sides[side].line = place;
        if (found)
            find_edge(&probe, frame);
    }
}

/* The samples give the angle to a few tenths of a degree. A side of the frame is followed to do better. */
static void straighten(struct label_view *view, const struct label_frame *frame)
{
    const enum label_side side = frame->sides[SIDE_TOP].has_line ? SIDE_TOP : SIDE_BOTTOM;
    if (!frame->sides[side].has_line)
        return;
    struct point ends[2];
    for (int end = 0; end < 2; end++) {
        struct probe probe = probe_for(view, side);
        probe.reach /= 2;
        ends[end] = (struct point){probe.middle, frame->sides[side].line};
        for (int i = 0; i < 100; i++) {
            probe.middle += end ? probe.reach : -probe.reach;
            const double place = line_middle(&probe, ends[end].y);
            if (!is_in_picture(&probe, place) || !is_line(&probe, place) ||
                is_line(&probe, place + outward(&probe) * view->dots_per_mm / 2))
                break;
            ends[end] = (struct point){probe.middle, place};
        }
    }
    if (ends[1].x - ends[0].x < 2 * strip_reach * view->dots_per_mm)
        return;
    const struct point turn = point_direction(ends[0], ends[1]), across = view->across;
    view->across = point_step(point_times(across, turn.x), view->down, turn.y);
    view->down = point_step(point_times(view->down, turn.x), across, -turn.y);
}

void label_find_frame(struct label_view *view, struct label_frame *frame)
{
    find_sides(view, frame);
    straighten(view, frame);
    find_sides(view, frame);
}

/* The period at which the ticks add up best. Every tick reaches 1 mm in from the frame. */
double label_ruler_pitch(const struct label_view *view, const struct label_frame *frame)
{
    enum { MOST_SAMPLES = 4096, PERIODS = 1600 };
    const double shortest = 5.5, longest = 26;
    const bool top = frame->sides[SIDE_TOP].has_line;
    const enum label_side ruler = top ? SIDE_TOP : SIDE_LEFT, first = top ? SIDE_LEFT : SIDE_TOP, last = first + 2;
    if (!frame->sides[ruler].has_line)
        return 0;
    const double from = frame->sides[first].line + 4, inside = frame->sides[ruler].line + 4;
    const int count = int_min((int)(frame->sides[last].line - 4 - from), MOST_SAMPLES);
    double values[MOST_SAMPLES], mean = 0, energy = 1e-9, best = 0, most = 0;
    for (int i = 0; i < count; i++) {
        const struct point a = {from + i, inside - 0.5}, b = {from + i, inside + 1.5};
        values[i] = top ? label_mean(view, a, b) : label_mean(view, (struct point){a.y, a.x}, (struct point){b.y, b.x});
        mean += values[i] / count;
    }
    for (int i = 0; i < count; i++)
        energy += (values[i] - mean) * (values[i] - mean);
    for (int k = 0; k < PERIODS; k++) {
        const double period = shortest * pow(longest / shortest, (double)k / PERIODS);
        const struct point turn = {cos(2 * M_PI / period), sin(2 * M_PI / period)};
        struct point phase = {1, 0}, sum = {0, 0};
        for (int i = 0; i < count; i++) {
            sum = point_step(sum, phase, values[i] - mean);
            phase = point_step(point_times(phase, turn.x), point_turned(phase), turn.y);
        }
        /* Narrow ticks have a second harmonic that is nearly as strong, so longer periods are favoured. */
        if (point_dot(sum, sum) * sqrt(period) > most * sqrt(best)) {
            most = point_dot(sum, sum);
            best = period;
        }
    }
    return count > 0 && 2 * most / count > 0.15 * energy ? best : 0;
}
