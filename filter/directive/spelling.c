/* Near misses. A slip in a type's name must stop the job, while [[job: 12]] and [[note: x]] must stay text. */
#include "directive/grammar.h"

#include <string.h>

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

size_t spelling_distance(const char *a, const char *b)
{
    const size_t rows = strlen(a), columns = strlen(b);
    if (rows > LONGEST_NAME || columns > LONGEST_NAME)
        return LONGEST_NAME;
    size_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1];
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0)
                best = least(least(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = least(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[rows][columns];
}

/* "code11" and "code39": the same word with another number. */
static bool differs_in_number(const char *name, const char *known)
{
    static const char digits[] = "0123456789";
    const size_t letters = strcspn(known, digits);
    return known[letters] && strncmp(name, known, letters) == 0 && name[letters] &&
           !name[letters + strspn(name + letters, digits)];
}

/* One changed letter makes an everyday word of a very short name (job, lab, or, if), so its letters must all be there.
 */
static bool keeps_letters(const char *name, const char *short_name)
{
    for (const char *letter = short_name; *letter; letter++)
        if (!memchr(name, *letter, strnlen(name, strlen(short_name))))
            return false;
    return true;
}

/* Whether `longer` is `shorter` with one more letter; with `doubled`, one that repeats the letter before it. */
static bool has_extra_letter(const char *longer, const char *shorter, bool doubled)
{
    size_t same = 0;
    while (shorter[same] && shorter[same] == longer[same])
        same++;
    return longer[same] && strcmp(longer + same + 1, shorter + same) == 0 &&
           (!doubled || (same > 0 && longer[same] == longer[same - 1]));
}

/*
 * What printed as text before a type existed must still do so, such as [[ibm: x]], [[rmq: x]] and [[data bag: x]]. So
 * the types from DataBar on have near misses only where they could hardly be anything else: none for a short name,
 * and for one of middle length only a letter that is dropped, doubled or out of order.
 */
static bool may_be_text(const char *name, const char *known)
{
    enum { SHORT_NAME = 4, LONG_NAME = 10 };
    const size_t length = strlen(known);
    if (length <= SHORT_NAME || length >= LONG_NAME)
        return length <= SHORT_NAME;
    return spelling_distance(name, known) > 1 ||
           !(has_extra_letter(known, name, false) || has_extra_letter(name, known, true) ||
             (strlen(name) == length && keeps_letters(name, known) && keeps_letters(known, name)));
}

/* How far `name` is from one spelling of a type; LONGEST_NAME if it is no near miss of it. */
static size_t miss(const char *name, const char *known, const struct dotpitch_type_info *type)
{
    const size_t length = strlen(name), known_length = strlen(known), allowed = known_length < 8 ? 1 : 2;
    if (type->type >= DOTPITCH_DATABAR && may_be_text(name, known))
        return LONGEST_NAME;
    if (differs_in_number(name, known))
        return spelling_distance(name, known);
    if (length > known_length + allowed || length + allowed < known_length)
        return LONGEST_NAME;
    if (strlen(type->name) <= 3 && allowed == 1 && !keeps_letters(name, type->name))
        return LONGEST_NAME;
    const size_t distance = spelling_distance(name, known);
    return distance <= allowed ? distance : LONGEST_NAME;
}

/* Copies the first word of a list without its hyphens, and returns the rest of the list. */
static const char *take_spelling(const char *list, char known[LONGEST_NAME + 1])
{
    size_t length = 0;
    for (; *list && *list != ' '; list++)
        if (*list != '-' && length < LONGEST_NAME)
            known[length++] = *list;
    known[length] = '\0';
    return list + strspn(list, " ");
}

const struct dotpitch_type_info *spelling_nearest_type(const char *name)
{
    enum { SHORTEST_ALIAS = 6 }; /* shorter ones lie too close to words: "rune" to "rule" */
    const struct dotpitch_type_info *nearest = NULL, *type;
    size_t best = LONGEST_NAME;
    if (strcmp(name, "gs1") == 0)
        return dotpitch_type_info(DOTPITCH_GS1_128);
    for (enum dotpitch_type i = 0; (type = dotpitch_type_info(i)) != NULL; i++) {
        char known[LONGEST_NAME + 1];
        take_spelling(type->name, known);
        size_t distance = miss(name, known, type);
        for (const char *aliases = type->aliases; *aliases;) {
            aliases = take_spelling(aliases, known);
            if (strlen(known) >= SHORTEST_ALIAS)
                distance = least(distance, miss(name, known, type));
        }
        if (distance < best) {
            best = distance;
            nearest = type;
        }
    }
    return nearest;
}
