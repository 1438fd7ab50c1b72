/*
 * A way through a message up to some position, for the shortest-path searches of Data Matrix and QR Code.
 *
 * A route is one number, so that the better of two is the smaller and choosing takes no branch. From the top it
 * holds the cost, then the mode and the start of the last step. At equal cost that prefers the lower mode, then the
 * longer step.
 */
#ifndef DP_ROUTE_H
#define DP_ROUTE_H

#include "engine.h"

typedef int64_t dp_route;

enum { DP_ROUTE_START_BITS = 20, DP_ROUTE_MODE_BITS = 3 };
_Static_assert(2 * DOTPITCH_MOST_BYTES < 1 << DP_ROUTE_START_BITS, "a route holds any position");

/* Adding this to a route raises its cost by one. */
#define DP_COST ((dp_route)1 << (DP_ROUTE_START_BITS + DP_ROUTE_MODE_BITS))
#define DP_NO_ROUTE (INT64_MAX / 4)

static inline dp_route dp_better(dp_route a, dp_route b)
{
    return a < b ? a : b;
}

/* Goes on from a route that ends at `start` with a new step. */
static inline dp_route dp_step(dp_route route, unsigned mode, size_t start, unsigned cost)
{
    return (route & -DP_COST) + cost * DP_COST + ((dp_route)mode << DP_ROUTE_START_BITS) + (dp_route)start;
}

static inline uint64_t dp_route_cost(dp_route route)
{
    return (uint64_t)route / DP_COST;
}

static inline unsigned dp_step_mode(dp_route route)
{
    return (unsigned)((uint64_t)route % DP_COST >> DP_ROUTE_START_BITS);
}

static inline size_t dp_step_start(dp_route route)
{
    return (size_t)route % (1U << DP_ROUTE_START_BITS);
}

#endif
