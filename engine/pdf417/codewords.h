/* What PDF417 and MicroPDF417 share after compaction: error correction, drawing, and options. */
#ifndef DP_PDF417_CODEWORDS_H
#define DP_PDF417_CODEWORDS_H

#include "pdf417/compaction.h"

enum { DP_PDF417_WORD_MODULES = 17, DP_PDF417_READER_INIT = 921, DP_PDF417_MOST_ROW_HEIGHT = 20 };

/* Adds `count` check words, at most 512, for all the words that are there. */
void dp_pdf417_add_check_words(struct dp_pdf417_words *words, size_t count);

/* Draws the lowest `count` bits of a pattern, the highest first. Returns the place after them. */
uint8_t *dp_pdf417_draw(uint8_t *modules, uint32_t pattern, unsigned count);

/* The rows, counted from 0, take the three clusters in turn. */
uint8_t *dp_pdf417_draw_word(uint8_t *modules, unsigned row, unsigned value);

bool dp_pdf417_set_size(struct dotpitch_options *options, const char *value);
bool dp_pdf417_set_row_height(struct dotpitch_options *options, const char *value);

#endif
