/* The grammar of the directives that are no barcodes: text, image and box. */
#include "directive/grammar.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_TYPE_POINTS = 500, MOST_LINES = 1000 };

static const struct {
    const char *name, *options;
} kinds[] = {
    [DIRECTIVE_TEXT] = {"text", "size font bold italic invert lines least w h at align rotate esc wrap"},
    [DIRECTIVE_IMAGE] = {"image", "w h at align rotate base64"},
    [DIRECTIVE_BOX] = {"box", "w h at align line"},
};

const char *element_name(enum directive_kind kind)
{
    return kinds[kind].name;
}

enum directive_kind element_kind(const char *word, size_t length)
{
    for (enum directive_kind kind = DIRECTIVE_TEXT; kind < COUNT(kinds); kind++)
        if (strlen(kinds[kind].name) == length && memcmp(word, kinds[kind].name, length) == 0)
            return kind;
    return DIRECTIVE_BARCODE;
}

bool element_check_option(enum directive_kind kind, const char *name, struct fault *fault)
{
    for (const char *known = kinds[kind].options; *known; known += strspn(known, " ")) {
        const size_t length = strcspn(known, " ");
        if (strlen(name) == length && memcmp(name, known, length) == 0)
            return true;
        known += length;
    }
    return FAIL(fault, "%s has no option '%.40s'; it has: %s", kinds[kind].name, name, kinds[kind].options);
}

/* Type sizes are usually spoken of without their unit, which is the point. */
static bool read_type_size(const char *name, const char *value, struct length *size, struct fault *fault)
{
    const char *rest = number_scan(value, &size->value);
    if (rest && !*rest)
        *size = (struct length){LENGTH_INCHES, size->value / POINTS_PER_INCH};
    const bool read = (rest && !*rest) || length_parse(value, size);
    const double points = read ? length_dots(*size, FINEST_PITCH) / FINEST_PITCH * POINTS_PER_INCH : 0;
    return (points >= 1 && points <= LARGEST_TYPE_POINTS) ||
           FAIL(fault, "%s= takes a size from 1pt to %dpt, not '%.40s'", name, LARGEST_TYPE_POINTS, value);
}

static bool read_lines(const char *value, size_t *lines, struct fault *fault)
{
    *lines = value[strspn(value, "0123456789")] ? 0 : (size_t)strtoul(value, NULL, 10);
    return (*lines >= 1 && *lines <= MOST_LINES) || FAIL(fault, "lines= takes 1 to %d, not '%.40s'", MOST_LINES, value);
}

bool element_set_option(const char *name, const char *value, struct element_options *options, struct fault *fault)
{
    const bool bold = strcmp(name, "bold") == 0, italic = strcmp(name, "italic") == 0,
               invert = strcmp(name, "invert") == 0;
    options->bold |= bold;
    options->italic |= italic;
    options->invert |= invert;
    if (bold || italic || invert)
        return !value || FAIL(fault, "the option '%s' takes no value", name);
    if (!value || !*value)
        return FAIL(fault, "the option '%s' needs a value", name);
    if (strcmp(name, "font") == 0)
        return (size_t)snprintf(options->font, sizeof options->font, "%s", value) < sizeof options->font ||
               FAIL(fault, "font= takes a family's name of at most %zu bytes", sizeof options->font - 1);
    if (strcmp(name, "lines") == 0)
        return read_lines(value, &options->lines, fault);
    if (strcmp(name, "line") == 0)
        return (length_parse(value, &options->line) && options->line.value >= 0) ||
               FAIL(fault, "line= takes a number with a unit (" LENGTH_UNITS "), not '%.40s'", value);
    return read_type_size(name, value, strcmp(name, "size") == 0 ? &options->size : &options->least, fault);
}

void element_join_lines(const char *data, size_t length, enum line_breaks breaks, const struct directive *directive,
                        const struct reading *reading, struct buffer *line)
{
    const bool joins = directive->kind == DIRECTIVE_IMAGE || reading->wrap == WRAP_JOIN ||
                       (reading->wrap == WRAP_UNSET && breaks == BREAKS_KEEP_SPACES);
    for (size_t at = 0; at < length; at++) {
        const bool broken = data[at] == '\n' || data[at] == '\r';
        if (!broken || (breaks == BREAKS_TYPED && !joins && reading->wrap == WRAP_UNSET))
            buffer_add_byte(line, (uint8_t)data[at]);
        else if (!joins && at > 0 && data[at - 1] != ' ')
            buffer_add_byte(line, ' ');
    }
}

static bool add_unescaped(const char *text, size_t length, struct buffer *words, struct fault *fault)
{
    for (size_t at = 0; at < length; at++) {
        char c = text[at];
        if (c == '\\') {
            c = (char)(++at < length ? text[at] : ' ');
            if (c != 'n' && c != 't' && c != '\\' && c != ']')
                return FAIL(fault, "the escapes of text are \\n \\t \\\\ and \\]; write \\\\ for a backslash");
            c = (char)(c == 'n' ? '\n' : c == 't' ? '\t' : c);
        }
        buffer_add_byte(words, (uint8_t)c);
    }
    return true;
}

bool element_read_data(const char *text, size_t length, const struct reading *reading, struct directive *directive,
                       struct fault *fault)
{
    struct buffer words = {0}, bytes = {0};
    bool good = true;
    if (reading->notation == NOTATION_BASE64)
        good = length == 0 || base64_read(text, length, &bytes, fault);
    else if (reading->notation == NOTATION_ESCAPES)
        good = add_unescaped(text, length, &words, fault);
    else
        buffer_add(&words, text, length);
    buffer_add_byte(&words, 0);
    directive->text = (char *)words.bytes;
    directive->bytes = bytes.bytes;
    directive->message = (struct dotpitch_message){.bytes = bytes.bytes, .length = bytes.length};
    return good && (!(words.failed || bytes.failed) || FAIL_MEMORY(fault));
}
