/* Random numbers that are the same in every run. */
#ifndef SUPPORT_RNG_H
#define SUPPORT_RNG_H

#include <stddef.h>
#include <stdint.h>

struct rng {
    uint64_t state;
};

/* DOTPITCH_TEST_SEED=N in the environment gives other sequences. */
struct rng rng_seeded(uint64_t seed);

uint64_t rng_next(struct rng *rng);

/* From 0 to bound - 1. */
unsigned rng_below(struct rng *rng, size_t bound);

/* From `least` to `most`, both included. */
unsigned rng_between(struct rng *rng, unsigned least, unsigned most);

/* Fills `bytes` with characters of `alphabet`, or with any bytes if that is NULL. */
void rng_fill(struct rng *rng, uint8_t *bytes, size_t length, const char *alphabet);

/* Fills `bytes` with runs of digits, capitals, small letters, punctuation, control characters and binary. */
void rng_fill_mixed(struct rng *rng, uint8_t *bytes, size_t length);

#endif
