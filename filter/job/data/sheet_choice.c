#include "job/data/sheet_choice.h"

#include "job/data/names.h"

#include <stdio.h>
#include <string.h>

bool sheet_choice_offer(struct sheet_choice *choice, const char *name, bool hidden)
{
    char number[24];
    const size_t listed = strlen(choice->names);
    (void)snprintf(number, sizeof number, "%zu", ++choice->count);
    (void)snprintf(choice->names + listed, sizeof choice->names - listed, "%s%s", listed ? ", " : "", name);
    if (*choice->wanted && choice->chosen != CHOSEN_BY_NAME &&
        names_match((struct slice){name, strlen(name)}, (struct slice){choice->wanted, strlen(choice->wanted)}))
        choice->chosen = CHOSEN_BY_NAME;
    else if (choice->chosen == CHOSEN_NONE && (*choice->wanted ? strcmp(number, choice->wanted) == 0 : !hidden))
        choice->chosen = CHOSEN_BY_PLACE;
    else
        return false;
    return true;
}

bool sheet_choice_check(const struct sheet_choice *choice, struct fault *fault)
{
    if (choice->chosen != CHOSEN_NONE)
        return true;
    return *choice->wanted
               ? FAIL(fault, "the file has no sheet '%.60s'; its sheets are: %s", choice->wanted, choice->names)
               : FAIL(fault, "the file has no sheet of cells; the data must be a spreadsheet");
}
