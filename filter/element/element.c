#include "element/kinds.h"

#include "symbol/paint.h"

#include <math.h>

/* In millimetres. The second is the width at which text wraps while its label is not known yet. */
static const double rule_mm = 0.25, widest_guess_mm = 100, least_room_mm = 2;

void elements_free(struct elements *elements)
{
    for (size_t i = 0; i < KEPT_TEXTS; i++) {
        buffer_free(&elements->texts[i].words);
        paragraph_free(&elements->texts[i].paragraph);
    }
    inking_free(&elements->inking);
}

static int whole_dots(struct length length, double dots_per_inch)
{
    return int_max(1, dots_round(length_dots(length, dots_per_inch)));
}

/* A box that lacks a side is a rule, as thick as its line. One that lacks both runs across its room. */
static bool fit_box(const struct upright *room, int most_width, int most_height, struct element_shape *shape,
                    struct fault *fault)
{
    const struct directive *directive = room->directive;
    const struct length thin = {LENGTH_INCHES, rule_mm / MM_PER_INCH};
    const struct length line = directive->element.line.value > 0 ? directive->element.line : thin;
    shape->width = directive->w.unit   ? whole_dots(directive->w, room->pitch.x)
                   : directive->h.unit ? whole_dots(line, room->pitch.x)
                                       : int_max(most_width, 1);
    shape->height = whole_dots(directive->h.unit ? directive->h : line, room->pitch.y);
    shape->ink = (struct box){0, 0, shape->width, shape->height};
    shape->size = 1;
    const struct point mm = {MM_PER_INCH / room->pitch.x, MM_PER_INCH / room->pitch.y};
    return (shape->width <= most_width && shape->height <= most_height) ||
           FAIL(fault, "the box does not fit: it needs %.1f x %.1f mm and there is %.1f x %.1f mm; make it smaller",
                shape->width * mm.x, shape->height * mm.y, most_width * mm.x, most_height * mm.y);
}

bool element_fit(struct elements *elements, const struct directive *directive, enum turn turn, int most_width,
                 int most_height, struct element_shape *shape, struct fault *fault)
{
    turn = turn_add(turn, directive->rotate);
    const bool sideways = turn_is_sideways(turn);
    const int across = int_max(sideways ? most_height : most_width, 0),
              down = int_max(sideways ? most_width : most_height, 0);
    struct upright room = {elements, directive, pitch_upright(elements->settings->pitch, turn), across, down};
    if (directive->w.unit)
        room.width = int_min(across, whole_dots(directive->w, room.pitch.x));
    if (directive->h.unit)
        room.height = int_min(down, whole_dots(directive->h, room.pitch.y));

    struct element_shape upright = {0};
    const bool fits = directive->kind == DIRECTIVE_TEXT    ? text_element_fit(&room, &upright, fault)
                      : directive->kind == DIRECTIVE_IMAGE ? image_element_fit(&room, &upright, fault)
                                                           : fit_box(&room, across, down, &upright, fault);
    const struct transform turned = transform_upright(turn, upright.width, upright.height);
    *shape = (struct element_shape){.turn = turn,
                                    .width = sideways ? upright.height : upright.width,
                                    .height = sideways ? upright.width : upright.height,
                                    .ink = box_round(transform_rect(turned, box_rect(upright.ink))),
                                    .size = upright.size};
    return fits;
}

struct box element_box_inside(const struct elements *elements, const struct directive *directive, struct box box)
{
    const struct length line = directive->element.line;
    const struct pitch pitch = elements->settings->pitch;
    if (line.value <= 0)
        return (struct box){0};
    return box_grown(box, -whole_dots(line, pitch.x), -whole_dots(line, pitch.y));
}

static void draw_box(const struct elements *elements, const struct directive *directive, struct canvas *canvas,
                     struct box box)
{
    struct box inside = element_box_inside(elements, directive, box);
    if (box_is_empty(inside))
        inside = (struct box){box.x0, box.y0, box.x0, box.y0};
    const struct box sides[] = {{box.x0, box.y0, box.x1, inside.y0},
                                {box.x0, inside.y1, box.x1, box.y1},
                                {box.x0, inside.y0, inside.x0, inside.y1},
                                {inside.x1, inside.y0, box.x1, inside.y1}};
    for (size_t i = 0; i < COUNT(sides); i++)
        canvas_fill(canvas, sides[i], COLOR_BLACK);
}

bool element_draw(struct elements *elements, const struct directive *directive, const struct element_shape *shape,
                  struct canvas *canvas, int x, int y, struct fault *fault)
{
    if (directive->kind == DIRECTIVE_BOX) {
        draw_box(elements, directive, canvas, (struct box){x, y, x + shape->width, y + shape->height});
        return true;
    }
    const bool sideways = turn_is_sideways(shape->turn);
    const struct upright upright = {elements, directive, pitch_upright(elements->settings->pitch, shape->turn),
                                    sideways ? shape->height : shape->width, sideways ? shape->width : shape->height};
    const struct transform to_canvas =
        transform_then(transform_upright(shape->turn, upright.width, upright.height), transform_shift(x, y));
    return directive->kind == DIRECTIVE_TEXT ? text_element_draw(&upright, shape->size, to_canvas, canvas, fault)
                                             : image_element_draw(&upright, to_canvas, canvas, fault);
}

bool elements_first_miss(struct elements *elements, const struct family *family)
{
    if (family_is_as_wished(family) || elements->warned_count == MOST_FONT_WARNINGS)
        return false;
    for (size_t i = 0; i < elements->warned_count; i++)
        if (elements->warned[i] == family)
            return false;
    elements->warned[elements->warned_count++] = family;
    return true;
}

bool element_doubt(struct elements *elements, const struct directive *directive, struct fault *warning)
{
    const struct family *family = *directive->element.font ? text_element_family(elements, directive, warning) : NULL;
    if (!family || !elements_first_miss(elements, family))
        return false;
    fault_describe(warning,
                   "the font '%s' is not installed, so the text is set in %s; `fc-list : family` lists the fonts",
                   directive->element.font, family_name(family));
    return true;
}

struct rect directive_room(struct elements *elements, const struct placeholder *placeholder, double scale,
                           bool preferred)
{
    enum { ANY_SIZE = 1 << 16 };
    const struct directive *directive = &placeholder->barcode.directive;
    const struct pitch pitch = elements->settings->pitch;
    const bool measured = !placeholder->failed && !directive->at_x.unit;
    struct barcode_shape symbol = {0};
    struct element_shape element = {0};
    struct fault unread;
    if (measured && directive->kind == DIRECTIVE_BARCODE) {
        const int most = preferred ? ANY_SIZE : 0;
        (void)barcode_fit(&placeholder->barcode, elements->settings, TURN_0, most, most, &symbol, &unread);
    } else if (measured) {
        const int widest = directive->w.unit ? ANY_SIZE : dots_round(widest_guess_mm / MM_PER_INCH * pitch.x);
        (void)element_fit(elements, directive, TURN_0, widest, ANY_SIZE, &element, &unread);
    }
    const double least = least_room_mm * POINTS_PER_MM;
    const struct rect upright = {0, 0, fmax(least, (symbol.width + element.width) * POINTS_PER_INCH / pitch.x / scale),
                                 fmax(least, (symbol.height + element.height) * POINTS_PER_INCH / pitch.y / scale)};
    return transform_rect(transform_then(transform_turn(placeholder->turn),
                                         transform_shift(placeholder->origin.x, placeholder->origin.y)),
                          upright);
}
