/* The readers behind source_open(). Each returns NULL on failure. */
#ifndef JOB_FORMATS_H
#define JOB_FORMATS_H

#include "job/source.h"

struct source *pdf_source_open(const struct source_request *request, struct fault *fault);
struct source *postscript_source_open(const struct source_request *request, struct fault *fault);
struct source *picture_source_open(const struct source_request *request, struct fault *fault);
struct source *raster_source_open(const struct source_request *request, struct fault *fault);

/* Reads the PDF that Ghostscript made of a job. It takes over `fd`, whatever the result. */
struct source *pdf_source_adopt(const struct source_request *request, int fd, struct fault *fault);

/* For such a source, before its first page is read. */
bool pdf_source_drop_last(struct source *source, bool *blank, struct fault *fault);

/* Some bytes from one end of a file, followed by a NUL. */
struct excerpt {
    size_t length;
    char bytes[16384];
};

bool excerpt_head(int fd, off_t size, struct excerpt *head, struct fault *fault);

/* Leaves out the NUL bytes with which some programs pad a file. */
bool excerpt_tail(int fd, off_t size, struct excerpt *tail, struct fault *fault);

/* The first and the last place of `text`, or NULL. */
const char *excerpt_find(const struct excerpt *excerpt, const char *text);
const char *excerpt_find_last(const struct excerpt *excerpt, const char *text);

/* Where a document starts after the byte order mark, blank lines, control-D or PJL that may come first. */
const char *excerpt_document(const struct excerpt *head);

#endif
