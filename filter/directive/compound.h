/* Names that stand for a type together with some of its options, such as "databar-stacked" and "HIBC Code 128". */
#ifndef DIRECTIVE_COMPOUND_H
#define DIRECTIVE_COMPOUND_H

#include "dotpitch.h"

/* As dotpitch_type_find(), but it also knows the compound names. `name` is in lower case, without hyphens. */
const struct dotpitch_type_info *compound_type(const char *name);

/* The options that a name stands for, separated by spaces; "" for a plain name. The name may start with "gs1". */
const char *compound_options(const char *name);

/*
 * Whether a header without a colon is a wiki link such as [[MSI laptops]], which printed as text before its type
 * existed. `rest` follows the name; a digit or an '=' there marks a directive that has lost its colon.
 */
bool compound_is_link(const struct dotpitch_type_info *type, const char *implied, const char *rest, size_t length);

/* Sets such options. */
void compound_apply(const char *words, struct dotpitch_options *options);

#endif
