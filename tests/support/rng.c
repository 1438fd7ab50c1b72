#include "support/rng.h"

#include <stdlib.h>
#include <string.h>

struct rng rng_seeded(uint64_t seed)
{
    const char *other = getenv("DOTPITCH_TEST_SEED");
    return (struct rng){seed + (other ? strtoull(other, NULL, 10) << 32 : 0)};
}

/* SplitMix64, whose sequences from neighbouring seeds are unrelated. */
uint64_t rng_next(struct rng *rng)
{
    uint64_t z = rng->state += 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
}

unsigned rng_below(struct rng *rng, size_t bound)
{
    return (unsigned)(rng_next(rng) % bound);
}

unsigned rng_between(struct rng *rng, unsigned least, unsigned most)
{
    return least + rng_below(rng, (size_t)most - least + 1);
}

void rng_fill(struct rng *rng, uint8_t *bytes, size_t length, const char *alphabet)
{
    const size_t choices = alphabet ? strlen(alphabet) : 256;
    for (size_t i = 0; i < length; i++) {
        const unsigned choice = rng_below(rng, choices);
        bytes[i] = alphabet ? (uint8_t)alphabet[choice] : (uint8_t)choice;
    }
}

void rng_fill_mixed(struct rng *rng, uint8_t *bytes, size_t length)
{
    static const char *const alphabets[] = {"0123456789",
                                            "ABCDEFGHIJKLMNOPQRSTUVWXYZ ",
                                            "abcdefghijklmnopqrstuvwxyz ",
                                            "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~ ",
                                            "\r\n\t\x04\x1b\x1d\x1e\x7f",
                                            ".,: \r\n",
                                            NULL};
    for (size_t done = 0, run; done < length; done += run) {
        run = rng_between(rng, 1, rng_below(rng, 4) ? 6 : 40);
        if (run > length - done)
            run = length - done;
        rng_fill(rng, bytes + done, run, alphabets[rng_below(rng, sizeof alphabets / sizeof *alphabets)]);
    }
}
