/* The text directive. */
#include "element/kinds.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* In points. */
static const double default_size = 10, default_least = 5;
static const struct point invert_padding = {0.8 * POINTS_PER_MM, 0.4 * POINTS_PER_MM};

struct family *text_element_family(struct elements *elements, const struct directive *directive, struct fault *fault)
{
    struct font_wish wish = {.bold = directive->element.bold, .italic = directive->element.italic};
    (void)snprintf(wish.name, sizeof wish.name, "%s", directive->element.font);
    return fonts_family(elements->fonts, &wish, fault);
}

/* A text is fitted several times before it is drawn, and most of a template's texts are the same on every label. */
static struct paragraph *shaped(struct elements *elements, const struct directive *directive, struct fault *fault)
{
    struct family *family = text_element_family(elements, directive, fault);
    if (!family)
        return NULL;
    const size_t length = strlen(directive->text);
    size_t hash = (uintptr_t)family;
    for (size_t i = 0; i < length; i++)
        hash = hash * 31 + (uint8_t)directive->text[i];
    struct shaped_text *kept = &elements->texts[hash % KEPT_TEXTS];
    if (kept->family == family && kept->words.length == length + 1 &&
        memcmp(kept->words.bytes, directive->text, length) == 0)
        return &kept->paragraph;
    kept->words.length = 0;
    kept->family = family;
    const struct styled_span span = {.text = directive->text, .length = length, .family = family, .size = 1};
    if (!paragraph_shape(&kept->paragraph, elements->fonts, &span, 1, false, fault))
        return NULL;
    buffer_add(&kept->words, directive->text, length + 1);
    return &kept->paragraph;
}

static struct transform points_to_dots(const struct upright *upright)
{
    return transform_scale(upright->pitch.x / POINTS_PER_INCH, upright->pitch.y / POINTS_PER_INCH);
}

static struct point padding(const struct upright *upright)
{
    return upright->directive->element.invert ? invert_padding : (struct point){0, 0};
}

static struct type_room room_of(const struct upright *upright)
{
    const struct element_options *options = &upright->directive->element;
    const struct transform to_dots = points_to_dots(upright);
    const struct point pad = padding(upright);
    return (struct type_room){
        .width = upright->width / to_dots.a - 2 * pad.x,
        .height = upright->height / to_dots.d - 2 * pad.y,
        .size = options->size.unit ? length_dots(options->size, upright->pitch.y) / to_dots.d : default_size,
        .least = options->least.unit ? length_dots(options->least, upright->pitch.y) / to_dots.d : default_least,
        .most_lines = options->lines};
}

/* Arranges the wrapped text in a box of the upright's size. Gives the transform from its ems to that box's dots. */
static struct transform arrange(const struct upright *upright, struct paragraph *paragraph, double size)
{
    static const enum flush flushes[] = {[ALIGN_UNSET] = FLUSH_START,
                                         [ALIGN_LEFT] = FLUSH_LEFT,
                                         [ALIGN_CENTER] = FLUSH_CENTER,
                                         [ALIGN_RIGHT] = FLUSH_RIGHT};
    const struct type_room room = room_of(upright);
    struct point corner = padding(upright);
    if (upright->directive->element.invert)
        corner.y += (room.height - paragraph->height * size) / 2;
    paragraph_arrange(paragraph, room.width / size, flushes[upright->directive->align]);
    return transform_then((struct transform){size, 0, 0, size, corner.x, corner.y}, points_to_dots(upright));
}

static bool refuse(const struct type_room *room, const struct paragraph *paragraph, struct fault *fault)
{
    const double least = fmin(room->least, room->size), mm = least / POINTS_PER_MM;
    if (room->most_lines && paragraph->line_count > room->most_lines)
        return FAIL(fault,
                    "the text does not fit lines=%zu: even at %g pt it takes %zu lines of %.1f mm; shorten it, give it "
                    "more room, or lower least=",
                    room->most_lines, least, paragraph->line_count, fmax(room->width, 0) / POINTS_PER_MM);
    return FAIL(fault,
                "the text does not fit: even at %g pt it needs %.1f x %.1f mm and there is %.1f x %.1f mm; shorten it, "
                "give it more room, or lower least=",
                least, paragraph->width * mm, paragraph->height * mm, fmax(room->width, 0) / POINTS_PER_MM,
                fmax(room->height, 0) / POINTS_PER_MM);
}

bool text_element_fit(const struct upright *upright, struct element_shape *shape, struct fault *fault)
{
    const struct directive *directive = upright->directive;
    struct paragraph *paragraph = shaped(upright->elements, directive, fault);
    if (!paragraph)
        return false;
    const struct type_room room = room_of(upright);
    const struct transform to_dots = points_to_dots(upright);
    const struct point pad = padding(upright);
    const bool empty = paragraph->glyph_count == 0;
    shape->size = empty ? room.size : paragraph_fit(paragraph, &room);
    if (shape->size == 0)
        return refuse(&room, paragraph, fault);

    struct upright box = *upright;
    if (!directive->w.unit)
        box.width = empty ? 0 : int_min(box.width, (int)ceil((paragraph->width * shape->size + 2 * pad.x) * to_dots.a));
    if (!directive->h.unit)
        box.height =
            empty ? 0 : int_min(box.height, (int)ceil((paragraph->height * shape->size + 2 * pad.y) * to_dots.d));
    shape->width = box.width;
    shape->height = box.height;
    if (empty)
        return true;
    const struct transform to_box = arrange(&box, paragraph, shape->size);
    shape->ink = directive->element.invert ? (struct box){0, 0, box.width, box.height}
                                           : box_round(transform_rect(to_box, paragraph->ink));
    return true;
}

bool text_element_draw(const struct upright *upright, double size, struct transform to_canvas, struct canvas *canvas,
                       struct fault *fault)
{
    struct paragraph *paragraph = shaped(upright->elements, upright->directive, fault);
    if (!paragraph || paragraph->glyph_count == 0)
        return paragraph;
    struct type_room room = room_of(upright);
    room.size = room.least = size;
    (void)paragraph_fit(paragraph, &room);
    if (upright->directive->element.invert)
        canvas_fill(canvas, box_round(transform_rect(to_canvas, (struct rect){0, 0, upright->width, upright->height})),
                    COLOR_BLACK);
    return inking_paint(&upright->elements->inking, paragraph,
                        transform_then(arrange(upright, paragraph, size), to_canvas), false, canvas, canvas_box(canvas),
                        fault);
}
