#include "directive/barcode.h"

#include "directive/grammar.h"
#include "directive/kanji.h"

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

/* Micro QR has no ECI to say that its bytes are Latin-1. */
static void doubt_latin1(struct barcode *barcode)
{
    struct directive *directive = &barcode->directive;
    if (barcode->type->type != DOTPITCH_MICROQR || directive->chose_utf8 || directive->warning.text[0])
        return;
    for (const char *next = directive->text; *next; next++)
        if ((unsigned char)*next >= 0x80) {
            fault_describe(&directive->warning, "Micro QR Code cannot name its character set, and some readers take "
                                                "ISO 8859-1 for another; try yours, or use rmqr or qr");
            return;
        }
}

static enum dotpitch_status encode_message(const struct directive *directive, const struct dotpitch_message *message,
                                           struct dotpitch_symbol **symbols, struct dotpitch_error *error)
{
    if (directive->split > 1)
        return dotpitch_encode_split(message, &directive->options, directive->split, symbols, error);
    return dotpitch_encode(message, &directive->options, symbols, error);
}

static size_t count_modules(struct dotpitch_symbol *const *symbols)
{
    size_t modules = 0;
    for (size_t i = 0; i < BARCODE_MOST_SYMBOLS && symbols[i]; i++)
        modules += symbols[i]->rows * symbols[i]->columns;
    return modules;
}

/* Takes the symbols in Kanji mode in place of those in UTF-8, unless changes of mode have made them larger. */
static enum dotpitch_status prefer_kanji(struct barcode *barcode, const struct buffer *shift_jis,
                                         struct dotpitch_error *error)
{
    static const struct dotpitch_mark mark = {0, DOTPITCH_MARK_KANJI, 0};
    const struct dotpitch_message message = {shift_jis->bytes, shift_jis->length, &mark, 1};
    struct dotpitch_symbol *symbols[BARCODE_MOST_SYMBOLS] = {0};
    const enum dotpitch_status status = encode_message(&barcode->directive, &message, symbols, error);
    const bool better =
        !barcode->symbols[0] || (symbols[0] && count_modules(symbols) <= count_modules(barcode->symbols));
    for (size_t i = 0; i < barcode->directive.split; i++) {
        dotpitch_symbol_free(better ? barcode->symbols[i] : symbols[i]);
        barcode->symbols[i] = better ? symbols[i] : barcode->symbols[i];
    }
    return better ? status : DOTPITCH_OK;
}

/*
 * Japanese text goes into Kanji mode where the type has it. Other scripts stay UTF-8, since a scanner sends Kanji mode
 * as Shift JIS; but Micro QR has no ECI, and so no other way. A Structured Append by part= stays UTF-8 too, because its
 * parts must agree with each other and with their parity.
 */
static bool try_kanji(struct barcode *barcode, enum dotpitch_status *status, struct dotpitch_error *error,
                      struct fault *fault)
{
    const struct directive *directive = &barcode->directive;
    const char *text = (const char *)directive->message.bytes;
    const size_t length = directive->message.length;
    const bool has_eci = barcode->type->features & DOTPITCH_FEATURE_ECI;
    if (!directive->chose_utf8 || !(barcode->type->features & DOTPITCH_FEATURE_KANJI) ||
        directive->message.mark_count > 1 || directive->options.part.count ||
        (has_eci && !kanji_is_japanese(text, length)))
        return true;

    struct buffer shift_jis = {0};
    const uint32_t lacking = kanji_convert(text, length, &shift_jis);
    const bool failed = shift_jis.failed;
    if (!lacking && !failed)
        *status = prefer_kanji(barcode, &shift_jis, error);
    buffer_free(&shift_jis);
    if (failed)
        return FAIL_MEMORY(fault);
    return !lacking || has_eci ||
           FAIL(
               fault,
               "%s holds either ISO 8859-1 or Japanese text, and this data fits neither, because of %s; use rmqr or qr",
               barcode->type->title, character_name(lacking).text);
}

bool barcode_encode(struct barcode *barcode, bool color, struct fault *fault)
{
    const struct directive *directive = &barcode->directive;
    barcode->type = dotpitch_type_info(directive->options.type);
    if (!check_type(barcode, color, fault))
        return false;

    struct dotpitch_error error;
    enum dotpitch_status status = encode_message(directive, &directive->message, barcode->symbols, &error);
    if (!try_kanji(barcode, &status, &error, fault))
        return false;
    /* A character that nobody can see may well be the cause. */
    if (status == DOTPITCH_ERROR_DATA && directive->warning.text[0])
        return FAIL(fault, "%s (%s)", error.message, directive->warning.text);
    if (status != DOTPITCH_OK)
        return FAIL(fault, "%s", error.message);
    barcode->symbol_count = directive->split;
    doubt_lost_zero(barcode);
    doubt_latin1(barcode);
    return true;
}

void barcode_free(struct barcode *barcode)
{
    for (size_t i = 0; i < BARCODE_MOST_SYMBOLS; i++)
        dotpitch_symbol_free(barcode->symbols[i]);
    directive_free(&barcode->directive);
    *barcode = (struct barcode){0};
}
