/* dotpitch verify: a symbol as lines of text, and as JSON. */
#include "base/json.h"
#include "base/utf8.h"
#include "cli/verify.h"
#include "directive/charset.h"
#include "verify/advice.h"
#include "verify/gs1_fields.h"

#include <string.h>

enum { ECI_SHIFT_JIS = 20, NO_ECI = -1, ADVICE_SIZE = 400 };

const char verify_notice[] =
    "These grades are an estimate from an uncalibrated scanner, not a certificate. The thresholds for fixed pattern "
    "damage in QR Code and Data Matrix, for ITF's decodability and for quiet zones are unconfirmed.";

/* ---- The data as text ---- */

static bool add_converted(struct buffer *out, const char *charset, const uint8_t *bytes, size_t length)
{
    iconv_t converter = charset ? iconv_open("UTF-8", charset) : NULL;
    if (!charset || (intptr_t)converter == -1)
        return false;
    struct buffer copy = {0};
    buffer_add(&copy, bytes, length);
    const size_t before = out->length;
    size_t room = UTF8_LONGEST * length;
    char *from = (char *)copy.bytes, *to = (char *)buffer_extend(out, room);
    const bool ok = from && to && iconv(converter, &from, &length, &to, &room) != (size_t)-1;
    if (to)
        out->length = ok ? out->length - room : before;
    (void)iconv_close(converter);
    buffer_free(&copy);
    return ok;
}

/* Without an ECI, bytes that are valid UTF-8 were nearly always meant as that. */
static void add_piece(struct buffer *out, const struct scanned_symbol *symbol, int eci, size_t from, size_t to)
{
    if (from == to)
        return;
    const uint8_t *bytes = symbol->data.bytes + from;
    const int guess = symbol->reading && symbol->reading->kanji ? ECI_SHIFT_JIS : ECI_UTF8;
    if (!add_converted(out, charset_name(eci == NO_ECI ? guess : eci), bytes, to - from) &&
        !add_converted(out, charset_name(symbol->type == DOTPITCH_JAB ? ECI_LATIN9 : ECI_LATIN1), bytes, to - from))
        buffer_add(out, bytes, to - from);
}

/* In UTF-8. */
static struct buffer text_of(const struct scanned_symbol *symbol)
{
    struct buffer text = {0};
    size_t from = 0, separators = 0;
    int eci = NO_ECI;
    for (size_t i = 0; symbol->reading && i < symbol->reading->message.mark_count; i++) {
        const struct dotpitch_mark *mark = &symbol->reading->message.marks[i];
        separators += mark_is_separator(symbol->reading, i);
        if (mark->kind == DOTPITCH_MARK_ECI) {
            add_piece(&text, symbol, eci, from, mark->offset + separators);
            from = mark->offset + separators;
            eci = (int)mark->eci;
        }
    }
    add_piece(&text, symbol, eci, from, symbol->data.length);
    return text;
}

void verify_write_safely(struct buffer *out, const char *text, size_t length)
{
    for (size_t at = 0; at < length;) {
        const size_t start = at;
        const uint32_t character = utf8_next(text, length, &at);
        if (utf8_is_safe_in_line(character))
            buffer_add(out, text + start, at - start);
        else if (character == UTF8_INVALID || character <= UINT8_MAX)
            buffer_printf(out, "\\x%02X", character == UTF8_INVALID ? (unsigned char)text[start] : character);
        else
            buffer_printf(out, "\\u%04X", character);
    }
}

/* ---- For people ---- */

static void write_gs1(struct buffer *out, const struct scanned_symbol *symbol)
{
    struct gs1_field field;
    for (size_t at = 0; gs1_next_field(&symbol->data, &at, &field);) {
        buffer_printf(out, "  GS1     (%s) ", field.ai);
        verify_write_safely(out, (const char *)field.value, field.length);
        buffer_printf(out, "  %s\n", field.name);
    }
    char reason[DOTPITCH_ERROR_SIZE];
    if (!gs1_check_fields(&symbol->data, reason, sizeof reason)) {
        buffer_printf(out, "  GS1     not valid: ");
        verify_write_safely(out, reason, strlen(reason));
        buffer_add_byte(out, '\n');
    }
}

static void write_grades(struct buffer *out, const struct verified *verified, const struct scanned_symbol *symbol)
{
    if (!symbol->graded) {
        buffer_printf(out, "  grade   none is standardised; %.0f %% of the error correction is unused\n",
                      100 * symbol->parameters[PARAMETER_UNUSED_ERROR_CORRECTION].value);
        return;
    }
    buffer_printf(out, "  grade   %.1f (%c)", symbol->grade, grade_letter(symbol->grade));
    if (symbol->has_growth)
        buffer_printf(out, ", print growth %+.2f module", round(100 * symbol_growth(symbol)) / 100 + 0.0);
    const enum parameter worst = worst_parameter(symbol);
    if (worst != PARAMETER_COUNT) {
        buffer_printf(out, "\n  worst   ");
        for (const char *c = parameter_name(worst); *c; c++)
            buffer_add_byte(out, (uint8_t)(*c == '_' ? ' ' : *c));
        buffer_printf(out, " %.0f %%, grade %.1f", 100 * symbol->parameters[worst].value,
                      symbol->parameters[worst].grade);
    }
    char advice[ADVICE_SIZE];
    advise(verified->scan, symbol, verified->model_dpi, advice, sizeof advice);
    buffer_printf(out, "%s%s\n", *advice ? "\n  cure    " : "", advice);
}

void verify_write_symbol(struct buffer *out, const struct verified *verified, const struct scanned_symbol *symbol)
{
    const struct dotpitch_reading *reading = symbol->reading;
    verify_write_safely(out, verified->file, strlen(verified->file));
    if (verified->page > 1)
        buffer_printf(out, ", page %zu", verified->page);
    buffer_printf(out, ": %s %s", dotpitch_type_info(symbol->type)->title, symbol->identifier);
    if (reading)
        buffer_printf(out, ", %s", reading->description);
    if (verified->scan->dpi > 0)
        buffer_printf(out, ", module %.3f mm", scan_millimetres(verified->scan, symbol->module));
    else
        buffer_printf(out, ", module %.1f pixels", symbol->module);
    if (reading && reading->part.count)
        buffer_printf(out, ", part %u of %u", reading->part.index, reading->part.count);
    buffer_printf(out, "%s%s%s\n  data    ", symbol->mirrored ? ", mirrored" : "", symbol->inverted ? ", inverted" : "",
                  reading && reading->reader_init ? ", programs the reader" : "");
    struct buffer text = text_of(symbol);
    verify_write_safely(out, (const char *)text.bytes, text.length);
    out->failed |= text.failed;
    buffer_free(&text);
    buffer_printf(out, "%s%s\n", *symbol->add_on ? "\n  add-on  " : "", symbol->add_on);
    if (symbol->gs1)
        write_gs1(out, symbol);
    write_grades(out, verified, symbol);
}

/* ---- JSON ---- */

static void write_string(struct buffer *out, const char *key, const char *text)
{
    buffer_printf(out, ", \"%s\": ", key);
    if (*text)
        json_add_string(out, text, strlen(text));
    else
        buffer_printf(out, "null");
}

static void write_number(struct buffer *out, const char *key, bool known, double value)
{
    if (known && isfinite(value))
        buffer_printf(out, ", \"%s\": %g", key, round(1e4 * value) / 1e4 + 0.0);
    else
        buffer_printf(out, ", \"%s\": null", key);
}

static void write_message_json(struct buffer *out, const struct scanned_symbol *symbol)
{
    struct buffer text = text_of(symbol);
    buffer_printf(out, ", \"data\": ");
    json_add_string(out, text.length ? (const char *)text.bytes : "", text.length);
    out->failed |= text.failed;
    buffer_free(&text);
    buffer_printf(out, ", \"hex\": \"");
    for (size_t i = 0; i < symbol->data.length; i++)
        buffer_printf(out, "%02x", symbol->data.bytes[i]);
    buffer_add_byte(out, '"');
    write_string(out, "identifier", symbol->identifier);
    if (*symbol->add_on)
        write_string(out, "add_on", symbol->add_on);
    if (symbol->reading && symbol->reading->part.count) {
        const struct dotpitch_part *part = &symbol->reading->part;
        buffer_printf(out, ", \"part\": {\"index\": %u, \"count\": %u", part->index, part->count);
        write_string(out, "id", part->id);
        buffer_add_byte(out, '}');
    }
    if (!symbol->gs1)
        return;
    struct gs1_field field;
    buffer_printf(out, ", \"gs1\": [");
    for (size_t at = 0, count = 0; gs1_next_field(&symbol->data, &at, &field); count++) {
        buffer_printf(out, "%s{\"ai\": \"%s\", \"value\": ", count ? ", " : "", field.ai);
        json_add_string(out, (const char *)field.value, field.length);
        write_string(out, "name", field.name);
        buffer_add_byte(out, '}');
    }
    buffer_add_byte(out, ']');
    char reason[DOTPITCH_ERROR_SIZE];
    (void)gs1_check_fields(&symbol->data, reason, sizeof reason);
    write_string(out, "gs1_error", reason);
}

static void write_parameters_json(struct buffer *out, const struct scanned_symbol *symbol)
{
    const char *separator = "";
    buffer_printf(out, ",\n   \"parameters\": {");
    for (enum parameter i = 0; i < PARAMETER_COUNT; i++) {
        const struct measurement *measurement = &symbol->parameters[i];
        if (!measurement->measured)
            continue;
        buffer_printf(out, "%s\"%s\": {\"value\": %.4f", separator, parameter_name(i),
                      isfinite(measurement->value) ? measurement->value : 0);
        write_number(out, "grade", symbol->graded, measurement->grade);
        buffer_add_byte(out, '}');
        separator = ", ";
    }
    if (symbol->has_growth && isfinite(symbol_growth(symbol))) {
        buffer_printf(out, ", \"print_growth\": {\"value\": %.4f, \"grade\": null", symbol_growth(symbol));
        write_number(out, "x", true, symbol->growth.x);
        write_number(out, "y", symbol->reading != NULL, symbol->growth.y);
        buffer_add_byte(out, '}');
    }
    buffer_add_byte(out, '}');
}

void verify_write_symbol_json(struct buffer *out, const struct verified *verified, const struct scanned_symbol *symbol)
{
    const struct scan *scan = verified->scan;
    buffer_printf(out, "{\"type\": \"%s\"", dotpitch_type_info(symbol->type)->name);
    write_message_json(out, symbol);
    write_string(out, "file", verified->file);
    buffer_printf(out, ", \"page\": %zu, \"corners\": [", verified->page);
    for (int i = 0; i < 4; i++)
        buffer_printf(out, "%s[%.1f, %.1f]", i ? ", " : "", dots_round(10 * symbol->outline.corners[i].x) / 10.0,
                      dots_round(10 * symbol->outline.corners[i].y) / 10.0);
    buffer_printf(out, "], \"mirrored\": %s, \"inverted\": %s", symbol->mirrored ? "true" : "false",
                  symbol->inverted ? "true" : "false");
    write_string(out, "size", symbol->reading ? symbol->reading->description : "");
    write_number(out, "module_mm", scan->dpi > 0, scan_millimetres(scan, symbol->module));
    write_number(out, "module_pixels", true, symbol->module);
    write_number(out, "aperture_mm", scan->dpi > 0 && symbol->graded, scan_millimetres(scan, symbol->aperture));
    write_number(out, "grade", symbol->graded, symbol->grade);
    write_number(out, "print_growth", symbol->has_growth, symbol_growth(symbol));
    const enum parameter worst = worst_parameter(symbol);
    char advice[ADVICE_SIZE];
    advise(scan, symbol, verified->model_dpi, advice, sizeof advice);
    write_string(out, "worst", worst == PARAMETER_COUNT ? "" : parameter_name(worst));
    write_string(out, "advice", advice);
    write_parameters_json(out, symbol);
    buffer_add_byte(out, '}');
}
