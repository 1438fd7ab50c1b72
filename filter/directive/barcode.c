#include "directive/barcode.h"

#include <string.h>

static bool check_type(const struct barcode *barcode, bool color, struct fault *fault)
{
    const struct dotpitch_type_info *type = barcode->type;
    if (type->features & DOTPITCH_FEATURE_COLOR && !color)
        return FAIL(fault, "%s needs a colour printer, and this queue prints black only; use aztec, datamatrix or qr",
                    type->title);
    if (type->features & DOTPITCH_FEATURE_FIXED_SIZE && barcode->directive.x.unit)
        return FAIL(fault, "%s has one size, fixed by its standard; leave out x=", type->title);
    return true;
}

/* A trade number that has lost its leading zero looks like another that lacks its check digit. */
static void doubt_lost_zero(struct barcode *barcode)
{
    struct directive *directive = &barcode->directive;
    uint8_t padded[24] = "0";
    if (!(barcode->type->features & DOTPITCH_FEATURE_RETAIL) || directive->message.length >= sizeof padded)
        return;
    memcpy(padded + 1, directive->message.bytes, directive->message.length);
    const struct dotpitch_message message = {.bytes = padded, .length = directive->message.length + 1};
    struct dotpitch_symbol *other;
    if (dotpitch_encode(&message, &directive->options, &other, NULL) == DOTPITCH_OK)
        fault_describe(&directive->warning,
                       "a check digit was added, making %s, but the data is also %s without its leading zero, which "
                       "spreadsheets drop; give all the digits",
                       barcode->symbols[0]->text, other->text);
    dotpitch_symbol_free(other);
}

bool barcode_encode(struct barcode *barcode, bool color, struct fault *fault)
{
    const struct directive *directive = &barcode->directive;
    barcode->type = dotpitch_type_info(directive->options.type);
    if (!check_type(barcode, color, fault))
        return false;

    struct dotpitch_error error;
    const enum dotpitch_status status =
        directive->split > 1 ? dotpitch_encode_split(&directive->message, &directive->options, directive->split,
                                                     barcode->symbols, &error)
                             : dotpitch_encode(&directive->message, &directive->options, barcode->symbols, &error);
    /* A character that nobody can see may well be the cause. */
    if (status == DOTPITCH_ERROR_DATA && directive->warning.text[0])
        return FAIL(fault, "%s (%s)", error.message, directive->warning.text);
    if (status != DOTPITCH_OK)
        return FAIL(fault, "%s", error.message);
    barcode->symbol_count = directive->split;
    doubt_lost_zero(barcode);
    return true;
}

void barcode_free(struct barcode *barcode)
{
    for (size_t i = 0; i < barcode->symbol_count; i++)
        dotpitch_symbol_free(barcode->symbols[i]);
    directive_free(&barcode->directive);
    *barcode = (struct barcode){0};
}
