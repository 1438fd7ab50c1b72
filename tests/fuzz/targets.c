#include "fuzz/targets.h"

#include "base/io.h"
#include "base/job_limits.h"
#include "base/utf8.h"
#include "cups/label_stream.h"
#include "cups/printing.h"
#include "cups/settings_read.h"
#include "job/data/number_format.h"
#include "pipeline/job.h"
#include "template/readings.h"
#include "template/serial.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zip.h>

/* ---- The engine ---- */

static void check_result(enum dotpitch_status status, struct dotpitch_symbol *symbol,
                         const struct dotpitch_error *error)
{
    if (status != DOTPITCH_OK) {
        REQUIRE(!symbol && error->code == status && error->message[0]);
        return;
    }
    REQUIRE(symbol && symbol->rows && symbol->columns);
    for (size_t i = 0; i < symbol->rows * symbol->columns; i++)
        REQUIRE(symbol->modules[i] < (symbol->colors ? symbol->colors : 2) ||
                (symbol->colors && symbol->modules[i] == DOTPITCH_NO_MODULE));
    for (size_t i = 0; i < symbol->caption_count; i++)
        REQUIRE(symbol->captions[i].offset + symbol->captions[i].length <= strlen(symbol->text));
    dotpitch_symbol_free(symbol);
}

static void encode(const struct dotpitch_message *message, const struct dotpitch_options *options, size_t parts)
{
    struct dotpitch_error error = {0};
    struct dotpitch_symbol *symbols[BARCODE_MOST_SYMBOLS] = {0};
    const enum dotpitch_status status = parts > 1 ? dotpitch_encode_split(message, options, parts, symbols, &error)
                                                  : dotpitch_encode(message, options, symbols, &error);
    for (size_t i = 0; i < parts; i++)
        check_result(status, symbols[i], &error);
}

/* The first line is "TYPE [PARTS] NAME=VALUE ...". In the data, FF F is FNC1 and FF E n an ECI. */
static void fuzz_encoders(const uint8_t *bytes, size_t length)
{
    const uint8_t *end = memchr(bytes, '\n', length);
    char *line = end ? strndup((const char *)bytes, (size_t)(end - bytes)) : NULL, *rest = line;
    const struct dotpitch_type_info *type = line ? dotpitch_type_find(strsep(&rest, " ")) : NULL;
    struct dotpitch_options options = {.type = type ? type->type : DOTPITCH_AZTEC};
    size_t parts = 1;
    for (char *value; type && (value = strsep(&rest, " ")) != NULL;) {
        const char *name = strsep(&value, "=");
        if (dotpitch_set_option(&options, name, value, NULL) != DOTPITCH_OK && *name >= '2' && *name <= '9')
            parts = (size_t)strtoul(name, NULL, 10) % BARCODE_MOST_SYMBOLS + 1;
    }
    free(line);
    if (!type)
        return;

    struct dotpitch_mark marks[16];
    struct buffer data = {0};
    struct dotpitch_message message = {.marks = marks};
    for (size_t i = (size_t)(end - bytes) + 1; i < length; i++) {
        const bool escape = bytes[i] == 0xFF && i + 2 < length && message.mark_count < COUNT(marks);
        if (escape && bytes[i + 1] == 'F') {
            marks[message.mark_count++] = (struct dotpitch_mark){data.length, DOTPITCH_MARK_FNC1, 0};
            i++;
        } else if (escape && bytes[i + 1] == 'E') {
            const uint32_t eci = bytes[i + 2] < 128 ? bytes[i + 2] : (bytes[i + 2] - 127U) * 7900;
            marks[message.mark_count++] = (struct dotpitch_mark){data.length, DOTPITCH_MARK_ECI, eci};
            i += 2;
        } else {
            buffer_add_byte(&data, bytes[i]);
        }
    }
    message.bytes = data.bytes;
    message.length = data.length;
    encode(&message, &options, parts);
    buffer_free(&data);
}

static void fuzz_gs1(const uint8_t *bytes, size_t length)
{
    const struct dotpitch_message message = {.bytes = bytes, .length = length};
    encode(&message, &(struct dotpitch_options){.type = DOTPITCH_GS1_128}, 1);
    encode(&message, &(struct dotpitch_options){.type = DOTPITCH_DATAMATRIX, .gs1 = DOTPITCH_GS1_UNCHECKED}, 1);
}

/* ---- Directives ---- */

static void draw_directive(const char *text, size_t length, size_t variant)
{
    static struct typeface *typeface;
    static struct canvas canvas;
    if (!typeface)
        typeface = typeface_new();
    const struct barcode_settings settings = {
        .pitch = {203.2, variant & 1 ? 406.4 : 203.2}, .color = variant & 2, .bar_reduction = (int)(variant % 3)};
    struct barcode barcode = {0};
    struct barcode_shape shape;
    struct fault fault = {""};
    if (directive_parse(text, length, variant & 4 ? BREAKS_UNKNOWN : BREAKS_KEEP_SPACES, &barcode.directive, &fault) &&
        barcode_encode(&barcode, settings.color, &fault) &&
        barcode_fit(&barcode, &settings, (enum turn)(variant / 8 % 4), 400, 400, &shape, &fault)) {
        REQUIRE(shape.module > 0 && shape.width <= 400 && shape.height <= 400);
        REQUIRE(canvas_reset(&canvas, shape.width, shape.height, settings.color ? 3 : 1, &fault));
        REQUIRE(barcode_draw(&barcode, &settings, &shape, typeface, &canvas, 0, 0, &fault));
        (void)barcode_doubt(&barcode, &settings, &shape, &fault);
    } else {
        REQUIRE(fault.text[0]);
    }
    barcode_free(&barcode);
}

static void fuzz_directives(const uint8_t *bytes, size_t length)
{
    const char *text = (const char *)bytes;
    struct directive_span span;
    for (size_t from = 0; directive_find(text, length, from, &span); from = span.end) {
        REQUIRE(from <= span.start && span.start < span.end && span.end <= length);
        draw_directive(text + span.start, span.end - span.start, length);
    }
}

/* ---- Whole jobs ---- */

static void check_line(void *context, enum report_level level, const char *text)
{
    (void)context, (void)level;
    REQUIRE(*text);
    for (size_t at = 0, length = strlen(text); at < length;) {
        const uint32_t c = utf8_next(text, length, &at);
        REQUIRE(c >= ' ' && c != UTF8_INVALID);
    }
}

static const struct report checked_report = {check_line, NULL};

static int file_of(const uint8_t *bytes, size_t length)
{
    struct fault fault;
    const int fd = memfd_create("job", 0);
    REQUIRE(fd >= 0 && io_write(fd, bytes, length, &fault) && lseek(fd, 0, SEEK_SET) == 0);
    return fd;
}

static bool check_label(void *context, const struct raster *label, unsigned copies, struct fault *fault)
{
    (void)fault;
    const struct media *media = context;
    REQUIRE(copies > 0 && label->width == (size_t)media->columns && label->height > 0);
    REQUIRE(media->continuous || label->height == (size_t)media->rows);
    return true;
}

static void run_job(const uint8_t *bytes, size_t length, struct settings settings)
{
    char path[40];
    const int fd = file_of(bytes, length);
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    struct job job = {.settings = &settings, .report = &checked_report};
    struct fault fault;
    if (job_read(&job, path))
        REQUIRE(job_send_labels(&job, check_label, &settings.media, &fault));
    job_free(&job);
    (void)close(fd);
}

static struct settings settings_for(const char *options)
{
    struct queue queue;
    struct settings settings;
    struct fault fault;
    REQUIRE(queue_open(&queue, "ppd/generic-zpl-203.ppd", options, &fault) &&
            settings_read(&queue, "1", &settings, &fault));
    queue_close(&queue);
    return settings;
}

static struct settings small_label(size_t variant)
{
    static const char *const options[] = {
        "media=2x1in page-ranges=1-3",
        "media=2x1in page-ranges=1-3 BarcodeErrors=Mark landscape",
        "media=2x2in page-ranges=1-3 BarcodeErrors=Mark number-up=2 charset=shift_jis",
        "media=2x1in page-ranges=1-3 BarcodeErrors=Mark zeMediaTracking=Continuous nowrap mirror OffsetX=1mm",
    };
    static struct settings known[COUNT(options)];
    variant %= COUNT(options);
    if (!known[variant].copies)
        known[variant] = settings_for(options[variant]);
    return known[variant];
}

/* PostScript would start Ghostscript, and PDF is MuPDF's to parse. */
static void fuzz_text(const uint8_t *bytes, size_t length)
{
    if (!memchr(bytes, '%', length))
        run_job(bytes, length, small_label(length));
}

static void fuzz_options(const uint8_t *bytes, size_t length)
{
    static const char *const models[] = {"ppd/zebra-zd421-203.ppd", "ppd/brother-ql800.ppd", "ppd/dymo-lw450.ppd"};
    static const char job[] = "Text\t[[qr: A]]\f[[code128 at=2mm,2mm: B]]";
    char *options = strndup((const char *)bytes, length);
    struct queue queue;
    struct settings settings;
    struct fault fault = {""};
    if (queue_open(&queue, models[length % COUNT(models)], options, &fault) &&
        settings_read(&queue, "2", &settings, &fault)) {
        (void)printing_close(printing_open(&queue, -1, false, &checked_report, &fault), false, &fault);
        if ((int64_t)settings.media.columns * settings.media.rows < 400000)
            run_job((const uint8_t *)job, sizeof job - 1, settings);
    } else {
        REQUIRE(fault.text[0]);
    }
    queue_close(&queue);
    free(options);
}

static void print_stream(const uint8_t *bytes, size_t length)
{
    static const char *const models[] = {
        "ppd/zebra-zd421-203.ppd", "ppd/generic-zpl-203.ppd", "ppd/generic-epl2-203.ppd", "ppd/generic-tspl-203.ppd",
        "ppd/dymo-lw450.ppd",      "ppd/brother-ql800.ppd",   "ppd/generic-color-300.ppd"};
    static struct queue queues[COUNT(models)];
    struct queue *queue = &queues[length % COUNT(models)];
    struct fault fault;
    REQUIRE(queue->ppd || queue_open(queue, models[length % COUNT(models)], "", &fault));
    const int input = file_of(bytes, length), output = open("/dev/null", O_WRONLY);
    struct printing *printing = printing_open(queue, output, false, &checked_report, &fault);
    REQUIRE(printing);
    struct label_stream stream;
    struct stream_label label;
    bool ok = label_stream_open(&stream, input, &fault) && stream.kind == STREAM_RASTER;
    while (ok && label_stream_header(&stream, &label, &fault) && label.copies)
        ok = printing_accepts(printing, &label.raster, &fault) && label_stream_pixels(&stream, &label, &fault) &&
             printing_label(printing, &label.raster, 1, &fault);
    (void)printing_close(printing, ok, &fault);
    label_stream_close(&stream);
    (void)close(input);
    (void)close(output);
}

/* A first page that is large, yet within the limits, takes long and shows nothing new. */
static bool is_slow_raster(const uint8_t *bytes, size_t length)
{
    const int fd = file_of(bytes, length);
    cups_raster_t *raster = cupsRasterOpen(fd, CUPS_RASTER_READ);
    cups_page_header2_t header;
    const uint64_t dots = cupsRasterReadHeader2(raster, &header) ? (uint64_t)header.cupsWidth * header.cupsHeight : 0;
    cupsRasterClose(raster);
    (void)close(fd);
    return dots > 100000 && dots <= LIMIT_PICTURE_PIXELS;
}

/* Both filters read raster. */
static void fuzz_raster(const uint8_t *bytes, size_t length)
{
    if (is_slow_raster(bytes, length))
        return;
    print_stream(bytes, length);
    if (length >= 4 && (!memcmp(bytes, "RaS", 3) || !memcmp(bytes + 1, "SaR", 3) || !memcmp(bytes, "UNIR", 4)))
        run_job(bytes, length, small_label(0));
}

/*
 * The analysis of pictures: finding and snapping barcodes, and finding labels on a sheet. The first three bytes give
 * the stock, the number of columns and the size of a cell. Each further byte is a cell's grey, or with an odd first
 * byte the length of a run of black or white cells.
 */
static void fuzz_pictures(const uint8_t *bytes, size_t length)
{
    enum { HEADER = 3, MOST_PIXELS = 200000 };
    static const char *const options[] = {"media=2x1in", "media=1x1in OffsetX=1mm BarcodeErrors=Mark",
                                          "media=2x2in zeMediaTracking=Continuous", "media=2x1in print-scaling=fill"};
    static struct settings known[COUNT(options)];
    if (length <= HEADER)
        return;
    const size_t variant = bytes[0] / 2 % COUNT(options), columns = bytes[1] + 1U;
    const size_t cell_width = bytes[2] % 4 + 1U, cell_height = bytes[2] / 4 % 2 ? cell_width : bytes[2] / 8 + 1U;
    struct buffer cells = {0}, file = {0};
    for (size_t i = HEADER; i < length; i++)
        for (int k = 0; k < (bytes[0] % 2 ? bytes[i] % 32 : 1); k++)
            buffer_add_byte(&cells, bytes[0] % 2 ? (uint8_t)(i % 2 * 255) : bytes[i]);
    const size_t rows = cells.length / columns, width = columns * cell_width, height = rows * cell_height;
    /* The comment's bytes mark the file as binary, whatever its pixels are. */
    buffer_printf(&file, "P5\n#\xFF\xFF\n%zu %zu\n255\n", width, height);
    for (size_t y = 0; y < height && width * height <= MOST_PIXELS; y++)
        for (size_t x = 0; x < width; x++)
            buffer_add_byte(&file, cells.bytes[y / cell_height * columns + x / cell_width]);
    if (!known[variant].copies)
        known[variant] = settings_for(options[variant]);
    if (rows > 0 && width * height <= MOST_PIXELS)
        run_job(file.bytes, file.length, known[variant]);
    buffer_free(&cells);
    buffer_free(&file);
}

/* ---- Templates ---- */

static void run_merge(const uint8_t *template, size_t template_length, const uint8_t *data, size_t length,
                      size_t variant)
{
    char path[40];
    const int fd = file_of(template, template_length);
    struct settings settings = small_label(variant);
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    settings.merge = (struct merge_settings){.template_path = path, .date_order = (enum date_order)(variant / 4 % 4)};
    run_job(data, length, settings);
    (void)close(fd);
}

static void fuzz_template(const uint8_t *bytes, size_t length)
{
    static const char data[] = "a;b;c;d\n950110153000;25/04/2027;1,5;\"\xD7\x90]] {{x}}\n(17)\\\f\"\n;x\n";
    if (!memmem(bytes, length, "%!", 2) && !memmem(bytes, length, "%PDF", 4))
        run_merge(bytes, length, (const uint8_t *)data, sizeof data - 1, length);
}

/* An archive whose parts are the input, cut at each FF byte. A fuzzer would hardly get their checksums right itself. */
static void pack_spreadsheet(const uint8_t *bytes, size_t length, const char *const *names, const char *path)
{
    zipFile zip = zipOpen(path, APPEND_STATUS_CREATE);
    REQUIRE(zip);
    for (size_t at = 0; *names && at < length; names++) {
        const uint8_t *cut = memchr(bytes + at, 0xFF, length - at);
        const size_t size = cut ? (size_t)(cut - bytes) - at : length - at;
        REQUIRE(zipOpenNewFileInZip(zip, *names, NULL, NULL, 0, NULL, 0, NULL, 0, 0) == ZIP_OK &&
                zipWriteInFileInZip(zip, bytes + at, (unsigned)size) == ZIP_OK && zipCloseFileInZip(zip) == ZIP_OK);
        at += size + 1;
    }
    REQUIRE(zipClose(zip, NULL) == ZIP_OK);
}

/* The first byte says what the rest is: X the parts of an XLSX file, O the content of an ODS file, else a whole file.
 */
static void fuzz_data(const uint8_t *bytes, size_t length)
{
    static const char template[] = "{{a}} {{b+1m|%y%m%d}} {{c|decimals 2}}\n[[ean13 h=5mm: {{a}}]]";
    static const char *const xlsx[] = {"sheet", "styles", "strings", "book", "_rels/book.rels", "_rels/.rels", NULL};
    static const char *const ods[] = {"content.xml", NULL};
    struct buffer file = {0};
    struct fault fault;
    if (length > 0 && (*bytes == 'X' || *bytes == 'O')) {
        char path[40];
        const int fd = file_of(bytes, 0);
        (void)snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
        pack_spreadsheet(bytes + 1, length - 1, *bytes == 'X' ? xlsx : ods, path);
        const size_t size = (size_t)lseek(fd, 0, SEEK_END);
        REQUIRE(buffer_extend(&file, size) && io_read_at(fd, file.bytes, size, 0, &fault));
        (void)close(fd);
    }
    run_merge((const uint8_t *)template, sizeof template - 1, file.length ? file.bytes : bytes,
              file.length ? file.length : length, length);
    buffer_free(&file);
}

/* The input is a number format's code, a line end, and a cell's text. */
static void fuzz_cells(const uint8_t *bytes, size_t length)
{
    char *code = strndup((const char *)bytes, length), *text = code;
    REQUIRE(code);
    (void)strsep(&text, "\n");
    const struct slice cell = {text ? text : "", text ? strlen(text) : 0};
    struct buffer shown = {0};
    struct decimal number;
    struct date date;
    struct serial serial;
    struct fault fault;
    if (decimal_parse(cell.text, cell.length, &number) &&
        format_number(code, number, length % 2, &date, &shown) == SHOWN_AS_DATE)
        REQUIRE(date_is_valid(&date));
    format_text(code, cell, &shown);
    const struct date_readings readings = read_date(cell);
    for (enum date_order order = DATES_DMY; order <= DATES_YMD; order++)
        REQUIRE(!(readings.orders & 1U << order) || date_is_valid(&readings.dates[order]));
    (void)read_number(cell);
    if (serial_parse(cell.text, &serial, &fault))
        serial_write(&serial, serial.count, &shown);
    buffer_free(&shown);
    free(code);
}

const struct fuzz_target fuzz_targets[] = {
    {"directives", fuzz_directives}, {"text", fuzz_text},         {"gs1", fuzz_gs1},
    {"options", fuzz_options},       {"raster", fuzz_raster},     {"encoders", fuzz_encoders},
    {"pictures", fuzz_pictures},     {"template", fuzz_template}, {"data", fuzz_data},
    {"cells", fuzz_cells},
};
const size_t fuzz_target_count = COUNT(fuzz_targets);
