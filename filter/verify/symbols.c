#include "verify/symbols.h"

#include "opening.h"

#include <stdlib.h>
#include <string.h>

struct scanned_symbol *symbols_add(struct scanned_symbols *symbols)
{
    struct scanned_symbol *items = array_reserve(symbols->items, &symbols->capacity, symbols->count + 1, sizeof *items);
    if (!items)
        return NULL;
    symbols->items = items;
    items[symbols->count] = (struct scanned_symbol){0};
    return &items[symbols->count++];
}

bool symbols_cover(const struct scanned_symbols *symbols, struct point p)
{
    for (size_t i = 0; i < symbols->count; i++)
        if (quad_holds(&symbols->items[i].outline, p))
            return true;
    return false;
}

void symbols_free(struct scanned_symbols *symbols)
{
    for (size_t i = 0; i < symbols->count; i++) {
        buffer_free(&symbols->items[i].data);
        dotpitch_reading_free(symbols->items[i].reading);
        free(symbols->items[i].flaws);
    }
    free(symbols->items);
    *symbols = (struct scanned_symbols){0};
}

bool mark_is_separator(const struct dotpitch_reading *reading, size_t index)
{
    const struct dotpitch_message *message = &reading->message;
    if (message->marks[index].kind != DOTPITCH_MARK_FNC1)
        return false;
    const size_t offset = message->marks[index].offset;
    for (size_t i = 0; i < index; i++)
        if (message->marks[i].kind == DOTPITCH_MARK_FNC1)
            return true;
    if (offset > 2)
        return true;
    dp_token opening[3] = {DP_FNC1, DP_FNC1, DP_FNC1};
    for (size_t i = 0; i < offset; i++)
        opening[i] = message->bytes[i];
    return !dp_read_opening(&(struct dp_input){opening, offset + 1}).fnc1;
}

bool symbol_take_reading(struct scanned_symbol *symbol, struct dotpitch_reading *reading)
{
    symbol->reading = reading;
    symbol->type = reading->type;
    symbol->gs1 = reading->gs1;
    memcpy(symbol->identifier, reading->identifier, sizeof symbol->identifier);
    const struct dotpitch_message *message = &reading->message;
    for (size_t at = 0, mark = 0; at <= message->length; at++) {
        for (; mark < message->mark_count && message->marks[mark].offset == at; mark++)
            if (mark_is_separator(reading, mark))
                buffer_add_byte(&symbol->data, DP_GS);
        if (at < message->length)
            buffer_add_byte(&symbol->data, message->bytes[at]);
    }
    return !symbol->data.failed;
}

bool symbol_add_flaw(struct scanned_symbol *symbol, struct quad place, bool wrong)
{
    struct flaw *flaws = array_reserve(symbol->flaws, &symbol->flaw_capacity, symbol->flaw_count + 1, sizeof *flaws);
    if (!flaws)
        return false;
    symbol->flaws = flaws;
    flaws[symbol->flaw_count++] = (struct flaw){place, wrong};
    return true;
}
