/* Encoding: from a parsed directive to its symbols. */
#ifndef DIRECTIVE_BARCODE_H
#define DIRECTIVE_BARCODE_H

#include "directive/directive.h"

enum { BARCODE_MOST_SYMBOLS = 26 };

/* Starts as {0}. */
struct barcode {
    struct directive directive;
    const struct dotpitch_type_info *type;
    size_t symbol_count; /* There is more than one with split=; they stand side by side. */
    struct dotpitch_symbol *symbols[BARCODE_MOST_SYMBOLS];
};

/* Encodes barcode->directive, which directive_parse() has filled in. `color` says whether the printer has colour. */
bool barcode_encode(struct barcode *barcode, bool color, struct fault *fault);

/* Frees the directive too. Call it whether or not parsing and encoding succeeded. */
void barcode_free(struct barcode *barcode);

#endif
