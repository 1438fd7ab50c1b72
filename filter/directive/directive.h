/* The directive grammar: [[TYPE OPTION... : DATA]]. No I/O. */
#ifndef DIRECTIVE_DIRECTIVE_H
#define DIRECTIVE_DIRECTIVE_H

#include "base/fault.h"
#include "base/geometry.h"
#include "base/length.h"
#include "dotpitch.h"

/* From the first '[' of a directive up to, but without, the byte after its last ']'. */
struct directive_span {
    size_t start, end;
};

/*
 * Finds the first directive at or after `from` in one page's UTF-8 text. Whatever is meant as one is found, so
 * that directive_parse() can refuse it: also a near miss of a type, and a directive that is never closed, whose
 * span ends with its line. Scanning a whole page by repeated calls takes linear time.
 */
bool directive_find(const char *text, size_t length, size_t from, struct directive_span *span);

/* What a '\n' inside a directive is known to mean. */
enum line_breaks {
    BREAKS_UNKNOWN,    /* it may or may not stand for a space */
    BREAKS_KEEP_SPACES /* the application wrapped the line, and left any space in the text */
};

enum align { ALIGN_UNSET, ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT };

struct directive {
    struct dotpitch_options options;
    struct dotpitch_message message; /* after escapes and character set conversion */
    char *text;                      /* the data as people read it, in UTF-8: hex digits for bytes that are no text */
    struct length x, w, h, at_x, at_y;
    enum align align;
    enum turn rotate;
    bool caption;         /* text=on */
    int quiet;            /* modules; -1 for the standard's */
    size_t split;         /* symbols; 1 without split= */
    struct fault warning; /* "" if there is none */
    uint8_t *bytes;       /* the memory behind `message` */
    struct dotpitch_mark *marks;
};

/*
 * Parses the text of a span. A directive that fails keeps `at_x`, `at_y` and `rotate` if they could be read.
 * Call directive_free() whatever the result.
 */
bool directive_parse(const char *text, size_t length, enum line_breaks breaks, struct directive *directive,
                     struct fault *fault);

void directive_free(struct directive *directive);

/* Whether the data is GS1 element strings, by the option or by the type. */
bool directive_is_gs1(const struct directive *directive);

/* The grammar's own options. Returns NULL past the last. */
const struct dotpitch_option_info *directive_option_info(size_t index);

/* Whether that option is of any use with a type: eci= and split= are not with all, nor is x=. */
bool directive_option_suits(size_t index, const struct dotpitch_type_info *type);

#endif
