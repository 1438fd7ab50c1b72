/* A PPD as the bytes of its file, for edits that libcups cannot make. */
#ifndef CUPS_PPD_TEXT_H
#define CUPS_PPD_TEXT_H

#include "base/buffer.h"
#include "base/report.h"

/* Reads all of a regular file. */
bool ppd_text_read(int fd, struct buffer *ppd, struct fault *fault);

/* Returns a temporary file that holds the text, or -1. */
int ppd_text_file(const struct buffer *ppd, struct fault *fault);

struct line {
    const char *text;
    size_t length; /* with the CR or LF that ends it */
};

/* Steps to the next line; from {0}, to the first. */
bool line_next(const struct buffer *ppd, struct line *line);

bool line_starts_with(struct line line, const char *prefix);

#endif
