/* A directive's options. Those of the symbology go to the engine. */
#include "directive/grammar.h"

#include "base/job_limits.h"
#include "base/utf8.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_HEADER = 2048, MOST_OPTIONS = 32, LARGEST_MODULE_MM = 50, MOST_QUIET = 100, LAST_ECI = 999999 };
enum { FIRST_CURLY_QUOTE = 0x2018, LAST_CURLY_QUOTE = 0x201F };

enum option { X, W, H, AT, ALIGN, ROTATE, TEXT, QUIET, ESC, HEX, BASE64, ECI, SPLIT, WRAP, OPTION_COUNT };

static const struct dotpitch_option_info options[OPTION_COUNT] = {
    [X] = {"x", "LENGTH", "module size, rounded to whole dots"},
    [W] = {"w", "LENGTH", "width of the box to fit, quiet zone included"},
    [H] = {"h", "LENGTH", "height of the box to fit; of the bars in a linear type"},
    [AT] = {"at", "LENGTH,LENGTH", "place, from the label's top left corner"},
    [ALIGN] = {"align", "left|center|right", "place across the line"},
    [ROTATE] = {"rotate", "0|90|180|270", "clockwise turn"},
    [TEXT] = {"text", "on|off", "human-readable line; on for linear types"},
    [QUIET] = {"quiet", "0 to 100", "quiet zone in modules"},
    [ESC] = {"esc", NULL, "the data has escapes: \\n \\r \\t \\xHH \\\\ \\] \\F \\E000026"},
    [HEX] = {"hex", NULL, "the data is bytes in hex"},
    [BASE64] = {"base64", NULL, "the data is bytes in base64"},
    [ECI] = {"eci", "0 to 999999", "character set, by its ECI number"},
    [SPLIT] = {"split", "COUNT", "spread the data over several symbols, side by side"},
    [WRAP] = {"wrap", "join|space", "what a line break in the data stands for"},
};

const struct dotpitch_option_info *directive_option_info(size_t index)
{
    return index < OPTION_COUNT ? &options[index] : NULL;
}

bool directive_option_suits(size_t index, const struct dotpitch_type_info *type)
{
    if (index == X)
        return !(type->features & DOTPITCH_FEATURE_FIXED_SIZE);
    if (index == ECI)
        return type->features & DOTPITCH_FEATURE_ECI;
    return index != SPLIT || type->most_parts;
}

static bool read_count(const char *value, int least, int most, int *count)
{
    const size_t digits = strspn(value, "0123456789");
    if (digits == 0 || digits > 9 || value[digits])
        return false;
    *count = (int)strtol(value, NULL, 10);
    return *count >= least && *count <= most;
}

/* The place of `value` in a list such as "on|off", or -1. */
static int read_choice(const char *value, const char *choices)
{
    for (int place = 0; *choices; place++) {
        const size_t length = strcspn(choices, "|");
        if (strlen(value) == length && strncasecmp(value, choices, length) == 0)
            return place;
        choices += length + (choices[length] == '|');
    }
    return -1;
}

static bool is_within(struct length length, double most_mm)
{
    return length.value >= 0 && length_dots(length, FINEST_PITCH) <= most_mm / MM_PER_INCH * FINEST_PITCH;
}

static bool read_size(enum option option, const char *value, struct length *size, struct fault *fault)
{
    const int most_mm = option == X ? LARGEST_MODULE_MM : LIMIT_LABEL_MM;
    if (!length_parse(value, size))
        return FAIL(fault, "%s= takes a number with a unit (" LENGTH_UNITS "), not '%.40s'", options[option].name,
                    value);
    if (size->value == 0 || !is_within(*size, most_mm))
        return FAIL(fault, "%s= must be above 0 and at most %d mm, not '%.40s'", options[option].name, most_mm, value);
    return true;
}

static bool read_place(const char *value, struct directive *directive, struct fault *fault)
{
    struct length x, y;
    const char *rest = length_scan(value, &x);
    if (!rest || (*rest != ',' && *rest != ';') || !length_parse(rest + 1, &y))
        return FAIL(fault, "at= takes two numbers, each with a unit (" LENGTH_UNITS "), as in at=60mm,5mm; not '%.40s'",
                    value);
    if (!is_within(x, LIMIT_LABEL_MM) || !is_within(y, LIMIT_LABEL_MM))
        return FAIL(fault, "at= counts from the label's top left corner, from 0 to %d mm; not '%.40s'", LIMIT_LABEL_MM,
                    value);
    directive->at_x = x;
    directive->at_y = y;
    return true;
}

static bool read_split(const char *value, struct directive *directive, struct fault *fault)
{
    const struct dotpitch_type_info *type = dotpitch_type_info(directive->options.type);
    int count;
    if (!type->most_parts)
        return FAIL(fault, "split= needs Structured Append, which %s lacks; use aztec, datamatrix or qr", type->title);
    if (!read_count(value, 1, (int)type->most_parts, &count))
        return FAIL(fault, "%s takes split=2 to %u, not '%.40s'", type->title, type->most_parts, value);
    directive->split = (size_t)count;
    return true;
}

/* The options whose value is a choice or a count. Returns false if it is none. */
static bool set_plain(enum option option, const char *value, struct directive *directive, struct reading *reading)
{
    if (option == QUIET)
        return read_count(value, 0, MOST_QUIET, &directive->quiet);
    if (option == ECI)
        return read_count(value, 0, LAST_ECI, &reading->eci);
    const int place = read_choice(strcasecmp(value, "centre") == 0 ? "center" : value, options[option].values);
    if (place < 0)
        return false;
    if (option == ALIGN)
        directive->align = (enum align)(ALIGN_LEFT + place);
    else if (option == ROTATE)
        directive->rotate = (enum turn)place;
    else if (option == TEXT)
        directive->caption = place == 0;
    else
        reading->wrap = (enum wrap)(WRAP_JOIN + place);
    return true;
}

static bool set_notation(enum option option, const char *value, struct reading *reading, struct fault *fault)
{
    if (value)
        return FAIL(fault, "the option '%s' takes no value", options[option].name);
    if (reading->notation != NOTATION_LITERAL)
        return FAIL(fault, "esc, hex and base64 exclude one another; keep one");
    reading->notation = option == ESC ? NOTATION_ESCAPES : option == HEX ? NOTATION_HEX : NOTATION_BASE64;
    return true;
}

static bool set_own(enum option option, const char *value, struct directive *directive, struct reading *reading,
                    struct fault *fault)
{
    const struct dotpitch_option_info *info = &options[option];
    if (!info->values)
        return set_notation(option, value, reading, fault);
    if (!value)
        return FAIL(fault, "the option '%s' needs a value: %s=%s", info->name, info->name, info->values);
    switch (option) {
    case X:
        return read_size(option, value, &directive->x, fault);
    case W:
        return read_size(option, value, &directive->w, fault);
    case H:
        return read_size(option, value, &directive->h, fault);
    case AT:
        return read_place(value, directive, fault);
    case SPLIT:
        return read_split(value, directive, fault);
    default:
        return set_plain(option, value, directive, reading) ||
               FAIL(fault, "%s= takes %s, not '%.40s'", info->name, info->values, value);
    }
}

/* The grammar's options, then the type's. */
static const struct dotpitch_option_info *any_option(enum dotpitch_type type, size_t index)
{
    return index < OPTION_COUNT ? &options[index] : dotpitch_option_info(type, index - OPTION_COUNT);
}

static const char *nearest_option(enum dotpitch_type type, const char *name)
{
    static const char *const words[][2] = {{"width", "w"},  {"height", "h"},        {"module", "x"},  {"scale", "x"},
                                           {"hrt", "text"}, {"rotation", "rotate"}, {"pos", "at"},    {"escape", "esc"},
                                           {"hri", "text"}, {"margin", "quiet"},    {"b64", "base64"}};
    for (size_t i = 0; i < COUNT(words); i++)
        if (strcmp(name, words[i][0]) == 0)
            return words[i][1];
    const char *nearest = NULL;
    size_t best = strlen(name) < 5 ? 2 : 3;
    const struct dotpitch_option_info *info;
    for (size_t i = 0; (info = any_option(type, i)) != NULL; i++) {
        const size_t distance = spelling_distance(name, info->name);
        /* A type's own option wins a tie: "ec" is more likely ecc than esc. */
        if (distance < strlen(name) && (distance < best || (nearest && distance == best && i >= OPTION_COUNT))) {
            best = distance;
            nearest = info->name;
        }
    }
    return nearest;
}

static bool refuse_unknown(enum dotpitch_type type, const char *name, bool has_value, struct fault *fault)
{
    const struct dotpitch_type_info *info = dotpitch_type_info(type);
    const char *nearest = nearest_option(type, name);
    if (nearest)
        return FAIL(fault, "%s has no option '%.40s'; did you mean '%s'?", info->title, name, nearest);
    return FAIL(fault, "%s has no option '%.40s'; %s`dotpitch types %s` lists the options", info->title, name,
                has_value ? "" : "data goes after the colon, and ", info->name);
}

static bool set_element_option(const char *name, const char *value, struct directive *directive,
                               struct reading *reading, struct fault *fault)
{
    if (!element_check_option(directive->kind, name, fault))
        return false;
    for (enum option option = 0; option < OPTION_COUNT; option++)
        if (strcmp(options[option].name, name) == 0)
            return set_own(option, value, directive, reading, fault);
    return element_set_option(name, value, &directive->element, fault);
}

static bool set_option(const char *name, const char *value, struct directive *directive, struct reading *reading,
                       struct fault *fault)
{
    if (directive->kind != DIRECTIVE_BARCODE)
        return set_element_option(name, value, directive, reading, fault);
    const enum dotpitch_type type = directive->options.type;
    const struct dotpitch_option_info *info;
    for (size_t i = 0; (info = any_option(type, i)) != NULL; i++) {
        if (strcmp(info->name, name) != 0)
            continue;
        if (i < OPTION_COUNT)
            return set_own((enum option)i, value, directive, reading, fault);
        struct dotpitch_error error;
        return dotpitch_set_option(&directive->options, name, value, &error) == DOTPITCH_OK ||
               FAIL(fault, "%s", error.message);
    }
    return refuse_unknown(type, name, value != NULL, fault);
}

/* Whether `word` is a unit that stands apart from its number, as in "x=0.5 mm". */
static bool is_unit(const char *word)
{
    char one[16] = "1";
    struct length length;
    const size_t letters = strcspn(word, " ,;");
    if (letters >= sizeof one - 1 || !isalpha((unsigned char)*word))
        return false;
    memcpy(one + 1, word, letters);
    return length_parse(one, &length);
}

/* Whether the space between `before` and `rest` lies inside an option: "x = 1 mm", "at=1mm, 2mm". */
static bool is_inner_space(char before, const char *rest)
{
    return before == '=' || *rest == '=' || *rest == ',' || (before == ',' && isdigit((unsigned char)*rest)) ||
           (isdigit((unsigned char)before) && is_unit(rest));
}

/* Copies the options so that single spaces separate them, and nothing else does. */
static bool tidy_header(const char *text, size_t length, enum line_breaks breaks, char header[LONGEST_HEADER])
{
    size_t used = 0, kept = 0;
    for (size_t at = 0; at < length;) {
        const uint32_t raw = utf8_next(text, length, &at), c = character_in_header(raw);
        if (c == 0 || (raw == '\n' && breaks == BREAKS_KEEP_SPACES) || (c == ' ' && (!used || header[used - 1] == ' ')))
            continue;
        if (used + UTF8_LONGEST >= LONGEST_HEADER)
            return false;
        used += utf8_put(c, header + used);
    }
    header[used] = '\0';
    for (size_t i = 0; i < used; i++)
        if (header[i] != ' ' || !kept || !is_inner_space(header[kept - 1], header + i + 1))
            header[kept++] = header[i];
    header[kept] = '\0';
    return true;
}

/* Takes the quotes and spaces out of font="DejaVu Sans". A family's name means the same without its spaces. */
static void close_up_quotes(char *header)
{
    const size_t length = strlen(header);
    size_t kept = 0;
    bool quoted = false;
    for (size_t at = 0; at < length;) {
        const size_t start = at;
        const uint32_t c = utf8_next(header, length, &at);
        const bool quote = c == '"' || c == '\'' || (c >= FIRST_CURLY_QUOTE && c <= LAST_CURLY_QUOTE);
        if (quote && (quoted || (kept > 0 && header[kept - 1] == '='))) {
            quoted = !quoted;
        } else if (!quoted || c != ' ') {
            memmove(header + kept, header + start, at - start);
            kept += at - start;
        }
    }
    header[kept] = '\0';
}

/* Cuts "Name=value," into its name, in lower case, and its value, which is NULL if there is none. */
static const char *cut_option(char *word)
{
    const size_t length = strlen(word);
    if (word[length - 1] == ',' || word[length - 1] == ';')
        word[length - 1] = '\0';
    for (; *word && *word != '='; word++)
        *word = (char)tolower((unsigned char)*word);
    if (!*word)
        return NULL;
    *word = '\0';
    return word + 1;
}

static bool is_new(const char *name, const char *const *seen, size_t count, struct fault *fault)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(seen[i], name) == 0)
            return FAIL(fault, "the option '%.40s' is given twice; keep one", name);
    return true;
}

bool header_read(const char *text, size_t length, enum line_breaks breaks, struct directive *directive,
                 struct reading *reading, struct fault *fault)
{
    char header[LONGEST_HEADER], *rest;
    *reading = (struct reading){.eci = NO_ECI};
    if (!tidy_header(text, length, breaks, header))
        return FAIL(fault, "the options are over the limit of %d bytes; is the colon missing?", LONGEST_HEADER);
    if (directive->kind != DIRECTIVE_BARCODE)
        close_up_quotes(header);

    const char *seen[MOST_OPTIONS];
    size_t count = 0;
    struct fault later;
    bool good = true;
    for (char *name = strtok_r(header, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
        struct fault *first = good ? fault : &later;
        const char *value = cut_option(name);
        if (!*name && !value)
            continue;
        if (count == MOST_OPTIONS)
            return FAIL(first, "there are more than %d options", MOST_OPTIONS);
        const bool set = is_new(name, seen, count, first) && set_option(name, value, directive, reading, first);
        reading->good_options += set;
        good &= set;
        seen[count++] = name;
    }
    return good;
}

bool header_has_valid_option(const char *text, size_t length, enum directive_kind kind)
{
    struct directive directive = {.kind = kind};
    struct reading reading;
    struct fault unread;
    (void)header_read(text, length, BREAKS_UNKNOWN, &directive, &reading, &unread);
    return reading.good_options > 0;
}
