/*
 * MuPDF interprets the page and calls our recording device for everything that it paints. A device is told nothing of
 * ActualText or of a font's dictionary, so a few of the interpreter's operators are hooked to note those as well.
 */
#include "job/pdf/content.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_STRINGS = 16 << 20, LEFT_QUOTE = 0x2018, RIGHT_QUOTE = 0x2019, MINUS = 0x2212 };

static const char usage[] = "Print"; /* chooses the optional content and the annotations that are shown */

static struct content *hooked_content(fz_context *context)
{
    return ((struct mupdf *)fz_user_context(context))->reader;
}

static struct remark *add_remark(fz_context *context, struct content *content, struct remarks *list, const char *text)
{
    list->items = mupdf_reserve(context, list->items, &list->capacity, list->count + 1, sizeof *list->items);
    struct remark *remark = &list->items[list->count++];
    *remark = (struct remark){.text = content->strings.length};
    const size_t length = strnlen(text, LONGEST_STRINGS);
    if (content->strings.length + length >= LONGEST_STRINGS)
        mupdf_refuse(context, "the page is over the limit of %d MiB of replacement text and field values; simplify it",
                     LONGEST_STRINGS >> 20);
    buffer_add(&content->strings, text, length + 1);
    if (content->strings.failed)
        mupdf_refuse(context, "out of memory");
    return remark;
}

/* ET hands over the glyphs so far, and leaves the text position alone. */
static size_t flush_text(fz_context *context, const struct content *content)
{
    content->unhooked.op_ET(context, content->processor);
    return content->drawing.step_count;
}

static void begin_marked(fz_context *context, pdf_processor *processor FZ_UNUSED, const char *tag FZ_UNUSED)
{
    hooked_content(context)->depth++;
}

static void begin_marked_with(fz_context *context, pdf_processor *processor FZ_UNUSED, const char *tag FZ_UNUSED,
                              pdf_obj *name FZ_UNUSED, pdf_obj *properties)
{
    struct content *content = hooked_content(context);
    pdf_obj *text = pdf_dict_get(context, properties, PDF_NAME(ActualText));
    content->depth++;
    if (content->actual_text_depth > 0 || !pdf_is_string(context, text))
        return;
    const size_t first = flush_text(context, content);
    add_remark(context, content, &content->actual_texts, pdf_to_text_string(context, text))->first_step = first;
    content->actual_text_depth = content->depth;
}

static void end_marked(fz_context *context, pdf_processor *processor FZ_UNUSED)
{
    struct content *content = hooked_content(context);
    if (content->depth == 0)
        return;
    if (content->depth-- == content->actual_text_depth) {
        content->actual_texts.items[content->actual_texts.count - 1].end_step = flush_text(context, content);
        content->actual_text_depth = 0;
    }
}

static bool font_set_has(const struct font_set *set, const fz_font *font)
{
    for (size_t i = 0; i < set->count; i++)
        if (set->fonts[i] == font)
            return true;
    return false;
}

static void font_set_add(struct font_set *set, const fz_font *font)
{
    if (set->count < MOST_NOTED_FONTS && !font_set_has(set, font))
        set->fonts[set->count++] = font;
}

bool content_font_is_unmapped(const struct content *content, const fz_font *font)
{
    return content->unmapped.count == MOST_NOTED_FONTS || font_set_has(&content->unmapped, font);
}

uint32_t content_typed_character(const struct content *content, const fz_font *font, uint32_t shown)
{
    if (shown == MINUS && font_set_has(&content->with_minus, font))
        return '-';
    if ((shown == RIGHT_QUOTE || shown == LEFT_QUOTE) && font_set_has(&content->with_quotes, font))
        return shown == RIGHT_QUOTE ? '\'' : '`';
    return shown;
}

/* The character that a code stands for, or 0. */
static int character_of_code(const pdf_font_desc *font, unsigned code)
{
    const int mapped = font->to_unicode ? pdf_lookup_cmap(font->to_unicode, code) : -1;
    const int known = mapped > 0 ? mapped : code < font->cid_to_ucs_len ? font->cid_to_ucs[code] : 0;
    return known == FZ_REPLACEMENT_CHARACTER ? 0 : known;
}

/* A subset font may give any code to any character, so the codes mean something only if the digits have their own. */
static void note_encoding(struct content *content, const pdf_font_desc *font)
{
    const bool minus = character_of_code(font, '-') == MINUS;
    const bool quotes = (minus || content->from_postscript) &&
                        (character_of_code(font, '\'') == RIGHT_QUOTE || character_of_code(font, '`') == LEFT_QUOTE);
    for (unsigned code = '0'; (minus || quotes) && code <= '9'; code++)
        if (character_of_code(font, code) != 0 && character_of_code(font, code) != (int)code)
            return;
    if (minus)
        font_set_add(&content->with_minus, font->font);
    if (quotes)
        font_set_add(&content->with_quotes, font->font);
}

static void set_font(fz_context *context, pdf_processor *processor, const char *name, pdf_font_desc *font, float size)
{
    struct content *content = hooked_content(context);
    content->unhooked.op_Tf(context, processor, name, font, size);
    /* For a font whose object is lost, MuPDF silently takes a nameless one of its own. */
    if (!font->is_embedded && !font->font->t3procs && !fz_font_name(context, font->font)[0])
        content->missing_font = font->font;
    const bool own_encoding = font->font->t3procs || (font->is_embedded && !(font->flags & PDF_FD_NONSYMBOLIC));
    if (own_encoding && !font->to_unicode)
        font_set_add(&content->unmapped, font->font);
    note_encoding(content, font);
    content->has_type3 |= font->font->t3procs != NULL;
}

static void run_contents(fz_context *context, struct content *content, pdf_obj *object, fz_matrix matrix)
{
    fz_cookie *cookie = &content->drawing.mupdf->cookie;
    pdf_document *document = content->document;
    pdf_obj *resources = pdf_dict_get_inheritable(context, object, PDF_NAME(Resources));
    pdf_obj *streams = pdf_dict_get(context, object, PDF_NAME(Contents));
    content->colorspaces = fz_new_default_colorspaces(context);
#if MUPDF_SINCE(26)
    pdf_processor *processor = pdf_new_run_processor(context, document, content->device, matrix, -1, usage, NULL,
                                                     content->colorspaces, cookie, NULL, NULL);
#elif MUPDF_SINCE(22)
    pdf_processor *processor = pdf_new_run_processor(context, document, content->device, matrix, -1, usage, NULL,
                                                     content->colorspaces, cookie);
#else
    pdf_processor *processor =
        pdf_new_run_processor(context, content->device, matrix, usage, NULL, content->colorspaces, cookie);
#endif
    content->processor = processor;
    content->unhooked = *processor;
    processor->op_BMC = begin_marked;
    processor->op_BDC = begin_marked_with;
    processor->op_EMC = end_marked;
    processor->op_Tf = set_font;
    /* An empty array is a blank page, but MuPDF would complain of it. */
    if (!pdf_is_array(context, streams) || pdf_array_len(context, streams) > 0)
#if MUPDF_SINCE(22)
        pdf_process_contents(context, processor, document, resources, streams, cookie, NULL);
#else
        pdf_process_contents(context, processor, document, resources, streams, cookie);
#endif
    pdf_close_processor(context, processor);
}

static void check_fonts(fz_context *context, const struct content *content)
{
    for (size_t i = 0; i < content->drawing.step_count && content->missing_font; i++) {
        const fz_text *text = content->drawing.steps[i].text;
        for (const fz_text_span *span = text ? text->head : NULL; span; span = span->next)
            if (span->font == content->missing_font)
                mupdf_damaged(context, "a font is missing");
    }
}

/* Loading a page costs a search of the page tree, and a link draws nothing. */
static bool has_annotations(fz_context *context, pdf_obj *object)
{
    pdf_obj *list = pdf_dict_get(context, object, PDF_NAME(Annots));
    for (int i = 0; i < pdf_array_len(context, list); i++) {
        pdf_obj *annotation = pdf_array_get(context, list, i);
        if (!pdf_name_eq(context, pdf_dict_get(context, annotation, PDF_NAME(Subtype)), PDF_NAME(Link)))
            return true;
    }
    return false;
}

static void run_annotations(fz_context *context, struct content *content, int index)
{
    fz_cookie *cookie = &content->drawing.mupdf->cookie;
    pdf_page *page = content->annotated = pdf_load_page(context, content->document, index);
    /* A program that fills in a form may leave the old appearances, and ask the viewer for new ones. */
    const bool stale = pdf_to_bool(
        context, pdf_dict_getp(context, pdf_trailer(context, content->document), "Root/AcroForm/NeedAppearances"));
    for (pdf_annot *field = pdf_first_widget(context, page); field; field = pdf_next_widget(context, field)) {
        if (pdf_widget_type(context, field) != PDF_WIDGET_TYPE_TEXT)
            continue;
        if (stale) {
            pdf_dict_del(context, pdf_annot_obj(context, field), PDF_NAME(AP));
            pdf_annot_request_resynthesis(context, field);
        }
        const fz_rect box = pdf_bound_widget(context, field);
        add_remark(context, content, &content->fields, pdf_annot_field_value(context, field))->box = box;
    }
    pdf_update_page(context, page);
    pdf_run_page_annots_with_usage(context, page, content->device, fz_identity, usage, cookie);
    content->field_steps = content->drawing.step_count;
    pdf_run_page_widgets_with_usage(context, page, content->device, fz_identity, usage, cookie);
}

static void read_once(fz_context *context, struct content *content, pdf_document *document, pdf_obj *object, int index,
                      struct page *page, bool isolated)
{
    content_release(content);
    content->drawing.mupdf->reader = content;
    content->document = document;
    content->actual_texts.count = content->fields.count = content->strings.length = 0;
    content->unmapped.count = content->with_minus.count = content->with_quotes.count = 0;
    content->depth = content->actual_text_depth = 0;
    content->missing_font = NULL;
    content->has_type3 = false;

    fz_rect box;
    fz_matrix matrix;
    pdf_page_obj_transform(context, object, &box, &matrix);
    box = fz_transform_rect(box, matrix);
    drawing_begin(context, &content->drawing, page, box.x1 - box.x0, box.y1 - box.y0);
    content->device = drawing_recorder(context, &content->drawing);
    if (isolated)
        fz_begin_group(context, content->device, content->drawing.scope.clip, NULL, 1, 0, FZ_BLEND_NORMAL, 1);
    run_contents(context, content, object, matrix);
    check_fonts(context, content);
    /* The interpreter does not count the errors in the procedures of Type 3 glyphs. */
    if (content->has_type3)
        mupdf_expect_no_error(context);
    if (has_annotations(context, object))
        run_annotations(context, content, index);
    if (isolated)
        fz_end_group(context, content->device);
    fz_close_device(context, content->device);
}

/*
 * A page is an isolated transparency group (ISO 32000-1, 11.4.7), so paint blends with other paint but not with the
 * paper. A group is slow to paint and matters only to blend modes, so a page is read again if it turns out to have any.
 */
void content_read(fz_context *context, struct content *content, pdf_document *document, pdf_obj *object, int index,
                  struct page *page)
{
    read_once(context, content, document, object, index, page, false);
    if (content->drawing.blends)
        read_once(context, content, document, object, index, page, true);
}

void content_release(struct content *content)
{
    fz_context *context = content->drawing.mupdf->context;
    pdf_drop_processor(context, content->processor);
    fz_drop_device(context, content->device);
    fz_drop_default_colorspaces(context, content->colorspaces);
    if (content->annotated)
        fz_drop_page(context, &content->annotated->super);
    content->processor = NULL;
    content->device = NULL;
    content->colorspaces = NULL;
    content->annotated = NULL;
}

void content_free(struct content *content)
{
    drawing_free(&content->drawing);
    free(content->actual_texts.items);
    free(content->fields.items);
    buffer_free(&content->strings);
}
