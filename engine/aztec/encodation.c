/* Aztec Code's code sets (7.3.2.2, Table 2) and its Structured Append header (clause 8). */
#include "aztec.h"
#include "code_sets.h"

#include <stdlib.h>
#include <string.h>

enum { UPPER, LOWER, MIXED, PUNCT, DIGIT, SETS };

/* FLG(n), which is value 0 of PUNCT: n in three bits, then the n digits of an ECI's number. FNC1 has none. */
static struct dp_code flag_code(dp_token token)
{
    unsigned count = 0;
    uint32_t digits = 0;
    if (dp_is_eci(token))
        for (uint32_t number = dp_eci_number(token); number || count == 0; number /= 10)
            digits |= (number % 10 + 2) << 4 * count++;
    return (struct dp_code){count << 4 * count | digits, 5 + 3 + 4 * count};
}

/* Table 2 seems to allow U/S before B/S, but readers disagree about the set that follows the run: it is left out. */
/* clang-format off */
const struct dp_code_sets dp_aztec_code_sets = {
    .count = SETS,
    .latched_count = SETS,
    .sets = {
        [UPPER] = {5, "\377 ABCDEFGHIJKLMNOPQRSTUVWXYZ"},
        [LOWER] = {5, "\377 abcdefghijklmnopqrstuvwxyz"},
        [MIXED] = {5, "\377 \1\2\3\4\5\6\a\b\t\n\v\f\r\33\34\35\36\37@\\^_`|~\177"},
        [PUNCT] = {5, "\377\r\377\377\377\377!\"#$%&'()*+,-./:;<=>?[]{}"},
        [DIGIT] = {4, "\377 0123456789,."},
    },
    .latches = {
        [UPPER] = {[LOWER] = {28, 5}, [MIXED] = {29, 5}, [PUNCT] = {29 << 5 | 30, 10}, [DIGIT] = {30, 5}},
        [LOWER] = {[UPPER] = {30 << 4 | 14, 9}, [MIXED] = {29, 5}, [PUNCT] = {29 << 5 | 30, 10}, [DIGIT] = {30, 5}},
        [MIXED] = {[UPPER] = {29, 5}, [LOWER] = {28, 5}, [PUNCT] = {30, 5}, [DIGIT] = {29 << 5 | 30, 10}},
        [PUNCT] = {[UPPER] = {31, 5}, [LOWER] = {31 << 5 | 28, 10}, [MIXED] = {31 << 5 | 29, 10},
                   [DIGIT] = {31 << 5 | 30, 10}},
        [DIGIT] = {[UPPER] = {14, 4}, [LOWER] = {14 << 5 | 28, 9}, [MIXED] = {14 << 5 | 29, 9},
                   [PUNCT] = {14 << 10 | 29 << 5 | 30, 14}},
    },
    .shifts = {
        [UPPER] = {[PUNCT] = {0, 5}},
        [LOWER] = {[PUNCT] = {0, 5}, [UPPER] = {28, 5}},
        [MIXED] = {[PUNCT] = {0, 5}},
        [DIGIT] = {[PUNCT] = {0, 4}, [UPPER] = {15, 4}},
    },
    .byte_shifts = {[UPPER] = {31, 5}, [LOWER] = {31, 5}, [MIXED] = {31, 5}},
    .short_bits = 5,
    .long_bits = 11,
    .long_base = 31,
    .special_set = PUNCT,
    .pairs = {{'\r', '\n', 2}, {'.', ' ', 3}, {',', ' ', 4}, {':', ' ', 5}},
    .flag = flag_code,
};
/* clang-format on */

/* M/L U/L, the id between spaces, and the part's number and the count as letters. */
static bool encode_part(const struct dp_input *input, const struct dotpitch_part *part, struct dp_bit_writer *stream)
{
    dp_token *tokens = malloc((sizeof part->id + 4 + input->count) * sizeof *tokens);
    if (!tokens)
        return false;
    size_t count = 0;
    if (part->id[0]) {
        tokens[count++] = ' ';
        for (const char *c = part->id; *c; c++)
            tokens[count++] = (unsigned char)*c;
        tokens[count++] = ' ';
    }
    tokens[count++] = 'A' + part->index - 1;
    tokens[count++] = 'A' + part->count - 1;
    memcpy(tokens + count, input->tokens, input->count * sizeof *tokens);

    const struct dp_input whole = {tokens, count + input->count};
    const bool written = dp_shortest_stream(&dp_aztec_code_sets, (struct dp_code){29 << 5 | 29, 10}, &whole, stream);
    free(tokens);
    return written;
}

bool dp_aztec_encodation(const struct dp_input *input, const struct dotpitch_part *part, struct dp_bit_writer *stream)
{
    if (part->count)
        return encode_part(input, part, stream);
    return dp_shortest_stream(&dp_aztec_code_sets, (struct dp_code){0, 0}, input, stream);
}
