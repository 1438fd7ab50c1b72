#include "pipeline/job.h"

#include "base/cancel.h"
#include "base/io.h"
#include "base/job_limits.h"
#include "pipeline/job_log.h"

#include <string.h>
#include <unistd.h>

enum {
    LEAST_SHARED_PAGES = 100, /* fewer do not repay the start of a helper */
    PAGES_PER_COMMIT = 8
};

/* ---- Reading ---- */

/* As in CUPS' own filters, `page-ranges` and `page-set` count labels, which matters with number-up. */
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

/* 0 if it is not known. */
static size_t last_page(const struct settings *settings, const struct source *source)
{
    const size_t label = last_label(settings), per_label = (size_t)settings->number_up;
    return label > source->page_count / per_label ? source->page_count : label * per_label;
}

/* An application may ask for its copies both in its PostScript and as an option. It then means them once. */
static bool note_copies(struct job *job, const struct page *page, struct fault *fault)
{
    const unsigned asked = job->settings->copies, own = page->copies == asked ? 1 : page->copies;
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
        return FAIL(fault, "page %zu: %s", job->page, fault->text);
    return job->checker || (job->faults && !job->settings->mark_errors) ||
           spool_add(&job->spool, &label, copies, fault);
}

static bool skip_to(struct job *job, struct source *source, size_t number, struct page *page, struct fault *fault)
{
    for (; job->page < number; job->page++)
        if (source->next(source, false, page, fault) == SOURCE_FAILED)
            return false;
    return true;
}

static bool collect_help(struct job *job, struct source *source, struct page *page, struct fault *fault)
{
    const struct report notes = job_log_of_helper(job);
    const size_t own = job->spool.count;
    size_t next = job->page;
    if (!helper_collect(&job->helper, &job->spool, &notes, &next, fault))
        return false;
    job->labels += job->spool.count - own;
    job->printed += job->spool.count - own;
    return skip_to(job, source, next, page, fault);
}

/* Between two labels. Gives the second half of what is left to a helper, and takes its labels on getting there. */
static bool share_work(struct job *job, struct source *source, struct page *page, struct fault *fault)
{
    const size_t per_label = (size_t)job->settings->number_up, last = last_page(job->settings, source);
    /* The job and its helper would no longer read the same file. */
    if (source->repaired != job->repaired) {
        if (job->helper.itself)
            helper_exit();
        helper_dismiss(&job->helper);
        job->repaired = source->repaired;
    }
    if (job->helper.itself) {
        if (job->page >= job->helper_page + PAGES_PER_COMMIT || job->page + per_label > last + 1) {
            helper_commit(&job->helper, &job->spool, job->page);
            job->helper_page = job->page;
        }
        return true;
    }
    if (job->helper.process && job->page == job->helper_page && !collect_help(job, source, page, fault))
        return false;
    if (job->checker || job->helper.process || job->page + LEAST_SHARED_PAGES > last ||
        !is_wanted(job->settings, (job->page - 1) / per_label + 1) || !helper_start(&job->helper, &job->spool))
        return true;
    job->helper_page = job->page + (last - job->page) / per_label / 2 * per_label;
    return !job->helper.itself || skip_to(job, source, job->helper_page, page, fault);
}

static bool read_pages(struct job *job, struct source *source, struct composer *composer, struct page *page,
                       struct fault *fault)
{
    const struct settings *settings = job->settings;
    const size_t per_label = (size_t)settings->number_up;
    bool label_open = false;
    for (job->page = 1;; job->page++) {
        if ((job->page - 1) % per_label == 0 && !share_work(job, source, page, fault))
            return false;
        const size_t label = (job->page - 1) / per_label + 1, cell = (job->page - 1) % per_label;
        const bool wanted = is_wanted(settings, label);
        page_clear(page);
        const enum source_step step =
            label > last_label(settings) ? SOURCE_END : source->next(source, wanted, page, fault);
        if (cancel_requested())
            return false;
        if (step == SOURCE_END)
            return !label_open || keep_label(job, composer, fault);
        if (job->page > LIMIT_PAGES)
            return FAIL(fault, "the job is over the limit of %d pages; print it in parts", LIMIT_PAGES);
        if (step == SOURCE_FAILED ||
            (wanted && !(note_copies(job, page, fault) && compose_page(composer, page, (int)cell, fault))))
            return FAIL(fault, "page %zu: %s", job->page, fault->text);
        label_open = wanted && cell + 1 < per_label;
        if (wanted && !label_open && !keep_label(job, composer, fault))
            return false;
    }
}

static bool read_document(struct job *job, struct fault *fault)
{
    const struct compose_observer log = job_log_observer(job);
    const struct report report = job_log_of_reader(job);
    const struct source_request request = {.fd = job->fd,
                                           .size = job->size,
                                           .settings = job->settings,
                                           .frame = fit_text_frame(job->settings),
                                           .typeface = typeface_new(),
                                           .report = &report};
    struct composer *composer = composer_new(job->settings, request.typeface, job->checker ? job->checker : &log);
    struct source *source = NULL;
    struct page page = {0};
    bool ok = (request.typeface && composer) || FAIL_MEMORY(fault);
    ok = ok && (source = source_open(&request, fault)) != NULL && read_pages(job, source, composer, &page, fault);
    if (job->helper.itself)
        helper_exit();
    helper_dismiss(&job->helper);
    page_free(&page);
    if (source)
        source->close(source);
    composer_free(composer);
    typeface_free(request.typeface);

    if (!ok || job->labels)
        return ok;
    if (job->page == 1)
        return FAIL(fault, "the job is empty: it has no page to print");
    return FAIL(fault, "page-ranges and page-set choose no label of this job, which has %zu page%s", job->page - 1,
                job->page == 2 ? "" : "s");
}

static bool accept_ready_made(struct job *job, const char *language, struct fault *fault)
{
    const char *own = job->settings->language;
    job->ready_made = true;
    if (strcmp(language, own) == 0) {
        if (*job->settings->ignored_by_printer_code)
            job_log_warning(
                job, "the job is in the printer's language and passes unchanged, so these options have no effect",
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
    job->fd = io_open_job(path, &job->size, &fault);
    bool ok = job->fd >= 0 && (job->size > 0 || FAIL(&fault, "the job is empty: there is nothing to print"));
    if (ok && *job->settings->ignored)
        job_log_warning(job, "this driver lacks these options, so they have no effect", job->settings->ignored);
    job->command = ok && source_is_cups_command(job->fd, job->size);
    if (job->command) {
        ok = source_check_cups_command(job->fd, job->size, &fault);
    } else if (ok) {
        const char *language = source_printer_language(job->fd, job->size);
        ok = language ? accept_ready_made(job, language, &fault) : read_document(job, &fault);
    }
    if (cancel_requested()) {
        report_say(job->report, REPORT_INFO, CANCELLED_TEXT);
        return false;
    }
    job->printed *= (size_t)job->settings->copies * (job->rounds ? job->rounds : 1);
    job_log_totals(job);
    if (!ok)
        report_say(job->report, REPORT_ERROR, "%s", fault.text);
    return ok && (!job->faults || job->settings->mark_errors);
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
            if (!cancel_check(fault))
                return false;
            if (!spool_next(&job->spool, &cursor, &label, &copies, fault) ||
                !handle(context, &label, copies * (collate ? 1 : settings->copies), fault))
                return false;
        }
    }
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
