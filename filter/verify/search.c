/*
 * Each locator works best on modules of a few pixels, so the scan is searched at every size, from the smallest. Further
 * passes use other thresholds and filtered copies, for print that is spread, faint, streaked or blurred.
 */
#include "verify/search.h"

#include "verify/grade.h"
#include "verify/locate.h"

#include <stdlib.h>

enum {
    MOST_FILTERED_PIXELS = 1300 * 1000, /* larger levels get the further passes only while nothing has been read */
    MOST_PIXELS_AT_ALL = 3200 * 1000,
    BUDGET = 600 * 1000, /* modules tried in vain, in the plain passes and again in the others */
    LEAST_CHROMA = 24
};

static const struct variant {
    double threshold;
    int filter_count;
    enum image_filter filters[2];
} variants[] = {{.threshold = 0.5},         {0.5, 1, {FILTER_SMOOTH}},  {0.5, 2, {FILTER_SMOOTH, FILTER_SHARPEN}},
                {.threshold = 0.32},        {.threshold = 0.68},        {0.55, 2, {FILTER_THICKEN, FILTER_THIN}},
                {0.5, 1, {FILTER_SHARPEN}}, {0.5, 1, {FILTER_THICKEN}}, {0.5, 1, {FILTER_THIN}}};

struct search {
    struct pass pass;
    struct binary binary;
    struct rings rings[MOST_RINGS];
};

static long pixels_of(const struct image *image)
{
    return (long)image->width * image->height;
}

static void run_pass(struct search *search, const struct image *image, double scale, const struct variant *variant)
{
    struct pass *pass = &search->pass;
    struct image filtered[2] = {{0}};
    for (int i = 0; i < variant->filter_count && !pass_is_over(pass); i++) {
        pass_check(pass, image_filter(image, variant->filters[i], &filtered[i]));
        image = &filtered[i];
    }
    pass->image = image;
    pass->scale = scale;
    if (!pass_is_over(pass) && pass_check(pass, binary_make(&search->binary, image, variant->threshold))) {
        const size_t count = find_rings(pass, search->rings);
        locate_aztec(pass, search->rings, count);
        locate_qr(pass, search->rings, count);
        if (variant <= variants + 1)
            locate_linear(pass);
        locate_datamatrix(pass);
    }
    image_free(&filtered[0]);
    image_free(&filtered[1]);
}

static void search_greys(struct search *search)
{
    struct pass *pass = &search->pass;
    const struct scan *scan = pass->scan;
    struct image doubled = {0};
    if (4 * pixels_of(scan->levels) <= MOST_FILTERED_PIXELS && !pass_check(pass, image_double(scan->levels, &doubled)))
        return;
    for (const struct variant *variant = variants; variant < variants + COUNT(variants); variant++) {
        pass->budget = variant <= variants + 1 ? BUDGET : pass->budget;
        for (int level = scan->level_count - 1; level >= 0; level--) {
            const long pixels = pixels_of(&scan->levels[level]);
            if (variant == variants || pixels <= (pass->symbols->count ? MOST_FILTERED_PIXELS : MOST_PIXELS_AT_ALL))
                run_pass(search, &scan->levels[level], 1 << level, variant);
        }
        if (doubled.pixels && pass->symbols->count == 0)
            run_pass(search, &doubled, 0.5, variant);
    }
    image_free(&doubled);
}

/* Whether there is any cyan or yellow. Squares of 3 by 3 pixels are taken, so that noise does not pass for colour. */
static bool has_color(const struct canvas *canvas)
{
    enum { STRIDE = 5, SIDE = 3, LEAST_SAMPLES = 10 };
    int colored = 0;
    for (int y = 0; canvas->channels == 3 && y + SIDE <= canvas->height && colored < LEAST_SAMPLES; y += STRIDE)
        for (int x = 0; x + SIDE <= canvas->width; x += STRIDE) {
            int sum = 0;
            for (int row = 0; row < SIDE; row++) {
                const uint8_t *p = canvas_at(canvas, x, y + row);
                sum += p[0] + p[3] + p[6] - p[2] - p[5] - p[8];
            }
            colored += abs(sum) > SIDE * SIDE * LEAST_CHROMA;
        }
    return colored >= LEAST_SAMPLES;
}

static void run_color_pass(struct search *search, const struct image *green, const struct canvas *colors, int level,
                           double threshold)
{
    struct pass *pass = &search->pass;
    pass->image = green;
    pass->scale = ldexp(1, level);
    pass->colors = colors;
    pass->color_scale = colors == pass->scan->canvas ? pass->scale : 1;
    if (!pass_is_over(pass) && pass_check(pass, binary_make(&search->binary, green, threshold)))
        locate_jab(pass);
}

/* Blur fades a finder pattern's thin rings, so all three channels are sharpened. */
static void run_sharpened_pass(struct search *search, struct image channels[3][MOST_LEVELS], int level, bool smoothed)
{
    struct image sharp[3] = {{0}}, smooth = {0};
    struct canvas canvas = {0};
    struct fault fault;
    bool ok = canvas_reset(&canvas, channels[0][level].width, channels[0][level].height, 3, &fault);
    for (int i = 0; ok && i < 3; i++) {
        ok = (!smoothed || image_filter(&channels[i][level], FILTER_SMOOTH, &smooth)) &&
             image_filter(smoothed ? &smooth : &channels[i][level], FILTER_SHARPEN, &sharp[i]);
        image_free(&smooth);
        for (long k = 0; ok && k < pixels_of(&sharp[i]); k++)
            canvas.pixels[3 * k + i] = sharp[i].pixels[k];
    }
    if (pass_check(&search->pass, ok)) {
        run_color_pass(search, &sharp[1], &canvas, level, 0.5);
        run_color_pass(search, &sharp[1], &canvas, level, 0.38);
    }
    for (int i = 0; i < 3; i++)
        image_free(&sharp[i]);
    canvas_free(&canvas);
}

static bool make_levels(const struct scan *scan, int channel, struct image levels[MOST_LEVELS])
{
    bool ok = image_from_canvas(scan->canvas, channel, levels);
    for (int level = 1; ok && level < scan->level_count; level++)
        ok = image_halve(&levels[level - 1], &levels[level]);
    return ok;
}

/* JAB Code's finder patterns are black with cyan or yellow, both of which are light in the green channel. */
static void search_colors(struct search *search)
{
    struct pass *pass = &search->pass;
    const struct scan *scan = pass->scan;
    struct image channels[3][MOST_LEVELS] = {0};
    pass->budget = BUDGET;
    pass_check(pass, make_levels(scan, 1, channels[1]));
    for (int level = scan->level_count - 1; level >= 0 && !pass->failed; level--) {
        run_color_pass(search, &channels[1][level], scan->canvas, level, 0.5);
        if (pixels_of(&scan->levels[level]) <= MOST_FILTERED_PIXELS)
            run_color_pass(search, &channels[1][level], scan->canvas, level, 0.35);
    }
    if (pass->symbols->count == 0 &&
        pass_check(pass, make_levels(scan, 0, channels[0]) && make_levels(scan, 2, channels[2])))
        for (int level = scan->level_count - 1; level >= 0; level--)
            for (int smoothed = 0; smoothed < 2 && pixels_of(&scan->levels[level]) <= MOST_FILTERED_PIXELS / 2;
                 smoothed++)
                run_sharpened_pass(search, channels, level, smoothed);
    for (int i = 0; i < 3 * MOST_LEVELS; i++)
        image_free(&channels[i % 3][i / 3]);
}

static int from_the_top(const void *a, const void *b)
{
    const struct point first = quad_centre(&((const struct scanned_symbol *)a)->outline);
    const struct point second = quad_centre(&((const struct scanned_symbol *)b)->outline);
    return first.y != second.y ? (first.y > second.y) - (first.y < second.y)
                               : (first.x > second.x) - (first.x < second.x);
}

bool verify_scan(const struct scan *scan, struct scanned_symbols *symbols)
{
    struct search *search = calloc(1, sizeof *search);
    if (!search)
        return false;
    search->pass = (struct pass){.scan = scan, .binary = &search->binary, .symbols = symbols};
    if (has_color(scan->canvas))
        search_colors(search);
    search_greys(search);
    bool ok = !search->pass.failed;
    binary_free(&search->binary);
    free(search);

    for (size_t i = 0; ok && i < symbols->count; i++)
        ok = (symbols->items[i].reading ? grade_matrix : grade_linear)(scan, &symbols->items[i]);
    if (symbols->count > 1)
        qsort(symbols->items, symbols->count, sizeof *symbols->items, from_the_top);
    return ok;
}
