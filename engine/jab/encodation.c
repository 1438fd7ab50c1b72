/* JAB Code's character modes. */
#include "code_sets.h"
#include "jab.h"

enum { UPPER, LOWER, NUMERIC, ALPHANUMERIC, PUNCT, MIXED, SETS };

/* Value 19 of MIXED is left out: it should be CR LF, but the reader delivers LF CR. */
/* clang-format off */
const struct dp_code_sets dp_jab_code_sets = {
    .count = SETS,
    .latched_count = PUNCT,
    .sets = {
        [UPPER] = {5, " ABCDEFGHIJKLMNOPQRSTUVWXYZ"},
        [LOWER] = {5, " abcdefghijklmnopqrstuvwxyz"},
        [NUMERIC] = {4, " 0123456789,."},
        [ALPHANUMERIC] = {6, " 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"},
        [PUNCT] = {4, "!\"$%&'(),-./:;?@"},
        [MIXED] = {5, "#*+<=>[\\]^_`{|}~\t\n\r\377\377\377\377\xA4\xA7\xC4\xD6\xDC\xDF\xE4\xF6\xFC"},
    },
    .latches = {
        [UPPER] = {[LOWER] = {28, 5}, [NUMERIC] = {29, 5}, [ALPHANUMERIC] = {30, 5}},
        [LOWER] = {[UPPER] = {126, 7}, [NUMERIC] = {29, 5}, [ALPHANUMERIC] = {30, 5}},
        [NUMERIC] = {[UPPER] = {14, 4}, [LOWER] = {63, 6}, [ALPHANUMERIC] = {14 << 5 | 30, 9}},
        [ALPHANUMERIC] = {[UPPER] = {255, 8}, [LOWER] = {255 << 5 | 28, 13}, [NUMERIC] = {255 << 5 | 29, 13}},
    },
    .shifts = {
        [UPPER] = {[PUNCT] = {27, 5}, [MIXED] = {125, 7}},
        [LOWER] = {[PUNCT] = {27, 5}, [MIXED] = {125, 7}, [UPPER] = {28, 5}},
        [NUMERIC] = {[PUNCT] = {13, 4}, [MIXED] = {61, 6}, [UPPER] = {62, 6}},
        [ALPHANUMERIC] = {[PUNCT] = {254, 8}, [MIXED] = {253, 8}},
    },
    .byte_shifts = {[UPPER] = {124, 7}, [LOWER] = {124, 7}, [NUMERIC] = {60, 6}, [ALPHANUMERIC] = {252, 8}},
    .short_bits = 4,
    .long_bits = 13,
    .long_base = 16,
    .special_set = MIXED,
    .pairs = {{',', ' ', 20}, {'.', ' ', 21}, {':', ' ', 22}},
};
/* clang-format on */

bool dp_jab_encodation(const struct dp_input *input, struct dp_bit_writer *stream)
{
    return dp_shortest_stream(&dp_jab_code_sets, (struct dp_code){0, 0}, input, stream);
}
