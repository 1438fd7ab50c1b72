/* The data of the types that hold only digits, and what spreadsheets do to it. */
#ifndef DP_NUMBER_H
#define DP_NUMBER_H

#include "linear/linear.h"

#define DP_SPREADSHEET_ADVICE                                                                                          \
    "spreadsheets drop leading zeros and write long numbers as 5.90123E+12, so format the column as text"

struct dp_number {
    char digits[DP_LINEAR_MOST_CHARACTERS + 2]; /* ends with a zero byte, and has room for a check digit */
    size_t count;
};

/* Reads input that is all digits. */
enum dotpitch_status dp_number_read(const struct dp_input *input, enum dotpitch_type type, struct dp_number *number,
                                    struct dotpitch_error *error);

/* Makes a number of `length` digits: adds the check digit if it is missing, and refuses a wrong one. */
enum dotpitch_status dp_number_complete(struct dp_number *number, size_t length, enum dotpitch_type type,
                                        struct dotpitch_error *error);

#endif
