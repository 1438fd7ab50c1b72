#include "segments.h"

#include "characters.h"
#include "opening.h"

enum mode { NUMERIC, ALPHANUMERIC, BYTE, KANJI, DATA_MODES, ECI = DATA_MODES };
enum { INDICATOR_BITS = 4, ECI_INDICATOR = 7 };

/* Costs are in sixths of a bit, in which every mode's are whole. Rounded up, they give a segment's exact length. */
enum { BIT = 6 };

/* Tables 2 and 3. */
static const struct {
    uint8_t indicator;
    uint8_t length_bits[3];
    uint8_t byte_cost;
} modes[DATA_MODES] = {
    [NUMERIC] = {1, {10, 12, 14}, 10 * BIT / 3},
    [ALPHANUMERIC] = {2, {9, 11, 13}, 11 * BIT / 2},
    [BYTE] = {4, {8, 16, 16}, 8 * BIT},
    [KANJI] = {8, {8, 10, 12}, 13 * BIT / 2},
};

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

/* 7.4.6. A second byte outside Shift JIS's range would come back as another. */
static bool is_kanji(const dp_token *pair)
{
    return (pair[0] << 8 | pair[1]) <= 0xEBBF && pair[1] >= 0x40 && pair[1] <= 0xFC && pair[1] != 0x7F;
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

/* Kanji mode tells a reader that its bytes are Shift JIS, so it is used only where an ECI says the same. */
void dp_qr_classify(const struct dp_qr_segments *segments, dp_token eci)
{
    const dp_token *tokens = segments->input.tokens;
    const size_t count = segments->input.count;
    struct dp_qr_place *places = segments->places;
    for (size_t i = 0; i < count; i++) {
        if (dp_is_eci(tokens[i])) {
            eci = tokens[i];
            places[i] = (struct dp_qr_place){.modes = 0};
        } else if (eci == DP_ECI + DP_ECI_SHIFT_JIS && dp_character_length(eci, tokens + i, count - i) == 2) {
            const uint8_t both = 1U << BYTE | (is_kanji(tokens + i) ? 1U << KANJI : 0);
            places[i++] = (struct dp_qr_place){.modes = both};
            places[i] = (struct dp_qr_place){.modes = both, .continues = true};
        } else {
            places[i] = (struct dp_qr_place){.modes = (uint8_t)modes_of_byte(tokens + i, count - i)};
        }
    }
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

size_t dp_qr_search(const struct dp_qr_segments *segments, unsigned length_class)
{
    dp_route open[DATA_MODES] = {DP_NO_ROUTE, DP_NO_ROUTE, DP_NO_ROUTE, DP_NO_ROUTE}; /* inside a segment */
    dp_route closed = 0;
    for (size_t i = 0; i < segments->input.count; i++) {
        const dp_token token = segments->input.tokens[i];
        const struct dp_qr_place *place = &segments->places[i];
        const dp_route here = place->continues ? DP_NO_ROUTE : closed;
        closed = dp_is_eci(token) ? dp_step(here, ECI, i, (INDICATOR_BITS + 8 * eci_bytes(token)) * BIT) : DP_NO_ROUTE;
        const bool doubled = is_doubled(segments, token);
        const unsigned allowed = doubled && segments->avoid_percent ? 1U << BYTE : place->modes;
        for (enum mode mode = NUMERIC; mode < DATA_MODES; mode++) {
            if (!(allowed >> mode & 1)) {
                open[mode] = DP_NO_ROUTE;
                continue;
            }
            const unsigned header = (INDICATOR_BITS + (unsigned)modes[mode].length_bits[length_class]) * BIT;
            const int cost = modes[mode].byte_cost << (mode == ALPHANUMERIC && doubled);
            open[mode] = dp_better(open[mode], dp_step(here, mode, i, header)) + cost * DP_COST;
            closed = dp_better(closed, round_up(open[mode]));
        }
        segments->places[i + 1].route = closed;
    }
    return (size_t)(dp_route_cost(closed) / BIT);
}

/* ---- Writing ---- */

void dp_qr_write_eci(struct dp_bit_writer *writer, dp_token eci)
{
    const unsigned bytes = eci_bytes(eci);
    dp_put_bits(writer, ECI_INDICATOR, INDICATOR_BITS);
    dp_put_bits(writer, (1U << bytes) - 2, bytes); /* 0, 10 or 110 */
    dp_put_bits(writer, dp_eci_number(eci), 7 * bytes);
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
static void write_segment(const struct dp_qr_segments *segments, enum mode mode, unsigned length_class,
                          struct dp_input part, struct dp_bit_writer *writer)
{
    size_t characters = mode == KANJI ? part.count / 2 : part.count;
    for (size_t i = 0; mode == ALPHANUMERIC && i < part.count; i++)
        characters += is_doubled(segments, part.tokens[i]);
    dp_put_bits(writer, modes[mode].indicator, INDICATOR_BITS);
    dp_put_bits(writer, (uint32_t)characters, modes[mode].length_bits[length_class]);

    if (mode == NUMERIC)
        write_numeric(writer, part.tokens, part.count);
    else if (mode == ALPHANUMERIC)
        write_alphanumeric(segments, writer, part.tokens, part.count);
    else if (mode == BYTE)
        write_bytes(writer, part.tokens, part.count);
    else
        write_kanji(writer, part.tokens, part.count);
}

void dp_qr_write_segments(const struct dp_qr_segments *segments, unsigned length_class, struct dp_bit_writer *writer)
{
    struct dp_qr_place *places = segments->places;
    for (size_t end = segments->input.count; end > 0; end = dp_step_start(places[end].route))
        places[dp_step_start(places[end].route)].end = (uint32_t)end;

    for (size_t start = 0; start < segments->input.count; start = places[start].end) {
        const struct dp_input part = {segments->input.tokens + start, places[start].end - start};
        const enum mode mode = (enum mode)dp_step_mode(places[places[start].end].route);
        if (mode == ECI)
            dp_qr_write_eci(writer, part.tokens[0]);
        else
            write_segment(segments, mode, length_class, part, writer);
    }
}
