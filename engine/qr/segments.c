#include "segments.h"

#include "characters.h"
#include "opening.h"

#include <stdlib.h>

enum mode { NUMERIC, ALPHANUMERIC, BYTE, KANJI, DATA_MODES, ECI = DATA_MODES };
enum { ECI_INDICATOR = 7, FNC1_FIRST = 5, APPLICATION_BITS = 8 };

/* Costs are in sixths of a bit, in which every mode's are whole. Rounded up, they give a segment's exact length. */
enum { BIT = 6 };

static const uint8_t byte_costs[DATA_MODES] = {10 * BIT / 3, 11 * BIT / 2, 8 * BIT, 13 * BIT / 2};

/* ---- Characters ---- */

/* Table 5; -1 for a token that it lacks. */
static int alphanumeric_value(dp_token token)
{
    static const int8_t signs[] = {
        [' '] = 36, ['$'] = 37, ['%'] = 38, ['*'] = 39, ['+'] = 40, ['-'] = 41, ['.'] = 42, ['/'] = 43, [':'] = 44};
    if (dp_is_digit(token))
        return (int)token - '0';
    if (token >= 'A' && token <= 'Z')
        return (int)token - 'A' + 10;
    return token < DP_COUNT(signs) && signs[token] ? signs[token] : -1;
}

static bool is_doubled(const struct dp_qr_segments *segments, dp_token token)
{
    return segments->fnc1 && token == '%';
}

static unsigned modes_of_byte(const dp_token *tokens, size_t left)
{
    /* In alphanumeric mode a separator is '%', and with another '%' after it would be read as that character. */
    const bool alphanumeric = tokens[0] == DP_FNC1 ? left == 1 || (tokens[1] != DP_FNC1 && tokens[1] != '%')
                                                   : alphanumeric_value(tokens[0]) >= 0;
    return 1U << BYTE | (unsigned)alphanumeric << ALPHANUMERIC | (unsigned)dp_is_digit(tokens[0]) << NUMERIC;
}

/*
 * Kanji mode tells a reader that its bytes are Shift JIS, so it is used only where an ECI or the Kanji mark says the
 * same. The mark is not encoded, so under it a reader would have to guess at such a character in byte mode.
 */
static void classify(const struct dp_qr_segments *segments)
{
    const dp_token *tokens = segments->input.tokens;
    const size_t count = segments->input.count;
    struct dp_qr_place *places = segments->places;
    dp_token eci = segments->eci;
    for (size_t i = 0; i < count; i++) {
        const bool shift_jis = eci == DP_ECI + DP_ECI_SHIFT_JIS || eci == DP_KANJI;
        if (dp_is_eci(tokens[i])) {
            eci = tokens[i];
            places[i] = (struct dp_qr_place){.modes = 0};
        } else if (shift_jis && dp_character_length(eci, tokens + i, count - i) == 2) {
            const uint8_t both = (uint8_t)((eci != DP_KANJI) << BYTE | dp_is_kanji(tokens[i], tokens[i + 1]) << KANJI);
            places[i++] = (struct dp_qr_place){.modes = both};
            places[i] = (struct dp_qr_place){.modes = both, .continues = true};
        } else {
            places[i] = (struct dp_qr_place){.modes = (uint8_t)modes_of_byte(tokens + i, count - i)};
        }
    }
}

/* 7.4.8. Of several ECIs with no data between them, only the last has any effect. */
static struct dp_qr_segments read_opening(const struct dp_input *input)
{
    const struct dp_opening opening = dp_read_opening(input);
    const dp_token *indicator = input->tokens + opening.eci_count;
    struct dp_qr_segments segments = {
        .eci = opening.eci_count ? indicator[-1] : 0, .fnc1 = opening.fnc1, .application = -1};
    size_t length = opening.length;
    while (opening.indicator_length == 0 && length < input->count && dp_is_eci(input->tokens[length]))
        segments.eci = input->tokens[length++];
    if (opening.indicator_length == 2)
        segments.application = (int)(10 * (indicator[0] - '0') + indicator[1] - '0');
    else if (opening.indicator_length == 1)
        segments.application = (int)indicator[0] + 100;
    segments.input = (struct dp_input){input->tokens + length, input->count - length};
    return segments;
}

enum dotpitch_status dp_qr_segments_make(const struct dp_input *input, struct dp_qr_segments *segments,
                                         struct dotpitch_error *error)
{
    *segments = read_opening(input);
    for (size_t i = 0; !segments->fnc1 && i < segments->input.count; i++)
        if (segments->input.tokens[i] == DP_FNC1)
            return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                           "QR Code has FNC1 as a separator only in data that begins with FNC1, or with a letter or "
                           "two digits and FNC1; elsewhere use GS, the byte 0x1D");
    segments->places = malloc((segments->input.count + 1) * sizeof *segments->places);
    if (!segments->places)
        return DP_NO_MEMORY(error);
    classify(segments);
    return DOTPITCH_OK;
}

/* ---- The search ---- */

/* Table 4. */
static unsigned eci_bytes(dp_token eci)
{
    return 1U + (dp_eci_number(eci) >= 1 << 7) + (dp_eci_number(eci) >= 1 << 14);
}

static dp_route round_up(dp_route route)
{
    return route + (dp_route)(BIT - 1 - (dp_route_cost(route) + BIT - 1) % BIT) * DP_COST;
}

static bool opens_with_eci(const struct dp_qr_segments *segments)
{
    return segments->eci && segments->eci != DP_KANJI;
}

static unsigned eci_bits(dp_token eci, const struct dp_qr_headers *headers)
{
    return headers->indicator_bits + 8 * eci_bytes(eci);
}

static size_t opening_bits(const struct dp_qr_segments *segments, const struct dp_qr_headers *headers)
{
    return (opens_with_eci(segments) ? eci_bits(segments->eci, headers) : 0) +
           (segments->fnc1 ? headers->indicator_bits : 0U) + (segments->application >= 0 ? APPLICATION_BITS : 0U);
}

size_t dp_qr_search(const struct dp_qr_segments *segments, const struct dp_qr_headers *headers)
{
    dp_route open[DATA_MODES] = {DP_NO_ROUTE, DP_NO_ROUTE, DP_NO_ROUTE, DP_NO_ROUTE}; /* inside a segment */
    dp_route closed = 0;
    for (size_t i = 0; i < segments->input.count; i++) {
        const dp_token token = segments->input.tokens[i];
        const struct dp_qr_place *place = &segments->places[i];
        const dp_route here = place->continues ? DP_NO_ROUTE : closed;
        closed = dp_is_eci(token) ? dp_step(here, ECI, i, eci_bits(token, headers) * BIT) : DP_NO_ROUTE;
        const bool doubled = is_doubled(segments, token);
        const unsigned allowed = doubled && segments->avoid_percent ? 1U << BYTE : place->modes;
        for (enum mode mode = NUMERIC; mode < DATA_MODES; mode++) {
            if (!(allowed >> mode & 1) || !headers->length_bits[mode]) {
                open[mode] = DP_NO_ROUTE;
                continue;
            }
            const unsigned header = ((unsigned)headers->indicator_bits + headers->length_bits[mode]) * BIT;
            const int cost = byte_costs[mode] << (mode == ALPHANUMERIC && doubled);
            open[mode] = dp_better(open[mode], dp_step(here, mode, i, header)) + cost * DP_COST;
            closed = dp_better(closed, round_up(open[mode]));
        }
        segments->places[i + 1].route = closed;
    }
    const uint64_t bits = dp_route_cost(closed) / BIT;
    return bits < DP_QR_IMPOSSIBLE ? opening_bits(segments, headers) + (size_t)bits : DP_QR_IMPOSSIBLE;
}

/* ---- Writing ---- */

static void write_eci(struct dp_bit_writer *writer, dp_token eci, const struct dp_qr_headers *headers)
{
    const unsigned bytes = eci_bytes(eci);
    dp_put_bits(writer, ECI_INDICATOR, headers->indicator_bits);
    dp_put_bits(writer, (1U << bytes) - 2, bytes); /* 0, 10 or 110 */
    dp_put_bits(writer, dp_eci_number(eci), 7 * bytes);
}

static void write_opening(const struct dp_qr_segments *segments, const struct dp_qr_headers *headers,
                          struct dp_bit_writer *writer)
{
    if (opens_with_eci(segments))
        write_eci(writer, segments->eci, headers);
    if (segments->application >= 0) {
        const unsigned fnc1_second = headers->indicator_bits == 4 ? 9 : 6; /* the latter in rMQR */
        dp_put_bits(writer, fnc1_second, headers->indicator_bits);
        dp_put_bits(writer, (uint32_t)segments->application, APPLICATION_BITS);
    } else if (segments->fnc1) {
        dp_put_bits(writer, FNC1_FIRST, headers->indicator_bits);
    }
}

static void write_numeric(struct dp_bit_writer *writer, const dp_token *tokens, size_t count)
{
    for (size_t i = 0; i < count;) {
        unsigned value = 0, digits = 0;
        for (; digits < 3 && i < count; digits++)
            value = 10 * value + tokens[i++] - '0';
        dp_put_bits(writer, value, 3 * digits + 1);
    }
}

static void write_alphanumeric(const struct dp_qr_segments *segments, struct dp_bit_writer *writer,
                               const dp_token *tokens, size_t count)
{
    int waiting = -1;
    for (size_t i = 0; i < count; i++) {
        const int value = alphanumeric_value(tokens[i] == DP_FNC1 ? '%' : tokens[i]);
        for (int copies = 1 + is_doubled(segments, tokens[i]); copies > 0; copies--) {
            if (waiting >= 0)
                dp_put_bits(writer, (uint32_t)(45 * waiting + value), 11);
            waiting = waiting >= 0 ? -1 : value;
        }
    }
    if (waiting >= 0)
        dp_put_bits(writer, (uint32_t)waiting, 6);
}

static void write_bytes(struct dp_bit_writer *writer, const dp_token *tokens, size_t count)
{
    for (size_t i = 0; i < count; i++)
        dp_put_bits(writer, tokens[i] == DP_FNC1 ? DP_GS : tokens[i], 8);
}

static void write_kanji(struct dp_bit_writer *writer, const dp_token *tokens, size_t count)
{
    for (size_t i = 0; i < count; i += 2)
        dp_put_bits(writer, (tokens[i] - (tokens[i] >= 0xE0 ? 0xC1 : 0x81)) * 0xC0 + tokens[i + 1] - 0x40, 13);
}

/* No symbol holds a segment too long for its length field. */
static void write_segment(const struct dp_qr_segments *segments, enum mode mode, const struct dp_qr_headers *headers,
                          struct dp_input part, struct dp_bit_writer *writer)
{
    size_t characters = mode == KANJI ? part.count / 2 : part.count;
    for (size_t i = 0; mode == ALPHANUMERIC && i < part.count; i++)
        characters += is_doubled(segments, part.tokens[i]);
    dp_put_bits(writer, headers->indicators[mode], headers->indicator_bits);
    dp_put_bits(writer, (uint32_t)characters, headers->length_bits[mode]);

    if (mode == NUMERIC)
        write_numeric(writer, part.tokens, part.count);
    else if (mode == ALPHANUMERIC)
        write_alphanumeric(segments, writer, part.tokens, part.count);
    else if (mode == BYTE)
        write_bytes(writer, part.tokens, part.count);
    else
        write_kanji(writer, part.tokens, part.count);
}

void dp_qr_write_segments(const struct dp_qr_segments *segments, const struct dp_qr_headers *headers, size_t capacity,
                          struct dp_bit_writer *writer)
{
    /* Some readers cut the data short at "%%", so it is used only where it saves a version. */
    struct dp_qr_segments cautious = *segments;
    cautious.avoid_percent = true;
    if (segments->fnc1 && writer->at + dp_qr_search(&cautious, headers) > capacity)
        dp_qr_search(segments, headers);

    write_opening(segments, headers, writer);
    struct dp_qr_place *places = segments->places;
    for (size_t end = segments->input.count; end > 0; end = dp_step_start(places[end].route))
        places[dp_step_start(places[end].route)].end = (uint32_t)end;

    for (size_t start = 0; start < segments->input.count; start = places[start].end) {
        const struct dp_input part = {segments->input.tokens + start, places[start].end - start};
        const enum mode mode = (enum mode)dp_step_mode(places[places[start].end].route);
        if (mode == ECI)
            write_eci(writer, part.tokens[0], headers);
        else
            write_segment(segments, mode, headers, part, writer);
    }
}

/* The terminator and the rest of its codeword are zero already. */
void dp_qr_pad(const struct dp_bit_writer *writer, unsigned terminator_bits, size_t end)
{
    const size_t first = (writer->at + terminator_bits + 7) / 8;
    for (size_t i = first; i < end; i++)
        writer->bytes[i] = (i - first) % 2 ? 0x11 : 0xEC;
}
