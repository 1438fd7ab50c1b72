#include "pipeline/sheet_log.h"

#include <math.h>

enum { MOST_LISTED = 4 };

static const char *side_of(struct rect rest, struct rect label)
{
    if (rest.y1 <= label.y0 || rest.y0 >= label.y1)
        return rest.y0 < label.y0 ? "above" : "below";
    return rest.x0 < label.x0 ? "to the left" : "to the right";
}

static void describe_parts(const struct sheet_plan *plan, struct fault *text)
{
    const struct page_part *first = plan->parts;
    if (plan->label_count != 1)
        fault_describe(text, "divided into %zu labels", plan->label_count);
    else
        fault_describe(text, "%s of %.0f x %.0f mm%s",
                       first->is_label ? "cropped to the label" : "trimmed to its print",
                       rect_width(first->shown) / POINTS_PER_MM, rect_height(first->shown) / POINTS_PER_MM,
                       first->upright != TURN_0 ? " and turned it" : "");
    const size_t more = plan->part_count - plan->label_count;
    if (more > 0)
        fault_describe(text, "%s; the rest of the page follows on %zu more label%s", text->text, more,
                       more == 1 ? "" : "s");
}

void sheet_log(const struct compose_observer *observer, const struct settings *settings, const struct sheet_plan *plan)
{
    if (plan->part_count == 1 && !plan->parts->trimmed)
        return;
    struct fault text;
    describe_parts(plan, &text);
    bool loses_barcode = false;
    for (size_t i = 0; i < plan->left_out_count; i++) {
        const struct left_out *rest = &plan->left_out[i];
        loses_barcode |= rest->has_barcode;
        if (observer->left_out)
            observer->left_out(observer->context, rest->box, rest->has_barcode);
        if (i < MOST_LISTED)
            fault_describe(&text, "%s%s %.0f x %.0f mm %s%s", text.text, i ? "," : "; left out print of",
                           ceil(rect_width(rest->box) / POINTS_PER_MM), ceil(rect_height(rest->box) / POINTS_PER_MM),
                           plan->part_count ? side_of(rest->box, plan->parts->shown) : "outside CropBox",
                           rest->has_barcode ? " with a barcode" : "");
    }
    if (plan->left_out_count > 0)
        fault_describe(&text, "%s (SheetRest=Print prints it)", text.text);
    if (loses_barcode && settings->sheet.rest != REST_DROP)
        observer->warning(observer->context, NULL, text.text);
    else
        observer->note(observer->context, text.text);
    if (plan->damage == CUTS_BARCODE)
        observer->fault(observer->context, NULL,
                        "CropBox or SheetGrid cuts through a barcode; correct the box or the grid");
    if (plan->damage == CUTS_PRINT)
        observer->warning(observer->context, NULL,
                          "CropBox or SheetGrid cuts through print; check the box or the grid");
}
