#include "pipeline/job.h"

#include "base/cancel.h"
#include "base/io.h"
#include "base/job_limits.h"
#include "job/data/table.h"
#include "pipeline/sheet_log.h"
#include "pipeline/tools.h"
#include "template/merge.h"

#include <string.h>
#include <unistd.h>

static void tell_progress(const struct job *job, const char *step, size_t done, size_t total)
{
    if (job->progress)
        job->progress(step, done, total);
}

/* ---- Reading ---- */

/* As in CUPS' own filters, `page-ranges` and `page-set` count the pages that number-up makes, before any is divided. */
static bool is_wanted(const struct settings *settings, size_t label)
{
    if (settings->page_set != PAGE_SET_ALL && (label % 2 == 1) != (settings->page_set == PAGE_SET_ODD))
        return false;
    for (size_t i = 0; i < settings->range_count; i++)
        if (label >= settings->ranges[i].first && label <= settings->ranges[i].last)
            return true;
    return settings->range_count == 0;
}

/* The last that `page-ranges` lets through. */
static size_t last_label(const struct settings *settings)
{
    size_t last = settings->range_count ? 0 : SIZE_MAX;
    for (size_t i = 0; i < settings->range_count; i++)
        last = settings->ranges[i].last > last ? settings->ranges[i].last : last;
    return last;
}

/* An application may ask for its copies both in its PostScript and as an option. It then means them once. */
static bool note_copies(struct job *job, const struct page *page, struct fault *fault)
{
    const unsigned asked = job->settings->copies, own = page->row_copies        ? page->row_copies
                                                        : page->copies == asked ? 1
                                                                                : page->copies;
    if ((uint64_t)own * asked > LIMIT_COPIES)
        return FAIL(fault, "its %u x %u copies are over the limit of %d; print them in parts", own, asked,
                    LIMIT_COPIES);
    unsigned *count = page->collate ? &job->rounds : &job->label_copies;
    *count = own > *count ? own : *count;
    return true;
}

static bool keep_label(struct job *job, struct composer *composer, struct fault *fault)
{
    const unsigned copies = job->label_copies ? job->label_copies : 1;
    job->label_copies = 0;
    job->labels++;
    job->printed += copies;
    struct raster label;
    if (!compose_finish(composer, &label, fault))
        return false;
    return job->checker || (job->log.faults && !job->settings->mark_errors) ||
           spool_add(&job->spool, &label, copies, fault);
}

/* What turns a document's pages into labels. */
struct stages {
    const struct compose_observer *observer;
    struct source *source;
    struct sheet *sheet;
    struct composer *composer;
    struct page page;
    struct page_view view;
    int cell; /* the next one of number-up; 0 if no label is begun */
};

static bool print_page(struct job *job, struct stages *stages, struct fault *fault)
{
    struct sheet_plan plan;
    if (!sheet_divide(stages->sheet, &stages->page, &plan, fault))
        return false;
    const struct sheet_settings *sheet = &job->settings->sheet;
    if (stages->page.laid_out && job->log.page == 1 && (sheet->columns || !rect_is_empty(sheet->box)))
        stages->observer->warning(stages->observer->context, NULL,
                                  "CropBox and SheetGrid have no effect on a text job");
    sheet_log(stages->observer, job->settings, &plan);
    for (const struct page_part *part = plan.parts; part < END_OF(plan.parts, plan.part_count); part++) {
        const struct page *page = page_view_of(&stages->view, &stages->page, part);
        if (!page)
            return FAIL_MEMORY(fault);
        /* Rows that share a label each take a cell for every copy. */
        const unsigned cells = job->settings->number_up > 1 && page->row_copies ? page->row_copies : 1;
        if (cells == 1 && !note_copies(job, page, fault))
            return false;
        for (unsigned i = 0; i < cells; i++) {
            if (!compose_page(stages->composer, page, part, stages->cell, fault))
                return false;
            stages->cell = (stages->cell + 1) % job->settings->number_up;
            if (stages->cell == 0 && !keep_label(job, stages->composer, fault))
                return false;
        }
    }
    return true;
}

static bool read_pages(struct job *job, struct stages *stages, struct fault *fault)
{
    const struct settings *settings = job->settings;
    for (job->log.page = 1;; job->log.page++) {
        const size_t group = (job->log.page - 1) / (size_t)settings->number_up + 1;
        const bool wanted = is_wanted(settings, group);
        page_clear(&stages->page);
        const enum source_step step = group > last_label(settings)
                                          ? SOURCE_END
                                          : stages->source->next(stages->source, wanted, &stages->page, fault);
        if (cancel_requested())
            return false;
        job->log.row = stages->page.row;
        job->log.row_in_file = stages->page.row_in_file;
        tell_progress(job, job->rows ? "rows" : "pages", (job->rows ? job->log.row : job->log.page) - 1,
                      job->rows ? job->rows : stages->source->page_count);
        if (step == SOURCE_END)
            return stages->cell == 0 || keep_label(job, stages->composer, fault);
        if (job->log.page > LIMIT_PAGES || job->labels > LIMIT_PAGES)
            return FAIL(fault, "the job is over the limit of %d pages or labels; print it in parts", LIMIT_PAGES);
        if (step == SOURCE_FAILED || (wanted && !print_page(job, stages, fault)))
            return FAIL(fault, "%s: %s", job_log_place(&job->log).text, fault->text);
    }
}

static struct source *open_source(struct job *job, const struct source_request *request, struct fault *fault)
{
    const struct merge_settings *merge = &job->settings->merge;
    struct source *source = NULL;
    if (merge_is_wanted(merge))
        source = merge_source_open(request, fault);
    else if (table_looks_packed(job->fd, job->size))
        fault_describe(
            fault, "the job is a ZIP archive, not text, PDF, PostScript, PNG, JPEG or raster; print a document as PDF, "
                   "and a spreadsheet's rows with -o template=NAME");
    else if (*merge->copies_from)
        fault_describe(fault, "copies-from names a column of a template's data; add -o template=NAME");
    else
        source = source_open(request, fault);
    job->rows = source ? source->row_count : 0;
    return source;
}

static bool read_document(struct job *job, struct fault *fault)
{
    const struct compose_observer log = job_log_observer(&job->log);
    struct tools tools;
    bool ok = tools_open(&tools, job->fd, job->size, job->settings, job->report, fault);
    struct stages stages = {.observer = job->checker ? job->checker : &log,
                            .sheet = sheet_new(job->settings, &tools.elements)};
    stages.composer = composer_new(job->settings, tools.request.typeface, &tools.elements, stages.observer);
    ok = ok && ((stages.sheet && stages.composer) || FAIL_MEMORY(fault));
    ok = ok && (stages.source = open_source(job, &tools.request, fault)) != NULL && read_pages(job, &stages, fault);
    tell_progress(job, "", 0, 0);
    /* The fonts go first, since some may lie in the source's memory. */
    tools_close(&tools);
    page_view_free(&stages.view);
    page_free(&stages.page);
    if (stages.source)
        stages.source->close(stages.source);
    composer_free(stages.composer);
    sheet_free(stages.sheet);
    if (!ok || job->labels)
        return ok;
    if (job->settings->sheet.columns && job->log.page > 1)
        return FAIL(fault, "SheetGrid finds only blank cells on the chosen pages, so there is nothing to print");
    if (job->log.page == 1)
        return FAIL(fault, "the job is empty: it has no page to print");
    return FAIL(fault, "page-ranges and page-set choose no label of this job, which has %zu page%s", job->log.page - 1,
                job->log.page == 2 ? "" : "s");
}

static bool accept_ready_made(struct job *job, const char *language, struct fault *fault)
{
    const char *own = job->settings->language;
    job->ready_made = true;
    if (strcmp(language, own) == 0) {
        if (*job->settings->ignored_by_printer_code)
            job_log_warning(
                &job->log, "the job is in the printer's language and passes unchanged, so these options have no effect",
                job->settings->ignored_by_printer_code);
        return true;
    }
    char name[sizeof job->settings->language] = "";
    for (size_t i = 0; language[i] && i + 1 < sizeof name; i++)
        name[i] = (char)(language[i] >= 'a' ? language[i] - 'a' + 'A' : language[i]);
    return FAIL(fault,
                "the job is ready-made %s, but this queue's printer language is %s; send it to a %s queue, or use -o "
                "raw if the printer does understand it",
                name, *own ? own : "another driver's", name);
}

bool job_read(struct job *job, const char *path)
{
    struct fault fault = {""};
    job->log = (struct job_log){.report = job->report, .mark_errors = job->settings->mark_errors};
    job->fd = io_open_job(path, &job->size, &fault);
    const bool merges = merge_is_wanted(&job->settings->merge);
    bool ok = job->fd >= 0 && (job->size > 0 || merges || FAIL(&fault, "the job is empty: there is nothing to print"));
    if (ok && *job->settings->size_note)
        report_say(job->report, REPORT_INFO, "%s", job->settings->size_note);
    if (ok && *job->settings->ignored)
        job_log_warning(&job->log, "this driver lacks these options, so they have no effect", job->settings->ignored);
    job->command = ok && job->size > 0 && source_is_cups_command(job->fd, job->size);
    if (job->command) {
        ok = source_check_cups_command(job->fd, job->size, &fault);
    } else if (ok) {
        const char *language = merges ? NULL : source_printer_language(job->fd, job->size);
        ok = language ? accept_ready_made(job, language, &fault) : read_document(job, &fault);
    }
    if (cancel_requested()) {
        report_say(job->report, REPORT_INFO, CANCELLED_TEXT);
        return false;
    }
    job->printed *= (size_t)job->settings->copies * (job->rounds ? job->rounds : 1);
    job_log_totals(&job->log);
    if (!ok)
        report_say(job->report, REPORT_ERROR, "%s", fault.text);
    return ok && (!job->log.faults || job->settings->mark_errors);
}

/* ---- Sending ---- */

bool job_send_labels(struct job *job, label_handler *handle, void *context, struct fault *fault)
{
    const struct settings *settings = job->settings;
    const bool collate = settings->collate && job->spool.count > 1;
    const unsigned rounds = (collate ? settings->copies : 1) * (job->rounds ? job->rounds : 1);
    for (unsigned round = 0; round < rounds; round++) {
        struct spool_cursor cursor = spool_start(&job->spool, settings->reverse);
        for (size_t i = 0; i < job->spool.count; i++) {
            struct raster label;
            unsigned copies;
            tell_progress(job, "labels", round * job->spool.count + i, rounds * job->spool.count);
            if (!cancel_check(fault))
                return false;
            if (!spool_next(&job->spool, &cursor, &label, &copies, fault) ||
                !handle(context, &label, copies * (collate ? 1 : settings->copies), fault))
                return false;
        }
    }
    tell_progress(job, "", 0, 0);
    return true;
}

bool job_send_ready_made(const struct job *job, int fd, struct fault *fault)
{
    for (unsigned copy = 0; copy < job->settings->copies; copy++) {
        /* We cannot tell where its bitmaps end, so a cancel waits for the end of the copy. */
        if (!cancel_check(fault))
            return false;
        if (!io_copy(job->fd, job->size, fd, fault))
            return false;
    }
    return true;
}

void job_free(struct job *job)
{
    if (job->fd >= 0)
        (void)close(job->fd);
    spool_free(&job->spool);
}
