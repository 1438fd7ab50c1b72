/* CSV and its kin, with libcsv. The separator is the one that gives the best header. */
#include "job/data/readers.h"

#include "base/job_limits.h"

#include <csv.h>
#include <string.h>
#include <strings.h>

/* The decoder lets no such byte through, so it stands for "none". */
enum { UNUSED_BYTE = 0x01 };

struct dialect {
    unsigned char separator, quote;
};

struct reading {
    struct csv_parser parser;
    struct rows *rows;
    size_t column, number;
    struct fault *fault;
    bool failed;
};

static int is_space(unsigned char c)
{
    return c == ' ';
}

/* ="0123" is how exports keep a spreadsheet from dropping the zero. */
static struct cell make_cell(const char *text, size_t length)
{
    if (length >= 3 && memcmp(text, "=\"", 2) == 0 && memchr(text + 2, '"', length - 2) == text + length - 1)
        return (struct cell){.kind = CELL_TEXT, .shown = {text + 2, length - 3}};
    return (struct cell){.kind = CELL_UNTYPED, .shown = {text, length}};
}

static void on_cell(void *text, size_t length, void *argument)
{
    struct reading *reading = argument;
    const struct cell cell = make_cell(text, length);
    reading->failed = reading->failed || !rows_add_cell(reading->rows, reading->column++, &cell, reading->fault);
}

static void on_row(int ending, void *argument)
{
    struct reading *reading = argument;
    (void)ending;
    reading->failed = reading->failed || !rows_end_row(reading->rows, reading->number, 1, reading->fault);
    reading->number += !reading->failed;
    reading->column = 0;
}

static void begin(struct reading *reading, struct dialect dialect, struct rows *rows, struct fault *fault)
{
    *reading = (struct reading){.rows = rows, .number = 1, .fault = fault};
    (void)csv_init(&reading->parser, 0);
    csv_set_delim(&reading->parser, dialect.separator);
    csv_set_quote(&reading->parser, dialect.quote);
    csv_set_space_func(&reading->parser, is_space);
    csv_set_blk_size(&reading->parser, LIMIT_CELL_BYTES);
}

static bool refuse_quotes(const struct reading *reading)
{
    return FAIL(reading->fault,
                "a quotation mark in cell %zu is not closed at the end of the cell; put the whole cell in "
                "quotes, and double those inside it",
                reading->column + 1);
}

/*
 * An inch mark in a cell without quotes is data. But text after a closing quote would make libcsv run on into the next
 * cells, so it is strict about everything else.
 */
static bool feed(struct reading *reading, const uint8_t *bytes, size_t length)
{
    struct csv_parser *parser = &reading->parser;
    for (size_t at = 0, size; at < length && !reading->failed; at += size) {
        const uint8_t *quote = memchr(bytes + at, '"', length - at);
        const bool lenient = quote == bytes + at && !parser->quoted;
        size = quote == bytes + at ? 1 : quote ? (size_t)(quote - bytes) - at : length - at;
        (void)csv_set_opts(parser, CSV_REPALL_NL | CSV_STRICT_FINI | (lenient ? 0 : CSV_STRICT));
        if (csv_parse(parser, bytes + at, size, on_cell, on_row, reading) != size && !reading->failed)
            return csv_error(parser) == CSV_EPARSE ? refuse_quotes(reading) : FAIL_MEMORY(reading->fault);
        if (parser->entry_pos > 2 * (size_t)LIMIT_CELL_BYTES && !reading->failed)
            return FAIL(reading->fault, "its cell %zu is over the limit of %d KiB; shorten it, or close its quotes",
                        reading->column + 1, LIMIT_CELL_BYTES >> 10);
    }
    return !reading->failed;
}

static bool finish(struct reading *reading)
{
    (void)csv_set_opts(&reading->parser, CSV_STRICT | CSV_STRICT_FINI);
    return (csv_fini(&reading->parser, on_cell, on_row, reading) == 0 || refuse_quotes(reading)) && !reading->failed;
}

/* Gives the header that the start of the file has in this dialect, and whether all of that start could be read. */
static bool try_dialect(const struct table_request *request, struct dialect dialect, struct slice start, bool is_all,
                        struct header *header)
{
    struct rows rows = {0};
    struct reading reading;
    struct fault unread;
    begin(&reading, dialect, &rows, &unread);
    const bool clean = feed(&reading, (const uint8_t *)start.text, start.length) && (!is_all || finish(&reading));
    csv_free(&reading.parser);
    (void)header_find(&rows, request, header, &unread);
    /* A header that is over the limit is the best there is, so that the limit is what the user is told. */
    if (rows.open.filled >= LIMIT_COLUMNS && header->matches == 0)
        *header = (struct header){.filled = LIMIT_COLUMNS};
    rows_free(&rows);
    return clean;
}

static struct dialect choose_dialect(const struct table_request *request, struct slice start, bool is_all)
{
    /* A file of one column has no separator, and its values may hold any. Databases write tabs without quoting. */
    static const struct dialect dialects[] = {{UNUSED_BYTE, '"'}, {'\t', '"'}, {'\t', UNUSED_BYTE},
                                              {';', '"'},         {',', '"'},  {'|', '"'}};
    struct dialect chosen = dialects[0];
    struct header best = {0};
    bool best_is_clean = false;
    for (size_t i = 0; i < COUNT(dialects); i++) {
        struct header header;
        const bool clean = try_dialect(request, dialects[i], start, is_all, &header);
        if (dialects[i].quote == UNUSED_BYTE && header.filled < 2)
            continue;
        /* Without a wanted name, a later row that happens to hold a separator must not pass for the header. */
        const bool fuller =
            header.filled > best.filled && (header.matches == 0 || header.index <= best.index || best.filled == 1);
        if (header.matches > best.matches ||
            (header.matches == best.matches && (fuller || (header.filled == best.filled && clean && !best_is_clean)))) {
            chosen = dialects[i];
            best = header;
            best_is_clean = clean;
        }
    }
    return chosen;
}

/* Excel takes a first line such as "sep=;" for an order, and does not show it. Returns the length of that line. */
static size_t read_stated_separator(struct slice start, unsigned char *separator)
{
    const size_t at = start.length && *start.text == '"';
    const char *end = start.length ? memchr(start.text, '\n', start.length) : NULL;
    if (!end || (size_t)(end - start.text) < at + 5 || strncasecmp(start.text + at, "sep=", 4) != 0)
        return 0;
    *separator = (unsigned char)start.text[at + 4];
    return (size_t)(end - start.text) + 1;
}

bool csv_read(const struct table_request *request, struct decoder *decoder, struct buffer *text, struct table *table,
              struct fault *fault)
{
    const struct slice start = {(const char *)text->bytes, text->length};
    struct dialect dialect = {.quote = '"'};
    const size_t skipped = read_stated_separator(start, &dialect.separator);
    if (!skipped)
        dialect = choose_dialect(request, start, decoder_at_end(decoder));
    table->is_csv = true;
    table->may_have_decimal_commas = dialect.separator == ';';

    struct reading reading;
    begin(&reading, dialect, &table->rows, fault);
    bool good = text->length == skipped || feed(&reading, text->bytes + skipped, text->length - skipped);
    while (good && !decoder_at_end(decoder)) {
        text->length = 0;
        good = decoder_read(decoder, text, fault) && feed(&reading, text->bytes, text->length);
    }
    good = good && finish(&reading);
    csv_free(&reading.parser);
    return good || FAIL(fault, "row %zu of the file: %s", reading.number, fault->text);
}
