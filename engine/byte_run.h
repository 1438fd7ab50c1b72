/*
 * The cheapest place to start a run of raw bytes, for the shortest-path searches of Aztec and JAB Code.
 *
 * A run costs a header and 8 bits a byte, and each form of header has a longest run. So the best start is the
 * minimum of (bits so far - 8 * position) over a sliding window, which a queue of rising values gives in
 * constant amortised time. The queue is short: any start in it could itself be reached by a run from the first,
 * so their values differ by at most one header.
 */
#ifndef DP_BYTE_RUN_H
#define DP_BYTE_RUN_H

#include <stdint.h>

enum { DP_RUN_QUEUE = 32 }; /* more than the bits of any header */

/* All zero when empty. */
struct dp_run_starts {
    unsigned first, end;
    struct dp_run_start {
        uint32_t position;
        int32_t value;
    } queue[DP_RUN_QUEUE];
};

/*
 * Notes that the shortest way to `position` takes `bits`, and returns the best start for a run of at most `longest`
 * bytes that ends with the byte at `position`. Call it for each position in turn.
 */
static inline uint32_t dp_best_run_start(struct dp_run_starts *starts, uint32_t position, uint32_t bits,
                                         uint32_t longest)
{
    const struct dp_run_start start = {position, (int32_t)bits - 8 * (int32_t)position};
    unsigned first = starts->first, end = starts->end;
    if (first != end && position - starts->queue[first % DP_RUN_QUEUE].position >= longest)
        first++;
    while (first != end && starts->queue[(end - 1) % DP_RUN_QUEUE].value >= start.value)
        end--;
    starts->queue[end % DP_RUN_QUEUE] = start;
    starts->first = first;
    starts->end = end + 1;
    return starts->queue[first % DP_RUN_QUEUE].position;
}

#endif
