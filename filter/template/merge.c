#include "template/merge.h"

#include "base/io.h"
#include "template/filled_page.h"
#include "template/store.h"
#include "template/values.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct merge {
    struct source source;
    const struct source_request *request;
    const struct merge_settings *settings;
    struct source_request template_request;
    struct template template;
    struct table table;
    bool has_data;
    size_t copies_column;
    struct values values;
    struct filler filler;

    struct page_filling *fillings[LIMIT_TEMPLATE_PAGES];
    struct source *text_source;
    struct filled_text text;
    size_t forms; /* the labels that a text template means to make of a row */
    bool warned_of_length;

    bool in_row;
    size_t page; /* those that the row in hand has given */
    unsigned copies;
};

/* ---- Rows ---- */

static bool read_copies(const struct merge *merge, unsigned *copies, struct fault *fault)
{
    const struct cell *cell = &merge->table.cells[merge->copies_column];
    const struct slice name = table_name(&merge->table, merge->copies_column), shown = cell->shown;
    const struct column column = {.name = "", .may_have_decimal_commas = true};
    struct decimal number;
    if (cell->kind == CELL_BAD)
        return FAIL(fault, "column '%.*s' %.*s", slice_shown(name), name.text, (int)shown.length, shown.text);
    if (!cell_as_number(cell, &column, &number, fault) || number.negative || decimal_places(&number) > 0 ||
        decimal_value(&number) > LIMIT_COPIES)
        return FAIL(
            fault,
            "column '%.*s' has '%.*s', and copies-from takes a whole number from 0 to %d; write 0 to skip the row",
            slice_shown(name), name.text, slice_shown(shown), shown.text, LIMIT_COPIES);
    *copies = (unsigned)decimal_value(&number);
    return true;
}

static bool take_row(struct merge *merge, struct fault *fault)
{
    merge->values.row++;
    merge->copies = 1;
    return !merge->has_data || (table_next(&merge->table, fault) &&
                                (merge->copies_column == NO_COLUMN || read_copies(merge, &merge->copies, fault)));
}

/* A row that is skipped takes no serial number, so that those which are printed have no gaps. */
static enum source_step start_row(struct merge *merge, struct fault *fault)
{
    struct values *values = &merge->values;
    const bool is_first = values->row == 0;
    do {
        if (values->row == values->row_count)
            return is_first && !FAIL(fault, "copies-from gives 0 for every row, so there is nothing to print")
                       ? SOURCE_FAILED
                       : SOURCE_END;
        if (!take_row(merge, fault))
            return SOURCE_FAILED;
    } while (merge->copies == 0);
    values->serial_index += !is_first;
    if (values->serial.count && values->serial_index == values->serial.count) {
        fault_describe(fault,
                       "serial=%s has run out, since the data has more rows; raise its end, or leave the end out",
                       merge->settings->serial);
        return SOURCE_FAILED;
    }
    if (merge->text_source && !template_fill_text(&merge->template, &merge->filler, &merge->text, fault))
        return SOURCE_FAILED;
    if (merge->text_source)
        filled_text_source_load(merge->text_source, &merge->text);
    merge->page = 0;
    merge->in_row = true;
    return SOURCE_PAGE;
}

static enum source_step next_of_row(struct merge *merge, bool wanted, struct page *page, struct fault *fault)
{
    if (!merge->text_source) {
        if (merge->page == merge->template.page_count)
            return SOURCE_END;
        return !wanted || page_filling_fill(merge->fillings[merge->page], page, fault) ? SOURCE_PAGE : SOURCE_FAILED;
    }
    const enum source_step step = merge->text_source->next(merge->text_source, wanted, page, fault);
    if (step == SOURCE_PAGE && merge->page == merge->forms && !merge->warned_of_length) {
        merge->warned_of_length = true;
        report_say(merge->request->report, REPORT_WARNING,
                   "row %zu is too long for its label, and runs on to the next; choose a larger label, or give the "
                   "values smaller boxes in text directives",
                   merge->values.row);
    }
    return step;
}

static enum source_step next_page(struct source *source, bool wanted, struct page *page, struct fault *fault)
{
    struct merge *merge = (struct merge *)source;
    enum source_step step = merge->in_row ? next_of_row(merge, wanted, page, fault) : SOURCE_END;
    if (step == SOURCE_END) {
        merge->in_row = false;
        step = start_row(merge, fault);
        step = step == SOURCE_PAGE ? next_of_row(merge, wanted, page, fault) : step;
    }
    merge->page++;
    page->row = merge->values.row;
    page->row_in_file = merge->table.row_in_file;
    page->row_copies = merge->copies;
    return step;
}

/* ---- Opening ---- */

static bool open_template(struct merge *merge, struct fault *fault)
{
    const struct merge_settings *settings = merge->settings;
    struct source_request *request = &merge->template_request;
    if (!settings->is_own_template)
        request->fd = settings->template_path ? io_open_job(settings->template_path, &request->size, fault)
                                              : store_open(settings->template_name, "template", &request->size, fault);
    return request->fd >= 0 &&
           (template_read(&merge->template, request, fault) || FAIL(fault, "the template: %s", fault->text));
}

/* lp needs a file, so a template that takes no data is printed with a blank line. */
static bool find_data(struct merge *merge, struct fault *fault)
{
    char start[8];
    const struct source_request *request = merge->request;
    const size_t size = request->size < (off_t)sizeof start ? (size_t)request->size : sizeof start;
    if (merge->settings->is_own_template || size == 0)
        return true;
    if (!io_read_at(request->fd, start, size, 0, fault))
        return false;
    merge->has_data = size == sizeof start || slice_trim((struct slice){start, size}).length > 0;
    return true;
}

static bool open_data(struct merge *merge, struct fault *fault)
{
    const struct source_request *request = merge->request;
    const struct slice copies = {merge->settings->copies_from, strlen(merge->settings->copies_from)};
    struct buffer names = {0};
    bool uses_serial;
    bool good = template_columns(&merge->template, &names, &uses_serial, fault) && find_data(merge, fault);
    if (copies.length)
        buffer_add(&names, &copies, sizeof copies);
    if (uses_serial && !*merge->settings->serial)
        buffer_add(&names, &(struct slice){"serial", 6}, sizeof copies);
    const struct table_request data = {request->fd,
                                       request->size,
                                       merge->settings,
                                       request->settings->text.charset,
                                       (const void *)names.bytes,
                                       names.length / sizeof copies,
                                       request->report};
    good =
        good && (!names.failed || FAIL_MEMORY(fault)) && (!merge->has_data || table_open(&merge->table, &data, fault));
    buffer_free(&names);
    if (good && copies.length && !merge->has_data)
        return FAIL(fault, "copies-from names a column, but there is no data; give the template a data file");
    if (!good || (copies.length && !table_find(&merge->table, copies, &merge->copies_column, fault)))
        return false;
    char columns[320];
    table_list_names(&merge->table, columns, sizeof columns);
    return !copies.length || merge->copies_column != NO_COLUMN ||
           FAIL(fault, "copies-from: the data has no column '%.60s'; its columns are: %s", copies.text, columns);
}

static bool count_rows(struct merge *merge, struct fault *fault)
{
    struct values *values = &merge->values;
    const char *serial = merge->settings->serial;
    if (*serial && !serial_parse(serial, &values->serial, fault))
        return false;
    if (!merge->has_data && values->serial.count > LIMIT_ROWS)
        return FAIL(fault, "serial=%s is over the limit of %d rows; print it in parts", serial, LIMIT_ROWS);
    values->row_count = merge->has_data        ? merge->table.row_count
                        : values->serial.count ? (size_t)values->serial.count
                                               : 1;
    if (!values_prepare(values, (const void *)merge->template.fields.bytes,
                        merge->template.fields.length / sizeof(struct slice), fault))
        return false;
    if (*serial && !values->uses_serial)
        return FAIL(fault, "the template has no field {{serial}}, so its labels would lack their numbers; add it, or "
                           "leave out serial=");
    if (merge->has_data && merge->template.fields.length == 0)
        report_say(merge->request->report, REPORT_WARNING,
                   "the template has no {{field}}, so every row makes the same label");
    return values->row_count > 0 || FAIL(fault, "the data has no rows below its header, so there is nothing to print");
}

static bool prepare_pages(struct merge *merge, struct fault *fault)
{
    const struct template *template = &merge->template;
    for (size_t i = 0; i < template->page_count; i++)
        if (!(merge->fillings[i] = page_filling_new(template->pages[i], &merge->filler, fault)))
            return FAIL(fault, "the template: page %zu: %s", i + 1, fault->text);
    const struct slice text = slice_trim((struct slice){(const char *)template->text.bytes, template->text.length});
    merge->forms = 1;
    for (size_t i = 0; i < text.length; i++)
        merge->forms += text.text[i] == '\f';
    merge->source.row_count = merge->values.row_count;
    return template->page_count ||
           (merge->text_source = filled_text_source_open(&merge->template_request, fault)) != NULL;
}

static void close_merge(struct source *source)
{
    struct merge *merge = (struct merge *)source;
    for (size_t i = 0; i < merge->template.page_count; i++)
        page_filling_free(merge->fillings[i]);
    if (merge->text_source)
        merge->text_source->close(merge->text_source);
    buffer_free(&merge->text.text);
    buffer_free(&merge->text.spans);
    values_free(&merge->values);
    table_close(&merge->table);
    template_free(&merge->template);
    if (!merge->settings->is_own_template && merge->template_request.fd >= 0)
        (void)close(merge->template_request.fd);
    free(merge);
}

struct source *merge_source_open(const struct source_request *request, struct fault *fault)
{
    struct merge *merge = malloc(sizeof *merge);
    if (!merge) {
        (void)FAIL_MEMORY(fault);
        return NULL;
    }
    *merge = (struct merge){.source = {.next = next_page, .close = close_merge},
                            .request = request,
                            .settings = &request->settings->merge,
                            .template_request = *request,
                            .copies_column = NO_COLUMN,
                            .values = {.settings = &request->settings->merge, .table = &merge->table},
                            .filler = values_filler(&merge->values)};
    if (open_template(merge, fault) && open_data(merge, fault) && count_rows(merge, fault) &&
        prepare_pages(merge, fault))
        return &merge->source;
    close_merge(&merge->source);
    return NULL;
}
