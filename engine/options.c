/* Options by name: those that several types share, and the look-up in a type's own list. */
#include "gs1/digital_link.h"
#include "symbology.h"

#include <string.h>

enum { LONGEST_NAME = 32, LONGEST_VALUE = 1024 };

_Static_assert(offsetof(struct dotpitch_options, qr) ==
                   offsetof(struct dotpitch_options, jab) + sizeof(struct dotpitch_jab_options),
               "programs that are already built allocate the options, so no group may outgrow that of JAB Code");

static bool set_gs1(struct dotpitch_options *options, const char *value)
{
    unsigned place = 0;
    if (value && !dp_parse_choice(value, "checked|unchecked", &place))
        return false;
    if (options->gs1 == DOTPITCH_DIGITAL_LINK)
        options->link.unchecked = place;
    else
        options->gs1 = place ? DOTPITCH_GS1_UNCHECKED : DOTPITCH_GS1_CHECKED;
    return true;
}

static bool set_link(struct dotpitch_options *options, const char *value)
{
    if (options->gs1 != DOTPITCH_DIGITAL_LINK)
        options->link = (struct dotpitch_link_options){.unchecked = options->gs1 == DOTPITCH_GS1_UNCHECKED};
    options->gs1 = DOTPITCH_DIGITAL_LINK;
    return !value || dp_link_set_host(&options->link, value);
}

static bool set_hibc(struct dotpitch_options *options, const char *value)
{
    (void)value;
    options->gs1 = DOTPITCH_HIBC;
    return true;
}

static bool set_init(struct dotpitch_options *options, const char *value)
{
    (void)value;
    options->reader_init = true;
    return true;
}

static bool set_part(struct dotpitch_options *options, const char *value)
{
    return dp_parse_pair(value, '/', &options->part.index, &options->part.count) && options->part.count > 0;
}

static bool set_id(struct dotpitch_options *options, const char *value)
{
    const size_t length = strlen(value);
    if (length == 0 || length >= sizeof options->part.id)
        return false;
    memcpy(options->part.id, value, length + 1);
    return true;
}

static const struct dp_option gs1_option = {
    {"gs1", "checked|unchecked", "the data is (01)... or [01]...; the value may be left out"}, set_gs1};
static const struct dp_option init_option = {{"init", NULL, "the symbol programs the reader"}, set_init};
static const struct dp_option part_option = {{"part", "N/COUNT", "this symbol's place in a Structured Append"},
                                             set_part};
static const struct dp_option id_option = {{"id", "up to 32 characters", "names the message of a Structured Append"},
                                           set_id};
static const struct dp_option hibc_option = {
    {"hibc", NULL, "the data is HIBC; the + and the check character are added"}, set_hibc};
static const struct dp_option link_option = {
    {"digital-link", "HOST", "(01)... data becomes a GS1 Digital Link URI; without a value, on id.gs1.org"}, set_link};

/* The type's own options, then the shared ones that its features allow. */
static const struct dp_option *option_at(const struct dp_symbology *symbology, size_t index)
{
    for (const struct dp_option *option = symbology->options; option && option->info.name; option++)
        if (index-- == 0)
            return option;

    const struct dp_option *shared[6];
    size_t count = 0;
    if (symbology->info.features & DOTPITCH_FEATURE_GS1)
        shared[count++] = &gs1_option;
    if (symbology->info.features & DOTPITCH_FEATURE_READER_INIT)
        shared[count++] = &init_option;
    if (symbology->info.most_parts) {
        shared[count++] = &part_option;
        shared[count++] = &id_option;
    }
    if (symbology->info.features & DOTPITCH_FEATURE_HIBC)
        shared[count++] = &hibc_option;
    if (symbology->info.features & DOTPITCH_FEATURE_DIGITAL_LINK)
        shared[count++] = &link_option;
    return index < count ? shared[index] : NULL;
}

const struct dotpitch_option_info *dotpitch_option_info(enum dotpitch_type type, size_t index)
{
    const struct dp_symbology *symbology = dp_symbology(type);
    const struct dp_option *option = symbology ? option_at(symbology, index) : NULL;
    return option ? &option->info : NULL;
}

static bool copy_lower(char *target, size_t size, const char *text)
{
    const size_t length = strlen(text);
    if (length >= size)
        return false;
    for (size_t i = 0; i <= length; i++)
        target[i] = dp_lower(text[i]);
    return true;
}

static const struct dp_option *find_option(const struct dp_symbology *symbology, const char *name)
{
    char lower[LONGEST_NAME];
    if (!copy_lower(lower, sizeof lower, name))
        return NULL;
    const struct dp_option *option;
    for (size_t i = 0; (option = option_at(symbology, i)) != NULL; i++)
        if (strcmp(option->info.name, lower) == 0)
            break;
    return option;
}

static bool needs_value(const struct dp_option *option)
{
    return option->info.values && option != &gs1_option && option != &link_option && option != dp_msi_options;
}

static bool mixes_gs1_and_hibc(const struct dotpitch_options *options, const struct dp_option *option)
{
    if (options->gs1 == DOTPITCH_HIBC)
        return option == &gs1_option || option == &link_option;
    return option == &hibc_option && options->gs1 != DOTPITCH_GS1_OFF;
}

enum dotpitch_status dotpitch_set_option(struct dotpitch_options *options, const char *name, const char *value,
                                         struct dotpitch_error *error)
{
    struct dotpitch_error unread;
    if (!error)
        error = &unread;
    const struct dp_symbology *symbology = dp_symbology(options->type);
    if (!symbology)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "%d is not a barcode type", (int)options->type);
    const struct dp_option *option = find_option(symbology, name);
    if (!option)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "%s has no option '%.40s'", symbology->info.title, name);

    const struct dotpitch_option_info *info = &option->info;
    if (value && !info->values)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "the option '%s' takes no value", info->name);
    if (!value && needs_value(option))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "the option '%s' needs a value: %s", info->name, info->values);
    if (mixes_gs1_and_hibc(options, option))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "the data is either GS1's or HIBC's; keep one of the two options");

    /* An id and a URI's path are data, so they keep their letter case. */
    char lower[LONGEST_VALUE];
    const bool fold = value && option != &id_option && option != &link_option;
    struct dotpitch_options changed = *options;
    if ((fold && !copy_lower(lower, sizeof lower, value)) || !option->set(&changed, fold ? lower : value))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "%s takes %s=%s, not '%.40s'%s", symbology->info.title, info->name,
                       info->values, value ? value : "", option == &link_option ? "; " DP_LINK_HOST_ADVICE : "");
    *options = changed;
    return DOTPITCH_OK;
}
