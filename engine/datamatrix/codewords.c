/* From segments to data codewords (5.2). */
#include "characters.h"
#include "datamatrix.h"
#include "modes.h"
#include "opening.h"
#include "words.h"

#include <string.h>

static void put(struct dp_dm_writer *writer, size_t word)
{
    if (writer->count < DP_DM_MOST_DATA)
        writer->words[writer->count] = (uint8_t)word;
    writer->count++;
}

static size_t room(const struct dp_dm_writer *writer)
{
    return writer->count < writer->capacity ? writer->capacity - writer->count : 0;
}

/* Annex B: a number from 1 to `period` for the next codeword's position. */
static size_t pseudo_random(const struct dp_dm_writer *writer, size_t period)
{
    return 149 * (writer->count + 1) % period + 1;
}

/* ---- ASCII ---- */

/* Table 6. */
static void write_eci(struct dp_dm_writer *writer, uint32_t number)
{
    put(writer, ECI);
    if (number <= DP_DM_LAST_SHORT_ECI) {
        put(writer, number + 1);
        return;
    }
    const bool medium = number <= DP_DM_LAST_MEDIUM_ECI;
    const uint32_t rest = number - 1 - (medium ? DP_DM_LAST_SHORT_ECI : DP_DM_LAST_MEDIUM_ECI);
    if (medium) {
        put(writer, rest / 254 + 128);
    } else {
        put(writer, rest / 254 / 254 + 192);
        put(writer, rest / 254 % 254 + 1);
    }
    put(writer, rest % 254 + 1);
}

static void write_ascii(struct dp_dm_writer *writer, const dp_token *tokens, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const dp_token token = tokens[i];
        if (dp_dm_is_pair(tokens, i, count)) {
            put(writer, FIRST_PAIR + 10 * (token - '0') + (tokens[++i] - '0'));
        } else if (dp_is_byte(token)) {
            if (token >= 128)
                put(writer, UPPER_SHIFT);
            put(writer, token % 128 + 1);
        } else if (token == DP_FNC1) {
            put(writer, writer->count < writer->separators_from ? DP_GS + 1 : FNC1);
        } else {
            write_eci(writer, dp_eci_number(token));
        }
    }
}

/* ---- C40, Text and X12 ---- */

struct triple {
    struct dp_dm_writer *writer;
    unsigned sum, count;
};

static inline void put_value(struct triple *triple, unsigned value)
{
    triple->sum = 40 * triple->sum + value;
    if (++triple->count < 3)
        return;
    put(triple->writer, (triple->sum + 1) / 256);
    put(triple->writer, (triple->sum + 1) % 256);
    triple->sum = triple->count = 0;
}

static unsigned basic_value(dp_token token)
{
    return token == ' ' ? 3 : token <= '9' ? token - '0' + 4 : token % 32 + 13;
}

static unsigned x12_value(dp_token token)
{
    return token == '\r' ? 0 : token == '*' ? 1 : token == '>' ? 2 : basic_value(token);
}

/* The second set has the three runs of punctuation that lie around the digits and the capitals. */
static unsigned shift_2_value(dp_token token)
{
    if (token == DP_FNC1)
        return VALUE_FNC1;
    return token <= '/' ? token - '!' : token <= '@' ? token - ':' + 15 : token - '[' + 22;
}

static void put_character(struct triple *triple, dp_token token, dp_token first_letter)
{
    if (token >= 128 && dp_is_byte(token)) {
        put_value(triple, SHIFT_2);
        put_value(triple, VALUE_UPPER_SHIFT);
        token -= 128;
    }
    if (dp_dm_is_basic(token, first_letter)) {
        put_value(triple, basic_value(token));
    } else if (token < ' ') {
        put_value(triple, SHIFT_1);
        put_value(triple, token);
    } else if ((token >= '`' && token < 128) || (token >= 'A' && token <= 'Z')) {
        put_value(triple, SHIFT_3);
        put_value(triple, token % 32);
    } else {
        put_value(triple, SHIFT_2);
        put_value(triple, shift_2_value(token));
    }
}

/* The values fill whole triples, but for the last of the message, which may have two. */
static void write_triples(struct dp_dm_writer *writer, enum dotpitch_datamatrix_mode mode, const dp_token *tokens,
                          size_t count, bool last)
{
    const bool x12 = mode == DOTPITCH_DATAMATRIX_X12, text = mode == DOTPITCH_DATAMATRIX_TEXT;
    struct triple triple = {writer, 0, 0};
    put(writer, x12 ? LATCH_X12 : text ? LATCH_TEXT : LATCH_C40);
    for (size_t i = 0; i < count; i++) {
        if (x12)
            put_value(&triple, x12_value(tokens[i]));
        else
            put_character(&triple, tokens[i], text ? 'a' : 'A');
    }
    if (triple.count)
        put_value(&triple, SHIFT_1);

    /* A reader takes a single last codeword as ASCII by itself (5.2.5.2). */
    if (room(writer) > (last ? 0 : 1))
        put(writer, UNLATCH);
}

/* ---- EDIFACT ---- */

/* Up to four characters; fewer are followed by the unlatch, and by zero bits to the end of its codeword. */
static void write_edifact_group(struct dp_dm_writer *writer, const dp_token *tokens, size_t count)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < 4; i++)
        bits = bits << 6 | (i < count ? tokens[i] % 64 : i == count ? EDIFACT_UNLATCH : 0);
    for (size_t i = 0; i < 3 && i <= count; i++)
        put(writer, bits >> (16 - 8 * i) & 0xFF);
}

/* With fewer than three codewords left after a group, a reader returns to ASCII by itself (5.2.8.2). */
static void write_edifact(struct dp_dm_writer *writer, const dp_token *tokens, size_t count)
{
    put(writer, LATCH_EDIFACT);
    if (room(writer) < 3) { /* readers disagree on what follows the latch then, so it counts as not fitting */
        writer->count += 3;
        return;
    }
    for (; count >= 4 && room(writer) >= 3; tokens += 4, count -= 4)
        write_edifact_group(writer, tokens, 4);
    if (room(writer) >= 3)
        write_edifact_group(writer, tokens, count);
    else
        write_ascii(writer, tokens, count);
}

/* ---- Base 256 ---- */

static void put_randomised(struct dp_dm_writer *writer, size_t value)
{
    put(writer, (value + pseudo_random(writer, 255)) % 256);
}

static void write_base256(struct dp_dm_writer *writer, const dp_token *tokens, size_t count, bool last)
{
    put(writer, LATCH_BASE256);
    if (last && room(writer) == count + 1) {
        put_randomised(writer, 0); /* to the end of the symbol */
    } else if (count <= DP_DM_SHORT_RUN) {
        put_randomised(writer, count);
    } else {
        put_randomised(writer, count / 250 + DP_DM_SHORT_RUN);
        put_randomised(writer, count % 250);
    }
    for (size_t i = 0; i < count; i++)
        put_randomised(writer, tokens[i]);
}

/* ---- The message ---- */

/*
 * 5.2.4.7: a macro codeword stands for the header and trailer of ISO/IEC 15434's format 05 or 06. It must come first,
 * so ECIs move behind the header, unless they make its bytes something other than ASCII.
 */
static struct dp_input write_macro(struct dp_dm_writer *writer, const struct dp_input *input, size_t eci_count)
{
    static const dp_token headers[][7] = {{'[', ')', '>', 0x1E, '0', '5', DP_GS},
                                          {'[', ')', '>', 0x1E, '0', '6', DP_GS}};
    static const dp_token trailer[] = {0x1E, 0x04};
    const dp_token *data = input->tokens + eci_count;
    const size_t count = input->count - eci_count, envelope = DP_COUNT(headers[0]) + DP_COUNT(trailer);
    if (count < envelope || memcmp(data + count - DP_COUNT(trailer), trailer, sizeof trailer) != 0 ||
        (eci_count > 0 && dp_character_length(data[-1], data, count) > 1))
        return *input;
    for (size_t i = 0; i < DP_COUNT(headers); i++) {
        if (memcmp(data, headers[i], sizeof headers[i]) == 0) {
            put(writer, MACRO_05 + i);
            write_ascii(writer, input->tokens, eci_count);
            return (struct dp_input){data + DP_COUNT(headers[i]), count - envelope};
        }
    }
    return *input;
}

struct dp_input dp_dm_write_header(struct dp_dm_writer *writer, const struct dp_input *input,
                                   const struct dotpitch_options *options, const unsigned file_id[2])
{
    if (options->part.count) { /* 5.6 */
        put(writer, STRUCTURED_APPEND);
        put(writer, (options->part.index - 1) << 4 | (17 - options->part.count));
        put(writer, file_id[0]);
        put(writer, file_id[1]);
    }
    writer->separators_from = writer->count + 2;
    if (options->reader_init)
        put(writer, READER_PROGRAMMING);

    const struct dp_opening opening = dp_read_opening(input);
    if (!opening.fnc1)
        return writer->count == 0 ? write_macro(writer, input, opening.eci_count) : *input;

    /* The flag is known by its position (5.2.4.6), so an ECI has to follow it. */
    write_ascii(writer, input->tokens + opening.eci_count, opening.indicator_length);
    put(writer, FNC1);
    write_ascii(writer, input->tokens, opening.eci_count);
    return (struct dp_input){input->tokens + opening.length, input->count - opening.length};
}

/* 5.2.3 and Annex B.1. */
void dp_dm_write_padding(struct dp_dm_writer *writer)
{
    if (room(writer))
        put(writer, PAD);
    while (room(writer)) {
        const size_t word = PAD + pseudo_random(writer, 253);
        put(writer, word > 254 ? word - 254 : word);
    }
}

void dp_dm_write_segments(struct dp_dm_writer *writer, const struct dp_input *input,
                          const struct dp_dm_segment *segments, size_t count)
{
    for (const struct dp_dm_segment *segment = segments; segment < segments + count; segment++) {
        const dp_token *tokens = input->tokens + segment->start;
        const size_t length = segment->end - segment->start;
        const bool last = segment->end == input->count;
        if (segment->mode == DOTPITCH_DATAMATRIX_ASCII)
            write_ascii(writer, tokens, length);
        else if (segment->mode == DOTPITCH_DATAMATRIX_EDIFACT)
            write_edifact(writer, tokens, length);
        else if (segment->mode == DOTPITCH_DATAMATRIX_BASE256)
            write_base256(writer, tokens, length, last);
        else
            write_triples(writer, segment->mode, tokens, length, last);
    }
}
