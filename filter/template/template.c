#include "template/template.h"

#include "job/data/table.h"
#include "job/text/decode.h"
#include "template/expression.h"

#include <stdlib.h>
#include <string.h>

static void list_fields(struct template *template, const char *text, size_t length)
{
    for (struct field_span span = {0, 0}; field_find(text, length, span.end, &span);)
        buffer_add(&template->fields, &(struct slice){text + span.start, span.end - span.start}, sizeof(struct slice));
}

/* A form feed ends a label, and any directive that is still open. */
static void list_directives(struct template *template, bool wanted)
{
    const char *text = (const char *)template->text.bytes;
    size_t listed = 0;
    for (size_t start = 0, end; wanted && start < template->text.length; start = end + 1) {
        const char *feed = memchr(text + start, '\f', template->text.length - start);
        end = feed ? (size_t)(feed - text) : template->text.length;
        for (struct directive_span span = {start, start}; directive_find_in_template(text, end, span.end, &span);
             listed = span.end) {
            buffer_add(&template->directives, &span, sizeof span);
            list_fields(template, text + listed, span.start - listed);
            list_fields(template, text + span.start, span.end - span.start);
        }
    }
    list_fields(template, text + listed, template->text.length - listed);
}

static bool read_text(struct template *template, const struct source_request *request, struct fault *fault)
{
    if (request->size > 0 && source_printer_language(request->fd, request->size))
        return FAIL(fault, "it is in a printer's own language, which passes unchanged and can have no fields; use a "
                           "text file or a PDF");
    if (table_looks_packed(request->fd, request->size))
        return FAIL(fault, "it is a word processor's or a spreadsheet's own file; export it as PDF");
    if (request->size > LIMIT_TEMPLATE_TEXT_BYTES)
        return FAIL(fault,
                    "its text is over the limit of %d KiB; a template holds one label, and the data has the rest",
                    LIMIT_TEMPLATE_TEXT_BYTES >> 10);
    /* charset= is for the job's file, which is the data unless the job is its own template. */
    const struct settings *settings = request->settings;
    const char *charset = settings->merge.is_own_template ? settings->text.charset : "";
    struct decoder *decoder = decoder_open(request->fd, request->size, charset, request->report, fault);
    bool good = decoder;
    while (good && !decoder_at_end(decoder))
        good = decoder_read(decoder, &template->text, fault);
    decoder_close(decoder);
    buffer_add_byte(&template->text, '\n');
    if (!good || template->text.failed)
        return good && FAIL_MEMORY(fault);
    list_directives(template, settings->directives);
    return slice_trim((struct slice){(const char *)template->text.bytes, template->text.length}).length ||
           FAIL(fault, "it is empty");
}

static void list_page_fields(struct template *template, const struct blanks *blanks)
{
    const struct blank_directive *directives = (const void *)blanks->directives.bytes;
    const struct blank_piece *pieces = (const void *)blanks->pieces.bytes;
    for (size_t i = 0; i < BLANKS_COUNT(blanks->directives, *directives); i++)
        list_fields(template, blank_characters(blanks, directives[i].text), directives[i].text.length);
    for (size_t i = 0; i < BLANKS_COUNT(blanks->pieces, *pieces); i++)
        if (pieces[i].is_field)
            list_fields(template, blank_characters(blanks, pieces[i].text), pieces[i].text.length);
}

static bool read_page(struct template *template, const struct source_request *request, struct fault *fault)
{
    struct template_page *page = calloc(1, sizeof *page);
    if (!page)
        return FAIL_MEMORY(fault);
    template->pages[template->page_count++] = page;
    page->request = *request;
    page->request.blanks = &page->blanks;
    page->source = source_open(&page->request, fault);
    if (!page->source)
        return false;
    if (page->source->page_count > LIMIT_TEMPLATE_PAGES)
        return FAIL(fault, "it is over the limit of %d pages; a template holds the labels of one row",
                    LIMIT_TEMPLATE_PAGES);
    for (size_t number = 1; number <= template->page_count; number++) {
        const enum source_step step =
            page->source->next(page->source, number == template->page_count, &page->kept.page, fault);
        if (step != SOURCE_PAGE)
            return step == SOURCE_END ? FAIL(fault, "it has no page")
                                      : FAIL(fault, "page %zu: %s", number, fault->text);
    }
    list_page_fields(template, &page->blanks);
    return !page->blanks.lines.length || page->kept.page.mark_count <= LIMIT_TEMPLATE_MARKS ||
           FAIL(fault, "page %zu is over the limit of %d glyphs and shapes; simplify it, or make its artwork a picture",
                template->page_count, LIMIT_TEMPLATE_MARKS);
}

bool template_read(struct template *template, const struct source_request *request, struct fault *fault)
{
    if (!source_find_format(request->fd, request->size, &template->format, fault))
        return false;
    if (template->format == FORMAT_OF_RASTER)
        return FAIL(fault, "it is a raster, which has no text to hold fields; use a text file or a PDF");
    bool good = (template->format == FORMAT_OF_TEXT ? read_text : read_page)(template, request, fault);
    while (good && template->page_count && template->page_count < template->pages[0]->source->page_count)
        good = read_page(template, request, fault);
    if (good && template->fields.length / sizeof(struct slice) > LIMIT_TEMPLATE_FIELDS)
        return FAIL(fault, "it is over the limit of %d fields; use fewer", LIMIT_TEMPLATE_FIELDS);
    return good && (!(template->fields.failed || template->directives.failed) || FAIL_MEMORY(fault));
}

void template_free(struct template *template)
{
    for (size_t i = 0; i < template->page_count; i++) {
        struct template_page *page = template->pages[i];
        kept_page_free(&page->kept);
        blanks_free(&page->blanks);
        if (page->source)
            page->source->close(page->source);
        free(page);
    }
    buffer_free(&template->text);
    buffer_free(&template->directives);
    buffer_free(&template->fields);
}

static void add_name(struct buffer *names, struct slice name)
{
    const struct slice *known = (const void *)names->bytes;
    for (size_t i = 0; i < names->length / sizeof name; i++)
        if (names_match(known[i], name))
            return;
    buffer_add(names, &name, sizeof name);
}

bool template_columns(const struct template *template, struct buffer *names, bool *uses_serial, struct fault *fault)
{
    const struct slice *fields = (const void *)template->fields.bytes;
    *uses_serial = false;
    for (size_t i = 0; i < template->fields.length / sizeof *fields; i++) {
        struct expression expression;
        if (!expression_parse(fields[i], &expression, fault))
            return FAIL(fault, "the template's field %.*s: %s", slice_shown(fields[i]), fields[i].text, fault->text);
        *uses_serial |= expression.origin == FROM_SERIAL;
        if (expression.origin == FROM_COLUMN)
            add_name(names, expression_has(&expression, FILTER_DATE) ? expression.base : expression.name);
    }
    return !names->failed || FAIL_MEMORY(fault);
}

static void add_listed(struct filled_text *filled, const char *text, size_t length)
{
    const struct directive_span span = {filled->text.length, filled->text.length + length};
    buffer_add(&filled->spans, &span, sizeof span);
    buffer_add(&filled->text, text, length);
}

/* A field that fails is listed like a directive, so that it is told and marked in its place. */
static void add_ordinary_text(struct filled_text *filled, const char *text, size_t length)
{
    size_t at = 0;
    for (struct field_span span; filled->text.length <= LIMIT_FILLED_BYTES && field_find(text, length, at, &span);
         at = span.end) {
        struct field_value value;
        struct fault unread;
        buffer_add(&filled->text, text + at, span.start - at);
        if (!filled->filler->value(filled->filler->context, text + span.start, span.end - span.start, FIELD_IN_WORDS,
                                   &value, &unread)) {
            add_listed(filled, text + span.start, span.end - span.start);
            continue;
        }
        for (size_t i = 0; i < value.length; i++)
            buffer_add_byte(&filled->text, (uint8_t)(value.text[i] == '\f' ? ' ' : value.text[i]));
    }
    buffer_add(&filled->text, text + at, length - at);
}

bool template_fill_text(const struct template *template, const struct filler *filler, struct filled_text *filled,
                        struct fault *fault)
{
    const char *text = (const char *)template->text.bytes;
    const struct directive_span *directives = (const void *)template->directives.bytes;
    size_t at = 0;
    filled->text.length = filled->spans.length = 0;
    filled->filler = filler;
    for (size_t i = 0; i < template->directives.length / sizeof *directives; at = directives[i++].end) {
        add_ordinary_text(filled, text + at, directives[i].start - at);
        add_listed(filled, text + directives[i].start, directives[i].end - directives[i].start);
    }
    add_ordinary_text(filled, text + at, template->text.length - at);
    if (filled->text.failed || filled->spans.failed)
        return FAIL_MEMORY(fault);
    return filled->text.length <= LIMIT_FILLED_BYTES ||
           FAIL(fault, "with its values the template is over the limit of %d KiB", LIMIT_FILLED_BYTES >> 10);
}
