/*
 * How far a line with fields may grow, and which way. A PDF says neither, so both are read from what stands around the
 * line. Lengths are points along the line and down from it, from the start of its baseline.
 */
#ifndef TEMPLATE_ROOM_H
#define TEMPLATE_ROOM_H

#include "page/blanks.h"
#include "type/paragraph.h"

struct line_room {
    enum flush flush; /* It is never FLUSH_START. */
    double left, right, bottom;
};

/* Fills a room for each of the page's lines. */
void rooms_find(const struct page *page, const struct blanks *blanks, struct line_room *rooms);

/* Narrows the room so that the line keeps off a box on the page, unless the template's own line runs into that. */
void room_avoid(struct line_room *room, const struct blank_line *line, struct rect box);

/* The stretch that the line can use, given the point at which it is held. */
struct rect room_box(const struct line_room *room, const struct blank_line *line);

#endif
