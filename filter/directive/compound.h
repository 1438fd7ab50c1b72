/* Names that stand for a type together with some of its options, such as "databar-stacked" and "HIBC Code 128". */
#ifndef DIRECTIVE_COMPOUND_H
#define DIRECTIVE_COMPOUND_H

#include "dotpitch.h"

/* As dotpitch_type_find(), but it also knows the compound names. `name` is in lower case, without hyphens. */
const struct dotpitch_type_info *compound_type(const char *name);

/* The options that a name stands for, separated by spaces; "" for a plain name. The name may start with "gs1". */
const char *compound_options(const char *name);

/* Sets such options. */
void compound_apply(const char *words, struct dotpitch_options *options);

#endif
