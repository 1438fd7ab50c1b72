/* From a directive's data to the engine's message: escapes and character sets. */
#include "directive/grammar.h"

#include "base/utf8.h"
#include "directive/charset.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum piece_kind { PIECE_CHARACTER, PIECE_BYTE, PIECE_FNC1, PIECE_ECI };

struct piece {
    enum piece_kind kind;
    uint32_t value;
};

struct builder {
    struct buffer bytes, marks, shown;
    struct charset charset;
    bool stated;       /* the user chose `charset` */
    bool high_bytes;   /* \x80 and above, while the character set was ours to choose */
    uint32_t stranger; /* a character that the default set lacks; 0 if there is none */
};

static bool read_number(const char *text, size_t length, size_t *at, size_t digits, int base, uint32_t *value)
{
    for (*value = 0; digits > 0; digits--) {
        const int digit = *at < length ? hex_digit((unsigned char)text[(*at)++]) : -1;
        if (digit < 0 || digit >= base)
            return false;
        *value = *value * (uint32_t)base + (uint32_t)digit;
    }
    return true;
}

/* Reads what follows a backslash. */
static bool read_escape(const char *text, size_t length, size_t *at, struct piece *piece, struct fault *fault)
{
    if (*at == length)
        return FAIL(fault, "the data ends in a lone backslash; write \\\\ for a backslash, and \\]\\] for ]]");
    const uint32_t c = utf8_next(text, length, at);
    switch (c) {
    case 'n':
    case 'r':
    case 't':
        piece->value = c == 'n' ? '\n' : c == 'r' ? '\r' : '\t';
        return true;
    case '\\':
    case ']':
        piece->value = c;
        return true;
    case 'F':
        piece->kind = PIECE_FNC1;
        return true;
    case 'x':
        piece->kind = PIECE_BYTE;
        return read_number(text, length, at, 2, 16, &piece->value) ||
               FAIL(fault, "the escape \\x takes two hex digits, as in \\x1D");
    case 'E':
        piece->kind = PIECE_ECI;
        return read_number(text, length, at, 6, 10, &piece->value) ||
               FAIL(fault, "the escape \\E takes six digits, as in \\E000026");
    default:
        return FAIL(fault, "a backslash before %s is no escape; there are \\n \\r \\t \\xHH \\\\ \\] \\F and \\E000026",
                    character_name(c).text);
    }
}

static void add_mark(struct builder *builder, enum dotpitch_mark_kind kind, uint32_t eci)
{
    const struct dotpitch_mark mark = {builder->bytes.length, kind, eci};
    buffer_add(&builder->marks, &mark, sizeof mark);
}

static void switch_charset(struct builder *builder, int eci)
{
    charset_close(&builder->charset);
    builder->charset.eci = eci;
    add_mark(builder, DOTPITCH_MARK_ECI, (uint32_t)eci);
}

static bool add_character(struct builder *builder, uint32_t character, struct fault *fault)
{
    if (charset_put(&builder->charset, character, &builder->bytes))
        return true;
    const int eci = builder->charset.eci;
    if (!builder->stated) {
        builder->stranger = builder->stranger ? builder->stranger : character;
        return true;
    }
    if (!charset_name(eci))
        return FAIL(fault, "ECI %d names no character set, so %s cannot be converted; give the bytes with hex", eci,
                    character_name(character).text);
    return FAIL(fault, "%s (ECI %d) has no %s; use ECI 26, which is UTF-8", charset_name(eci), eci,
                character_name(character).text);
}

static bool add_piece(struct builder *builder, struct piece piece, struct fault *fault)
{
    switch (piece.kind) {
    case PIECE_CHARACTER:
        return add_character(builder, piece.value, fault);
    case PIECE_BYTE:
        builder->high_bytes |= piece.value >= 0x80 && !builder->stated;
        buffer_add_byte(&builder->bytes, (uint8_t)piece.value);
        break;
    case PIECE_FNC1:
        add_mark(builder, DOTPITCH_MARK_FNC1, 0);
        break;
    case PIECE_ECI:
        builder->stated = true;
        switch_charset(builder, (int)piece.value);
        break;
    }
    return true;
}

/* People see a character as itself, and any other piece as it was typed. */
static void show_piece(struct buffer *shown, struct piece piece, const char *typed, size_t length)
{
    const bool ascii = piece.value > 0 && piece.value < 0x80;
    if (ascii && (piece.kind == PIECE_CHARACTER || piece.kind == PIECE_BYTE))
        buffer_add_byte(shown, (uint8_t)piece.value);
    else
        buffer_add(shown, typed, length);
}

static bool add_text(struct builder *builder, const char *text, size_t length, bool escapes, struct fault *fault)
{
    for (size_t at = 0; at < length;) {
        const size_t start = at;
        struct piece piece = {PIECE_CHARACTER, utf8_next(text, length, &at)};
        if (escapes && piece.value == '\\' && !read_escape(text, length, &at, &piece, fault))
            return false;
        if (!add_piece(builder, piece, fault))
            return false;
        show_piece(&builder->shown, piece, text + start, at - start);
    }
    return true;
}

/* Converts to the default character set where the text fits it, and else once more, to UTF-8. */
static bool convert_text(struct builder *builder, const char *text, size_t length, bool escapes,
                         const struct dotpitch_type_info *type, struct fault *fault)
{
    const int default_eci = builder->charset.eci;
    if (!add_text(builder, text, length, escapes, fault))
        return false;
    if (!builder->stranger)
        return true;
    if (!(type->features & (DOTPITCH_FEATURE_ECI | DOTPITCH_FEATURE_KANJI)))
        return FAIL(fault, "%s cannot hold %s, which is outside %s; retype it, or use qr, aztec or datamatrix",
                    type->title, character_name(builder->stranger).text, charset_name(default_eci));
    if (builder->high_bytes)
        return FAIL(fault, "the data mixes \\x bytes above 7F with %s; name the character set with eci=",
                    character_name(builder->stranger).text);
    builder->bytes.length = builder->marks.length = builder->shown.length = 0;
    switch_charset(builder, ECI_UTF8);
    return add_text(builder, text, length, escapes, fault);
}

static bool add_binary(struct builder *builder, const char *text, size_t length, enum notation notation,
                       struct fault *fault)
{
    const struct buffer *bytes = &builder->bytes;
    if (!(notation == NOTATION_HEX ? hex_read : base64_read)(text, length, &builder->bytes, fault))
        return false;
    size_t printable = 0;
    while (printable < bytes->length && bytes->bytes[printable] >= ' ' && bytes->bytes[printable] <= '~')
        printable++;
    if (printable == bytes->length)
        buffer_add(&builder->shown, bytes->bytes, bytes->length);
    else
        for (size_t i = 0; i < bytes->length; i++)
            buffer_printf(&builder->shown, "%02X", bytes->bytes[i]);
    return true;
}

/* FNC1 means something else in the first place, or after one letter or two digits. Our own ECI must not move it. */
static void keep_fnc1_in_place(struct dotpitch_mark *marks, size_t count, const uint8_t *bytes)
{
    if (count < 2 || marks[1].kind != DOTPITCH_MARK_FNC1)
        return;
    const size_t offset = marks[1].offset;
    if (offset == 0 || (offset == 1 && isalpha(bytes[0])) || (offset == 2 && isdigit(bytes[0]) && isdigit(bytes[1]))) {
        marks[1] = (struct dotpitch_mark){offset, DOTPITCH_MARK_ECI, marks[0].eci};
        marks[0] = (struct dotpitch_mark){offset, DOTPITCH_MARK_FNC1, 0};
    }
}

static void find_doubt(const char *text, size_t length, bool filled, struct fault *warning)
{
    long open_brackets = 0;
    for (size_t at = 0; at < length;) {
        const uint32_t c = utf8_next(text, length, &at);
        if (character_doubt(c, warning))
            return;
        open_brackets += (c == '[') - (c == ']');
    }
    /* A value's brackets cannot have closed the directive. */
    if (filled)
        return;
    /* As in {"a":[[1]]}, whose inner brackets have closed the directive. */
    if (open_brackets >= 2)
        fault_describe(
            warning,
            "the data leaves two [ open, and ends at the first ]]; if that is too early, add esc and write \\]\\]");
    /* As in [Ref [[code128: 123]]], where the last bracket belongs to the text around the directive. */
    if (open_brackets < 0 && text[length - 1] == ']' && (length < 2 || text[length - 2] != '\\'))
        fault_describe(warning, "the data ends with a ] that has no [, because only the last two of a run of brackets "
                                "close the directive; if that ] is not data, put a space before the last one");
}

bool message_read(const char *text, size_t length, const struct reading *reading, struct directive *directive,
                  struct fault *fault)
{
    const struct dotpitch_type_info *type = dotpitch_type_info(directive->options.type);
    struct builder builder = {.charset = {.eci = default_eci(directive, type)}, .stated = reading->eci != NO_ECI};
    if (builder.stated)
        switch_charset(&builder, reading->eci);

    bool good;
    if (reading->notation == NOTATION_HEX || reading->notation == NOTATION_BASE64) {
        good = add_binary(&builder, text, length, reading->notation, fault);
    } else {
        find_doubt(text, length, reading->filled, &directive->warning);
        good = convert_text(&builder, text, length, reading->notation == NOTATION_ESCAPES, type, fault);
    }
    charset_close(&builder.charset);
    buffer_add_byte(&builder.shown, '\0');

    directive->chose_utf8 = builder.stranger != 0;
    directive->bytes = builder.bytes.bytes;
    directive->marks = (void *)builder.marks.bytes;
    directive->text = (char *)builder.shown.bytes;
    if (builder.bytes.failed || builder.marks.failed || builder.shown.failed)
        return FAIL_MEMORY(fault);
    directive->message = (struct dotpitch_message){directive->bytes, builder.bytes.length, directive->marks,
                                                   builder.marks.length / sizeof *directive->marks};
    if (good && (builder.stranger || reading->eci != NO_ECI))
        keep_fnc1_in_place(directive->marks, directive->message.mark_count, directive->bytes);
    return good;
}
