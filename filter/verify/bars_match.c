#include "base/geometry.h"
#include "verify/bars.h"

#include <math.h>
#include <string.h>

/* Misfits are sums of squared modules. Neighbouring patterns are 1 or more apart. */
static const double most_misfit = 0.85, least_lead = 0.3, most_edge_error = 0.72;

/* Blur and print growth change the sum of the bars more than they change the distance between like edges. */
static const double excess_weight = 0.22;

struct bars_match bars_match_begin(struct bars bars, size_t first, size_t count, size_t modules, double growth)
{
    struct bars_match match = {count, modules, .growth = growth, .value = -1, .misfit = 1e9, .next_misfit = 1e9};
    const double scale = (double)modules / double_max(bars_span(bars, first, count), 1e-9);
    for (size_t i = 0; i < count; i++)
        match.widths[i] = scale * bars_span(bars, first + i, 1);
    return match;
}

static double edge_error(const struct bars_match *match, const char *pattern, size_t i)
{
    return match->widths[i] + match->widths[i + 1] - (pattern[i] + pattern[i + 1] - 2 * '0');
}

static double excess_over(const struct bars_match *match, const char *pattern)
{
    double excess = 0;
    for (size_t i = 0; i < match->count; i += 2)
        excess += match->widths[i] - (pattern[i] - '0');
    return excess;
}

void bars_match_offer(struct bars_match *match, const char *pattern, bool reversed, int value)
{
    char widths[sizeof match->pattern] = {0};
    for (size_t i = 0; i < match->count; i++)
        widths[i] = pattern[reversed ? match->count - 1 - i : i];
    const double excess = excess_over(match, widths) - match->growth * (double)match->count / 2;
    double misfit = excess_weight * excess * excess;
    for (size_t i = 0; i + 2 < match->count; i++)
        misfit += edge_error(match, widths, i) * edge_error(match, widths, i);
    match->next_misfit = double_min(match->next_misfit, double_max(misfit, match->misfit));
    if (misfit < match->misfit) {
        match->misfit = misfit;
        match->value = value;
        memcpy(match->pattern, widths, sizeof widths);
    }
}

double bars_match_margin(const struct bars_match *match)
{
    double worst = 0;
    for (size_t i = 0; i + 2 < match->count; i++)
        worst = double_max(worst, fabs(edge_error(match, match->pattern, i)));
    return 1 - 2 * worst;
}

double bars_match_excess(const struct bars_match *match)
{
    return excess_over(match, match->pattern);
}

bool bars_match_holds(const struct bars_match *match)
{
    return match->misfit < most_misfit && bars_match_margin(match) > 1 - 2 * most_edge_error;
}

bool bars_match_is_doubtful(const struct bars_match *match)
{
    return match->next_misfit - match->misfit < least_lead || bars_match_margin(match) < 0;
}
