/* Type size and margins: as the job states them, else to suit the label. */
#include "job/text/flow.h"

#include <math.h>

#define LARGEST_CPI 10.0  /* as CUPS prints text */
#define SMALLEST_CPI 17.0 /* 7 points: the smallest that reads well at 203 dpi */
#define WANTED_COLUMNS 28.0
#define WANTED_LINES 8.0
#define LPI_PER_CPI 0.6
#define MARGIN_MM 2.0
#define SMALL_LABEL_MM 30.0 /* a label with a shorter side gets half the margin */
#define GAP_MM 1.0

/* From the edge of the printable area. `stated` and `unprinted` are points from the edge of the label. */
static int margin_dots(double stated, double unprinted, double default_mm, double dots_per_inch)
{
    const double points = stated < 0 ? default_mm * POINTS_PER_MM : stated;
    return dots_round(fmax(points - unprinted, 0) / POINTS_PER_INCH * dots_per_inch);
}

static struct box text_area(const struct frame *frame, const struct text_settings *text, bool tape)
{
    const struct pitch pitch = frame->pitch;
    const double shorter_mm = fmin(frame->columns / pitch.x, frame->rows / pitch.y) * MM_PER_INCH;
    const double mm = shorter_mm < SMALL_LABEL_MM && !tape ? MARGIN_MM / 2 : MARGIN_MM;
    const double above_mm = tape ? 0 : mm; /* A tape's unprintable edges are margin enough. */
    return (struct box){margin_dots(text->margin.left, frame->unprinted.x0, mm, pitch.x),
                        margin_dots(text->margin.top, frame->unprinted.y0, above_mm, pitch.y),
                        frame->columns - margin_dots(text->margin.right, frame->unprinted.x1, mm, pitch.x),
                        frame->rows - margin_dots(text->margin.bottom, frame->unprinted.y1, above_mm, pitch.y)};
}

bool style_choose(const struct source_request *request, size_t lines, struct style *style, struct fault *fault)
{
    const struct text_settings *text = &request->settings->text;
    const struct pitch pitch = request->frame.pitch;
    const struct box area = text_area(&request->frame, text, request->settings->media.tape);
    if (box_is_empty(area))
        return FAIL(fault,
                    "the margins leave no room on the label; lower page-left, page-right, page-top or page-bottom");

    const double width = box_width(area) / pitch.x, height = box_height(area) / pitch.y;
    const double suited = ceil(fmax(WANTED_COLUMNS / width, WANTED_LINES / height / LPI_PER_CPI));
    /* On tape, the lines together are as high as the tape allows. */
    const bool fills = request->settings->media.tape && turn_is_sideways(request->frame.turn);
    const double filling = text->lpi > 0 ? text->lpi / LPI_PER_CPI
                                         : fmin((double)lines, fmax(1, floor(height * SMALLEST_CPI * LPI_PER_CPI))) /
                                               height / LPI_PER_CPI * (1 + 1e-9);
    const double cpi = text->cpi > 0 ? text->cpi : fills ? filling : fmin(fmax(suited, LARGEST_CPI), SMALLEST_CPI);
    const double lpi = text->lpi > 0 ? text->lpi : cpi * LPI_PER_CPI;
    *style = (struct style){.area = area,
                            .cell = {pitch.x / cpi, pitch.y / lpi},
                            .em = {pitch.x / cpi / MONO_ADVANCE, pitch.y / lpi},
                            .gap_x = dots_round(GAP_MM / MM_PER_INCH * pitch.x),
                            .gap_y = dots_round(GAP_MM / MM_PER_INCH * pitch.y),
                            .margins_give = text->margin.left < 0 && text->margin.right < 0 && text->margin.top < 0 &&
                                            text->margin.bottom < 0};
    if (style->cell.x < 1 || style->cell.y < 1)
        return FAIL(fault, "at cpi=%g and lpi=%g a character is smaller than a dot; lower them", cpi, lpi);
    if (style->cell.x > box_width(area) || style->cell.y > box_height(area))
        return FAIL(fault, "at cpi=%g and lpi=%g no character fits the %.1f x %.1f mm between the margins; raise them",
                    cpi, lpi, width * MM_PER_INCH, height * MM_PER_INCH);
    return true;
}
