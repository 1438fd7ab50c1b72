/* Setting text and symbols in lines, one label at a time. All places are dots of the frame. */
#ifndef JOB_TEXT_FLOW_H
#define JOB_TEXT_FLOW_H

#include "job/source.h"

/* The grid of character cells, and the room between the margins. */
struct style {
    struct box area;
    struct point cell, em;
    int gap_x, gap_y;  /* between a symbol and its neighbours */
    bool margins_give; /* they are our own, so a symbol may take them if it must */
};

/* `lines` is how many the label is to hold. It counts only on tape. */
bool style_choose(const struct source_request *request, size_t lines, struct style *style, struct fault *fault);

/* A glyph, with its pen on the baseline. */
struct letter {
    uint32_t character;
    int x, y;
};

/* The text from which a label is set: the rest of a form, or as much of it as is in memory. */
struct text_block {
    const char *text;
    size_t length;
    size_t end; /* where the setting stops: after it comes only white space, or text that is there to be looked at */
    struct directive_span first; /* directive; both are `length` if there is none */
};

/* Starts as {0} with the first two set. */
struct flow {
    const struct source_request *request;
    const struct filled_text *filled; /* NULL outside a template */
    struct style style;
    struct letter *letters;
    size_t letter_count, letter_capacity;
    size_t used;                /* bytes of the block that are on the label */
    struct directive_span next; /* the first directive that is not */
    int bottom;                 /* of what is on the label */
    bool cut;                   /* with wrapping off, some text lay beyond the right margin */
};

/* The first directive from `from` on. */
struct directive_span text_block_find(const struct flow *flow, const struct text_block *block, size_t from);

/*
 * Sets as much of the block as fits: its glyphs in `flow`, its directives in `page`. With `squeeze`, symbols that
 * may get smaller do so if that brings the whole block onto this label.
 */
bool flow_label(struct flow *flow, const struct text_block *block, bool squeeze, struct page *page,
                struct fault *fault);

#endif
