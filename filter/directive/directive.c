/* Parsing a whole directive, and what its line breaks stand for. */
#include "directive/grammar.h"

#include "base/job_limits.h"
#include "base/utf8.h"
#include "directive/compound.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static bool check_outline(const char *text, size_t length, const struct outline *outline, struct fault *fault)
{
    const char *name = outline->type ? outline->type->name : element_name(outline->kind);
    const size_t typed = outline->name.end - outline->name.start;
    if (outline->misspelt)
        return FAIL(fault, "'%.*s' is not a barcode type; did you mean '%s%s'?", (int)(typed < 40 ? typed : 40),
                    text + outline->name.start, name, outline->gs1 ? " gs1" : "");
    if (!outline->closed)
        return FAIL(fault, "the directive is not closed; end it with ]] on the same page, before the next one");
    if (!outline->has_colon && outline->kind != DIRECTIVE_BOX)
        return FAIL(fault, "the colon before the data is missing; write [[%s: DATA]]", name);
    if (outline->end != length)
        return FAIL(fault, "the data ends at its first ]], and more follows; to encode ]], add esc and write \\]\\]");
    if (length > LIMIT_DIRECTIVE_BYTES)
        return FAIL(fault, "the directive has %zu bytes, over the limit of %d; %s", length, LIMIT_DIRECTIVE_BYTES,
                    outline->type ? "no barcode holds that much" : "shorten it");
    return true;
}

/* Narrows the span to what lies between white space, and refuses characters that were lost before they got here. */
static bool trim_data(const char *text, struct directive_span *data, struct fault *fault)
{
    struct directive_span kept = {0, 0};
    for (size_t at = data->start; at < data->end;) {
        const size_t start = at;
        const uint32_t c = utf8_next(text, data->end, &at);
        if (c == UTF8_INVALID || c == 0)
            return FAIL(fault, "the data is not UTF-8 text; give exact bytes with hex or base64");
        if (c == 0xFFFD)
            return FAIL(fault, "the data holds U+FFFD, the mark of a character that was lost on the way; retype it");
        if (!character_is_space(c))
            kept = (struct directive_span){kept.end ? kept.start : start, at};
    }
    *data = kept;
    return true;
}

static bool is_break(char c)
{
    return c == '\n' || c == '\r';
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static bool is_url(const char *data, size_t length)
{
    size_t at = 0;
    while (at < length && (isalnum((unsigned char)data[at]) || is_break(data[at])))
        at++;
    if (at == 0)
        return false;
    for (const char *expected = "://"; *expected; at++)
        if (at == length || (!is_break(data[at]) && data[at] != *expected++))
            return false;
    return !memchr(data, ' ', length) && !memchr(data, '\t', length);
}

static bool never_holds_space(const struct directive *directive, const struct reading *reading)
{
    return reading->notation == NOTATION_HEX || reading->notation == NOTATION_BASE64 || directive_is_gs1(directive) ||
           dotpitch_type_info(directive->options.type)->features & DOTPITCH_FEATURE_NO_SPACE;
}

static bool join_lines(const char *data, size_t length, enum line_breaks breaks, const struct directive *directive,
                       const struct reading *reading, struct buffer *line, struct fault *fault)
{
    const bool spaceless = never_holds_space(directive, reading);
    const bool known = reading->wrap != WRAP_UNSET || breaks == BREAKS_KEEP_SPACES || spaceless || is_url(data, length);
    for (size_t at = 0; at < length;) {
        size_t end = at;
        while (end < length && !is_break(data[end]))
            end++;
        size_t next = end;
        while (next < length && (is_break(data[next]) || (spaceless && is_blank(data[next]))))
            next++;
        const bool broken = end < length;
        if (broken && !known)
            return FAIL(fault, "the data runs over a line break, which may or may not stand for a space; add wrap=join "
                               "or wrap=space, or keep the directive on one line (with esc, \\n encodes a line break)");
        while (spaceless && end > at && is_blank(data[end - 1]))
            end--;
        buffer_add(line, data + at, end - at);
        /* A space that the application left at the break is the one that wrap=space asks for. */
        if (broken && reading->wrap == WRAP_SPACE && !spaceless && !is_blank(data[end - 1]) && !is_blank(data[next]))
            buffer_add_byte(line, ' ');
        at = next;
    }
    return !line->failed || FAIL_MEMORY(fault);
}

/* An application may wrap its line inside a field. Only in a date's format could that break stand for something. */
static void close_up_fields(const char *text, size_t length, struct buffer *out)
{
    size_t at = 0;
    for (struct field_span span; field_find(text, length, at, &span); at = span.end) {
        const char *format = memchr(text + span.start, '%', span.end - span.start);
        buffer_add(out, text + at, span.start - at);
        for (const char *c = text + span.start; c < text + span.end; c++)
            if (!is_break(*c) || (format && c > format))
                buffer_add_byte(out, (uint8_t)*c);
    }
    buffer_add(out, text + at, length - at);
}

/* Gives the data as one line, with its values if it is a template's. */
static bool make_line(const char *data, size_t length, enum line_breaks breaks, const struct filler *filler,
                      const struct reading *reading, const struct directive *directive, struct buffer *line,
                      struct fault *fault)
{
    struct buffer closed = {0};
    if (filler && memchr(data, '\n', length)) {
        close_up_fields(data, length, &closed);
        data = (const char *)closed.bytes;
        length = closed.length;
    }
    bool good = !closed.failed || FAIL_MEMORY(fault);
    if (good && directive->kind == DIRECTIVE_BARCODE)
        good = join_lines(data, length, breaks, directive, reading, line, fault);
    else if (good)
        element_join_lines(data, length, breaks, directive, reading, line);
    buffer_free(&closed);
    return good && (!line->failed || FAIL_MEMORY(fault)) && fill_data(filler, directive, reading, line, fault);
}

static bool read_data(const char *text, const struct outline *outline, enum line_breaks breaks,
                      const struct filler *filler, struct reading *reading, struct directive *directive,
                      struct fault *fault)
{
    if (outline->loose_bracket && breaks != BREAKS_KEEP_SPACES && reading->wrap == WRAP_UNSET)
        return FAIL(fault, "the next line starts with ], which may belong to the data; if it does add wrap=join, "
                           "and if not put a space before it");
    struct directive_span data = outline->data;
    if (!trim_data(text, &data, fault))
        return false;
    if (directive->kind == DIRECTIVE_BOX)
        return data.end == 0 || FAIL(fault, "a box takes nothing after its colon; put a text directive over it");
    if (data.end == 0)
        return FAIL(fault, "there is no data after the colon; is a field of the template empty?");
    struct buffer line = {0};
    struct field_span field;
    reading->filled = filler && field_find(text, data.end, data.start, &field);
    const bool good =
        make_line(text + data.start, data.end - data.start, breaks, filler, reading, directive, &line, fault) &&
        (outline->type ? message_read : element_read_data)((const char *)line.bytes, line.length, reading, directive,
                                                           fault);
    buffer_free(&line);
    return good;
}

bool directive_parse_filled(const char *text, size_t length, enum line_breaks breaks, const struct filler *filler,
                            struct directive *directive, struct fault *fault)
{
    *directive = (struct directive){.quiet = -1, .split = 1};
    struct outline outline;
    if (!outline_read(text, length, 0, filler, &outline))
        return FAIL(fault, "this is not 'TYPE OPTION... : DATA' with a known type; `dotpitch types` lists the types");
    directive->kind = outline.kind;
    if (outline.type) {
        directive->options.type = outline.type->type;
        directive->options.gs1 = outline.gs1 ? DOTPITCH_GS1_CHECKED : DOTPITCH_GS1_OFF;
        compound_apply(outline.implied, &directive->options);
        directive->caption = outline.type->features & DOTPITCH_FEATURE_LINEAR;
    }

    /* The header comes first for the sake of at= and rotate=, but a fault in the outline says more. */
    struct reading reading;
    struct field_span field;
    const bool header_good = header_read(text + outline.options.start, outline.options.end - outline.options.start,
                                         breaks, directive, &reading, fault);
    if (filler && outline.has_colon && field_find(text, outline.options.end, outline.options.start, &field))
        return FAIL(fault, "a field cannot stand among the options; values go after the colon");
    if (!check_outline(text, length, &outline, fault) || !header_good)
        return false;
    if (directive->split > 1 && directive->options.part.count)
        return FAIL(fault, "split= numbers its parts itself; leave out part=");
    return read_data(text, &outline, breaks, filler, &reading, directive, fault);
}

bool directive_parse(const char *text, size_t length, enum line_breaks breaks, struct directive *directive,
                     struct fault *fault)
{
    if (!directive_parse_filled(text, length, breaks, NULL, directive, fault))
        return false;
    return directive->kind == DIRECTIVE_BARCODE ||
           FAIL(fault, "%s is no barcode; put it in a job, and use dotpitch render", element_name(directive->kind));
}

void directive_free(struct directive *directive)
{
    free(directive->bytes);
    free(directive->marks);
    free(directive->text);
    *directive = (struct directive){0};
}
