/* An id is MAKER-NAME or MAKER-NAME-DPI. A generic model's maker is "generic", and its name is its language. */
#include "cli/model_match.h"

#include "base/buffer.h"
#include "directive/grammar.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { WORD_SIZE = 48, DESCRIPTION_SIZE = 2400, MOST_SLIPS = 2, NAMED_MODEL = 1000 };

struct id_parts {
    char maker[WORD_SIZE], name[WORD_SIZE], dpi[WORD_SIZE];
};

/* Keeps only letters and digits, in lower case. A URI's %20 is a space. */
static void squeeze(const char *text, size_t length, char *out, size_t size)
{
    size_t kept = 0;
    for (size_t i = 0; i < length && kept + 1 < size; i++)
        if (text[i] == '%')
            i += 2;
        else if (isalnum((unsigned char)text[i]))
            out[kept++] = (char)tolower((unsigned char)text[i]);
    out[kept] = '\0';
}

static struct id_parts split(const char *id)
{
    struct id_parts parts = {"", "", ""};
    const char *name = id + strcspn(id, "-"), *last = strrchr(name, '-'), *end = name + strlen(name);
    if (last && last > name && strspn(last + 1, "0123456789") == strlen(last + 1)) {
        squeeze(last, strlen(last), parts.dpi, sizeof parts.dpi);
        end = last;
    }
    squeeze(id, (size_t)(name - id), parts.maker, sizeof parts.maker);
    squeeze(name, (size_t)(end - name), parts.name, sizeof parts.name);
    return parts;
}

/* The resolution that a squeezed description states, or NULL. Zebra calls its 203 dpi heads 200 at times. */
static const char *stated_dpi(const char *text)
{
    return strstr(text, "203dpi") || strstr(text, "200dpi") ? "203"
           : strstr(text, "300dpi")                         ? "300"
           : strstr(text, "600dpi")                         ? "600"
                                                            : NULL;
}

/* Printers spell some names otherwise than our ids do. */
static bool has_name(const char *text, const char *name)
{
    static const char *const spellings[][2] = {{"lw", "labelwriter"},
                                               {"lm", "labelmanager"},
                                               {"lmpc2", "labelmanagerpcii"},
                                               {"epl2", "epl"},
                                               {"brotherql", "ptcbp"}};
    char other[2 * WORD_SIZE];
    for (size_t i = 0; i < COUNT(spellings); i++)
        if (strncmp(name, spellings[i][0], strlen(spellings[i][0])) == 0 &&
            snprintf(other, sizeof other, "%s%s", spellings[i][1], name + strlen(spellings[i][0])) > 0 &&
            strstr(text, other))
            return true;
    return strstr(text, name);
}

size_t model_rank_for_device(const char *id, const char *description)
{
    char text[DESCRIPTION_SIZE];
    squeeze(description, strlen(description), text, sizeof text);
    const struct id_parts parts = split(id);
    const char *dpi = stated_dpi(text);
    const bool generic = strcmp(parts.maker, "generic") == 0;
    if (!has_name(text, parts.name) || (dpi && *parts.dpi && strcmp(dpi, parts.dpi) != 0) ||
        strcmp(parts.name, "color") == 0)
        return 0;
    if (!generic && !strstr(text, parts.maker) && !(strcmp(parts.maker, "zebra") == 0 && strstr(text, "ztc")))
        return 0;
    /* "450 Turbo" also holds "450", so the longer name wins. A printer with several languages is best driven in ZPL. */
    const size_t merit = generic ? 1 + (strcmp(parts.name, "zpl") == 0) : NAMED_MODEL + strlen(parts.name);
    return 2 * merit + (strcmp(parts.dpi, "203") == 0);
}

size_t model_rank_for_typed(const char *id, const char *typed)
{
    char whole[WORD_SIZE], text[WORD_SIZE];
    squeeze(id, strlen(id), whole, sizeof whole);
    squeeze(typed, strlen(typed), text, sizeof text);
    if (strlen(text) <= MOST_SLIPS)
        return 0;
    if (strstr(whole, text) || model_rank_for_device(id, typed) > NAMED_MODEL)
        return MOST_SLIPS + 2;
    const struct id_parts parts = split(id);
    const size_t of_whole = spelling_distance(text, whole), of_name = spelling_distance(text, parts.name);
    const size_t slips = of_whole < of_name ? of_whole : of_name;
    return slips <= MOST_SLIPS ? MOST_SLIPS + 1 - slips : 0;
}
