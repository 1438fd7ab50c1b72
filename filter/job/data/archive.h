/* The XML files inside a ZIP archive, with minizip and Expat. Nothing is unpacked whole. */
#ifndef JOB_DATA_ARCHIVE_H
#define JOB_DATA_ARCHIVE_H

#include "job/data/names.h"

#include "base/fault.h"

#include <sys/types.h>

struct archive;

/* Returns NULL on failure. */
struct archive *archive_open(int fd, off_t size, struct fault *fault);
void archive_close(struct archive *archive);

bool archive_has(struct archive *archive, const char *name);

/* Names come without their namespace prefixes. A callback that returns false has failed. All but `open` may be NULL. */
struct xml_reader {
    bool (*open)(void *context, const char *name, const char **attributes, struct fault *fault);
    bool (*close)(void *context, const char *name, struct fault *fault);
    bool (*text)(void *context, struct slice text, struct fault *fault);
    void *context;
};

bool archive_read_xml(struct archive *archive, const char *name, const struct xml_reader *reader, struct fault *fault);

/* The value of the attribute with this name, whatever its prefix; or "". */
const char *xml_attribute(const char **attributes, const char *name);

/* The same as a count, held to `most`; or `absent`. */
size_t xml_count(const char **attributes, const char *name, size_t absent, size_t most);

/* Adds to the text of a cell, and refuses one that is over the limit. */
bool cell_text_add(struct buffer *cell, struct slice text, struct fault *fault);

#endif
