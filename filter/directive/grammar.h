/* What the parts of the grammar share. */
#ifndef DIRECTIVE_GRAMMAR_H
#define DIRECTIVE_GRAMMAR_H

#include "base/buffer.h"
#include "directive/directive.h"

/* ---- characters.c ---- */

/* Any Unicode white space, line breaks included. */
bool character_is_space(uint32_t character);

/* Soft hyphens, joiners, direction marks and the like. */
bool character_is_invisible(uint32_t character);

/* A character as the header reads it: ' ' for any space, '-' for any dash, 0 for what is invisible. */
uint32_t character_in_header(uint32_t character);

/* If the character is more often an accident than meant, says so in *warning. */
bool character_doubt(uint32_t character, struct fault *warning);

/* For messages: "'€' (U+20AC)". */
struct character_name {
    char text[24];
};
struct character_name character_name(uint32_t character);

/* ---- spelling.c ---- */

enum { LONGEST_NAME = 32 };

/* The letters to add, drop, change or swap to get from one name to the other; LONGEST_NAME if either is longer. */
size_t spelling_distance(const char *a, const char *b);

/* The type that `name` (lower case, without hyphens) was probably meant to be, or NULL. */
const struct dotpitch_type_info *spelling_nearest_type(const char *name);

/* ---- find.c ---- */

/* Where the parts of a directive lie in the text. */
struct outline {
    enum directive_kind kind;
    const struct dotpitch_type_info *type; /* of a barcode */
    const char *implied;                   /* the options that the type's name stands for */
    bool misspelt;                         /* `type` is only a suggestion */
    bool gs1;                              /* the type's name says so, as in "GS1 DataMatrix" */
    bool has_colon, closed;
    bool loose_bracket; /* a line starts with ']' right after what would close the directive */
    struct directive_span name, options, data;
    size_t end;
};

/* Returns false if no directive starts at text[start]. */
bool outline_read(const char *text, size_t length, size_t start, bool in_template, struct outline *outline);

/* ---- header.c ---- */

enum notation { NOTATION_LITERAL, NOTATION_ESCAPES, NOTATION_HEX, NOTATION_BASE64 };
enum wrap { WRAP_UNSET, WRAP_JOIN, WRAP_SPACE };
enum { NO_ECI = -1 };

/* The bound for a length in dots, whose true size is not known here. */
#define FINEST_PITCH 600.0

/* The options that say how to read the data. */
struct reading {
    enum notation notation;
    enum wrap wrap;
    int eci;
    bool filled; /* The data holds a row's values. */
    size_t good_options;
};

/* Reads the options. After a bad one it reads on, so that the directive's place is known; the first fault stands. */
bool header_read(const char *text, size_t length, enum line_breaks breaks, struct directive *directive,
                 struct reading *reading, struct fault *fault);

/* Whether an element's header has an option that is right. */
bool header_has_valid_option(const char *text, size_t length, enum directive_kind kind);

/* ---- elements.c ---- */

/* The element of this name in lower case, or DIRECTIVE_BARCODE. */
enum directive_kind element_kind(const char *word, size_t length);

/* Refuses an option that the element does not take. */
bool element_check_option(enum directive_kind kind, const char *name, struct fault *fault);

/* Sets an option that it takes, and that barcodes do not. */
bool element_set_option(const char *name, const char *value, struct element_options *options, struct fault *fault);

/* Adds the data to `line`, with each line break kept, dropped or made a space. */
void element_join_lines(const char *data, size_t length, enum line_breaks breaks, const struct directive *directive,
                        const struct reading *reading, struct buffer *line);

bool element_read_data(const char *text, size_t length, const struct reading *reading, struct directive *directive,
                       struct fault *fault);

/* ---- fill.c ---- */

/* Replaces the fields in `data`, in such a way that each value stays data. `filler` may be NULL. */
bool fill_data(const struct filler *filler, const struct directive *directive, const struct reading *reading,
               struct buffer *data, struct fault *fault);

/* ---- binary.c ---- */

bool hex_read(const char *text, size_t length, struct buffer *bytes, struct fault *fault);
bool base64_read(const char *text, size_t length, struct buffer *bytes, struct fault *fault);

/* The value of a hex digit, or -1. */
int hex_digit(uint32_t character);

/* ---- data_kind.c ---- */

/* The character set in which the data goes to the engine, unless it does not fit or the directive names another. */
int default_eci(const struct directive *directive, const struct dotpitch_type_info *type);

/* The digits of the type's whole number, if the type adds a check digit to one that is a digit shorter; else 0. */
size_t trade_number_digits(const struct directive *directive);

/* ---- message.c ---- */

/* Makes the directive's message, text and warning from its data, which is valid UTF-8 on one line. */
bool message_read(const char *text, size_t length, const struct reading *reading, struct directive *directive,
                  struct fault *fault);

#endif
