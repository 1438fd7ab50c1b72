/*
 * Proportional text. It is shaped once, and then wrapped, arranged and painted at any size. Lengths are ems of the
 * paragraph's own size, from the top left corner of its box.
 */
#ifndef TYPE_PARAGRAPH_H
#define TYPE_PARAGRAPH_H

#include "base/buffer.h"
#include "base/canvas.h"
#include "type/fonts.h"

/* A glyph of a document's own font, which is drawn as it stands. Its place is from the start of its span. */
struct given_glyph {
    struct font *font;
    uint32_t index;
    double x, y;
};

/* A stretch of one style. It has either a text or glyphs. */
struct styled_span {
    const char *text;
    size_t length;
    struct family *family;
    const struct given_glyph *glyphs;
    size_t glyph_count;
    double width; /* of those glyphs */
    double size;
    struct color color;
};

struct set_glyph {
    struct font *font; /* NULL for a line break */
    uint32_t index;
    uint32_t cluster; /* its first character */
    int8_t level;     /* of the bidirectional algorithm */
    bool backwards;   /* Its paragraph runs from right to left. */
    bool space, may_break, joins;
    struct color color;
    double size, advance;
    struct point offset; /* from the pen */
    struct rect ink;     /* from the pen too; empty if it has none */
    struct point pen;    /* set by paragraph_arrange() */
};

struct set_line {
    size_t first, end; /* its glyphs, without the spaces at its end */
    double width;
    double overhang; /* how far ink may reach beyond either end */
    double baseline;
};

/* Starts as {0}, and keeps its memory from text to text. */
struct paragraph {
    struct set_glyph *glyphs; /* in the order in which they are read */
    size_t glyph_count, glyph_capacity;
    struct set_line *lines;
    size_t line_count, line_capacity;
    double width, height; /* of the lines together */
    double length;        /* of all the words on one line, without spaces */
    struct rect ink;      /* set by paragraph_arrange() */
    struct buffer scratch;
};

/* With `in_visual_order`, the spans follow each other from left to right, whatever their scripts. */
bool paragraph_shape(struct paragraph *paragraph, struct fonts *fonts, const struct styled_span *spans,
                     size_t span_count, bool in_visual_order, struct fault *fault);

/* In points. */
struct type_room {
    double width, height;
    double size, least;
    size_t most_lines; /* 0 for any number */
};

/*
 * Wraps the text at the largest size, from `size` down to `least`, at which it fits the room, and returns that size. If
 * there is none, it returns 0 and leaves the text wrapped at `least`.
 */
double paragraph_fit(struct paragraph *paragraph, const struct type_room *room);

enum flush { FLUSH_START, FLUSH_LEFT, FLUSH_CENTER, FLUSH_RIGHT };

/* Gives each glyph its place in a box of this width. */
void paragraph_arrange(struct paragraph *paragraph, double width, enum flush flush);

void paragraph_free(struct paragraph *paragraph);

#endif
