/* Finding glyphs by their place. */
#include "job/pdf/glyphs.h"

#include <stdlib.h>
#include <string.h>

enum { NEIGHBOURS_SEARCHED = 32 };

static const float row_spread = 0.2f; /* ems between baselines that are one row */
static const float copy_reach = 0.4f; /* how far along a copy may be shifted, as a share of the glyph's advance */

static int order_of(float a, float b)
{
    return (a > b) - (a < b);
}

static int compare_baselines(const void *left, const void *right)
{
    const struct page_glyph *a = *(struct page_glyph *const *)left, *b = *(struct page_glyph *const *)right;
    return a->degrees != b->degrees ? a->degrees - b->degrees : order_of(a->y, b->y);
}

static int compare_starts(const void *left, const void *right)
{
    const struct page_glyph *a = *(struct page_glyph *const *)left, *b = *(struct page_glyph *const *)right;
    return a->x != b->x ? order_of(a->x, b->x) : (a > b) - (a < b);
}

static void sort_into_rows(fz_context *context, struct glyphs *glyphs)
{
    const size_t pointer_size = sizeof(struct page_glyph *);
    glyphs->sorted = mupdf_reserve(context, glyphs->sorted, &glyphs->sorted_capacity, glyphs->count, pointer_size);
    glyphs->rows = mupdf_reserve(context, glyphs->rows, &glyphs->row_capacity, glyphs->count + 1, sizeof(size_t));
    struct page_glyph **sorted = glyphs->sorted;
    size_t count = 0;
    for (size_t i = 0; i < glyphs->count; i++)
        if (!glyphs->items[i].accent)
            sorted[count++] = &glyphs->items[i];
    qsort(sorted, count, pointer_size, compare_baselines);
    glyphs->row_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || sorted[i]->degrees != sorted[i - 1]->degrees ||
            sorted[i]->y - sorted[i - 1]->y > row_spread * fz_min(sorted[i]->height, sorted[i - 1]->height))
            glyphs->rows[glyphs->row_count++] = i;
        sorted[i]->row = glyphs->row_count - 1;
    }
    glyphs->rows[glyphs->row_count] = count;
    for (size_t row = 0; row < glyphs->row_count; row++)
        qsort(sorted + glyphs->rows[row], glyphs->rows[row + 1] - glyphs->rows[row], pointer_size, compare_starts);
}

size_t glyphs_seek(const struct glyphs *glyphs, size_t row, float x)
{
    size_t low = glyphs->rows[row], high = glyphs->rows[row + 1];
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (glyphs->sorted[middle]->x < x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool look_alike(const struct glyphs *glyphs, const struct page_glyph *a, const struct page_glyph *b)
{
    return a->count == b->count && !a->accent && glyphs_share_baseline(a, b, row_spread) &&
           fabsf(a->em - b->em) < a->em / 10 && glyphs_share_clip(a, b) &&
           memcmp(glyphs->characters + a->first, glyphs->characters + b->first, a->count * sizeof(uint32_t)) == 0;
}

static struct page_glyph *find_original(const struct glyphs *glyphs, const struct page_glyph *glyph)
{
    const float reach = copy_reach * fabsf(glyph->width);
    const size_t first = glyphs_seek(glyphs, glyph->row, glyph->x - reach), end = glyphs->rows[glyph->row + 1];
    for (size_t i = first; i < end && i < first + NEIGHBOURS_SEARCHED; i++) {
        struct page_glyph *other = glyphs->sorted[i];
        if (other->x > glyph->x + reach)
            break;
        if (other < glyph && look_alike(glyphs, other, glyph))
            return other;
    }
    return NULL;
}

void glyphs_arrange(fz_context *context, struct glyphs *glyphs)
{
    sort_into_rows(context, glyphs);
    struct page_glyph *original = NULL;
    bool copying = false; /* the last glyph with ink was a copy */
    for (size_t i = 0; i < glyphs->count; i++) {
        struct page_glyph *glyph = &glyphs->items[i];
        if (glyph->accent)
            continue;
        const bool space = glyph_is_space(glyphs, glyph);
        /* A copy of a whole string keeps its shift, which may be more than half of a narrow letter. */
        if (original && original + 1 < glyph && look_alike(glyphs, original + 1, glyph) &&
            fabsf((glyph->x - original[1].x) - (glyph[-1].x - original->x)) < glyph->em / 50)
            original++;
        else
            original = space && !copying ? NULL : find_original(glyphs, glyph);
        if (original)
            glyph_pair(original, glyph);
        copying = space ? copying : original != NULL;
    }
}
