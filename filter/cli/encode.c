/* dotpitch encode: one symbol, without a label around it. */
#include "base/job_limits.h"
#include "base/png_write.h"
#include "cli/commands.h"
#include "cli/output.h"
#include "label/halftone.h"
#include "symbol/shape.h"

#include <ctype.h>
#include <getopt.h>
#include <string.h>
#include <strings.h>

enum format { FORMAT_MATRIX, FORMAT_PNG, FORMAT_SVG, FORMAT_UNKNOWN };
enum { LEAST_DPI = 72, MOST_DPI = 2400 };

struct order {
    const char *directive, *path;
    enum format format;
    struct barcode_settings settings;
};

static enum format find_format(const char *word)
{
    static const char *const names[] = {"matrix", "png", "svg"};
    enum format format = 0;
    while (format < FORMAT_UNKNOWN && strcasecmp(word, names[format]) != 0)
        format++;
    return format;
}

static enum exit_status choose_format(const char *stated, struct order *order)
{
    const char *extension = output_extension(order->path);
    const char *word = stated ? stated : *extension && strcasecmp(extension, "txt") != 0 ? extension : "matrix";
    order->format = find_format(word);
    if (order->format == FORMAT_UNKNOWN)
        return usage_error("'%s' is no format of encode: give --format matrix, png or svg", word);
    if (order->format == FORMAT_PNG && output_is_terminal(order->path))
        return usage_error("png is binary and standard output is a terminal: give --output");
    return EXIT_DONE;
}

static enum exit_status read_order(int argc, char **argv, struct order *order)
{
    static const struct option options[] = {{"format", required_argument, NULL, 'f'},
                                            {"output", required_argument, NULL, 'O'},
                                            {"dpi", required_argument, NULL, 'd'},
                                            {0}};
    const char *format = NULL, *rest;
    double dpi = 8 * MM_PER_INCH; /* that of the default model */
    for (int letter; (letter = getopt_long(argc, argv, ":", options, NULL)) != -1;)
        if (letter == 'f')
            format = optarg;
        else if (letter == 'O')
            order->path = optarg;
        else if (letter == ':')
            return usage_error("%s needs a value", argv[optind - 1]);
        else if (letter != 'd')
            return usage_error("encode has no option %s", argv[optind - 1]);
        else if (!(rest = number_scan(optarg, &dpi)) || *rest || dpi < LEAST_DPI || dpi > MOST_DPI)
            return usage_error("--dpi takes %d to %d, not '%s'", LEAST_DPI, MOST_DPI, optarg);
    if (argc - optind != 1)
        return usage_error("encode takes one directive, in quotes: 'aztec: ORDER-1042'");
    order->directive = argv[optind];
    order->settings = (struct barcode_settings){.pitch = {dpi, dpi}, .color = true};
    return choose_format(format, order);
}

/* The argument may come with its brackets or without. */
static bool make_barcode(const struct order *order, struct barcode *barcode, struct fault *fault)
{
    const char *start = order->directive + strspn(order->directive, " \t\r\n");
    struct buffer text = {0};
    buffer_printf(&text, strncmp(start, "[[", 2) == 0 ? "%s" : "[[%s]]", start);
    while (text.length && isspace(text.bytes[text.length - 1]))
        text.length--;
    const bool ok =
        (!text.failed || FAIL_MEMORY(fault)) &&
        directive_parse((const char *)text.bytes, text.length, BREAKS_UNKNOWN, &barcode->directive, fault) &&
        barcode_encode(barcode, order->settings.color, fault);
    buffer_free(&text);
    return ok;
}

/* The parts of a split= follow one another, with an empty line between. */
static void write_matrix(const struct barcode *barcode, struct buffer *file)
{
    for (size_t part = 0; part < barcode->symbol_count; part++) {
        const struct dotpitch_symbol *symbol = barcode->symbols[part];
        if (part)
            buffer_add_byte(file, '\n');
        for (size_t i = 0; i < symbol->rows * symbol->columns; i++) {
            const uint8_t module = symbol->modules[i];
            buffer_add_byte(file, module == DOTPITCH_NO_MODULE ? '.' : (uint8_t)('0' + module));
            if ((i + 1) % symbol->columns == 0)
                buffer_add_byte(file, '\n');
        }
    }
}

static bool write_canvas(const struct canvas *canvas, struct pitch pitch, struct buffer *file, struct fault *fault)
{
    struct raster raster = {RASTER_RGB, (size_t)canvas->width, (size_t)canvas->height, canvas->pixels};
    if (canvas->channels == 3)
        return png_from_raster(&raster, pitch, file, fault);
    raster.format = RASTER_BLACK;
    struct buffer bits = {0};
    raster.bytes = buffer_extend(&bits, raster_row_size(&raster) * raster.height);
    if (!raster.bytes)
        return FAIL_MEMORY(fault);
    halftone(canvas, HALFTONE_THRESHOLD, bits.bytes);
    const bool ok = png_from_raster(&raster, pitch, file, fault);
    buffer_free(&bits);
    return ok;
}

static bool write_png(const struct barcode *barcode, const struct barcode_settings *settings,
                      const struct barcode_shape *shape, struct buffer *file, struct fault *fault)
{
    struct typeface *typeface = typeface_new();
    if (!typeface)
        return FAIL_MEMORY(fault);
    struct canvas canvas = {0};
    const bool ok = canvas_reset(&canvas, shape->width, shape->height, barcode->symbols[0]->colors ? 3 : 1, fault) &&
                    barcode_draw(barcode, settings, shape, typeface, &canvas, 0, 0, fault) &&
                    write_canvas(&canvas, settings->pitch, file, fault);
    canvas_free(&canvas);
    typeface_free(typeface);
    return ok;
}

static bool write_symbol(const struct order *order, const struct barcode *barcode, struct buffer *file,
                         struct fault *fault)
{
    if (barcode->directive.warning.text[0])
        report_say(&report_to_terminal, REPORT_WARNING, "%s", barcode->directive.warning.text);
    if (order->format == FORMAT_MATRIX) {
        write_matrix(barcode, file);
        return true;
    }
    const struct barcode_settings *settings = &order->settings;
    const int room = dots_round(LIMIT_LABEL_MM / MM_PER_INCH * settings->pitch.x);
    struct barcode_shape shape;
    struct fault warning;
    if (!barcode_fit(barcode, settings, TURN_0, room, room, &shape, fault))
        return false;
    if (barcode_doubt(barcode, settings, &shape, &warning))
        report_say(&report_to_terminal, REPORT_WARNING, "%s", warning.text);
    return (order->format == FORMAT_PNG ? write_png : barcode_svg)(barcode, settings, &shape, file, fault);
}

enum exit_status command_encode(int argc, char **argv)
{
    struct order order = {.directive = ""};
    const enum exit_status status = read_order(argc, argv, &order);
    if (status != EXIT_DONE)
        return status;
    struct barcode barcode = {0};
    struct buffer file = {0};
    struct fault fault;
    const bool ok = make_barcode(&order, &barcode, &fault) && write_symbol(&order, &barcode, &file, &fault) &&
                    output_write_file(order.path, &file, &fault);
    buffer_free(&file);
    barcode_free(&barcode);
    return ok ? EXIT_DONE : job_error(&fault);
}
