/* What Brother's QL label printers and P-touch tape printers share. */
#ifndef PRINTER_BROTHER_H
#define PRINTER_BROTHER_H

#include "printer/language.h"

enum { BROTHER_AUTO_CUT = 0x40, BROTHER_CUT_AT_END = 0x08 };

/* It also drops a label that has not had its print command. */
void brother_reset(struct printer *printer);

void brother_put_packbits(struct buffer *out, const uint8_t *row, size_t size);

enum brother_ink { INK_BLACK, INK_RED };

/* Fills `head` with one ink of a row. The head runs from the label's right edge to its left. Rows past the end are
 * blank. */
void brother_head_row(const struct printer_setup *setup, const struct raster *label, size_t y, enum brother_ink ink,
                      uint8_t *head);

bool brother_print(struct printer *printer, struct batch batch, struct fault *fault);
void brother_ask_status(struct printer *printer);
status_reader brother_read_status;

#endif
