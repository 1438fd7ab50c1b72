/*
 * Telling directives from other text, and where their parts lie. Every scan stops at the next directive, and
 * the scan of a header at the next "[[", which keeps a page linear.
 */
#include "directive/grammar.h"

#include "base/utf8.h"
#include "directive/compound.h"

#include <ctype.h>
#include <string.h>

enum { MOST_NAME_WORDS = 5, FULL_WIDTH_COLON = 0xFF1A };

/* The first words of a header, run together: a type's name may be written "Code 128" or "interleaved 2 of 5". */
struct words {
    char letters[LONGEST_NAME + 1];
    size_t start, count;
    struct {
        size_t letters, end;
    } after[MOST_NAME_WORDS];
};

/* The length of the opening brackets at text[at], or 0. An application may wrap the line between the two. */
static size_t opening_at(const char *text, size_t length, size_t at)
{
    if (length - at < 3 || text[at] != '[')
        return 0;
    const size_t size = text[at + 1] == '\n' ? 3 : 2;
    return text[at + size - 1] == '[' && at + size < length && text[at + size] != '[' ? size : 0;
}

static bool pair_at(const char *text, size_t length, size_t at, char bracket)
{
    return length - at >= 2 && text[at] == bracket && text[at + 1] == bracket;
}

static size_t skip_spaces(const char *text, size_t length, size_t at)
{
    for (size_t next = at; at < length; at = next) {
        const uint32_t c = character_in_header(utf8_next(text, length, &next));
        if (c != ' ' && c != 0)
            break;
    }
    return at;
}

static bool ends_word(uint32_t c)
{
    return c == ' ' || c == ':' || c == '=' || c == ';' || c == ',' || c == '[' || c == ']' || c == FULL_WIDTH_COLON;
}

static void read_words(const char *text, size_t length, size_t at, struct words *words)
{
    *words = (struct words){.start = skip_spaces(text, length, at)};
    size_t used = 0;
    for (at = words->start; words->count < MOST_NAME_WORDS; at = skip_spaces(text, length, at)) {
        const size_t first = at;
        for (size_t next = at; at < length; at = next) {
            const uint32_t c = character_in_header(utf8_next(text, length, &next));
            if (ends_word(c))
                break;
            if (c == 0 || c == '-' || c == '_')
                continue;
            if (used == LONGEST_NAME)
                return;
            words->letters[used++] = (char)(c < 0x80 ? tolower((int)c) : '?');
        }
        if (at == first || used == 0)
            return;
        words->after[words->count].letters = used;
        words->after[words->count++].end = at;
    }
}

/* Takes the longest run of words that `lookup` knows as a type, with or without "GS1" in front. */
static bool match_type(struct words words, const struct dotpitch_type_info *(*lookup)(const char *name),
                       struct outline *outline)
{
    for (size_t i = words.count; i-- > 0;) {
        words.letters[words.after[i].letters] = '\0';
        outline->type = lookup(words.letters);
        if (!outline->type && strncmp(words.letters, "gs1", 3) == 0) {
            outline->type = lookup(words.letters + 3);
            outline->gs1 = outline->type != NULL;
        }
        if (outline->type) {
            outline->implied = compound_options(words.letters);
            outline->name = (struct directive_span){words.start, words.after[i].end};
            return true;
        }
    }
    return false;
}

/* These are everyday words, so outside a template only an option shows that a directive is meant. */
static bool match_element(const char *text, size_t end, const struct words *words, bool in_template,
                          struct outline *outline)
{
    outline->kind = words->count ? element_kind(words->letters, words->after[0].letters) : DIRECTIVE_BARCODE;
    if (outline->kind == DIRECTIVE_BARCODE)
        return false;
    outline->name = (struct directive_span){words->start, words->after[0].end};
    if (in_template && outline->has_colon)
        return true;
    return (outline->has_colon || in_template || outline->kind == DIRECTIVE_BOX) &&
           header_has_valid_option(text + outline->name.end, end - outline->name.end, outline->kind);
}

/* Reads as far as the colon. Returns false for ordinary text. */
static bool read_opening(const char *text, size_t length, size_t start, bool in_template, struct outline *outline)
{
    const size_t brackets = opening_at(text, length, start);
    if (!brackets)
        return false;
    *outline = (struct outline){0};
    size_t at = start + brackets;
    while (at < length && text[at] != ':' && !pair_at(text, length, at, ']') && !pair_at(text, length, at, '[') &&
           !opening_at(text, length, at))
        at++;
    outline->has_colon = at < length && text[at] == ':';

    struct words words;
    read_words(text, at, start + brackets, &words);
    if (!match_type(words, compound_type, outline) && !match_element(text, at, &words, in_template, outline)) {
        outline->kind = DIRECTIVE_BARCODE;
        outline->misspelt = outline->has_colon && match_type(words, spelling_nearest_type, outline);
        if (!outline->misspelt)
            return false;
    }
    outline->options = (struct directive_span){outline->name.end, at};
    outline->data.start = at + outline->has_colon;
    if (!outline->has_colon && outline->type &&
        compound_is_link(outline->type, outline->implied, text + outline->name.end, at - outline->name.end))
        return false;
    /* A bare [[QR code]] is a wiki link. */
    return !pair_at(text, length, at, ']') || skip_spaces(text, at, outline->name.end) < at;
}

/* Closes the directive with the run of brackets at text[at], which may go on after a wrapped line. */
static void close_at(const char *text, size_t length, size_t at, struct outline *outline)
{
    size_t last = at, count = 0;
    for (; at < length; at++) {
        if (text[at] == ']') {
            outline->data.end = last;
            last = at;
            count++;
        } else if (text[at] == '\n' && at + 1 < length && text[at + 1] == ']') {
            outline->loose_bracket |= count >= 2;
        } else {
            break;
        }
    }
    outline->closed = true;
    outline->end = at;
}

bool outline_read(const char *text, size_t length, size_t start, bool in_template, struct outline *outline)
{
    if (!read_opening(text, length, start, in_template, outline))
        return false;
    struct outline next;
    size_t at = outline->data.start, wrapped_pair = 0;
    for (; at < length && !pair_at(text, length, at, ']'); at++) {
        if (text[at] == '[' && read_opening(text, length, at, in_template, &next))
            break;
        if (!wrapped_pair && length - at >= 3 && memcmp(text + at, "]\n]", 3) == 0)
            wrapped_pair = at;
    }
    if (pair_at(text, length, at, ']')) {
        close_at(text, length, at, outline);
    } else if (wrapped_pair) {
        close_at(text, length, wrapped_pair, outline);
    } else {
        const char *line_end = memchr(text + outline->name.end, '\n', at - outline->name.end);
        outline->end = line_end ? (size_t)(line_end - text) : at;
    }
    return true;
}

static bool find(const char *text, size_t length, size_t from, bool in_template, struct directive_span *span)
{
    for (; from < length; from++) {
        const char *bracket = memchr(text + from, '[', length - from);
        if (!bracket)
            break;
        from = (size_t)(bracket - text);
        struct outline outline;
        if (outline_read(text, length, from, in_template, &outline)) {
            *span = (struct directive_span){from, outline.end};
            return true;
        }
    }
    return false;
}

bool directive_find(const char *text, size_t length, size_t from, struct directive_span *span)
{
    return find(text, length, from, false, span);
}

bool directive_find_in_template(const char *text, size_t length, size_t from, struct directive_span *span)
{
    return find(text, length, from, true, span);
}

enum directive_kind directive_kind_of(const char *text, size_t length)
{
    struct outline outline;
    return read_opening(text, length, 0, true, &outline) ? outline.kind : DIRECTIVE_BARCODE;
}
