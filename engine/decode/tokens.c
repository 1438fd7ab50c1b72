/* Messages and bit streams while they are read. */
#include "decode.h"

#include <stdlib.h>
#include <string.h>

void dp_add_token(struct dp_tokens *tokens, dp_token token)
{
    if (tokens->count == tokens->capacity) {
        const size_t capacity = 2 * tokens->capacity + 64;
        dp_token *items = realloc(tokens->items, capacity * sizeof *items);
        if (!items) {
            tokens->failed = true;
            return;
        }
        tokens->items = items;
        tokens->capacity = capacity;
    }
    tokens->items[tokens->count++] = token;
}

void dp_add_text(struct dp_tokens *tokens, const char *text)
{
    for (; *text; text++)
        dp_add_token(tokens, (unsigned char)*text);
}

uint32_t dp_take_bits(struct dp_bit_reader *reader, unsigned width)
{
    if (reader->end - reader->at < width) {
        reader->at = reader->end;
        reader->overrun = true;
        return 0;
    }
    reader->at += width;
    return dp_get_bits(reader->bytes, reader->at - width, width);
}

/* ---- Code sets ---- */

static bool take_code(struct dp_bit_reader *reader, struct dp_code code)
{
    if (code.bits == 0 || reader->end - reader->at < code.bits ||
        dp_get_bits(reader->bytes, reader->at, code.bits) != code.value)
        return false;
    reader->at += code.bits;
    return true;
}

/* Takes one of the codes that lead to other sets, and returns that set; DP_MOST_SETS if none comes next. */
static unsigned take_switch(struct dp_bit_reader *reader, const struct dp_code *codes, unsigned count)
{
    for (unsigned set = 0; set < count; set++)
        if (take_code(reader, codes[set]))
            return set;
    return DP_MOST_SETS;
}

static bool only_padding_is_left(const struct dp_stream_rules *rules, const struct dp_bit_reader *reader, unsigned set)
{
    const size_t left = reader->end - reader->at;
    if (left == 0 || left >= rules->padding)
        return left == 0;
    return left < rules->scheme->sets[set].bits ||
           dp_get_bits(reader->bytes, reader->at, (unsigned)left) == (1U << left) - 1;
}

static void read_byte_run(const struct dp_code_sets *scheme, struct dp_bit_reader *reader, struct dp_tokens *tokens)
{
    size_t length = dp_take_bits(reader, scheme->short_bits);
    if (length == 0)
        length = scheme->long_base + dp_take_bits(reader, scheme->long_bits);
    while (length-- > 0 && !reader->overrun)
        dp_add_token(tokens, dp_take_bits(reader, 8));
}

static bool read_value(const struct dp_stream_rules *rules, unsigned set, struct dp_bit_reader *reader,
                       struct dp_tokens *tokens)
{
    const struct dp_code_sets *scheme = rules->scheme;
    const char *characters = scheme->sets[set].characters;
    const unsigned value = dp_take_bits(reader, scheme->sets[set].bits);
    if (value < strlen(characters) && characters[value] != '\377') {
        dp_add_token(tokens, (unsigned char)characters[value]);
        return true;
    }
    for (size_t i = 0; set == scheme->special_set && i < DP_PAIRS && scheme->pairs[i].value; i++)
        if (scheme->pairs[i].value == value) {
            dp_add_token(tokens, scheme->pairs[i].first);
            dp_add_token(tokens, scheme->pairs[i].second);
            return true;
        }
    return rules->other(set, value, reader, tokens);
}

/* A switch or a byte run that follows a shift makes that shift a latch, as Aztec Code's readers have it. */
bool dp_read_stream(const struct dp_stream_rules *rules, struct dp_bit_reader *reader, struct dp_tokens *tokens)
{
    const struct dp_code_sets *scheme = rules->scheme;
    unsigned latched = 0, set = 0;
    while (!only_padding_is_left(rules, reader, set)) {
        if (set < scheme->latched_count) {
            const unsigned latch = take_switch(reader, scheme->latches[set], scheme->latched_count);
            if (latch < DP_MOST_SETS) {
                latched = set = latch;
                continue;
            }
            const unsigned shift = take_switch(reader, scheme->shifts[set], scheme->count);
            if (shift < DP_MOST_SETS) {
                latched = set;
                set = shift;
                continue;
            }
            if (take_code(reader, scheme->byte_shifts[set])) {
                read_byte_run(scheme, reader, tokens);
                latched = set;
                continue;
            }
        }
        if (!read_value(rules, set, reader, tokens))
            return false;
        set = latched;
    }
    return !reader->overrun;
}
