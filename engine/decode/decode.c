/* dotpitch_decode(): every way up in turn, and the result. */
#include "decode.h"
#include "opening.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_SIDE = 11 * 145 /* of the largest JAB Code cascade */ };

static dp_decoder *decoder_of(enum dotpitch_type type)
{
    switch (type) {
    case DOTPITCH_AZTEC:
    case DOTPITCH_AZTEC_RUNE:
        return dp_aztec_decode;
    case DOTPITCH_DATAMATRIX:
        return dp_datamatrix_decode;
    case DOTPITCH_JAB:
        return dp_jab_decode;
    case DOTPITCH_QR:
        return dp_qr_decode;
    default:
        return NULL;
    }
}

/* ISO/IEC 15424. */
static void identify(struct dotpitch_reading *reading, const struct dp_input *input)
{
    const struct dp_opening opening = dp_read_opening(input);
    const unsigned fnc1 = !opening.fnc1 ? 0 : opening.indicator_length ? 2 : 1;
    unsigned eci = 0;
    for (size_t i = 0; i < input->count; i++)
        eci |= dp_is_eci(input->tokens[i]);
    reading->gs1 = fnc1 == 1;
    char *identifier = memcpy(reading->identifier, "]j0", sizeof reading->identifier);
    if (reading->type == DOTPITCH_AZTEC_RUNE) {
        memcpy(identifier, "]zC", sizeof reading->identifier);
    } else if (reading->type == DOTPITCH_AZTEC) {
        identifier[1] = 'z';
        identifier[2] = "0123456789AB"[fnc1 + 3 * eci + (reading->part.count ? 6 : 0)];
    } else if (reading->type == DOTPITCH_DATAMATRIX) {
        identifier[1] = 'd';
        identifier[2] = (char)('1' + fnc1 + 3 * eci);
    } else if (reading->type == DOTPITCH_QR) {
        identifier[1] = 'Q';
        identifier[2] = (char)('1' + 2 * fnc1 + eci);
    }
}

/* The marks and the bytes share one allocation, which the marks begin. */
static bool set_message(struct dotpitch_reading *reading, const struct dp_tokens *tokens)
{
    size_t mark_count = 0;
    for (size_t i = 0; i < tokens->count; i++)
        mark_count += !dp_is_byte(tokens->items[i]);
    struct dotpitch_mark *marks = calloc(1, mark_count * sizeof *marks + tokens->count + 1);
    if (!marks)
        return false;
    uint8_t *bytes = (uint8_t *)(marks + mark_count);
    struct dotpitch_message *message = &reading->message;
    *message = (struct dotpitch_message){.bytes = bytes, .marks = marks};
    for (size_t i = 0; i < tokens->count; i++) {
        const dp_token token = tokens->items[i];
        if (dp_is_byte(token))
            bytes[message->length++] = (uint8_t)token;
        else if (dp_is_eci(token))
            marks[message->mark_count++] =
                (struct dotpitch_mark){message->length, DOTPITCH_MARK_ECI, dp_eci_number(token)};
        else
            marks[message->mark_count++] = (struct dotpitch_mark){message->length, DOTPITCH_MARK_FNC1, 0};
    }
    identify(reading, &(struct dp_input){tokens->items, tokens->count});
    return true;
}

/* `way` counts on through the inverted ones. An inverted JAB Code has the complements of its eight colours. */
static enum dp_outcome attempt(const struct dotpitch_grid *grid, unsigned way, uint8_t *upright,
                               struct dotpitch_reading *reading)
{
    *reading = (struct dotpitch_reading){.type = grid->type,
                                         .mirrored = way % DP_WAYS_UP >= 4,
                                         .inverted = way >= DP_WAYS_UP,
                                         .quarter_turns = way % 4,
                                         .blocks = reading->blocks,
                                         .rows = way % 2 ? grid->columns : grid->rows,
                                         .columns = way % 2 ? grid->rows : grid->columns,
                                         .modules = reading->modules,
                                         .words = reading->words};
    dp_turn_upright(grid->modules, grid->rows, grid->columns, way % DP_WAYS_UP, upright);
    const uint8_t last = grid->type == DOTPITCH_JAB ? 7 : 1;
    for (size_t i = 0; reading->inverted && i < grid->rows * grid->columns; i++)
        if (upright[i] <= last)
            upright[i] ^= last;

    struct dp_decoding decoding = {.modules = upright, .reading = reading};
    enum dp_outcome outcome = decoder_of(grid->type)(&decoding);
    if (outcome == DP_DECODED && decoding.tokens.count == 0) /* A blank area can pass for a block of zeros. */
        outcome = DP_BAD_MESSAGE;
    if (decoding.tokens.failed || (outcome == DP_DECODED && !set_message(reading, &decoding.tokens)))
        outcome = DP_SHORT_OF_MEMORY;
    free(decoding.tokens.items);
    return outcome;
}

static enum dp_outcome attempt_all(const struct dotpitch_grid *grid, struct dotpitch_reading *reading)
{
    const size_t area = grid->rows * grid->columns;
    const bool has_words = grid->type != DOTPITCH_JAB;
    uint8_t *upright = malloc(area);
    reading->modules = malloc(area);
    reading->words = has_words ? malloc(area * sizeof *reading->words) : NULL;
    const bool ready = upright && reading->modules && (reading->words || !has_words);
    enum dp_outcome furthest = ready ? DP_NO_PATTERN : DP_SHORT_OF_MEMORY;
    for (unsigned way = 0; way < 2 * DP_WAYS_UP && furthest < DP_SHORT_OF_MEMORY; way++) {
        const enum dp_outcome outcome = attempt(grid, way, upright, reading);
        furthest = outcome > furthest ? outcome : furthest;
    }
    free(upright);
    return furthest;
}

enum dotpitch_status dotpitch_decode(const struct dotpitch_grid *grid, struct dotpitch_reading **reading,
                                     struct dotpitch_error *error)
{
    struct dotpitch_error unread;
    error = error ? error : &unread;
    *reading = NULL;
    if (!decoder_of(grid->type))
        return DP_FAIL(error, DOTPITCH_ERROR_UNSUPPORTED,
                       "only Aztec Code, Data Matrix, JAB Code and QR Code can be decoded from a grid");
    const char *title = dotpitch_type_info(grid->type)->title;
    if (!grid->modules || grid->rows < 1 || grid->rows > LONGEST_SIDE || grid->columns < 1 ||
        grid->columns > LONGEST_SIDE)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA, "no %s has %zux%zu modules", title, grid->rows, grid->columns);

    struct dotpitch_reading *result = calloc(1, sizeof *result);
    const enum dp_outcome outcome = result ? attempt_all(grid, result) : DP_SHORT_OF_MEMORY;
    if (outcome == DP_DECODED) {
        *reading = result;
        return DOTPITCH_OK;
    }
    dotpitch_reading_free(result);
    if (outcome == DP_SHORT_OF_MEMORY)
        return DP_NO_MEMORY(error);
    if (outcome == DP_NO_PATTERN)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "the grid of %zux%zu modules lacks the size or the finder pattern of %s; give the symbol alone, "
                       "without its quiet zone",
                       grid->rows, grid->columns, title);
    return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                   outcome == DP_TOO_DAMAGED ? "the %s has more damage than its error correction can mend"
                                             : "the %s holds codewords that make no message",
                   title);
}

void dotpitch_reading_free(struct dotpitch_reading *reading)
{
    if (!reading)
        return;
    free((void *)(uintptr_t)reading->message.marks); // NOLINT(performance-no-int-to-ptr): it is const only to callers
    free(reading->blocks);
    free(reading->modules);
    free(reading->words);
    free(reading);
}

double dotpitch_unused_correction(const struct dotpitch_reading *reading)
{
    double least = 1;
    for (size_t i = 0; i < reading->block_count; i++) {
        const struct dotpitch_block *block = &reading->blocks[i];
        const size_t used = block->erasures + 2 * block->errors;
        const double unused = used ? 1 - (double)used / (double)block->capacity : 1;
        least = unused < least ? unused : least;
    }
    return least;
}
