/* dotpitch verify --test-label: what to set. */
#include "cli/verify.h"

#include <string.h>

enum { MOST_BAR_REDUCTION = 3 };

/* A scanner's own scale is good to about one per cent, and 300 dpi heads come with 11.81 or 12 dots a millimetre. */
static const double resolution_tolerance = 0.04;

/* In millimetres. Labels wander by more than this from one to the next. */
static const double least_offset = 0.15;

static const double notable_growth_dots = 0.25;

static double expected_dpi(const struct verified *verified, const struct test_label *label)
{
    return verified->model_stated || label->queue_dpi == 0 ? verified->model_dpi : label->queue_dpi;
}

/* The head differs from the model, or from the queue that made the label. */
static double mistaken_dpi(const struct verified *verified, const struct test_label *label)
{
    const double candidates[2] = {label->queue_dpi, expected_dpi(verified, label)};
    for (int i = 0; i < 2; i++)
        if (label->head_dpi > 0 && candidates[i] > 0 &&
            fabs(label->head_dpi / candidates[i] - 1) > resolution_tolerance)
            return candidates[i];
    return 0;
}

static double correction(const struct test_label *label, int axis)
{
    return fabs(label->offset_mm[axis]) < least_offset ? 0 : round(-10 * label->offset_mm[axis]) / 10;
}

static int bar_reduction(const struct test_label *label)
{
    return int_max(0, int_min(dots_round(label->growth_dots), MOST_BAR_REDUCTION));
}

/* With the wrong resolution the whole label has the wrong size, so its offsets mean nothing. */
static bool has_offset(const struct verified *verified, const struct test_label *label, int axis)
{
    return label->has_offset[axis] && mistaken_dpi(verified, label) == 0;
}

static void write_command(struct buffer *out, const struct verified *verified, const struct test_label *label)
{
    buffer_printf(out, "lpadmin -p QUEUE");
    for (int axis = 0; axis < 2; axis++)
        if (has_offset(verified, label, axis))
            buffer_printf(out, " -o Offset%c=%s%gmm", "XY"[axis], correction(label, axis) == 0 ? "" : "Custom.",
                          correction(label, axis));
    buffer_printf(out, " -o BarReduction=%d", bar_reduction(label));
}

static void write_resolution(struct buffer *out, const struct verified *verified, const struct test_label *label)
{
    const double mistaken = mistaken_dpi(verified, label);
    if (label->head_dpi == 0)
        buffer_printf(out, "not checked, because the scan states no resolution: give --dpi");
    else if (mistaken > 0)
        buffer_printf(out,
                      "wrong: the head has %.0f dpi, not %.0f dpi. Choose a model for %.0f dpi from `dotpitch models`, "
                      "and print the label again",
                      label->head_dpi, mistaken, label->head_dpi);
    else
        buffer_printf(out, "%.0f dpi, which is right", label->head_dpi);
}

static void write_offsets(struct buffer *out, const struct verified *verified, const struct test_label *label)
{
    static const char *const ways[2][2] = {{"too far left", "too far right"}, {"too high", "too low"}};
    for (int axis = 0; axis < 2; axis++) {
        buffer_printf(out, "\n  offset %-10s", axis ? "down" : "across");
        if (mistaken_dpi(verified, label) > 0)
            buffer_printf(out, "not measured at the wrong resolution");
        else if (!label->has_offset[axis])
            buffer_printf(out,
                          "not measured, because the label's edges do not show: scan it with dark paper behind it");
        else if (correction(label, axis) == 0)
            buffer_printf(out, "none");
        else
            buffer_printf(out, "the print is %.1f mm %s", fabs(correction(label, axis)),
                          ways[axis][label->offset_mm[axis] > 0]);
    }
}

static void write_bar_width(struct buffer *out, const struct test_label *label)
{
    if (!label->has_growth)
        buffer_printf(out, "not measured");
    else if (fabs(label->growth_dots) < notable_growth_dots)
        buffer_printf(out, "right");
    else
        buffer_printf(out, "bars are %.1f dot too %s", fabs(label->growth_dots),
                      label->growth_dots < 0 ? "narrow: raise Darkness"
                      : bar_reduction(label) ? "wide: lower Darkness, or set BarReduction as below"
                                             : "wide: lower Darkness a little");
}

static void write_safe_module(struct buffer *out, int dots, double dpi, const char *type)
{
    if (dots)
        buffer_printf(out, "%d dot%s (%.2f mm) for %s", dots, dots == 1 ? "" : "s", dots * MM_PER_INCH / dpi, type);
    else
        buffer_printf(out, "none of the samples for %s", type);
}

static void write_dead_dots(struct buffer *out, const struct test_label *label)
{
    if (label->dead_count == 0)
        buffer_printf(out, "%s", label->head_checked ? "none found" : "not checked, because the frame does not show");
    for (const struct dead_dots *dead = label->dead; dead < label->dead + label->dead_count; dead++) {
        buffer_printf(out, "%s%d", dead == label->dead ? "" : ", ", dead->first);
        if (dead->count > 1)
            buffer_printf(out, " to %d", dead->first + dead->count - 1);
        buffer_printf(out, " (at %.1f mm)", dead->mm);
    }
    if (label->dead_count)
        buffer_printf(out, ": clean the head, and replace it if they stay");
}

static double true_dpi(const struct verified *verified, const struct test_label *label)
{
    return label->head_dpi > 0 ? label->head_dpi : expected_dpi(verified, label);
}

void verify_write_test_label(struct buffer *out, const struct verified *verified, const struct test_label *label)
{
    verify_write_safely(out, verified->file, strlen(verified->file));
    buffer_printf(out, ": the test label\n  resolution       ");
    write_resolution(out, verified, label);
    write_offsets(out, verified, label);
    buffer_printf(out, "\n  bar width        ");
    write_bar_width(out, label);
    buffer_printf(out, "\n  smallest module  ");
    write_safe_module(out, label->safe_matrix_dots, true_dpi(verified, label), "Data Matrix");
    if (label->has_linear) {
        buffer_printf(out, ", ");
        write_safe_module(out, label->safe_linear_dots, true_dpi(verified, label), "Code 128");
    }
    buffer_printf(out, "\n  dead dots        ");
    write_dead_dots(out, label);
    buffer_printf(out,
                  "\n\nRun this with your queue's name. If the label was printed with any of these set, add the old "
                  "values.\n\n    ");
    write_command(out, verified, label);
    buffer_printf(out, "\n\n");
}

static void write_number(struct buffer *out, const char *key, bool known, double value)
{
    if (known)
        buffer_printf(out, ", \"%s\": %g", key, dots_round(100 * value) / 100.0);
    else
        buffer_printf(out, ", \"%s\": null", key);
}

void verify_write_test_label_json(struct buffer *out, const struct verified *verified, const struct test_label *label)
{
    buffer_printf(out, "{\"command\": \"");
    write_command(out, verified, label);
    buffer_printf(out, "\", \"wrong_resolution\": %s",
                  label->head_dpi == 0                ? "null"
                  : mistaken_dpi(verified, label) > 0 ? "true"
                                                      : "false");
    write_number(out, "head_dpi", label->head_dpi > 0, label->head_dpi);
    write_number(out, "queue_dpi", label->queue_dpi > 0, label->queue_dpi);
    write_number(out, "offset_x_mm", has_offset(verified, label, 0), label->offset_mm[0]);
    write_number(out, "offset_y_mm", has_offset(verified, label, 1), label->offset_mm[1]);
    write_number(out, "growth_dots", label->has_growth, label->growth_dots);
    write_number(out, "bar_reduction", label->has_growth, bar_reduction(label));
    write_number(out, "smallest_matrix_dots", label->safe_matrix_dots > 0, label->safe_matrix_dots);
    write_number(out, "smallest_linear_dots", label->safe_linear_dots > 0, label->safe_linear_dots);
    buffer_printf(out, ", \"dead_dots\": %s", label->head_checked ? "[" : "null");
    for (size_t i = 0; i < label->dead_count; i++)
        for (int k = 0; k < label->dead[i].count; k++)
            buffer_printf(out, "%s%d", i || k ? ", " : "", label->dead[i].first + k);
    buffer_printf(out, "%s}", label->head_checked ? "]" : "");
}
