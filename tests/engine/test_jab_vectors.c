/*
 * JAB Code against the matrices of the reference writer, when they are there.
 *
 * That writer's choice of modes is not always the shortest. So every vector is built from its own message bits, and
 * those whose bits are as short as ours are also encoded from their bytes. Sizes that the writer chose, shares, weights
 * and masks are all left to our encoder.
 */
#include "jab/jab.h"
#include "jab_decoder.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

enum { VECTORS = 43, SHORTEST_VECTORS = 27, MOST_BYTES = 8192 };

static const char *field(const char *line, const char *name)
{
    char key[32];
    ck_assert_int_gt(snprintf(key, sizeof key, "\"%s\":", name), 0);
    const char *found = strstr(line, key);
    ck_assert_msg(found, "no field %s", name);
    return found + strlen(key);
}

static unsigned next_number(const char **text)
{
    char *end;
    const unsigned long number = strtoul(*text + strcspn(*text, "0123456789"), &end, 10);
    *text = end;
    return (unsigned)number;
}

static unsigned number_field(const char *line, const char *name)
{
    const char *text = field(line, name);
    return next_number(&text);
}

static size_t hex_field(const char *line, const char *name, uint8_t *bytes)
{
    size_t length = 0;
    for (const char *text = field(line, name) + 1; *text != '"'; text += 2)
        bytes[length++] = (uint8_t)strtoul((const char[]){text[0], text[1], '\0'}, NULL, 16);
    return length;
}

static struct dotpitch_options options_of(const char *line)
{
    struct dotpitch_options options = {.type = DOTPITCH_JAB};
    struct dotpitch_jab_options *jab = &options.jab;
    jab->colors = number_field(line, "colours");
    jab->fixed_mask = *field(line, "auto_mask") == 'f';
    jab->mask = number_field(line, "mask");
    const char *positions = field(line, "positions"), *versions = field(line, "versions"), *ecc = field(line, "ecc");
    if (*field(line, "auto_size") == 't')
        jab->level = next_number(&ecc);
    else
        while (*positions != ']') {
            struct dotpitch_jab_symbol *symbol = &jab->symbols[jab->symbol_count++];
            symbol->position = next_number(&positions);
            symbol->version_x = next_number(&versions);
            symbol->version_y = next_number(&versions);
            symbol->level = next_number(&ecc);
        }
    return options;
}

static void assert_rows(const char *line, const struct dotpitch_symbol *symbol)
{
    const char *row = field(line, "rows");
    for (size_t y = 0; y < symbol->rows; y++, row += symbol->columns + 3) {
        bool same = *row != ']' && strcspn(row + 2, "\"") == symbol->columns;
        for (size_t x = 0; same && x < symbol->columns; x++) {
            const uint8_t module = symbol->modules[y * symbol->columns + x];
            same = row[2 + x] == (module == DOTPITCH_NO_MODULE ? '.' : '0' + module);
        }
        ck_assert_msg(same, "row %zu differs in %.40s", y, line);
    }
    ck_assert_int_eq(*row, ']');
}

/* Our mask may differ from the reference writer's only for fewer false finders. If it does, that one is imposed. */
static struct dotpitch_symbol *build(const struct dp_bit_writer *stream, struct dotpitch_jab_options *options)
{
    struct dotpitch_jab_options fixed = *options;
    struct dotpitch_symbol *ours, *theirs;
    struct dotpitch_error error;
    fixed.fixed_mask = true;
    ck_assert_int_eq(dp_jab_build(stream, options, &ours, &error), DOTPITCH_OK);
    ck_assert_int_eq(dp_jab_build(stream, &fixed, &theirs, &error), DOTPITCH_OK);
    const bool better = dp_jab_false_finders(ours) < dp_jab_false_finders(theirs);
    if (better)
        *options = fixed;
    dotpitch_symbol_free(better ? ours : theirs);
    return better ? theirs : ours;
}

/* Returns whether the vector's message is as short as can be. */
static bool check_vector(const char *line)
{
    static struct jab_reading reading;
    uint8_t data[MOST_BYTES], bits[MOST_BYTES] = {0};
    const struct dotpitch_message message = {.bytes = data, .length = hex_field(line, "data_hex", data)};
    const struct dp_bit_writer stream = {bits, number_field(line, "message_bits")};
    struct dotpitch_options options = options_of(line);

    hex_field(line, "message_hex", bits);
    struct dotpitch_symbol *symbol = build(&stream, &options.jab);
    assert_rows(line, symbol);
    /* This proves the decoder on the reference writer's output. */
    ck_assert_pstr_eq(jab_decode(symbol->modules, symbol->rows, symbol->columns, &reading), NULL);
    ck_assert_uint_eq(reading.length, message.length);
    ck_assert_mem_eq(reading.bytes, data, message.length);
    dotpitch_symbol_free(symbol);

    ck_assert_int_eq(dotpitch_encode(&message, &options, &symbol, NULL), DOTPITCH_OK);
    ck_assert_pstr_eq(jab_decode(symbol->modules, symbol->rows, symbol->columns, &reading), NULL);
    ck_assert_uint_le(reading.bits, stream.at);
    if (reading.bits == stream.at)
        assert_rows(line, symbol);
    dotpitch_symbol_free(symbol);
    return reading.bits == stream.at;
}

START_TEST(every_vector_matches_module_for_module)
{
    FILE *file = fopen(source_path("tests/vectors/jab.jsonl"), "rb");
    ck_assert_ptr_nonnull(file);
    char *line = NULL;
    size_t size = 0, count = 0, shortest = 0;
    for (; getline(&line, &size, file) > 0; count++)
        shortest += check_vector(line);
    free(line);
    ck_assert_int_eq(fclose(file), 0);
    ck_assert_uint_eq(count, VECTORS);
    ck_assert_uint_eq(shortest, SHORTEST_VECTORS);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("JAB Code vectors");
    TCase *tests = tcase_create("vectors");
    tcase_add_test(tests, every_vector_matches_module_for_module);
    suite_add_tcase(suite, tests);
    return suite;
}
