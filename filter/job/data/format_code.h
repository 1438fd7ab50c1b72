/* The parts of a number format code, and the dates among such formats. */
#ifndef JOB_DATA_FORMAT_CODE_H
#define JOB_DATA_FORMAT_CODE_H

#include "job/data/number_format.h"

enum token_kind {
    TOKEN_END, /* of the section */
    TOKEN_LITERAL,
    TOKEN_SYMBOL,  /* one of 0 # ? . , % @ / */
    TOKEN_LETTERS, /* a run of one of y m d h s */
    TOKEN_ELAPSED, /* such a run in square brackets */
    TOKEN_AM_PM,
    TOKEN_EXPONENT,
    TOKEN_GENERAL,
    TOKEN_CONDITION, /* without its brackets, such as ">=100" */
    TOKEN_UNKNOWN
};

struct token {
    enum token_kind kind;
    struct slice text;
    char letter; /* the first of the text, in lower case */
};

/* Steps `*code` past the token, unless it is the end. */
struct token token_next(const char **code);

/* `section` has letters of dates or times. */
enum shown_as format_date(const char *section, double days, bool from_1904, struct date *date, struct buffer *out);

#endif
