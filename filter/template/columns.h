/* Reading a cell as a date or as a number, with the help of the rest of its column. */
#ifndef TEMPLATE_COLUMNS_H
#define TEMPLATE_COLUMNS_H

#include "job/data/table.h"
#include "template/readings.h"

/* The readings that suit every value of a column, as bits. */
struct habits {
    unsigned orders, marks;
};

struct column {
    const char *name;
    struct habits habits;
    enum date_order stated_order;
    bool may_have_decimal_commas;
};

/* Fills one for each column. It looks only at those that are `wanted`, and leaves the table rewound. */
bool columns_survey(struct table *table, const bool *wanted, struct habits *habits, struct fault *fault);

bool cell_as_date(const struct cell *cell, const struct column *column, struct date *date, struct fault *fault);

bool cell_as_number(const struct cell *cell, const struct column *column, struct decimal *number, struct fault *fault);

/* Refuses a cell that a spreadsheet has changed, or may have. With `unformatted`, what a number shows does not count.
 */
bool cell_check_for_barcode(const struct cell *cell, const char *name, bool unformatted, struct fault *fault);

#endif
