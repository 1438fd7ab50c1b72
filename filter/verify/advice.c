#include "verify/advice.h"

#include <stdio.h>

/* In modules. Less print growth than this does a symbol no harm. */
static const double notable_growth = 0.15;

/* With fewer pixels to a module, the scanner's own blur lowers the grades. */
static const double least_pixels = 5;

static const struct {
    const char *name, *cure;
} parameters[PARAMETER_COUNT] = {
    [PARAMETER_SYMBOL_CONTRAST] =
        {"symbol_contrast", "ink and paper differ too little in red light: raise Darkness, lower the speed, or use "
                            "whiter stock"},
    [PARAMETER_MINIMUM_REFLECTANCE] = {"minimum_reflectance",
                                       "the bars are too pale in red light: raise Darkness, and print them in black"},
    [PARAMETER_QUIET_ZONE] = {"quiet_zone", "there is print in the quiet zone: move it, or the symbol, away"},
    [PARAMETER_AXIAL_NONUNIFORMITY] =
        {"axial_nonuniformity", "the modules are not square: lower the speed, clean the platen roller, and check "
                                "that the page is not stretched"},
    [PARAMETER_GRID_NONUNIFORMITY] =
        {"grid_nonuniformity", "the modules are unevenly spaced: lay the label flat, lower the speed, and clean the "
                               "platen roller"},
    [PARAMETER_UNUSED_ERROR_CORRECTION] =
        {"unused_error_correction", "some modules have the wrong colour: clean the head, and look for dead dots with "
                                    "--test-label"},
    [PARAMETER_MODULATION] = {"modulation", "narrow elements are fainter than wide ones: use a larger module, as with "
                                            "BarcodeSize=Large, or lower the speed"},
    [PARAMETER_REFLECTANCE_MARGIN] =
        {"reflectance_margin", "some modules are close to the other colour: clean the head, or use a larger module"},
    [PARAMETER_EDGE_CONTRAST] = {"edge_contrast", "some edges are too faint: raise Darkness, or use a larger module"},
    [PARAMETER_DEFECTS] = {"defects",
                           "there are spots or voids: clean the head, and look for dead dots with --test-label"},
    [PARAMETER_FIXED_PATTERN_DAMAGE] =
        {"fixed_pattern_damage", "the finder pattern or its quiet zone is damaged: clean the head, and keep other "
                                 "print away"},
    [PARAMETER_DECODE] = {"decode",
                          "some scan lines do not read: clean the head, and look for dead dots with --test-label"},
    [PARAMETER_DECODABILITY] = {"decodability",
                                "the bars have uneven widths: print them in whole dots, with a directive or "
                                "SnapBarcodes=On, and lower the speed"},
};

const char *parameter_name(enum parameter parameter)
{
    return parameters[parameter].name;
}

enum parameter worst_parameter(const struct scanned_symbol *symbol)
{
    enum parameter worst = PARAMETER_COUNT;
    double lowest = 4;
    for (enum parameter i = 0; symbol->graded && i < PARAMETER_COUNT; i++)
        if (symbol->parameters[i].measured && symbol->parameters[i].grade < lowest) {
            lowest = symbol->parameters[i].grade;
            worst = i;
        }
    return worst;
}

char grade_letter(double grade)
{
    return (char)(grade >= 3.5 ? 'A' : grade >= 2.5 ? 'B' : grade >= 1.5 ? 'C' : grade >= 0.5 ? 'D' : 'F');
}

/* BarReduction thins the bars of linear symbols only. */
static void advise_on_growth(const struct scan *scan, const struct scanned_symbol *symbol, double head_dpi, char *text,
                             size_t size)
{
    const double growth = symbol_growth(symbol);
    const char *elements = symbol->reading ? "dark modules" : "bars";
    const int dots = scan->dpi > 0 ? int_min(dots_round(growth * symbol->module * head_dpi / scan->dpi), 3) : 1;
    if (growth < 0)
        (void)snprintf(text, size, "%s are %.2g module too narrow: raise Darkness%s", elements,
                       round(-20 * growth) / 20, symbol->reading ? ", or lower the speed" : ", or lower BarReduction");
    else if (symbol->reading || symbol->inverted || dots < 1)
        (void)snprintf(text, size, "%s are %.2g module too wide: lower Darkness", elements, round(20 * growth) / 20);
    else
        (void)snprintf(text, size, "bars are %.2g module too wide: lower Darkness, or set BarReduction=%d",
                       round(20 * growth) / 20, dots);
}

void advise(const struct scan *scan, const struct scanned_symbol *symbol, double head_dpi, char *text, size_t size)
{
    const enum parameter worst = worst_parameter(symbol);
    const bool grown = symbol->has_growth && fabs(symbol_growth(symbol)) >= notable_growth;
    const bool from_blur = worst == PARAMETER_MODULATION || worst == PARAMETER_REFLECTANCE_MARGIN ||
                           worst == PARAMETER_EDGE_CONTRAST || worst == PARAMETER_DECODABILITY;
    char growth[128] = "";
    if (grown)
        advise_on_growth(scan, symbol, head_dpi, growth, sizeof growth);
    const char *other =
        worst == PARAMETER_COUNT || (grown && from_blur) ? ""
        : from_blur && symbol->module < least_pixels
            ? "the scan has under 5 pixels to a module, which lowers the grade: scan at a higher resolution"
            : parameters[worst].cure;
    (void)snprintf(text, size, "%s%s%s", growth, *growth && *other ? "; " : "", other);
}
