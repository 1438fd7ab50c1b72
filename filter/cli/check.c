/* dotpitch check: what a job would print, for people or as JSON. doc/command.md has the fields. */
#include "base/json.h"
#include "cli/progress.h"
#include "cli/request.h"
#include "pipeline/job.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* The JSON arrays. The first is written as it grows; the others, which are mostly short, wait in memory. */
enum list {
    LIST_SYMBOLS,
    LIST_DRAWN,
    LIST_FAULTS,
    LIST_WARNINGS,
    LIST_NOTES,
    LIST_PARTS,
    LIST_LEFT_OUT,
    LIST_ELEMENTS,
    LIST_COUNT
};

struct checker {
    const struct job *job;
    bool json;
    struct buffer lists[LIST_COUNT];
    size_t counts[LIST_COUNT];
};

/* As a JSON string, which also keeps job data from steering a terminal. */
static void add_string(struct buffer *out, const char *text)
{
    json_add_string(out, text, strlen(text));
}

static void add_field(struct buffer *out, const char *name, const char *text)
{
    buffer_printf(out, ", \"%s\": ", name);
    add_string(out, text);
}

/* For people there is one list, in the order of the job. */
static struct buffer *begin_item(struct checker *checker, enum list list)
{
    struct buffer *out = &checker->lists[checker->json ? list : LIST_SYMBOLS];
    if (checker->json)
        buffer_printf(out, "%s\n    {\"page\": %zu", checker->counts[list] ? "," : "", checker->job->log.page);
    else
        buffer_printf(out, "%s: ", job_log_place(&checker->job->log).text);
    if (checker->json && checker->job->log.row)
        buffer_printf(out, ", \"row\": %zu", checker->job->log.row);
    checker->counts[list]++;
    return out;
}

static void write_out(struct buffer *list)
{
    if (list->length && !list->failed)
        (void)fwrite(list->bytes, 1, list->length, stdout);
    list->length = 0;
}

static void end_item(struct checker *checker, struct buffer *out)
{
    buffer_add_byte(out, checker->json ? '}' : '\n');
    write_out(&checker->lists[LIST_SYMBOLS]);
}

static double in_mm(const struct checker *checker, double dots)
{
    return dots * MM_PER_INCH / checker->job->settings->media.pitch.x;
}

static void add_box(struct buffer *out, struct box box)
{
    buffer_printf(out, ", \"x\": %d, \"y\": %d, \"width\": %d, \"height\": %d", box.x0, box.y0, box_width(box),
                  box_height(box));
}

static void add_module_and_box(const struct checker *checker, struct buffer *out, int module, struct box box)
{
    if (checker->json) {
        buffer_printf(out, ", \"module_dots\": %d, \"module_mm\": %.4f", module, in_mm(checker, module));
        add_box(out, box);
    } else if (module) {
        buffer_printf(out, "module %d dot%s (%.3f mm)", module, module == 1 ? "" : "s", in_mm(checker, module));
    }
}

/* For people, only the barcodes are listed. */
static void add_element(struct checker *checker, const struct directive *directive, const struct placement *placement)
{
    if (!checker->json)
        return;
    struct buffer *out = begin_item(checker, LIST_ELEMENTS);
    add_field(out, "kind", element_name(directive->kind));
    add_field(out, "text", directive->text ? directive->text : "");
    if (directive->kind == DIRECTIVE_TEXT)
        buffer_printf(out, ", \"size_pt\": %.2f", placement->type_size);
    add_box(out, placement->box);
    end_item(checker, out);
}

static void on_symbol(void *context, const struct placeholder *placeholder, const struct placement *placement)
{
    struct checker *checker = context;
    const struct barcode *barcode = &placeholder->barcode;
    if (barcode->directive.kind != DIRECTIVE_BARCODE) {
        add_element(checker, &barcode->directive, placement);
        return;
    }
    struct buffer *out = begin_item(checker, LIST_SYMBOLS);
    if (checker->json) {
        add_field(out, "type", barcode->type->name);
        add_field(out, "data", barcode->directive.text);
        add_field(out, "size", barcode->symbols[0]->description);
        buffer_printf(out, ", \"parts\": %zu, \"turn\": %d", barcode->symbol_count, 90 * (int)placement->shape.turn);
    } else {
        buffer_printf(out, "%s ", barcode->type->name);
        add_string(out, barcode->directive.text);
        const char *size = barcode->symbols[0]->description;
        buffer_printf(out, ", %s%s", size, *size ? ", " : "");
    }
    add_module_and_box(checker, out, placement->shape.module, placement->box);
    end_item(checker, out);
}

static void add_message(struct checker *checker, enum report_level level, const struct placeholder *placeholder,
                        const char *text)
{
    static const enum list lists[] = {LIST_NOTES, LIST_WARNINGS, LIST_FAULTS};
    const enum list list = lists[level];
    if (checker->json) {
        struct buffer *out = begin_item(checker, list);
        if (placeholder)
            add_field(out, "directive", placeholder->quote);
        add_field(out, "message", text);
        end_item(checker, out);
    } else {
        checker->counts[list]++;
    }
}

static void tell(struct checker *checker, enum report_level level, const struct placeholder *placeholder,
                 const char *text)
{
    add_message(checker, level, placeholder, text);
    (void)fflush(stdout);
    report_say(&report_to_terminal, level, "%s: %s%s%s", job_log_place(&checker->job->log).text,
               placeholder ? placeholder->quote : "", placeholder ? ": " : "", text);
}

static void on_fault(void *context, const struct placeholder *placeholder, const char *text)
{
    tell(context, REPORT_ERROR, placeholder, text);
}

static void on_warning(void *context, const struct placeholder *placeholder, const char *text)
{
    tell(context, REPORT_WARNING, placeholder, text);
}

static void on_note(void *context, const char *summary)
{
    tell(context, REPORT_INFO, NULL, summary);
}

static void on_found(void *context, const struct snap_note *note)
{
    struct checker *checker = context;
    struct buffer *out = begin_item(checker, LIST_DRAWN);
    if (checker->json) {
        add_field(out, "kind", note->kind);
        buffer_printf(out, ", \"snapped\": %s, \"drawn_module_dots\": %.2f, \"at_risk\": %s",
                      note->module ? "true" : "false", note->drawn_module, note->at_risk ? "true" : "false");
        if (!note->module)
            add_field(out, "reason", note->reason);
    } else {
        buffer_printf(out, "%s barcode at %d,%d, drawn at %.2f dots: %s%s", note->kind, note->box.x0, note->box.y0,
                      note->drawn_module, note->module ? "snapped to " : "left: ", note->module ? "" : note->reason);
    }
    add_module_and_box(checker, out, note->module, note->box);
    end_item(checker, out);
}

static void add_page_box(struct buffer *out, struct rect box)
{
    box = transform_rect(transform_scale(1 / POINTS_PER_MM, 1 / POINTS_PER_MM), box);
    buffer_printf(out, ", \"box\": [%.1f, %.1f, %.1f, %.1f]", box.x0, box.y0, box.x1, box.y1);
}

static void on_part(void *context, const struct page_part *part, const struct fit *fit)
{
    struct checker *checker = context;
    if (!checker->json && !part->trimmed)
        return;
    struct buffer *out = begin_item(checker, LIST_PARTS);
    const struct rect box = part->shown;
    if (checker->json) {
        add_page_box(out, box);
        buffer_printf(out, ", \"turn\": %d, \"scale\": %.4f", 90 * (int)fit->turn, fit->scale);
    } else {
        buffer_printf(out, "label %zu is the %.0f x %.0f mm at %.0f,%.0f mm, turned by %d degrees, at %.0f %%",
                      checker->job->labels + 1, rect_width(box) / POINTS_PER_MM, rect_height(box) / POINTS_PER_MM,
                      box.x0 / POINTS_PER_MM, box.y0 / POINTS_PER_MM, 90 * (int)fit->turn, 100 * fit->scale);
    }
    end_item(checker, out);
}

/* For people, the page's note says the same. */
static void on_left_out(void *context, struct rect box, bool has_barcode)
{
    struct checker *checker = context;
    if (!checker->json)
        return;
    struct buffer *out = begin_item(checker, LIST_LEFT_OUT);
    add_page_box(out, box);
    buffer_printf(out, ", \"barcode\": %s", has_barcode ? "true" : "false");
    end_item(checker, out);
}

/* What the pipeline says of the job as a whole. */
static void on_report(void *context, enum report_level level, const char *text)
{
    add_message(context, level, NULL, text);
    report_say(&report_to_terminal, level, "%s", text);
}

static void write_totals(struct checker *checker, bool ok)
{
    static const char *const names[] = {"symbols", "drawn", "faults",   "warnings",
                                        "notes",   "parts", "left_out", "elements"};
    const struct job *job = checker->job;
    if (checker->json) {
        for (size_t i = LIST_SYMBOLS + 1; i < LIST_COUNT; i++) {
            (void)printf("],\n  \"%s\": [", names[i]);
            write_out(&checker->lists[i]);
        }
        (void)printf("],\n  \"rows\": %zu,\n  \"labels\": %zu,\n  \"ready_made\": %s,\n  \"ok\": %s\n}\n", job->rows,
                     job->labels, job->ready_made ? "true" : "false", ok ? "true" : "false");
    } else if (job->ready_made && ok) {
        (void)puts("the job is in the printer's language, and passes unchanged");
    } else {
        const size_t symbols = checker->counts[LIST_SYMBOLS] + checker->counts[LIST_DRAWN];
        const size_t faults = checker->counts[LIST_FAULTS];
        (void)printf("%zu label%s, %zu symbol%s, %zu fault%s\n", job->labels, job->labels == 1 ? "" : "s", symbols,
                     symbols == 1 ? "" : "s", faults, faults == 1 ? "" : "s");
    }
}

static enum exit_status check(const struct request *request)
{
    if (request->format || request->output)
        return usage_error("--format and --output belong to render");
    struct checker checker = {.json = request->json};
    const struct compose_observer observer = {on_symbol, on_fault, on_warning,  on_found,
                                              on_note,   on_part,  on_left_out, &checker};
    const struct report report = {on_report, &checker};
    struct job job = {.settings = &request->settings, .report = &report, .checker = &observer};
    checker.job = &job;
    /* The list itself shows the progress if it goes to the terminal. */
    job.progress = isatty(STDOUT_FILENO) ? NULL : progress_show;
    if (checker.json)
        (void)fputs("{\n  \"symbols\": [", stdout);
    bool ok = job_read(&job, request->file) && !checker.counts[LIST_FAULTS];
    write_totals(&checker, ok);
    for (size_t i = 0; i < LIST_COUNT; i++) {
        if (checker.lists[i].failed) {
            report_say(&report_to_terminal, REPORT_ERROR, "out of memory");
            ok = false;
        }
        buffer_free(&checker.lists[i]);
    }
    job_free(&job);
    return ok ? EXIT_DONE : EXIT_BAD_JOB;
}

enum exit_status command_check(int argc, char **argv)
{
    struct request request;
    enum exit_status status = request_open(&request, argc, argv);
    if (status == EXIT_DONE)
        status = check(&request);
    request_close(&request);
    return status;
}
