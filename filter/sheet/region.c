#include "sheet/region.h"

#include "sheet/upright.h"

#include <math.h>
#include <stdlib.h>

/* A directive is a few words, though it leaves no glyphs. */
enum { GLYPHS_PER_DIRECTIVE = 12 };

/* A word is about this many letters for each time that it is as long as it is high. */
static const double letters_per_aspect = 1.25;

/* With fewer glyphs than this share of the letters in the ink, the text is mostly a picture's. */
static const double least_glyph_share = 0.3;

/* Letters of 3 to 40 points, alone or run together into words. */
static bool is_lettering(const struct blob *blob)
{
    const double thickness = rect_short_side(blob->box);
    return blob->kind == BLOB_INK && thickness >= MM(0.7) && thickness <= MM(11) &&
           rect_long_side(blob->box) <= 20 * thickness;
}

void summary_add(struct summary *summary, const struct blob *blob)
{
    summary->box = rect_union(summary->box, blob->box);
    if (blob_is_barcode(blob)) {
        summary->barcodes = rect_union(summary->barcodes, blob->box);
        summary->barcode_count++;
        summary->has_bars |= blob->kind == BLOB_BARS;
    } else if (is_lettering(blob)) {
        const double aspect = rect_long_side(blob->box) / rect_short_side(blob->box);
        const double letters = aspect < 2 ? 1 : letters_per_aspect * aspect;
        summary->letters += letters;
        summary->line_height += letters * (aspect < 2 ? rect_long_side(blob->box) : rect_short_side(blob->box));
    }
}

struct summary region_summary(const struct ink *ink, struct rect region)
{
    struct summary summary = {0};
    for (const struct blob *blob = ink->blobs; blob < END_OF(ink->blobs, ink->count); blob++)
        if (blob_is_in(blob, region))
            summary_add(&summary, blob);
    return summary;
}

bool region_text_turn(const struct page *page, struct rect region, enum turn *turn, size_t *count)
{
    size_t votes[4] = {0};
    for (const struct mark *mark = page->marks; mark < END_OF(page->marks, page->mark_count); mark++)
        if (mark->kind == MARK_GLYPH && mark->level && rect_has_point(region, rect_centre(mark->box)))
            votes[mark->turn]++;
    for (size_t i = 0; i < page->placeholder_count; i++)
        if (rect_has_point(region, placeholder_point(&page->placeholders[i])))
            votes[page->placeholders[i].turn] += GLYPHS_PER_DIRECTIVE;
    enum turn most = TURN_0;
    for (enum turn other = TURN_90; other <= TURN_270; other++)
        most = votes[other] > votes[most] ? other : most;
    *turn = (enum turn)((4 - most) % 4);
    *count = votes[most];
    return votes[most] > 0;
}

bool region_upright(struct ink *ink, struct rect region, enum turn *turn)
{
    size_t glyphs;
    const bool has_text = region_text_turn(ink->page, region, turn, &glyphs);
    if (has_text && (double)glyphs >= least_glyph_share * region_summary(ink, region).letters)
        return true;
    return upright_by_ink(ink, region, turn) || has_text;
}

bool region_is_sideways(struct ink *ink, struct rect region)
{
    enum turn turn;
    return region_upright(ink, region, &turn) && turn_is_sideways(turn);
}

static int compare_spans(const void *a, const void *b)
{
    const struct span *first = a, *second = b;
    return (first->from > second->from) - (first->from < second->from);
}

struct bands region_bands(struct ink *ink, struct rect region, enum axis axis)
{
    struct bands bands = {malloc((ink->count + 1) * sizeof(struct span)), 0};
    ink->out_of_memory |= !bands.items;
    if (!bands.items)
        return bands;
    size_t count = 0;
    for (const struct blob *blob = ink->blobs; blob < END_OF(ink->blobs, ink->count); blob++)
        if (blob_is_in(blob, region))
            bands.items[count++] = rect_span(blob->box, axis);
    qsort(bands.items, count, sizeof *bands.items, compare_spans);
    for (size_t i = 0; i < count; i++) {
        if (bands.count > 0 && bands.items[i].from <= bands.items[bands.count - 1].to)
            bands.items[bands.count - 1].to = fmax(bands.items[bands.count - 1].to, bands.items[i].to);
        else
            bands.items[bands.count++] = bands.items[i];
    }
    return bands;
}

double rect_distance(struct rect a, struct rect b)
{
    return fmax(fmax(a.x0 - b.x1, b.x0 - a.x1), fmax(a.y0 - b.y1, b.y0 - a.y1));
}
