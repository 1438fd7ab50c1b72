/* What an XLSX file keeps apart from its sheets: which they are, the cells' number formats, and the shared strings. */
#ifndef JOB_DATA_WORKBOOK_H
#define JOB_DATA_WORKBOOK_H

#include "base/scratch.h"
#include "base/settings.h"
#include "job/data/archive.h"

enum { LONGEST_PART_NAME = 256 };

/* The text of a string item, which may be in several runs and have a phonetic guide that is not shown. */
struct string_item {
    struct buffer text;
    bool in_text, in_guide;
};

void string_item_open(struct string_item *item, const char *name);
void string_item_close(struct string_item *item, const char *name);

/* Gives the finished text, with Excel's escapes such as _x000D_ undone and each line end as '\n'. */
struct slice string_item_text(struct string_item *item);

/* Starts as {0}. */
struct workbook {
    char sheet[LONGEST_PART_NAME]; /* the name in the archive of the sheet that was chosen */
    bool from_1904;
    enum date_order date_order;
    struct buffer codes;            /* the file's own format codes, each with its NUL */
    struct buffer formats;          /* where each of those starts, with its number */
    struct buffer styles;           /* for each cell style, its format's number */
    struct scratch strings, places; /* A file of 100,000 rows has about as many strings. */
    size_t string_count;
};

bool workbook_read(struct workbook *workbook, struct archive *archive, const struct merge_settings *settings,
                   struct fault *fault);

/* The format code of a cell style. */
const char *workbook_format(const struct workbook *workbook, size_t style);

/* The string holds until the next call. */
bool workbook_string(struct workbook *workbook, size_t index, struct slice *string, struct fault *fault);

void workbook_free(struct workbook *workbook);

#endif
