/*
 * What is left to fill in on a template's page: its directives and the lines that hold fields. Their glyphs have been
 * taken out of the page.
 */
#ifndef PAGE_BLANKS_H
#define PAGE_BLANKS_H

#include "page/page.h"

/* A part of `strings`. */
struct blank_text {
    size_t start, length;
};

struct blank_directive {
    struct blank_text text;
    enum line_breaks breaks;
    struct point origin;
    enum turn turn;
    const char *doubt; /* why it must be refused, or NULL */
};

/* One of the document's own glyphs. Its place is in points from the start of its piece, with y running down. */
struct blank_glyph {
    const unsigned char *font; /* the font's file, which lasts as long as the page */
    size_t font_size;
    uint32_t index;
    double x, y;
};

/* A field, or a stretch of one style between fields. */
struct blank_piece {
    struct blank_text text;
    bool is_field;
    char font[64];
    bool bold, italic, monospaced;
    double size; /* in points */
    struct color color;
    /* Where a PDF does not say in what order its characters are read, its glyphs are kept in their place. */
    size_t first_glyph, glyph_count;
    double width; /* of those, in points */
};

struct blank_line {
    struct transform placement; /* from points along the line and down, with the origin on the baseline, to the page */
    double width, size;         /* as the template has it, and its largest type */
    struct rect clip;           /* on the page */
    size_t first_piece, piece_count;
    const char *doubt;
};

/* Each is an array of the struct that it is named for. Starts as {0}. */
struct blanks {
    struct buffer directives, lines, pieces, glyphs, strings;
};

#define BLANKS_COUNT(array, type) ((array).length / sizeof(type))

static inline const char *blank_characters(const struct blanks *blanks, struct blank_text text)
{
    return (const char *)blanks->strings.bytes + text.start;
}

static inline struct blank_text blanks_add_text(struct blanks *blanks, const void *text, size_t length)
{
    const struct blank_text added = {blanks->strings.length, length};
    buffer_add(&blanks->strings, text, length);
    return added;
}

static inline bool blanks_failed(const struct blanks *blanks)
{
    return blanks->directives.failed || blanks->lines.failed || blanks->pieces.failed || blanks->glyphs.failed ||
           blanks->strings.failed;
}

static inline void blanks_free(struct blanks *blanks)
{
    buffer_free(&blanks->directives);
    buffer_free(&blanks->lines);
    buffer_free(&blanks->pieces);
    buffer_free(&blanks->glyphs);
    buffer_free(&blanks->strings);
}

#endif
