#include "job/text/flow.h"

#include "base/utf8.h"

#include <math.h>
#include <mupdf/ucdn.h>

enum { TAB_CELLS = 8, MOST_ACCENTS = 4 };

#define BASELINE 0.78 /* from the top of a line, in ems */
#define SLACK 1e-6

/* A place in the block, and what has been set up to there. It is a value, so that going back is an assignment. */
struct cursor {
    size_t at;
    struct directive_span next;
    size_t letters, placeholders;
    int column;
};

/* One try at setting a label. The page keeps the placeholders from try to try, so that nothing is encoded twice. */
struct setting {
    struct flow *flow;
    const struct style *style;
    const struct text_block *block;
    struct page *page;
    int tallest; /* for a symbol that may get smaller */
    struct cursor cursor;
    double top; /* of the line */
    struct fault *fault;
};

struct line {
    struct cursor wrap; /* the last place where it may break; its column is 0 if there is none */
    int taken;          /* the right edge of the last glyph or symbol; 0 if there is none */
    int symbol_bottom;  /* 0 if there is no symbol */
    int accents;        /* on the last glyph */
    bool has_element;   /* text, image or box in the line */
    size_t element_end; /* in the block. A directive that starts there stands right beside the element. */
    bool has_type;      /* a glyph or a barcode, which make it at least as high as a cell */
    bool has_placed;    /* a directive with at= */
};

enum outcome { GO_ON, LINE_ENDS, FAILED };

static struct directive_span find_listed(const struct filled_text *filled, const struct text_block *block, size_t from)
{
    const size_t offset = (size_t)(block->text - (const char *)filled->text.bytes);
    const struct directive_span *spans = (const void *)filled->spans.bytes;
    size_t low = 0;
    const size_t count = filled->spans.length / sizeof *spans;
    for (size_t high = count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (spans[middle].start < offset + from)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == count || spans[low].end > offset + block->length)
        return (struct directive_span){block->length, block->length};
    return (struct directive_span){spans[low].start - offset, spans[low].end - offset};
}

struct directive_span text_block_find(const struct flow *flow, const struct text_block *block, size_t from)
{
    struct directive_span span;
    if (flow->filled)
        return find_listed(flow->filled, block, from);
    if (flow->request->settings->directives && directive_find(block->text, block->length, from, &span))
        return span;
    return (struct directive_span){block->length, block->length};
}

static int column_x(const struct style *style, int column)
{
    return style->area.x0 + dots_round(column * style->cell.x);
}

/* The size of a placeholder's box in the frame, at most `room`; on failure, the smallest that it can have. */
static bool fit_slot(const struct setting *setting, const struct placeholder *placeholder, struct box room,
                     struct box *size, struct fault *fault)
{
    const struct source_request *request = setting->flow->request;
    const bool sideways = turn_is_sideways(request->frame.turn);
    const int width = sideways ? box_height(room) : box_width(room),
              height = sideways ? box_width(room) : box_height(room);
    const struct directive *directive = &placeholder->barcode.directive;
    struct barcode_shape symbol = {0};
    struct element_shape element = {0};
    const bool fits =
        directive->kind == DIRECTIVE_BARCODE
            ? barcode_fit(&placeholder->barcode, &request->settings->barcode, request->frame.turn, width, height,
                          &symbol, fault)
            : element_fit(request->elements, directive, request->frame.turn, width, height, &element, fault);
    *size = (struct box){0, 0, symbol.width + element.width, symbol.height + element.height};
    *size = sideways ? box_transposed(*size) : *size;
    return fits;
}

static struct box whole_frame(const struct setting *setting)
{
    return (struct box){0, 0, setting->flow->request->frame.columns, setting->flow->request->frame.rows};
}

static struct box fault_box(const struct setting *setting)
{
    const struct pitch pitch = setting->flow->request->frame.pitch;
    return (struct box){
        0, 0, int_min(dots_round(FAULT_BOX_WIDTH_MM / MM_PER_INCH * pitch.x), box_width(setting->style->area)),
        int_min(dots_round(FAULT_BOX_HEIGHT_MM / MM_PER_INCH * pitch.y), setting->tallest)};
}

/* The size of an inline box. A symbol that fits no label fails here. */
static struct box inline_size(const struct setting *setting, struct placeholder *placeholder)
{
    const struct style *style = setting->style;
    struct box size, lower;
    struct fault unread;
    if (!placeholder->failed && !fit_slot(setting, placeholder, style->area, &size, &placeholder->fault))
        placeholder->failed =
            !style->margins_give || !fit_slot(setting, placeholder, whole_frame(setting), &size, &placeholder->fault);
    if (placeholder->failed) {
        size = fault_box(setting);
        size.y1 = int_max(size.y1, int_min(dots_round(2 * style->cell.y), box_height(style->area)));
        return size;
    }
    const struct directive *directive = &placeholder->barcode.directive;
    if (size.y1 <= setting->tallest || setting->tallest >= box_height(style->area) || directive->h.unit ||
        (directive->w.unit && directive->kind != DIRECTIVE_TEXT) || directive->kind == DIRECTIVE_BOX)
        return size;
    if (directive->kind == DIRECTIVE_BARCODE) {
        (void)fit_slot(setting, placeholder, (struct box){0, 0, size.x1, setting->tallest}, &lower, &unread);
        return lower;
    }
    /* An element that cannot get so low gets as low as it can. */
    for (int height = setting->tallest; height < size.y1; height += height / 8 + 1)
        if (fit_slot(setting, placeholder, (struct box){0, 0, box_width(style->area), height}, &lower, &unread))
            return lower;
    return size;
}

/* On continuous media the label must reach below a symbol that is placed with at=. */
static void reach_placed(const struct setting *setting, const struct placeholder *placeholder)
{
    const struct frame *frame = &setting->flow->request->frame;
    struct box size = {0, 0, 0, dots_round(FAULT_BOX_HEIGHT_MM / MM_PER_INCH * frame->pitch.y)};
    struct fault unread;
    if (!placeholder->failed)
        (void)fit_slot(setting, placeholder, whole_frame(setting), &size, &unread);
    const double top = length_dots(placeholder->barcode.directive.at_y, frame->pitch.y) -
                       frame->unprinted.y0 / POINTS_PER_INCH * frame->pitch.y;
    setting->flow->bottom = int_max(setting->flow->bottom, dots_round(top) + size.y1);
}

static struct placeholder *next_slot(const struct setting *setting)
{
    const struct cursor *cursor = &setting->cursor;
    if (cursor->placeholders < setting->page->placeholder_count)
        return &setting->page->placeholders[cursor->placeholders];
    const char *text = setting->block->text + cursor->at;
    const size_t length = cursor->next.end - cursor->at;
    const struct filler *filler = setting->flow->filled ? setting->flow->filled->filler : NULL;
    struct field_value unused;
    struct fault reason;
    if (filler && *text == '{' && !filler->value(filler->context, text, length, FIELD_IN_WORDS, &unused, &reason))
        return page_add_bad_field(setting->page, text, length, reason.text, setting->fault);
    return page_add_directive(setting->page, text, length, BREAKS_TYPED, &setting->flow->request->settings->barcode,
                              filler, setting->fault);
}

static void reserve(const struct setting *setting, struct placeholder *placeholder, struct box box)
{
    const struct pitch pitch = setting->flow->request->frame.pitch;
    placeholder->reserved =
        transform_rect(transform_scale(POINTS_PER_INCH / pitch.x, POINTS_PER_INCH / pitch.y), box_rect(box));
    placeholder->origin = (struct point){placeholder->reserved.x0, placeholder->reserved.y0};
}

/* Returns false if the symbol has to go on the next line. */
static bool place_inline(struct setting *setting, struct line *line, struct placeholder *placeholder)
{
    const struct style *style = setting->style;
    const struct box size = inline_size(setting, placeholder), frame = whole_frame(setting);
    const int spare = box_width(style->area) - size.x1, gap = line->taken ? line->taken + style->gap_x : 0;
    const int pen = line->element_end == setting->cursor.at && line->taken
                        ? gap
                        : int_max(column_x(style, setting->cursor.column), gap);
    const struct directive *directive = &placeholder->barcode.directive;
    /* Words are aligned inside their w=, so that several can stand side by side as the cells of a table do. */
    const enum align align = directive->kind == DIRECTIVE_TEXT && directive->w.unit ? ALIGN_UNSET : directive->align;
    int x = align == ALIGN_CENTER ? style->area.x0 + spare / 2 : align == ALIGN_RIGHT ? style->area.x0 + spare : pen;
    if (line->taken && (x < gap || x + size.x1 > style->area.x1))
        return false;
    x = spare < 0 ? (frame.x1 - size.x1) / 2 : int_min(x, style->area.x0 + spare);

    int y = dots_round(setting->top);
    if (y > style->area.y0)
        y += style->gap_y / 2;
    else if (size.y1 > box_height(style->area))
        y = int_min(y, frame.y1 - size.y1);
    reserve(setting, placeholder, (struct box){x, y, x + size.x1, y + size.y1});
    line->has_element |= directive->kind != DIRECTIVE_BARCODE;
    line->has_type |= directive->kind == DIRECTIVE_BARCODE;
    line->taken = x + size.x1;
    line->symbol_bottom = int_max(line->symbol_bottom, y + size.y1);
    setting->cursor.column = (int)ceil((line->taken + style->gap_x - style->area.x0) / style->cell.x - SLACK);
    return true;
}

static enum outcome set_directive(struct setting *setting, struct line *line)
{
    struct cursor *cursor = &setting->cursor;
    struct placeholder *placeholder = next_slot(setting);
    if (!placeholder)
        return FAILED;
    if (placeholder->barcode.directive.at_x.unit)
        line->has_placed = true;
    else if (!place_inline(setting, line, placeholder))
        return LINE_ENDS;
    cursor->at = cursor->next.end;
    cursor->next = text_block_find(setting->flow, setting->block, cursor->at);
    cursor->placeholders++;
    line->wrap = *cursor;
    line->accents = MOST_ACCENTS;
    if (placeholder->barcode.directive.kind != DIRECTIVE_BARCODE)
        line->element_end = cursor->at;
    return GO_ON;
}

static enum outcome add_letter(struct setting *setting, uint32_t character, int x)
{
    struct flow *flow = setting->flow;
    struct letter *letters =
        array_reserve(flow->letters, &flow->letter_capacity, setting->cursor.letters + 1, sizeof *letters);
    if (!letters) {
        (void)FAIL_MEMORY(setting->fault);
        return FAILED;
    }
    flow->letters = letters;
    letters[setting->cursor.letters++] =
        (struct letter){character, x, dots_round(setting->top + BASELINE * setting->style->em.y)};
    return GO_ON;
}

/* An accent joins the letter before it, or else is drawn over it. Other characters without width are not drawn. */
static enum outcome set_accent(struct setting *setting, struct line *line, uint32_t accent)
{
    const int category = ucdn_get_general_category(accent);
    const bool selector = (accent >= 0xFE00 && accent <= 0xFE0F) || accent >= 0xE0100;
    if (!line->taken || line->accents == MOST_ACCENTS || selector ||
        (category != UCDN_GENERAL_CATEGORY_MN && category != UCDN_GENERAL_CATEGORY_ME))
        return GO_ON;
    line->accents++;
    struct letter *last = &setting->flow->letters[setting->cursor.letters - 1];
    uint32_t joined;
    if (!ucdn_compose(&joined, last->character, accent))
        return add_letter(setting, accent, line->taken);
    last->character = joined;
    return GO_ON;
}

static enum outcome set_glyph(struct setting *setting, struct line *line, uint32_t character, int cells, size_t next)
{
    struct cursor *cursor = &setting->cursor;
    const struct style *style = setting->style;
    const bool wraps = setting->flow->request->settings->text.wrap || setting->flow->filled;
    if (cells == 2 && line->taken) /* Chinese and Japanese break between any two characters */
        line->wrap = *cursor;
    const int right = column_x(style, cursor->column + cells);
    if (right > style->area.x1 && cursor->column > 0) {
        if (wraps) {
            *cursor = line->wrap.column ? line->wrap : *cursor;
            return LINE_ENDS;
        }
        setting->flow->cut = true;
        line->accents = MOST_ACCENTS;
        cursor->at = next;
        cursor->column = int_min(cursor->column + cells, box_width(style->area));
        return GO_ON;
    }
    const int x = column_x(style, cursor->column);
    cursor->at = next;
    cursor->column += cells;
    line->taken = right;
    line->accents = 0;
    line->has_type = true;
    return add_letter(setting, character, x);
}

static bool is_line_end(uint32_t c)
{
    return c == '\n' || c == '\v' || c == 0x85 || c == 0x2028 || c == 0x2029;
}

static enum outcome set_character(struct setting *setting, struct line *line)
{
    struct cursor *cursor = &setting->cursor;
    size_t next = cursor->at;
    const uint32_t c = utf8_next(setting->block->text, setting->block->length, &next);
    const bool space = c == ' ' || c == '\t' || (c > 0x7F && ucdn_get_general_category(c) == UCDN_GENERAL_CATEGORY_ZS);
    const int cells = c == '\t' ? TAB_CELLS - cursor->column % TAB_CELLS : c == UTF8_INVALID ? 0 : character_cells(c);
    if (!space && cells && !is_line_end(c))
        return set_glyph(setting, line, c, cells, next);

    cursor->at = next;
    if (is_line_end(c))
        return LINE_ENDS;
    if (!space)
        return c == UTF8_INVALID ? GO_ON : set_accent(setting, line, c);
    /* Spaces may hang in the margin; the bound only keeps the count from growing without end. */
    cursor->column = int_min(cursor->column + cells, box_width(setting->style->area));
    line->accents = MOST_ACCENTS;
    if (line->taken && c != 0xA0 && c != 0x202F)
        line->wrap = *cursor;
    return GO_ON;
}

static bool set_line(struct setting *setting, struct line *line)
{
    struct cursor *cursor = &setting->cursor;
    *line = (struct line){0};
    cursor->column = 0;
    enum outcome outcome = GO_ON;
    while (outcome == GO_ON && cursor->at < setting->block->end)
        outcome = cursor->at == cursor->next.start ? set_directive(setting, line) : set_character(setting, line);
    return outcome != FAILED;
}

/* Sets lines until the block ends or the label is full. */
static bool set_lines(struct setting *setting, int tallest)
{
    const struct style *style = setting->style;
    setting->tallest = tallest;
    setting->cursor = (struct cursor){.next = setting->block->first};
    setting->top = setting->flow->bottom = style->area.y0;
    while (setting->cursor.at < setting->block->end) {
        const struct cursor start = setting->cursor;
        struct line line;
        if (!set_line(setting, &line))
            return false;
        if (line.has_placed && !line.taken)
            continue;
        const bool elements_only = line.has_element && !line.has_type;
        const double text_bottom = setting->top + (elements_only ? 0 : style->cell.y);
        const int bottom = int_max(dots_round(text_bottom), line.symbol_bottom);
        if (bottom > style->area.y1 && setting->top > style->area.y0) {
            setting->cursor = start;
            if (start.letters || start.placeholders || !line.symbol_bottom)
                break;
            setting->top = style->area.y0; /* blank lines above a large symbol must not waste a label */
            continue;
        }
        setting->flow->bottom = bottom;
        const int gap = style->gap_y / (elements_only ? 4 : 1);
        setting->top = line.symbol_bottom ? fmax(text_bottom, line.symbol_bottom + gap) : text_bottom;
    }
    return true;
}

static bool is_whole(const struct setting *setting)
{
    return setting->cursor.at >= setting->block->end;
}

/* Finds the tallest symbols with which the whole block fits. If there are none, they keep their size. */
static bool squeeze_symbols(struct setting *setting)
{
    int fits = 0, too_tall = box_height(setting->style->area);
    if (!set_lines(setting, fits))
        return false;
    if (!is_whole(setting))
        return set_lines(setting, too_tall);
    while (too_tall - fits > 1) {
        const int middle = fits + (too_tall - fits) / 2;
        if (!set_lines(setting, middle))
            return false;
        *(is_whole(setting) ? &fits : &too_tall) = middle;
    }
    return set_lines(setting, fits);
}

bool flow_label(struct flow *flow, const struct text_block *block, bool squeeze, struct page *page, struct fault *fault)
{
    struct setting setting = {.flow = flow, .style = &flow->style, .block = block, .page = page, .fault = fault};
    if (!set_lines(&setting, box_height(flow->style.area)))
        return false;
    if (squeeze && !is_whole(&setting) && page->placeholder_count && !squeeze_symbols(&setting))
        return false;

    while (page->placeholder_count > setting.cursor.placeholders)
        barcode_free(&page->placeholders[--page->placeholder_count].barcode);
    for (size_t i = 0; flow->request->frame.open_ended && i < page->placeholder_count; i++)
        if (page->placeholders[i].barcode.directive.at_x.unit)
            reach_placed(&setting, &page->placeholders[i]);
    flow->letter_count = setting.cursor.letters;
    flow->used = setting.cursor.at;
    flow->next = setting.cursor.next;
    return true;
}
