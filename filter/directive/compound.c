#include "directive/compound.h"

#include "directive/grammar.h"

#include <stdio.h>
#include <string.h>

struct compound {
    const char *name, *type, *options;
};

static const struct compound compounds[] = {
    {"databaromni", "databar", ""},
    {"databaromnidirectional", "databar", ""},
    {"databartruncated", "databar", "truncated"},
    {"databarstacked", "databar", "stacked"},
    {"databarstackedomni", "databar", "stacked omni"},
    {"databarstackedomnidirectional", "databar", "stacked omni"},
    {"databarexpandedstacked", "databar-expanded", "stacked"},
    {"gs1digitallink", "qr", "digital-link"},
    {"hibc", "code128", "hibc"},
    {"hibc128", "code128", "hibc"},
    {"hibc39", "code39", "hibc"},
};

static bool takes_hibc(const struct dotpitch_type_info *type)
{
    struct dotpitch_options options = {.type = type->type};
    return dotpitch_set_option(&options, "hibc", NULL, NULL) == DOTPITCH_OK;
}

/* A plain name comes back as a compound without options. */
static struct compound find_compound(const char *name)
{
    for (size_t i = 0; i < COUNT(compounds); i++)
        if (strcmp(name, compounds[i].name) == 0)
            return compounds[i];
    const struct dotpitch_type_info *carrier = strncmp(name, "hibc", 4) == 0 ? dotpitch_type_find(name + 4) : NULL;
    if (carrier && takes_hibc(carrier))
        return (struct compound){name, carrier->name, "hibc"};
    return (struct compound){name, name, ""};
}

const struct dotpitch_type_info *compound_type(const char *name)
{
    return dotpitch_type_find(find_compound(name).type);
}

const char *compound_options(const char *name)
{
    return find_compound(!compound_type(name) && strncmp(name, "gs1", 3) == 0 ? name + 3 : name).options;
}

bool compound_is_link(const struct dotpitch_type_info *type, const char *implied, const char *rest, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (rest[i] == '=' || (rest[i] >= '0' && rest[i] <= '9'))
            return false;
    return type->type >= DOTPITCH_DATABAR || *implied;
}

void compound_apply(const char *words, struct dotpitch_options *options)
{
    for (; *words; words += strspn(words, " ")) {
        char word[LONGEST_NAME + 1];
        const size_t length = strcspn(words, " ");
        (void)snprintf(word, sizeof word, "%.*s", (int)length, words);
        (void)dotpitch_set_option(options, word, NULL, NULL);
        words += length;
    }
}
