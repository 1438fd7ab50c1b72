/* The room that a reader has if it lays its pages out itself. */
#ifndef PAGE_FRAME_H
#define PAGE_FRAME_H

#include "base/geometry.h"

/* The label as a text job's lines see it: turned already, if the job asks for landscape. */
struct frame {
    struct pitch pitch;    /* along the line, and from line to line */
    int columns, rows;     /* the printable area in dots; a page is exactly this large, unless `open_ended` */
    struct rect unprinted; /* the width of the label's unprintable edges, in points: left, top, right, bottom */
    enum turn turn;        /* of the page on the canvas: for barcode_fit(), whose sizes are the canvas's */
    bool open_ended;       /* continuous media: `rows` is the most, and a page is as high as its content */
};

#endif
