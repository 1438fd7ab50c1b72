/* Text jobs. A form is the text between two form feeds: it starts a label, and runs on to more if it must. */
#include "job/text/flow.h"

#include "base/job_limits.h"
#include "job/text/decode.h"

#include <math.h>
#include <mupdf/ucdn.h>
#include <stdlib.h>
#include <string.h>

/* Only a window of the text is in memory. It reaches so far ahead that any directive on this label lies in it. */
enum { WINDOW_AHEAD = 4 * LIMIT_DIRECTIVE_BYTES, LONGEST_DIRECTIVE = LIMIT_DIRECTIVE_BYTES + 1 };

struct text_source {
    struct source source;
    const struct source_request *request;
    struct decoder *decoder; /* NULL in a template, whose `window` is borrowed */
    struct flow flow;

    struct buffer window;
    size_t at;
    size_t ink_end; /* after the last character of the window that is not blank */
    /* What is known of the form at `at`. Finding it anew for every label would be quadratic. */
    bool form_known;
    size_t form_end, form_ink_end;
    struct directive_span next;

    bool started, in_form; /* a label has been made: of the job, and of this form */
    bool warned_missing, warned_direction, warned_cut;
};

/* The end of the text from `start` to `end` without the white space, controls and byte-order marks that it ends in. */
static size_t ink_end(const uint8_t *text, size_t start, size_t end)
{
    while (end > start) {
        if (text[end - 1] <= ' ')
            end--;
        else if (end - start >= 2 && memcmp(text + end - 2, "\xC2\xA0", 2) == 0)
            end -= 2;
        else if (end - start >= 3 && memcmp(text + end - 3, "\xEF\xBB\xBF", 3) == 0)
            end -= 3;
        else
            break;
    }
    return end;
}

static bool is_all_read(const struct text_source *text)
{
    return !text->decoder || decoder_at_end(text->decoder);
}

static bool fill_window(struct text_source *text, struct fault *fault)
{
    struct buffer *window = &text->window;
    if (is_all_read(text) || (text->ink_end > text->at && window->length - text->at >= WINDOW_AHEAD))
        return true;
    if (text->at)
        memmove(window->bytes, window->bytes + text->at, window->length - text->at);
    window->length -= text->at;
    text->at = 0;
    text->form_known = false;
    while (window->length < (size_t)2 * WINDOW_AHEAD && !decoder_at_end(text->decoder))
        if (!decoder_read(text->decoder, window, fault))
            return false;
    text->ink_end = ink_end(window->bytes, 0, window->length);
    return text->ink_end || decoder_at_end(text->decoder) ||
           FAIL(fault, "the text is over the limit of %d bytes of white space in a row", 2 * WINDOW_AHEAD);
}

static struct text_block current_block(struct text_source *text)
{
    const uint8_t *bytes = text->window.bytes;
    const size_t length = text->window.length, at = text->at;
    if (!text->form_known) {
        const uint8_t *feed = memchr(bytes + at, '\f', length - at);
        text->form_end = feed ? (size_t)(feed - bytes) : length;
        text->form_ink_end = ink_end(bytes, at, text->form_end);
    }
    struct text_block block = {(const char *)bytes + at, text->form_end - at, text->form_ink_end - at, text->next};
    if (text->form_end == length && !is_all_read(text) && block.end > block.length - LONGEST_DIRECTIVE)
        block.end = block.length - LONGEST_DIRECTIVE;
    if (!text->form_known)
        block.first = text_block_find(&text->flow, &block, 0);
    text->form_known = true;
    return block;
}

/* Steps over the form feed, and over the line end that scripts put after one. */
static void end_form(struct text_source *text)
{
    const struct buffer *window = &text->window;
    text->at = text->form_end + (text->form_end < window->length);
    text->at += text->at < window->length && window->bytes[text->at] == '\n';
    text->form_known = text->in_form = false;
}

static void advance(struct text_source *text)
{
    const struct flow *flow = &text->flow;
    text->started = text->in_form = true;
    text->at += flow->used ? flow->used : text->form_ink_end == text->at && text->form_end == text->window.length;
    text->next = (struct directive_span){flow->next.start - flow->used, flow->next.end - flow->used};
    if (text->at < text->form_ink_end)
        return;
    if (text->form_end < text->window.length)
        end_form(text);
    else
        text->form_known = false;
}

static struct transform dots_to_points(const struct text_source *text)
{
    const struct pitch pitch = text->request->frame.pitch;
    return transform_scale(POINTS_PER_INCH / pitch.x, POINTS_PER_INCH / pitch.y);
}

static bool draw_page(const struct page *page, struct transform transform, enum paint paint, struct canvas *canvas,
                      struct box clip, struct fault *fault)
{
    (void)paint; /* the glyphs are made for the dot grid, so they have no other form */
    const struct text_source *text = page->content;
    const struct flow *flow = &text->flow;
    const struct transform to_canvas = transform_then(dots_to_points(text), transform);
    const struct lettering lettering = {FACE_MONO,
                                        transform_then(transform_scale(flow->style.em.x, flow->style.em.y), to_canvas)};
    for (size_t i = 0; i < flow->letter_count; i++) {
        const struct letter *letter = &flow->letters[i];
        const struct glyph *glyph = typeface_glyph(text->request->typeface, &lettering, letter->character, fault);
        if (!glyph)
            return false;
        const struct point pen = transform_point(to_canvas, (struct point){letter->x, letter->y});
        stamp_paint(&glyph->stamp, canvas, clip, dots_round(pen.x), dots_round(pen.y));
    }
    return true;
}

static bool first_time(bool *warned)
{
    const bool first = !*warned;
    *warned = true;
    return first;
}

static void warn_of_letter(struct text_source *text, uint32_t character, const struct glyph *glyph)
{
    const struct report *report = text->request->report;
    if (glyph->missing && first_time(&text->warned_missing))
        report_say(report, REPORT_WARNING,
                   "no built-in font has U+%04X, so it prints as '?'; use a text directive, or print a PDF", character);
    const int direction = character < 0x590 ? UCDN_BIDI_CLASS_L : ucdn_get_bidi_class(character);
    if ((direction == UCDN_BIDI_CLASS_R || direction == UCDN_BIDI_CLASS_AL) && first_time(&text->warned_direction))
        report_say(report, REPORT_WARNING,
                   "a text job runs from left to right, so its Hebrew or Arabic prints backwards; put it in a "
                   "text directive, or print a PDF");
}

static bool add_marks(struct text_source *text, struct page *page, struct fault *fault)
{
    const struct flow *flow = &text->flow;
    const struct lettering lettering = {FACE_MONO, transform_scale(flow->style.em.x, flow->style.em.y)};
    const struct transform to_points = dots_to_points(text);
    for (size_t i = 0; i < flow->letter_count; i++) {
        const struct letter *letter = &flow->letters[i];
        const struct glyph *glyph = typeface_glyph(text->request->typeface, &lettering, letter->character, fault);
        if (!glyph)
            return false;
        warn_of_letter(text, letter->character, glyph);
        const struct box ink = glyph->stamp.box;
        const struct rect place = {letter->x + ink.x0, letter->y + ink.y0, letter->x + ink.x1, letter->y + ink.y1};
        const struct mark mark = {
            .box = transform_rect(to_points, place), .kind = MARK_GLYPH, .detail = letter->character};
        if (!box_is_empty(ink) && !page_add_mark(page, &mark, fault))
            return false;
    }
    if (flow->cut && first_time(&text->warned_cut))
        report_say(text->request->report, REPORT_WARNING,
                   "wrapping is off, and some lines are cut at the right margin; raise cpi or turn wrapping on");
    return true;
}

static void describe_page(struct text_source *text, struct page *page)
{
    const struct frame *frame = &text->request->frame;
    const struct flow *flow = &text->flow;
    const double content = fmax(flow->bottom, flow->style.area.y0 + flow->style.cell.y);
    const double rows =
        frame->open_ended ? fmin(ceil(content) + frame->rows - flow->style.area.y1, frame->rows) : frame->rows;
    const struct point size = transform_point(dots_to_points(text), (struct point){frame->columns, rows});
    page->width = size.x;
    page->height = size.y;
    page->laid_out = true;
    page->draw = draw_page;
    page->content = text;
}

static bool choose_tape_style(struct text_source *text, const struct text_block *block, struct fault *fault)
{
    if (!text->request->settings->media.tape || text->in_form)
        return true;
    size_t lines = 1;
    for (size_t i = 0; i < block->end; i++)
        lines += block->text[i] == '\n';
    return style_choose(text->request, lines, &text->flow.style, fault);
}

static enum source_step next_page(struct source *source, bool wanted, struct page *page, struct fault *fault)
{
    struct text_source *text = (struct text_source *)source;
    struct text_block block;
    /* Blank forms make labels between others, but none at the start or the end of the job. */
    for (;; end_form(text)) {
        if (!fill_window(text, fault))
            return SOURCE_FAILED;
        if (text->at >= text->ink_end)
            return SOURCE_END;
        block = current_block(text);
        if (block.end || (text->started && !text->in_form))
            break;
    }
    if (!choose_tape_style(text, &block, fault) || !flow_label(&text->flow, &block, !text->in_form, page, fault) ||
        (wanted && !add_marks(text, page, fault)))
        return SOURCE_FAILED;
    advance(text);
    describe_page(text, page);
    return SOURCE_PAGE;
}

static void close_text(struct source *source)
{
    struct text_source *text = (struct text_source *)source;
    if (text->decoder)
        buffer_free(&text->window);
    decoder_close(text->decoder);
    free(text->flow.letters);
    free(text);
}

struct source *filled_text_source_open(const struct source_request *request, struct fault *fault)
{
    struct text_source *text = calloc(1, sizeof *text);
    if (!text) {
        (void)FAIL_MEMORY(fault);
        return NULL;
    }
    text->source = (struct source){.next = next_page, .close = close_text};
    text->request = text->flow.request = request;
    if (style_choose(request, 1, &text->flow.style, fault))
        return &text->source;
    close_text(&text->source);
    return NULL;
}

/* A row whose values are all empty still makes its label. */
void filled_text_source_load(struct source *source, const struct filled_text *filled)
{
    struct text_source *text = (struct text_source *)source;
    text->flow.filled = filled;
    text->window = filled->text;
    text->at = 0;
    text->ink_end = ink_end(filled->text.bytes, 0, filled->text.length);
    text->form_known = text->in_form = false;
    text->started = text->ink_end == 0;
    text->ink_end += text->started;
}

struct source *text_source_open(const struct source_request *request, struct fault *fault)
{
    struct decoder *decoder =
        decoder_open(request->fd, request->size, request->settings->text.charset, request->report, fault);
    struct source *source = decoder ? filled_text_source_open(request, fault) : NULL;
    if (source)
        ((struct text_source *)source)->decoder = decoder;
    else
        decoder_close(decoder);
    return source;
}
