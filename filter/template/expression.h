/* What stands between a field's braces: a name, perhaps a shift in time, and filters. */
#ifndef TEMPLATE_EXPRESSION_H
#define TEMPLATE_EXPRESSION_H

#include "base/fault.h"
#include "job/data/names.h"

enum origin { FROM_COLUMN, FROM_ROW, FROM_ROWS, FROM_SERIAL, FROM_TODAY, FROM_NOW };

enum filter_kind { FILTER_DATE, FILTER_PAD, FILTER_UPPER, FILTER_DECIMALS, FILTER_COMMA };

struct filter {
    enum filter_kind kind;
    int count;
    struct slice format;
};

enum { MOST_FILTERS = 6 };

/* Its slices point into the field's text. */
struct expression {
    struct slice name;  /* all of it, which a column may have */
    struct slice base;  /* without the shift */
    enum origin origin; /* if no column has either name */
    bool shifts;
    long days, months;
    struct filter filters[MOST_FILTERS];
    size_t filter_count;
};

/* `field` has its braces. */
bool expression_parse(struct slice field, struct expression *expression, struct fault *fault);

bool expression_has(const struct expression *expression, enum filter_kind kind);

#endif
