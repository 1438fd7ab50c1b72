/* How a page goes onto a label: its turn, scale and place. */
#ifndef LABEL_FIT_H
#define LABEL_FIT_H

#include "page/frame.h"
#include "page/part.h"

struct fit {
    struct transform transform; /* from the page's points to the canvas's dots */
    enum turn turn;
    struct rect shown;  /* the part of the page that is drawn, in its points */
    struct rect area;   /* that, and the blank that it needs around it */
    double scale;       /* from the page's size to its size on the label */
    bool open_ended;    /* continuous media: the label ends where the page does */
    struct box cell;    /* the part of the canvas that this page and its symbols may use */
    struct box clip;    /* the part that shows the page */
    struct rect label;  /* the edges of the label, or of the cell, in the canvas's dots: at= counts from here */
    bool ends_with_ink; /* continuous media: the page has no length of its own, so blank rows are dropped */
};

/* The label as text jobs are laid out for it. */
struct frame fit_text_frame(const struct settings *settings);

/*
 * `cell` counts from 0 to number-up. On continuous media the canvas is as long as it need be, up to the media's
 * `most_rows`.
 */
struct fit fit_page(const struct page *page, const struct page_part *part, const struct settings *settings, int cell);

/* Moves or scales the page on the canvas by `change`. The label stays where it is. */
void fit_change(struct fit *fit, struct transform change);

#endif
