#include "job/formats.h"

#include "base/io.h"

#include <string.h>

static bool read_before(int fd, off_t end, struct excerpt *excerpt, struct fault *fault)
{
    excerpt->length = end < (off_t)sizeof excerpt->bytes ? (size_t)end : sizeof excerpt->bytes - 1;
    excerpt->bytes[excerpt->length] = '\0';
    return io_read_at(fd, excerpt->bytes, excerpt->length, end - (off_t)excerpt->length, fault);
}

bool excerpt_head(int fd, off_t size, struct excerpt *head, struct fault *fault)
{
    const off_t most = sizeof head->bytes - 1;
    return read_before(fd, size < most ? size : most, head, fault);
}

bool excerpt_tail(int fd, off_t size, struct excerpt *tail, struct fault *fault)
{
    for (size_t padding = 1; padding > 0; size -= (off_t)padding) {
        if (!read_before(fd, size, tail, fault))
            return false;
        for (padding = 0; padding < tail->length && tail->bytes[tail->length - padding - 1] == '\0';)
            padding++;
    }
    return true;
}

static const char *find_from(const struct excerpt *excerpt, const char *from, const char *text)
{
    return memmem(from, excerpt->length - (size_t)(from - excerpt->bytes), text, strlen(text));
}

const char *excerpt_find(const struct excerpt *excerpt, const char *text)
{
    return find_from(excerpt, excerpt->bytes, text);
}

const char *excerpt_find_last(const struct excerpt *excerpt, const char *text)
{
    const char *last = NULL;
    for (const char *at = excerpt_find(excerpt, text); at; at = find_from(excerpt, at + 1, text))
        last = at;
    return last;
}

const char *excerpt_document(const struct excerpt *head)
{
    static const char mark[] = "\xEF\xBB\xBF", exit_language[] = "\033%-12345X";
    for (const char *at = head->bytes;;) {
        at += strspn(at, " \t\r\n\004");
        if (strncmp(at, mark, strlen(mark)) == 0)
            at += strlen(mark);
        else if (strncmp(at, exit_language, strlen(exit_language)) == 0)
            at += strlen(exit_language);
        else if (strncmp(at, "@PJL", 4) == 0)
            at += strcspn(at, "\r\n");
        else
            return at;
    }
}
