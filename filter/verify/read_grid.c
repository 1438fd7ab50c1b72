/* From a lattice on an image to modules, and from those to a symbol. */
#include "verify/locate.h"

#include <stdlib.h>
#include <string.h>

enum {
    WINDOW = 4,              /* a module is compared with those up to this far away */
    SPARE_WITH_ERASURES = 4, /* the check words that must be left to confirm a reading with erasures */
    RUNE_QUIET_PERCENT = 80
};

/* Blur leaks each module into its neighbours, which `sharpening` undoes. Print growth shifts the best threshold. */
static const struct {
    bool whole_area;
    float sharpening;
    float bias, doubt; /* as shares of half the contrast */
} ways[GRID_READINGS] = {{false, 0.4F, 0, 0},     {true, 0, 0, 0},        {false, 1.5F, 0, 0},
                         {false, 0.5F, -0.3F, 0}, {false, 0.5F, 0.3F, 0}, {true, 1, 0, 0},
                         {false, 4, 0, 0},        {true, 0.3F, 0.4F, 0},  {false, 0.6F, 0, 0.2F}};

bool samples_take(struct samples *samples, const struct lattice *lattice, const struct image *image)
{
    enum { ARRAYS = 7 };
    const size_t area = (size_t)(lattice->columns + 2) * (size_t)(lattice->rows + 2);
    float *memory = calloc(ARRAYS * area, sizeof *memory);
    *samples = (struct samples){lattice->columns + 2, lattice->rows + 2, memory, NULL, NULL};
    if (!memory)
        return false;
    samples->areas = memory + area;
    samples->work = memory + 2 * area;
    for (int y = -1, i = 0; y <= lattice->rows; y++)
        for (int x = -1; x <= lattice->columns; x++, i++) {
            const struct quad inner = lattice_quad(lattice, (struct rect){x + 0.25, y + 0.25, x + 0.75, y + 0.75});
            double sum = samples->centres[i] = (float)image_at(image, quad_centre(&inner));
            for (int corner = 0; corner < 4; corner++)
                sum += image_at(image, inner.corners[corner]);
            samples->areas[i] = (float)(sum / 5);
        }
    return true;
}

void samples_free(struct samples *samples)
{
    free(samples->centres);
}

/* Replaces each value inside the ring by the sum of those in its window. */
static void sum_windows(const struct samples *samples, float *values, float *spare)
{
    const int counts[2] = {samples->columns - 2, samples->rows - 2}, steps[2] = {1, samples->columns};
    for (int axis = 0; axis < 2; axis++)
        for (int line = 0; line < counts[!axis]; line++) {
            const int first = samples->columns + 1 + line * steps[!axis], step = steps[axis];
            const float *from = (axis ? spare : values) + first;
            float *to = (axis ? values : spare) + first, sum = 0;
            for (int i = -WINDOW; i < counts[axis]; i++) {
                sum += i + WINDOW < counts[axis] ? from[(i + WINDOW) * step] : 0;
                sum -= i > WINDOW ? from[(i - WINDOW - 1) * step] : 0;
                if (i >= 0)
                    to[i * step] = sum;
            }
        }
}

static float window_size(const struct samples *samples, int x, int y)
{
    return (float)((int_min(x + WINDOW, samples->columns - 2) - int_max(x - WINDOW, 1) + 1) *
                   (int_min(y + WINDOW, samples->rows - 2) - int_max(y - WINDOW, 1) + 1));
}

/* The threshold lies between the means of the lighter and the darker modules nearby. */
void samples_to_modules(const struct samples *samples, int way, uint8_t *modules)
{
    const int width = samples->columns, area = width * samples->rows;
    const float *greys = ways[way].whole_area ? samples->areas : samples->centres;
    float *values = samples->work, *sums = values + area, *light_sums = sums + area, *light_counts = light_sums + area;
    float *spare = light_counts + area;
    for (int i = width; i < area - width; i++) {
        const float around = (greys[i - 1] + greys[i + 1] + greys[i - width] + greys[i + width]) / 4;
        sums[i] = values[i] = greys[i] + ways[way].sharpening * (greys[i] - around);
    }
    sum_windows(samples, sums, spare);
    for (int y = 1; y < samples->rows - 1; y++)
        for (int x = 1, i = y * width + 1; x < width - 1; x++, i++) {
            light_counts[i] = values[i] * window_size(samples, x, y) > sums[i];
            light_sums[i] = light_counts[i] * values[i];
        }
    sum_windows(samples, light_sums, spare);
    sum_windows(samples, light_counts, spare);
    for (int y = 1; y < samples->rows - 1; y++)
        for (int x = 1, i = y * width + 1; x < width - 1; x++, i++) {
            const float light = light_sums[i] / (light_counts[i] + 1e-3F);
            const float dark = (sums[i] - light_sums[i]) / (window_size(samples, x, y) - light_counts[i] + 1e-3F);
            const float half = (light - dark) / 2, above = values[i] - dark - half * (1 + ways[way].bias);
            *modules++ = fabsf(above) < ways[way].doubt * half ? DOTPITCH_UNKNOWN_MODULE : above < 0;
        }
}

/* A damaged compact Aztec Code can pass for a rune, but it has data around its core. */
static bool stands_alone(const struct samples *samples)
{
    double mean = 0;
    int light = 0, count = 0;
    for (int i = 0; i < samples->columns * samples->rows; i++)
        mean += samples->centres[i] / (double)(samples->columns * samples->rows);
    for (int y = 0; y < samples->rows; y++)
        for (int x = 0; x < samples->columns; x += y % (samples->rows - 1) ? samples->columns - 1 : 1, count++)
            light += samples->centres[y * samples->columns + x] > mean;
    return 100 * light >= RUNE_QUIET_PERCENT * count;
}

/* A symbol is tried in many ways, so a reading needs more proof than the standards ask of a single try. */
static bool is_beyond_doubt(const struct dotpitch_reading *reading, const struct samples *samples, int way)
{
    if (reading->type == DOTPITCH_AZTEC_RUNE)
        return reading->blocks[0].erasures == 0 && reading->blocks[0].errors <= (way == 0) && stands_alone(samples);
    const size_t data_blocks = reading->block_count - (reading->type == DOTPITCH_AZTEC);
    for (const struct dotpitch_block *block = reading->blocks; block < reading->blocks + data_blocks; block++)
        if (ways[way].doubt > 0 && block->erasures + 2 * block->errors + SPARE_WITH_ERASURES > block->check_words)
            return false;
    return true;
}

bool add_grid_symbol(struct pass *pass, const struct lattice *lattice, bool inverted, struct dotpitch_reading *reading)
{
    const struct quad outline = lattice_outline(lattice);
    const bool known = pass_covers(pass, quad_centre(&outline));
    struct scanned_symbol *symbol = known ? NULL : symbols_add(pass->symbols);
    if (!symbol) {
        dotpitch_reading_free(reading);
        return pass_check(pass, known);
    }
    symbol->lattice = lattice_upright(lattice, reading->quarter_turns, reading->mirrored);
    lattice_scale(&symbol->lattice, pass->scale);
    symbol->outline = lattice_outline(&symbol->lattice);
    const struct point *corners = symbol->outline.corners, pitch = lattice_pitch(&symbol->lattice);
    symbol->module = (pitch.x + pitch.y) / 2;
    symbol->inverted = inverted != reading->inverted;
    symbol->mirrored = point_cross(point_minus(corners[1], corners[0]), point_minus(corners[3], corners[0])) < 0;
    return pass_check(pass, symbol_take_reading(symbol, reading));
}

static bool decode_lattice(struct pass *pass, const struct image *image, enum dotpitch_type type,
                           const struct lattice *lattice)
{
    uint8_t *modules = malloc((size_t)lattice->columns * (size_t)lattice->rows);
    const struct dotpitch_grid grid = {type, (size_t)lattice->rows, (size_t)lattice->columns, modules};
    struct samples samples;
    struct dotpitch_reading *reading = NULL;
    pass_check(pass, samples_take(&samples, lattice, image) && modules);
    for (int way = 0; way < GRID_READINGS && !reading && !pass->failed; way++) {
        samples_to_modules(&samples, way, modules);
        pass_check(pass, dotpitch_decode(&grid, &reading, NULL) != DOTPITCH_ERROR_MEMORY);
        if (reading && !is_beyond_doubt(reading, &samples, way)) {
            dotpitch_reading_free(reading);
            reading = NULL;
        }
    }
    samples_free(&samples);
    free(modules);
    return reading && add_grid_symbol(pass, lattice, image->inverted, reading);
}

bool read_grid(struct pass *pass, const struct image *image, enum dotpitch_type type, const struct lattice *lattice,
               const struct seeds *seeds)
{
    for (enum lattice_freedom freedom = FIT_PERSPECTIVE; freedom <= FIT_BENT && !pass_is_over(pass); freedom++) {
        struct lattice grown = *lattice;
        if (pass_check(pass, lattice_grow(&grown, image, *seeds, freedom)) && decode_lattice(pass, image, type, &grown))
            return true;
        pass->budget -= lattice->columns * lattice->rows;
    }
    /* Heavy damage can pull a fit away from a lattice that was right as it came. */
    return !pass_is_over(pass) && decode_lattice(pass, image, type, lattice);
}
