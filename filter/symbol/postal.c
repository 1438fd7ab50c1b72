#include "symbol/postal.h"

#include "base/length.h"

#include <math.h>

#define INCH(inches) ((inches)*MM_PER_INCH)
#define SLACK_MM 0.0005 /* for a size that lies exactly on a limit */

enum { PITCH, WIDTH, TRACKER, EXTENSION, SIZES };

/* In millimetres. */
struct tolerance {
    double least, most;
};

/* USPS-B-3200. These extensions keep a full bar within 0.125 to 0.165 in, whatever the tracker's height. */
static const struct tolerance usps[SIZES] = {[PITCH] = {INCH(1.0 / 24), INCH(1.0 / 20)},
                                             [WIDTH] = {INCH(0.015), INCH(0.025)},
                                             [TRACKER] = {INCH(0.039), INCH(0.057)},
                                             [EXTENSION] = {INCH(0.043), INCH(0.054)}};

/* Royal Mail's, which KIX shares. */
static const struct tolerance royal_mail[SIZES] = {[PITCH] = {INCH(1.0 / 24), INCH(1.0 / 20)},
                                                   [WIDTH] = {0.38, 0.63},
                                                   [TRACKER] = {1.02, 1.52},
                                                   [EXTENSION] = {1.60, 2.16}};

bool postal_bars_choose(const struct dotpitch_type_info *type, struct pitch pitch, struct postal_bars *bars,
                        struct fault *fault)
{
    static const char *const names[SIZES] = {"bar pitch", "bar width", "tracker height", "ascender height"};
    const struct tolerance *tolerances = type->type == DOTPITCH_IMB ? usps : royal_mail;
    int dots[SIZES];
    bool good = true;
    for (size_t i = 0; i < SIZES; i++) {
        const double dots_per_inch = i <= WIDTH ? pitch.x : pitch.y, dot = MM_PER_INCH / dots_per_inch;
        const double middle = (tolerances[i].least + tolerances[i].most) / 2;
        dots[i] = int_max(1, dots_round(middle / dot));
        if (good && fabs(dots[i] * dot - middle) > tolerances[i].most - middle + SLACK_MM)
            good =
                FAIL(fault,
                     "%s needs a %s of %.2f to %.2f mm, and the nearest at %.0f dpi is %.2f mm; print it at a higher "
                     "resolution",
                     type->title, names[i], tolerances[i].least, tolerances[i].most, dots_per_inch, dots[i] * dot);
    }
    *bars = (struct postal_bars){dots[PITCH], dots[WIDTH], dots[TRACKER], dots[EXTENSION]};
    return good;
}
