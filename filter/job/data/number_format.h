/* What a spreadsheet shows for a cell, from its number format code (ECMA-376 part 1, 18.8.31), in English notation. */
#ifndef JOB_DATA_NUMBER_FORMAT_H
#define JOB_DATA_NUMBER_FORMAT_H

#include "base/calendar.h"
#include "base/decimal.h"
#include "job/data/names.h"

enum shown_as {
    SHOWN_AS_NUMBER,
    SHOWN_AS_DATE, /* or a time of day */
    NOT_SHOWN      /* The format is one that we lack, or the number is no date. */
};

/* Adds what is shown to `out`. A date counts its days from 1904 or from 1900, and is also given in `date`. */
enum shown_as format_number(const char *code, struct decimal number, bool from_1904, struct date *date,
                            struct buffer *out);

void format_text(const char *code, struct slice text, struct buffer *out);

#endif
