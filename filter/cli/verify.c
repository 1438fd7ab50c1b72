/* dotpitch verify: read and grade the symbols in scans. */
#include "cli/verify.h"

#include "base/cancel.h"
#include "base/json.h"
#include "base/png_write.h"
#include "cli/models.h"
#include "cli/output.h"
#include "cli/request.h"
#include "verify/advice.h"
#include "verify/marks.h"
#include "verify/search.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_DPI = 25, MOST_DPI = 100000 };

struct session {
    double dpi, least_grade, model_dpi;
    const char *output, *model;
    bool json, test_label;

    const char *file;
    size_t pictures, symbols, symbols_in_file;
    bool failed, graded;
    struct buffer text, labels; /* `labels` is the JSON of the test labels */
    size_t label_count;
};

/* ---- Arguments ---- */

static bool parse_number(const char *text, double least, double most, double *number)
{
    char *end;
    *number = strtod(text, &end);
    return end != text && !*end && *number >= least && *number <= most;
}

/* A letter stands for the lowest number that earns it. */
static bool parse_grade(const char *text, double *grade)
{
    static const char letters[] = "FDCBAfdcba";
    const char *letter = text[0] && !text[1] ? strchr(letters, text[0]) : NULL;
    if (letter)
        *grade = (double)((letter - letters) % 5) - 0.5;
    return letter || parse_number(text, 0, 4, grade);
}

static enum exit_status parse_arguments(struct session *session, int argc, char **argv)
{
    enum { DPI = 256, JSON, MIN_GRADE, OUTPUT, TEST_LABEL };
    static const struct option names[] = {{"dpi", required_argument, NULL, DPI},
                                          {"json", no_argument, NULL, JSON},
                                          {"min-grade", required_argument, NULL, MIN_GRADE},
                                          {"output", required_argument, NULL, OUTPUT},
                                          {"test-label", no_argument, NULL, TEST_LABEL},
                                          {0}};
    for (int flag; (flag = getopt_long(argc, argv, ":m:", names, NULL)) != -1;) {
        if (flag == DPI && !parse_number(optarg, LEAST_DPI, MOST_DPI, &session->dpi))
            return usage_error("--dpi takes the scan's resolution, from %d to %d, not '%s'", LEAST_DPI, MOST_DPI,
                               optarg);
        if (flag == MIN_GRADE && !parse_grade(optarg, &session->least_grade))
            return usage_error("--min-grade takes a number from 0 to 4 or a letter from A to D, not '%s'", optarg);
        if (flag == ':')
            return usage_error("%s needs a value", argv[optind - 1]);
        if (flag == '?')
            return optopt > 0 && optopt < DPI ? usage_error("verify has no option -%c", optopt)
                                              : usage_error("verify has no option %s", argv[optind - 1]);
        session->json |= flag == JSON;
        session->test_label |= flag == TEST_LABEL;
        session->output = flag == OUTPUT ? optarg : session->output;
        session->model = flag == 'm' ? optarg : session->model;
    }
    if (optind == argc)
        return usage_error("verify takes one or more pictures, or - for standard input");
    if (session->output && strcmp(session->output, "-") == 0)
        return usage_error("--output takes a file, because the report goes to standard output");
    if (session->output && argc - optind > 1 && !strstr(session->output, "%d"))
        return usage_error("there are several pictures and each gets a file: put %%d in the path of --output");
    return EXIT_DONE;
}

/* Without -m, the head is taken to have the commonest resolution. */
static enum exit_status find_model_dpi(struct session *session)
{
    session->model_dpi = 8 * MM_PER_INCH;
    if (!session->model)
        return EXIT_DONE;
    char path[PATH_MAX];
    struct fault fault;
    if (!model_find(session->model, path, &fault))
        return usage_error("%s", fault.text);
    struct request request = {0};
    const bool ok = queue_open(&request.queue, path, "", &fault) && request_read_settings(&request, &fault);
    session->model_dpi = request.settings.media.pitch.x;
    request_close(&request);
    return ok ? EXIT_DONE : job_error(&fault);
}

/* ---- One picture ---- */

static bool write_marked(const struct session *session, const struct canvas *canvas, double dpi, struct fault *fault)
{
    const char *counter = strstr(session->output, "%d");
    if (!counter && session->pictures > 1)
        return FAIL(fault, "it has several pages and each gets a file: put %%d in the path of --output");
    struct buffer path = {0}, file = {0};
    if (counter)
        buffer_printf(&path, "%.*s%zu", (int)(counter - session->output), session->output, session->pictures);
    buffer_printf(&path, "%s", counter ? counter + 2 : session->output);
    buffer_add_byte(&path, 0);
    const struct raster raster = {RASTER_RGB, (size_t)canvas->width, (size_t)canvas->height, canvas->pixels};
    const struct pitch pitch = {dpi > 0 ? dpi : POINTS_PER_INCH, dpi > 0 ? dpi : POINTS_PER_INCH};
    const bool ok = (!path.failed || FAIL_MEMORY(fault)) && png_from_raster(&raster, pitch, &file, fault) &&
                    output_write_file((const char *)path.bytes, &file, fault);
    buffer_free(&path);
    buffer_free(&file);
    return ok;
}

static void report_symbols(struct session *session, const struct verified *verified)
{
    for (size_t i = 0; i < verified->symbols->count; i++, session->symbols++, session->symbols_in_file++) {
        const struct scanned_symbol *symbol = &verified->symbols->items[i];
        if (session->json) {
            buffer_printf(&session->text, "%s\n  ", session->symbols ? "," : "");
            verify_write_symbol_json(&session->text, verified, symbol);
        } else {
            verify_write_symbol(&session->text, verified, symbol);
            buffer_add_byte(&session->text, '\n');
        }
        session->graded |= symbol->graded;
        if (symbol->graded && symbol->grade < session->least_grade - 1e-9) {
            report_say(&report_to_terminal, REPORT_ERROR, "%s: a %s has grade %.1f, which is below %.1f",
                       verified->file, dotpitch_type_info(symbol->type)->title, symbol->grade, session->least_grade);
            session->failed = true;
        }
    }
}

static bool report_test_label(struct session *session, const struct verified *verified, struct test_label *label,
                              struct fault *fault)
{
    if (!test_label_measure(verified->scan, verified->symbols, session->model_dpi, label, fault))
        return false;
    if (!session->json)
        verify_write_test_label(&session->text, verified, label);
    else if (session->label_count++ == 0)
        verify_write_test_label_json(&session->labels, verified, label);
    else
        return FAIL(fault, "--json reports one test label; give one scan at a time");
    return true;
}

static bool verify_picture(void *context, struct canvas *canvas, double dpi, size_t page, struct fault *fault)
{
    struct session *session = context;
    struct scan scan;
    struct scanned_symbols symbols = {0};
    struct test_label label = {0};
    const struct verified verified = {session->file, page, &scan, &symbols, session->model_dpi, session->model != NULL};
    session->pictures++;
    bool ok =
        ((scan_open(&scan, canvas, dpi) && verify_scan(&scan, &symbols)) || FAIL_MEMORY(fault)) && cancel_check(fault);
    if (ok)
        report_symbols(session, &verified);
    ok = ok && (!session->test_label || report_test_label(session, &verified, &label, fault));
    if (ok && session->output) {
        for (size_t i = 0; i < label.dead_count; i++)
            marks_draw_fault(canvas, &label.dead[i].place);
        marks_draw(canvas, &symbols);
        ok = write_marked(session, canvas, dpi, fault);
    }
    symbols_free(&symbols);
    scan_close(&scan);
    return ok;
}

static void flush(struct session *session)
{
    if (session->text.length)
        (void)fwrite(session->text.bytes, 1, session->text.length, stdout);
    session->text.length = 0;
}

static void verify_file(struct session *session, const char *file)
{
    struct fault fault;
    session->file = file;
    session->symbols_in_file = 0;
    bool ok = verify_read_file(strcmp(file, "-") == 0 ? NULL : file, session->dpi, verify_picture, session, &fault);
    if (ok && session->symbols_in_file == 0)
        ok = FAIL(&fault, "no symbol was read; scan it flat, with its quiet zone, at 3 pixels to a module or more");
    flush(session);
    if (!ok)
        report_say(&report_to_terminal, REPORT_ERROR, "%s: %s", file, fault.text);
    session->failed |= !ok;
}

enum exit_status command_verify(int argc, char **argv)
{
    struct session session = {0};
    enum exit_status status = parse_arguments(&session, argc, argv);
    if (status == EXIT_DONE)
        status = find_model_dpi(&session);
    if (status != EXIT_DONE)
        return status;

    struct fault fault;
    if (session.json)
        buffer_printf(&session.text, "{\"symbols\": [");
    for (int i = optind; i < argc && cancel_check(&fault); i++)
        verify_file(&session, argv[i]);
    if (session.json) {
        buffer_printf(&session.text, "],\n %s", session.label_count ? "\"test_label\": " : "");
        if (session.label_count)
            buffer_add(&session.text, session.labels.bytes, session.labels.length);
        buffer_printf(&session.text, "%s\"notice\": ", session.label_count ? ",\n " : "");
        json_add_string(&session.text, verify_notice, strlen(verify_notice));
        buffer_printf(&session.text, "}\n");
    } else if (session.graded) {
        buffer_printf(&session.text, "%s\n", verify_notice);
    }
    flush(&session);
    const bool ok = cancel_check(&fault) && ((!session.text.failed && !session.labels.failed) || FAIL_MEMORY(&fault));
    buffer_free(&session.text);
    buffer_free(&session.labels);
    return !ok ? job_error(&fault) : session.failed ? EXIT_BAD_JOB : EXIT_DONE;
}
