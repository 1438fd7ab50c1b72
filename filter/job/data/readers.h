/* The readers behind table_open(). Each adds all of its file's rows, the header among them. */
#ifndef JOB_DATA_READERS_H
#define JOB_DATA_READERS_H

#include "job/data/table.h"
#include "job/text/decode.h"

/* ---- header.c ---- */

/* The row that names the columns. */
struct header {
    off_t offset;   /* of that row */
    size_t index;   /* how many rows lie above it */
    size_t matches; /* of the names that are wanted */
    size_t filled;  /* its cells that are not blank; 0 if there are no rows */
    bool suspect;   /* A row above it is as full as it is, and so may not be a title. */
};

bool header_find(struct rows *rows, const struct table_request *request, struct header *header, struct fault *fault);

/* ---- csv.c and json.c: `text` holds the first piece of the file, and is used for the others. ---- */

bool csv_read(const struct table_request *request, struct decoder *decoder, struct buffer *text, struct table *table,
              struct fault *fault);

bool json_starts(const struct buffer *text);

/* It names the table's columns itself, and adds no header. */
bool json_read(struct decoder *decoder, struct buffer *text, struct table *table, struct fault *fault);

/* ---- xlsx.c and ods.c ---- */

struct archive;

bool xlsx_read(const struct table_request *request, struct archive *archive, struct table *table, struct fault *fault);
bool ods_read(const struct table_request *request, struct archive *archive, struct table *table, struct fault *fault);

#endif
