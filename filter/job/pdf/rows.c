/*
 * Finding glyphs by their place. The glyphs are sorted into rows that share a baseline, and each row from left to
 * right, so that a binary search finds a glyph's neighbours. This also pairs the copies that programs draw for fake
 * bold and for shadows.
 */
#include "job/pdf/glyphs.h"

#include <stdlib.h>
#include <string.h>

/* In ems. A copy has its original's size, and a copied string keeps its shift, to within rounding. */
static const float same_size = 0.1f, same_shift = 0.02f;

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

/* Text mostly comes in order, row by row at least. */
static void sort(struct page_glyph **glyphs, size_t count, int (*compare)(const void *, const void *))
{
    size_t sorted = 1;
    while (sorted < count && compare(&glyphs[sorted - 1], &glyphs[sorted]) <= 0)
        sorted++;
    if (sorted < count)
        qsort(glyphs, count, sizeof(struct page_glyph *), compare);
}

static bool continues_baseline(const struct glyphs *glyphs, const struct page_glyph *glyph)
{
    return glyph > glyphs->items && glyph < END_OF(glyphs->items, glyphs->count) && !glyph->accent &&
           !glyph[-1].accent && glyph->y == glyph[-1].y && glyph->degrees == glyph[-1].degrees;
}

/* Sorts only the first glyph of each stretch on one baseline, and then fills in the others. Returns their number. */
static size_t sort_by_baseline(const struct glyphs *glyphs)
{
    size_t firsts = 0, count = 0;
    for (struct page_glyph *glyph = glyphs->items; glyph < END_OF(glyphs->items, glyphs->count); glyph++) {
        count += !glyph->accent;
        if (!glyph->accent && !continues_baseline(glyphs, glyph))
            glyphs->sorted[firsts++] = glyph;
    }
    sort(glyphs->sorted, firsts, compare_baselines);
    for (size_t end = count; firsts > 0;) {
        struct page_glyph *first = glyphs->sorted[--firsts];
        size_t length = 1;
        while (continues_baseline(glyphs, first + length))
            length++;
        while (length > 0)
            glyphs->sorted[--end] = first + --length;
    }
    return count;
}

static void sort_into_rows(fz_context *context, struct glyphs *glyphs)
{
    glyphs->sorted =
        mupdf_reserve(context, glyphs->sorted, &glyphs->sorted_capacity, glyphs->count, sizeof(struct page_glyph *));
    glyphs->rows = mupdf_reserve(context, glyphs->rows, &glyphs->row_capacity, glyphs->count + 1, sizeof(size_t));
    struct page_glyph **sorted = glyphs->sorted;
    const size_t count = sort_by_baseline(glyphs);
    glyphs->row_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || sorted[i]->degrees != sorted[i - 1]->degrees ||
            sorted[i]->y - sorted[i - 1]->y > row_spread * fz_min(sorted[i]->height, sorted[i - 1]->height))
            glyphs->rows[glyphs->row_count++] = i;
        sorted[i]->row = glyphs->row_count - 1;
    }
    glyphs->rows[glyphs->row_count] = count;
    for (size_t row = 0; row < glyphs->row_count; row++)
        sort(sorted + glyphs->rows[row], glyphs->rows[row + 1] - glyphs->rows[row], compare_starts);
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
    /* Glyphs without a known character all have the same one. */
    const bool same_glyph = a->span->font != b->span->font || a->item->gid == b->item->gid;
    return same_glyph && a->count == b->count && !a->accent && glyphs_share_baseline(a, b, row_spread) &&
           fabsf(a->em - b->em) < same_size * a->em && glyphs_share_clip(a, b) &&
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
            fabsf((glyph->x - original[1].x) - (glyph[-1].x - original->x)) < same_shift * glyph->em)
            original++;
        else
            original = space && !copying ? NULL : find_original(glyphs, glyph);
        if (original)
            glyph_pair(original, glyph);
        copying = space ? copying : original != NULL;
    }
}
