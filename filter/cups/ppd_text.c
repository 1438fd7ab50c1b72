#include "cups/ppd_text.h"

#include "base/io.h"

#include <string.h>
#include <unistd.h>

bool ppd_text_read(int fd, struct buffer *ppd, struct fault *fault)
{
    const off_t size = lseek(fd, 0, SEEK_END);
    if (size <= 0)
        return FAIL(fault, "the PPD is empty");
    uint8_t *bytes = buffer_extend(ppd, (size_t)size);
    return bytes ? io_read_at(fd, bytes, (size_t)size, 0, fault) : FAIL_MEMORY(fault);
}

int ppd_text_file(const struct buffer *ppd, struct fault *fault)
{
    const int fd = io_temporary(fault);
    if (fd < 0 || io_write(fd, ppd->bytes, ppd->length, fault))
        return fd;
    close(fd);
    return -1;
}

bool line_next(const struct buffer *ppd, struct line *line)
{
    const char *text = (const char *)ppd->bytes;
    const size_t start = line->text ? (size_t)(line->text - text) + line->length : 0;
    if (start == ppd->length)
        return false;
    size_t last = start;
    while (last + 1 < ppd->length && text[last] != '\n' && text[last] != '\r')
        last++;
    *line = (struct line){text + start, last + 1 - start};
    return true;
}

bool line_starts_with(struct line line, const char *prefix)
{
    return line.length >= strlen(prefix) && memcmp(line.text, prefix, strlen(prefix)) == 0;
}
