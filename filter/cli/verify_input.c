/* dotpitch verify: from a picture or a PDF to pixels. */
#include "base/io.h"
#include "base/job_limits.h"
#include "cli/commands.h"
#include "cli/verify.h"
#include "job/formats.h"

#include <unistd.h>

enum {
    DRAWN_DPI = 600, /* for a page that is no scan */
    MOST_DRAWN_PIXELS = 40 * 1000 * 1000
};

/* Programs write 72 or 96 dpi when they know no resolution, and the reader is told to assume the first. */
static bool is_nominal(double dpi)
{
    return fabs(dpi - 72) < 0.5 || fabs(dpi - 96) < 0.5;
}

/* A scanner's PDF has a picture that covers most of the page. Returns its finer resolution, or 0. */
static double scanned_dpi(const struct page *page)
{
    double dpi = 0;
    for (const struct mark *mark = page->marks; mark < END_OF(page->marks, page->mark_count); mark++)
        if (mark->kind == MARK_PICTURE &&
            4 * rect_width(mark->box) * rect_height(mark->box) > page->width * page->height)
            dpi = double_max(dpi, POINTS_PER_INCH * double_max(mark->columns / rect_width(mark->box),
                                                               mark->rows / rect_height(mark->box)));
    return dpi;
}

/* A scan keeps its own pixels, unless they are not square. */
static bool draw_page(const struct page *page, struct canvas *canvas, double *dpi, struct fault *fault)
{
    const double own = page->is_picture
                           ? POINTS_PER_INCH * double_max(page->columns / page->width, page->rows / page->height)
                           : scanned_dpi(page);
    const bool is_scan = page->is_picture || (own > 0 && (page->mark_count == 1 || own >= DRAWN_DPI / 4.0));
    const double finest =
        POINTS_PER_INCH * sqrt((is_scan ? LIMIT_PICTURE_PIXELS : MOST_DRAWN_PIXELS) / (page->width * page->height));
    const double drawn = double_min(is_scan ? own : *dpi > 0 ? *dpi : DRAWN_DPI, finest);
    const int width = int_max(1, dots_round(page->width * drawn / POINTS_PER_INCH));
    const int height = int_max(1, dots_round(page->height * drawn / POINTS_PER_INCH));
    *dpi = !is_scan ? drawn : *dpi > 0 ? *dpi * drawn / own : is_nominal(own) ? 0 : drawn;
    return canvas_reset(canvas, width, height, 3, fault) &&
           page->draw(page, transform_scale(width / page->width, height / page->height), PAINT_EXACT, canvas,
                      canvas_box(canvas), fault);
}

static bool read_pages(struct source *source, double stated_dpi, scan_receiver *receive, void *context,
                       struct fault *fault)
{
    struct page page = {0};
    struct canvas canvas = {0};
    enum source_step step = SOURCE_PAGE;
    for (size_t number = 1; step == SOURCE_PAGE; number++) {
        double dpi = stated_dpi;
        page_clear(&page);
        step = source->next(source, true, &page, fault);
        if (step == SOURCE_PAGE &&
            !(draw_page(&page, &canvas, &dpi, fault) && receive(context, &canvas, dpi, number, fault)))
            step = SOURCE_FAILED;
    }
    canvas_free(&canvas);
    page_free(&page);
    return step == SOURCE_END;
}

static bool is_picture(const struct excerpt *head)
{
    static const char *const signatures[] = {"\x89PNG", "\xFF\xD8\xFF", "II*", "MM", "GIF8", "BM", "P4", "P5", "P6"};
    for (size_t i = 0; i < COUNT(signatures); i++)
        if (excerpt_find(head, signatures[i]) == head->bytes)
            return true;
    return false;
}

bool verify_read_file(const char *path, double dpi, scan_receiver *receive, void *context, struct fault *fault)
{
    const struct settings settings = {.media.pitch = {POINTS_PER_INCH, POINTS_PER_INCH}, .scaling = SCALING_NONE};
    struct source_request request = {.settings = &settings, .report = &report_to_terminal};
    request.fd = io_open_job(path, &request.size, fault);
    if (request.fd < 0)
        return false;
    struct excerpt head;
    struct source *source = NULL;
    if (excerpt_head(request.fd, request.size, &head, fault)) {
        if (is_picture(&head))
            source = picture_source_open(&request, fault);
        else if (excerpt_find(&head, "%PDF-"))
            source = pdf_source_open(&request, fault);
        else
            fault_describe(fault, "it is no scan; give a PNG, JPEG, TIFF or PDF file");
    }
    const bool ok = source && read_pages(source, dpi, receive, context, fault);
    if (source)
        source->close(source);
    (void)close(request.fd);
    return ok;
}
