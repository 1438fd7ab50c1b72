/* The directive grammar: [[TYPE OPTION... : DATA]]. No I/O. */
#ifndef DIRECTIVE_DIRECTIVE_H
#define DIRECTIVE_DIRECTIVE_H

#include "base/fault.h"
#include "base/geometry.h"
#include "base/length.h"
#include "directive/field.h"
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

/* As directive_find(), but text, image and box are directives even without an option. */
bool directive_find_in_template(const char *text, size_t length, size_t from, struct directive_span *span);

/* What a '\n' inside a directive is known to mean. */
enum line_breaks {
    BREAKS_UNKNOWN,    /* it may or may not stand for a space */
    BREAKS_TYPED,      /* it is in a text file: a line break in words, and unknown in a barcode */
    BREAKS_KEEP_SPACES /* the application wrapped the line, and left any space in the text */
};

enum align { ALIGN_UNSET, ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT };

/* All but the first are called elements. */
enum directive_kind { DIRECTIVE_BARCODE, DIRECTIVE_TEXT, DIRECTIVE_IMAGE, DIRECTIVE_BOX };

struct element_options {
    struct length size, least; /* of the type */
    struct length line;        /* of a box's frame */
    size_t lines;              /* the most; 0 for any number */
    char font[64];
    bool bold, italic, invert;
};

/* An element has its words or its picture's name in `text`, and a picture's own bytes in `message`. */
struct directive {
    enum directive_kind kind;
    struct element_options element;
    struct dotpitch_options options;
    struct dotpitch_message message; /* after escapes and character set conversion */
    char *text;                      /* the data as people read it, in UTF-8: hex digits for bytes that are no text */
    struct length x, w, h, at_x, at_y;
    enum align align;
    enum turn rotate;
    bool chose_utf8;      /* the text does not fit the type's own character set, and no eci= was given */
    bool caption;         /* text=on */
    int quiet;            /* modules; -1 for the standard's */
    size_t split;         /* symbols; 1 without split= */
    struct fault warning; /* "" if there is none */
    uint8_t *bytes;       /* the memory behind `message` */
    struct dotpitch_mark *marks;
};

/*
 * Parses the text of a barcode's span. A directive that fails keeps `at_x`, `at_y` and `rotate` if they could be read.
 * Call directive_free() whatever the result.
 */
bool directive_parse(const char *text, size_t length, enum line_breaks breaks, struct directive *directive,
                     struct fault *fault);

/* As directive_parse(), but takes elements too, and puts in the values of the fields. `filler` is NULL outside a
 * template. */
bool directive_parse_filled(const char *text, size_t length, enum line_breaks breaks, const struct filler *filler,
                            struct directive *directive, struct fault *fault);

/* The kind of a directive that has been found. */
enum directive_kind directive_kind_of(const char *text, size_t length);

/* "text", "image" or "box". */
const char *element_name(enum directive_kind kind);

void directive_free(struct directive *directive);

/* Whether the data is GS1 element strings, by the option or by the type. */
bool directive_is_gs1(const struct directive *directive);

/* The grammar's own options. Returns NULL past the last. */
const struct dotpitch_option_info *directive_option_info(size_t index);

/* Whether that option is of any use with a type: eci= and split= are not with all, nor is x=. */
bool directive_option_suits(size_t index, const struct dotpitch_type_info *type);

#endif
