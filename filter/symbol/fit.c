/* Choosing a barcode's module and bar height. */
#include "symbol/layout.h"

#include <limits.h>
#include <math.h>

#define LOWEST_BARS_MM 5.0
#define SLACK 0.01 /* in dots or in parts: 250 micrometres are two dots at 8 a millimetre, whatever the rounding */

enum { LARGEST_MODULE_DOTS = 1200 };

struct size {
    int width, height;
};

/* What a shape is wanted for. Its sizes are those of the upright barcode. */
struct size_request {
    const struct barcode *barcode;
    const struct barcode_settings *settings;
    enum turn turn;
    struct pitch pitch;
    bool linear;
    struct size box; /* from w= and h= */
};

static double um_to_dots(double micrometres, double dots_per_inch)
{
    return micrometres / 1000 / MM_PER_INCH * dots_per_inch;
}

static double dots_to_mm(double dots, double dots_per_inch)
{
    return dots / dots_per_inch * MM_PER_INCH;
}

static int module_at_least(unsigned micrometres, const struct barcode_settings *settings)
{
    return int_max(1, (int)ceil(um_to_dots(micrometres, settings->pitch.x) - SLACK));
}

static bool has_gs1_range(const struct dotpitch_type_info *type, bool gs1)
{
    return type->gs1_module_um.most && (gs1 || type->features & DOTPITCH_FEATURE_RETAIL);
}

static int safe_module(const struct dotpitch_type_info *type, const struct barcode_settings *settings)
{
    if (type->features & DOTPITCH_FEATURE_FIXED_SIZE)
        return int_max(1, dots_round(um_to_dots(type->module_um.normal, settings->pitch.x)));
    return module_at_least(type->module_um.least, settings);
}

int barcode_default_module(const struct dotpitch_type_info *type, bool gs1, const struct barcode_settings *settings)
{
    const unsigned sizes[] = {[BARCODE_SIZE_NORMAL] = type->module_um.normal,
                              [BARCODE_SIZE_SMALL] = type->module_um.small,
                              [BARCODE_SIZE_LARGE] = type->module_um.large};
    const int module =
        int_max(dots_round(um_to_dots(sizes[settings->size], settings->pitch.x)), safe_module(type, settings));
    return has_gs1_range(type, gs1) ? int_max(module, module_at_least(type->gs1_module_um.least, settings)) : module;
}

/* GS1's nominal heights in modules, up to its 32 mm; for other types the usual 15 % of the length. */
static int default_bar_height(const struct size_request *request, const struct layout *layout)
{
    const double mm = request->pitch.y / MM_PER_INCH;
    switch (request->barcode->type->type) {
    case DOTPITCH_EAN13:
    case DOTPITCH_UPCA:
    case DOTPITCH_UPCE:
        return 69 * layout->module_y;
    case DOTPITCH_EAN8:
        return 55 * layout->module_y;
    case DOTPITCH_GS1_128:
    case DOTPITCH_ITF14:
        return int_min(64 * layout->module_y, dots_round(32 * mm));
    case DOTPITCH_DATABAR:
    case DOTPITCH_DATABAR_LIMITED:
    case DOTPITCH_DATABAR_EXPANDED:
        return standard_height(request->barcode->symbols[0]) * layout->module_y;
    default:
        return dots_round(fmax(0.15 * dots_to_mm(layout->width, request->pitch.x), 10) * mm);
    }
}

/* Where room is short, one row of bars may get lower. The rows of a stack keep their height. */
static int bar_height(const struct size_request *request, const struct layout *bare, struct size room)
{
    const struct length h = request->barcode->directive.h;
    if (h.unit)
        return int_max(1, dots_round(length_dots(h, request->pitch.y)));
    const struct dotpitch_symbol *symbol = request->barcode->symbols[0];
    const int usual = default_bar_height(request, bare);
    int lowest = dots_round(LOWEST_BARS_MM / MM_PER_INCH * request->pitch.y);
    if (symbol->layout == DOTPITCH_LAYOUT_STACKED || (standard_height(symbol) && usual < lowest))
        lowest = usual;
    return int_max(int_min(usual, room.height - bare->height), lowest);
}

/* The shape with this module, and bars as high as `room` allows. Returns whether it fits. */
static bool try_module(const struct size_request *request, int module, struct size room, struct barcode_shape *shape)
{
    const struct pitch pitch = request->settings->pitch;
    *shape = (struct barcode_shape){
        .turn = request->turn, .module = module, .module_along = int_max(1, dots_round(module * pitch.y / pitch.x))};
    struct layout layout;
    layout_make(request->barcode, request->settings, shape, &layout);
    if (request->linear) {
        shape->bar_height = bar_height(request, &layout, room);
        layout_make(request->barcode, request->settings, shape, &layout);
    }
    shape->width = turn_is_sideways(request->turn) ? layout.height : layout.width;
    shape->height = turn_is_sideways(request->turn) ? layout.width : layout.height;
    return layout.width <= room.width && layout.height <= room.height;
}

/* No larger module can fit: it saves trying them all. A wide element may be a third narrower than its columns. */
static int module_bound(const struct size_request *request, struct size room)
{
    const struct dotpitch_symbol *symbol = request->barcode->symbols[0];
    const double columns = (double)symbol->columns * (symbol->ratio_tenths ? 2.0 / 3 : 1);
    const double inches =
        fmin(room.width / request->pitch.x / columns, room.height / request->pitch.y / (double)symbol->rows);
    return dots_round(inches * request->settings->pitch.x) + 1;
}

/* The largest module from `first` down to `last` that fits, or 0; the shape is then that of `last`. */
static int step_down(const struct size_request *request, int first, int last, struct size room,
                     struct barcode_shape *shape)
{
    int module = int_max(int_min(first, module_bound(request, room)), last);
    for (; !try_module(request, module, room, shape); module--)
        if (module == last)
            return 0;
    return module;
}

static int box_side(struct length length, double dots_per_inch)
{
    return length.unit ? (int)(length_dots(length, dots_per_inch) + SLACK) : INT_MAX;
}

static bool refuse_box(const struct size_request *request, const struct barcode_shape *shape, struct fault *fault)
{
    const bool sideways = turn_is_sideways(shape->turn);
    const int width = sideways ? shape->height : shape->width, height = sideways ? shape->width : shape->height;
    const bool too_wide = width > request->box.width;
    const double pitch = too_wide ? request->pitch.x : request->pitch.y;
    return FAIL(fault, "the symbol does not fit %s=: it needs %.1f mm and the box has %.1f mm; enlarge the box%s",
                too_wide ? "w" : "h", dots_to_mm(too_wide ? width : height, pitch),
                dots_to_mm(too_wide ? request->box.width : request->box.height, pitch),
                request->barcode->directive.x.unit ? " or leave out x=" : "");
}

static bool refuse_room(const struct size_request *request, const struct barcode_shape *shape, struct size room,
                        struct fault *fault)
{
    const struct directive *directive = &request->barcode->directive;
    const struct pitch pitch = request->settings->pitch;
    const bool too_high = turn_is_sideways(shape->turn) ? shape->width > room.width : shape->height > room.height;
    const char *cure = "shorten the data or give it more room";
    if (request->linear && directive->h.unit && too_high)
        cure = "lower h= or give it more room";
    else if (directive->options.type == DOTPITCH_DATABAR_EXPANDED)
        cure = too_high ? "lower rows=, raise segments= or give it more room"
                        : "stack it with rows= or segments=, or give it more room";
    else if (is_pdf417(directive->options.type))
        cure = too_high ? "raise columns= or give it more room" : "lower columns= or give it more room";
    else if (directive->x.unit)
        cure = "lower x=, shorten the data or give it more room";
    else if (request->barcode->type->features & DOTPITCH_FEATURE_FIXED_SIZE)
        cure = "its size is fixed, so give it more room";
    return FAIL(fault, "the symbol does not fit: it needs %.1f x %.1f mm and there is %.1f x %.1f mm; %s",
                dots_to_mm(shape->width, pitch.x), dots_to_mm(shape->height, pitch.y),
                dots_to_mm(int_max(room.width, 0), pitch.x), dots_to_mm(int_max(room.height, 0), pitch.y), cure);
}

bool barcode_fit(const struct barcode *barcode, const struct barcode_settings *settings, enum turn turn, int most_width,
                 int most_height, struct barcode_shape *shape, struct fault *fault)
{
    const struct directive *directive = &barcode->directive;
    struct size_request request = {.barcode = barcode,
                                   .settings = settings,
                                   .turn = turn_add(turn, directive->rotate),
                                   .linear = barcode->type->features & DOTPITCH_FEATURE_LINEAR};
    request.pitch = pitch_upright(settings->pitch, request.turn);
    request.box = (struct size){box_side(directive->w, request.pitch.x),
                                request.linear ? INT_MAX : box_side(directive->h, request.pitch.y)};

    int first = barcode_default_module(barcode->type, directive_is_gs1(directive), settings);
    int last = safe_module(barcode->type, settings);
    if (settings->fills_tape && !request.linear && !is_pdf417(barcode->type->type) &&
        !(barcode->type->features & DOTPITCH_FEATURE_FIXED_SIZE))
        first *= 3;
    struct postal_bars bars;
    if (barcode->type->features & DOTPITCH_FEATURE_POSTAL &&
        !postal_bars_choose(barcode->type, request.pitch, &bars, fault)) {
        (void)try_module(&request, last, request.box, shape);
        return false;
    }
    if (directive->x.unit)
        first = last = int_max(1, dots_round(length_dots(directive->x, settings->pitch.x)));
    if (request.box.width < INT_MAX || request.box.height < INT_MAX) {
        const bool fixed = directive->x.unit || barcode->type->features & DOTPITCH_FEATURE_FIXED_SIZE;
        first = step_down(&request, fixed ? first : LARGEST_MODULE_DOTS, fixed ? last : 1, request.box, shape);
        if (!first)
            return refuse_box(&request, shape, fault);
        last = int_min(first, last);
    }

    const bool sideways = turn_is_sideways(request.turn);
    const struct size room = {int_min(int_max(sideways ? most_height : most_width, 0), request.box.width),
                              int_min(int_max(sideways ? most_width : most_height, 0), request.box.height)};
    return step_down(&request, first, last, room, shape) ||
           refuse_room(&request, shape, (struct size){most_width, most_height}, fault);
}

bool barcode_doubt(const struct barcode *barcode, const struct barcode_settings *settings,
                   const struct barcode_shape *shape, struct fault *warning)
{
    const struct dotpitch_type_info *type = barcode->type;
    const double mm = dots_to_mm(shape->module, settings->pitch.x);
    const double gs1_least = type->gs1_module_um.least / 1000.0, gs1_most = type->gs1_module_um.most / 1000.0;
    const char *enlarge = barcode->directive.x.unit ? "raise x=" : "give the symbol more room";
    if (type->features & DOTPITCH_FEATURE_FIXED_SIZE)
        enlarge = "print at a higher resolution";
    const struct dotpitch_symbol *symbol = barcode->symbols[0];
    const int module_height = turn_is_sideways(shape->turn) ? shape->module : shape->module_along;

    if (has_gs1_range(type, directive_is_gs1(&barcode->directive)) &&
        (mm < gs1_least * (1 - SLACK) || mm > gs1_most * (1 + SLACK)))
        fault_describe(warning, "the module of %.3f mm is outside GS1's size range for %s, %.3f to %.3f mm; %s", mm,
                       type->title, gs1_least, gs1_most, mm < gs1_least ? enlarge : "set a smaller x=");
    else if (shape->module < safe_module(type, settings))
        fault_describe(warning, "the module of %.3f mm is below the %.3f mm at which %s scans safely; %s", mm,
                       type->module_um.least / 1000.0, type->title, enlarge);
    else if (has_bars(symbol) && 2 * settings->bar_reduction > shape->module)
        fault_describe(warning, "BarReduction=%d takes more than half of a narrow bar of %d dots; lower it, or %s",
                       settings->bar_reduction, shape->module, enlarge);
    else if (symbol->layout == DOTPITCH_LAYOUT_STACKED && shape->bar_height < standard_height(symbol) * module_height)
        fault_describe(
            warning,
            "h= is the height of all the rows together, and %s needs %d modules, not %d; raise h=, or leave it out",
            type->title, standard_height(symbol), shape->bar_height / module_height);
    else
        return false;
    return true;
}
