/* Which of a workbook's sheets is meant. */
#ifndef JOB_DATA_SHEET_CHOICE_H
#define JOB_DATA_SHEET_CHOICE_H

#include "base/fault.h"

/* Starts as zeros but for `wanted`: a name, a number from 1, or "" for the first sheet that is not hidden. */
struct sheet_choice {
    const char *wanted;
    size_t count;
    enum { CHOSEN_NONE, CHOSEN_BY_PLACE, CHOSEN_BY_NAME } chosen;
    char names[300]; /* for a message */
};

/* Takes the sheets in their order. Returns whether this one is the best so far: a name comes before a number. */
bool sheet_choice_offer(struct sheet_choice *choice, const char *name, bool hidden);

/* Fails if none was chosen. */
bool sheet_choice_check(const struct sheet_choice *choice, struct fault *fault);

#endif
