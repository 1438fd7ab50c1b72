/* What a symbol's measurements mean to the printer's owner. */
#ifndef VERIFY_ADVICE_H
#define VERIFY_ADVICE_H

#include "verify/scan.h"
#include "verify/symbols.h"

/* "symbol_contrast" and so on. */
const char *parameter_name(enum parameter parameter);

/* The one with the lowest grade; PARAMETER_COUNT if all have the best, or the symbol has no grade. */
enum parameter worst_parameter(const struct scanned_symbol *symbol);

/* 'A' to 'D', or 'F'. */
char grade_letter(double grade);

/* In modules: the mean over both axes. */
static inline double symbol_growth(const struct scanned_symbol *symbol)
{
    return (symbol->growth.x + symbol->growth.y) / 2;
}

/* The cause and the cure, without a final stop; empty if nothing needs curing. `head_dpi` is the printer's. */
void advise(const struct scan *scan, const struct scanned_symbol *symbol, double head_dpi, char *text, size_t size);

#endif
