/* JAB Code's options. */
#include "jab.h"
#include "symbology.h"

#include <string.h>

enum { LONGEST_FIELD = sizeof "145x145" };

/* Any count is taken here, so that dp_jab_check_options() can give the reason for a refusal. */
static bool set_colors(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 1, UINT16_MAX, &options->jab.colors);
}

static bool set_ecc(struct dotpitch_options *options, const char *value)
{
    return dp_parse_number(value, 1, DP_JAB_MOST_LEVEL, &options->jab.level);
}

static bool set_mask(struct dotpitch_options *options, const char *value)
{
    options->jab.fixed_mask = true;
    return dp_parse_number(value, 0, DP_JAB_MASKS - 1, &options->jab.mask);
}

/* 0 if no side has that many modules. */
static unsigned version_of(unsigned modules)
{
    for (unsigned version = 1; version <= DP_JAB_MOST_VERSION; version++)
        if (dp_jab_side_length(version) == modules)
            return version;
    return 0;
}

static bool parse_size(const char *text, unsigned *version_x, unsigned *version_y)
{
    unsigned rows, columns;
    if (!dp_parse_pair(text, 'x', &rows, &columns))
        return false;
    *version_x = version_of(columns);
    *version_y = version_of(rows);
    return *version_x && *version_y;
}

static bool set_size(struct dotpitch_options *options, const char *value)
{
    return parse_size(value, &options->jab.version_x, &options->jab.version_y);
}

/* Reads POSITION[/SIZE][/LEVEL]. Returns what follows it, or NULL if it is malformed. */
static const char *parse_symbol(const char *text, struct dotpitch_jab_symbol *symbol)
{
    *symbol = (struct dotpitch_jab_symbol){0};
    for (unsigned place = 0;; place++) {
        char field[LONGEST_FIELD] = "";
        const size_t length = strcspn(text, "/,");
        if (length >= sizeof field || symbol->level)
            return NULL;
        memcpy(field, text, length);
        bool known;
        if (place == 0)
            known = dp_parse_number(field, 0, DOTPITCH_JAB_MOST_SYMBOLS - 1, &symbol->position);
        else if (place == 1 && strchr(field, 'x'))
            known = parse_size(field, &symbol->version_x, &symbol->version_y);
        else
            known = dp_parse_number(field, 1, DP_JAB_MOST_LEVEL, &symbol->level);
        if (!known)
            return NULL;
        text += length;
        if (*text != '/')
            return text;
        text++;
    }
}

static bool set_cascade(struct dotpitch_options *options, const char *value)
{
    struct dotpitch_jab_options *jab = &options->jab;
    for (jab->symbol_count = 0; jab->symbol_count < DOTPITCH_JAB_MOST_SYMBOLS; value++) {
        value = parse_symbol(value, &jab->symbols[jab->symbol_count++]);
        if (!value || !*value)
            return value != NULL;
    }
    return false;
}

const struct dp_option dp_jab_options[] = {
    {{"colors", "4|8", "the number of colours; default 8"}, set_colors},
    {{"ecc", "1..10", "the least level of error correction; default 3"}, set_ecc},
    {{"size", "ROWSxCOLUMNS (each 21, 25, ... 145)", "a fixed size for each symbol, in modules"}, set_size},
    {{"mask", "0..7", "a fixed mask; default: the best"}, set_mask},
    {{"cascade", "POSITION[/SIZE][/ECC],...", "docked symbols, as in 0,4 or 0/25x25,4/25x41/5"}, set_cascade},
    {{NULL, NULL, NULL}, NULL}};

static enum dotpitch_status check_symbol(const struct dotpitch_jab_symbol *symbol, struct dotpitch_error *error)
{
    if (symbol->position >= DOTPITCH_JAB_MOST_SYMBOLS)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "JAB Code has positions 0 to %d, not %u",
                       DOTPITCH_JAB_MOST_SYMBOLS - 1, symbol->position);
    if (symbol->version_x > DP_JAB_MOST_VERSION || symbol->version_y > DP_JAB_MOST_VERSION ||
        !symbol->version_x != !symbol->version_y)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "JAB Code has side versions 1 to %d, not %u and %u",
                       DP_JAB_MOST_VERSION, symbol->version_x, symbol->version_y);
    if (symbol->level > DP_JAB_MOST_LEVEL)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "JAB Code has error correction levels 1 to %d, not %u",
                       DP_JAB_MOST_LEVEL, symbol->level);
    return DOTPITCH_OK;
}

enum dotpitch_status dp_jab_check_options(const struct dotpitch_jab_options *options, struct dotpitch_error *error)
{
    if (options->colors > 8)
        return DP_FAIL(error, DOTPITCH_ERROR_UNSUPPORTED,
                       "JAB Code readers cannot take more than 8 colours; use colors=4 or colors=8, not %u",
                       options->colors);
    if (options->colors % 4)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "JAB Code has 4 or 8 colours, not %u", options->colors);
    if (options->fixed_mask && options->mask >= DP_JAB_MASKS)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "JAB Code has masks 0 to %d, not %u", DP_JAB_MASKS - 1,
                       options->mask);
    if (options->symbol_count > DOTPITCH_JAB_MOST_SYMBOLS)
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "a JAB Code cascade has up to %d symbols, not %zu",
                       DOTPITCH_JAB_MOST_SYMBOLS, options->symbol_count);

    const struct dotpitch_jab_symbol common = {0, options->version_x, options->version_y, options->level};
    enum dotpitch_status status = check_symbol(&common, error);
    for (size_t i = 0; i < options->symbol_count && status == DOTPITCH_OK; i++)
        status = check_symbol(&options->symbols[i], error);
    return status;
}
