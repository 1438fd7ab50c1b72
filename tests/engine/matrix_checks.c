#include "matrix_checks.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

struct sample sample_of(const char *text)
{
    struct sample sample = {0};
    for (; *text; text++) {
        if (*text == '~') {
            sample.marks[sample.mark_count++] = (struct dotpitch_mark){sample.length, DOTPITCH_MARK_FNC1, 0};
        } else if (*text == '{') {
            const uint32_t eci = (uint32_t)strtoul(text + 1, NULL, 10);
            sample.marks[sample.mark_count++] = (struct dotpitch_mark){sample.length, DOTPITCH_MARK_ECI, eci};
            text = strchr(text, '}');
        } else {
            sample.bytes[sample.length++] = (uint8_t)*text;
        }
    }
    return sample;
}

struct sample sample_repeating(const char *pattern, size_t length)
{
    struct sample sample = {.length = length};
    for (size_t i = 0; i < length; i++)
        sample.bytes[i] = (uint8_t)pattern[i % strlen(pattern)];
    return sample;
}

struct sample sample_mixed(struct rng *rng, size_t length, unsigned longest_run)
{
    static const char *const alphabets[] = {"0123456789",    "ABCMXYZ 09",  "abcmxyz 09",       "AZ19*>\r",
                                            "AZ!\"/:?@[^-.", "AZ $%*+-./:", "AAAAAAAAAA_a\x1D", "aaaaaaaaaA`\x7F\xE9",
                                            "\x80\xC1\xFF",  NULL};
    struct sample sample = {0};
    while (sample.length < length) {
        size_t run = rng_between(rng, 1, longest_run);
        run = run < length - sample.length ? run : length - sample.length;
        rng_fill(rng, sample.bytes + sample.length, run, alphabets[rng_below(rng, DP_COUNT(alphabets))]);
        sample.length += run;
    }
    return sample;
}

void sample_add_marks(struct sample *sample, struct rng *rng, enum dotpitch_mark_kind kind, size_t first_offset)
{
    /* zxing names only the character sets that it knows, and merges the marks of one that is stated twice. */
    static const uint32_t ecis[] = {4, 7, 17, 170, 9, 899};
    for (size_t offset = first_offset + rng_below(rng, 8), i = 0; offset < sample->length && i < DP_COUNT(ecis); i++) {
        sample->marks[sample->mark_count++] = (struct dotpitch_mark){offset, kind, ecis[i]};
        offset += rng_between(rng, kind == DOTPITCH_MARK_ECI, 14);
    }
}

struct dotpitch_message message_of(const struct sample *sample)
{
    return (struct dotpitch_message){sample->bytes, sample->length, sample->marks, sample->mark_count};
}

struct dotpitch_options options_of(enum dotpitch_type type, const char *format, ...)
{
    char text[128];
    va_list arguments;
    va_start(arguments, format);
    ck_assert_int_lt(vsnprintf(text, sizeof text, format, arguments), sizeof text);
    va_end(arguments);

    struct dotpitch_options options = {.type = type};
    for (char *rest, *name = strtok_r(text, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
        char *value = strchr(name, '=');
        if (value)
            *value++ = '\0';
        struct dotpitch_error error;
        ck_assert_msg(dotpitch_set_option(&options, name, value, &error) == DOTPITCH_OK, "%s", error.message);
    }
    return options;
}

struct dotpitch_symbol *encode(const struct sample *sample, struct dotpitch_options options)
{
    const struct dotpitch_message message = message_of(sample);
    struct dotpitch_symbol *symbol;
    struct dotpitch_error error;
    ck_assert_msg(dotpitch_encode(&message, &options, &symbol, &error) == DOTPITCH_OK, "%s", error.message);
    return symbol;
}

void assert_refused(const struct sample *sample, struct dotpitch_options options, enum dotpitch_status code,
                    const char *words)
{
    const struct dotpitch_message message = message_of(sample);
    struct dotpitch_symbol *symbol;
    struct dotpitch_error error;
    ck_assert_int_eq(dotpitch_encode(&message, &options, &symbol, &error), code);
    ck_assert_ptr_null(symbol);
    ck_assert_msg(strstr(error.message, words), "\"%s\" lacks \"%s\"", error.message, words);
}

/* What a scanner sends after the identifier. `flagged` if the first FNC1 is a flag, which it does not send. */
static size_t transmit(const struct sample *sample, bool flagged, bool with_ecis, char *sent)
{
    const struct dotpitch_mark *mark = sample->marks;
    size_t length = 0;
    for (size_t i = 0; i <= sample->length; i++) {
        for (; mark < sample->marks + sample->mark_count && mark->offset == i; mark++) {
            if (mark->kind == DOTPITCH_MARK_ECI)
                length += with_ecis ? (size_t)sprintf(sent + length, "\\%06u", mark->eci) : 0;
            else if (flagged)
                flagged = false;
            else
                sent[length++] = '\x1D';
        }
        if (i < sample->length && with_ecis && sample->bytes[i] == '\\')
            sent[length++] = '\\';
        if (i < sample->length)
            sent[length++] = (char)sample->bytes[i];
    }
    return length;
}

const struct reading *assert_reads_back(const struct dotpitch_symbol *symbol, const struct sample *sample,
                                        const char *identifier)
{
    static struct reading reading;
    static char sent[3 * READING_MOST_BYTES];
    ck_assert_msg(read_symbol(symbol, &reading), "%s is unreadable: %.100s", symbol->description, sample->bytes);
    ck_assert_str_eq(reading.identifier, identifier);
    const bool flagged = !strchr("17", identifier[2]);
    const size_t length = transmit(sample, flagged, false, sent);
    ck_assert_msg(reading.length == length && memcmp(reading.bytes, sent, length) == 0, "%.100s reads as %.100s",
                  sample->bytes, reading.bytes);

    /* zxing puts an ECI of its own before data that starts without one, so only the end is compared. */
    if (sample->mark_count && sample->marks[0].kind == DOTPITCH_MARK_ECI && !flagged) {
        const size_t eci_length = transmit(sample, false, true, sent);
        ck_assert_uint_ge(reading.eci_length, eci_length);
        ck_assert_mem_eq(reading.eci_bytes + reading.eci_length - eci_length, sent, eci_length);
    }
    return &reading;
}

struct zint_symbol *zint_new(int symbology, int option_1, int option_2, int option_3)
{
    struct zint_symbol *zint = ZBarcode_Create();
    ck_assert_ptr_nonnull(zint);
    zint->symbology = symbology;
    zint->option_1 = option_1;
    zint->option_2 = option_2;
    zint->option_3 = option_3;
    return zint;
}

struct dotpitch_symbol *zint_encode(struct zint_symbol *zint, const struct sample *sample)
{
    struct dotpitch_symbol *symbol = NULL;
    if (ZBarcode_Encode(zint, sample->bytes, (int)sample->length) < ZINT_ERROR) {
        symbol = dp_symbol_new(DOTPITCH_DATAMATRIX, (size_t)zint->rows, (size_t)zint->width);
        ck_assert_ptr_nonnull(symbol);
        for (size_t row = 0; row < symbol->rows; row++)
            for (size_t column = 0; column < symbol->columns; column++)
                symbol->modules[row * symbol->columns + column] = zint->encoded_data[row][column / 8] >> column % 8 & 1;
    }
    ZBarcode_Delete(zint);
    return symbol;
}

void assert_same_modules(struct dotpitch_symbol *ours, struct dotpitch_symbol *theirs)
{
    ck_assert_ptr_nonnull(theirs);
    ck_assert_msg(ours->rows == theirs->rows && ours->columns == theirs->columns &&
                      memcmp(ours->modules, theirs->modules, ours->rows * ours->columns) == 0,
                  "%s differs from the expected %zux%zu", ours->description, theirs->rows, theirs->columns);
    dotpitch_symbol_free(ours);
    dotpitch_symbol_free(theirs);
}

size_t area_of(struct dotpitch_symbol *symbol)
{
    ck_assert_ptr_nonnull(symbol);
    const size_t area = symbol->rows * symbol->columns;
    dotpitch_symbol_free(symbol);
    return area;
}
