#include "template/pictures.h"

#include "base/io.h"
#include "template/store.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A picture may take hundreds of megabytes, so only a few stay open. */
enum { KEPT_PICTURES = 6, MOST_KEPT_PIXELS = 40 * 1000 * 1000 };

struct picture {
    struct buffer key; /* its name with a NUL, and then its own bytes; empty in a free slot */
    struct source_request request;
    struct source *source;
    struct kept_page kept;
    size_t last_use;
};

struct pictures {
    struct settings settings; /* so that each picture has the size that it states, and no directives */
    const struct report *report;
    struct picture slots[KEPT_PICTURES];
    size_t uses;
};

struct pictures *pictures_new(const struct settings *settings, const struct report *report)
{
    struct pictures *pictures = calloc(1, sizeof *pictures);
    if (!pictures)
        return NULL;
    pictures->settings = *settings;
    pictures->settings.scaling = SCALING_NONE;
    pictures->settings.directives = false;
    pictures->report = report;
    return pictures;
}

static void forget(struct picture *picture)
{
    kept_page_free(&picture->kept);
    if (picture->source)
        picture->source->close(picture->source);
    if (picture->request.settings && picture->request.fd >= 0)
        (void)close(picture->request.fd);
    buffer_free(&picture->key);
    *picture = (struct picture){0};
}

void pictures_free(struct pictures *pictures)
{
    for (size_t i = 0; pictures && i < KEPT_PICTURES; i++)
        forget(&pictures->slots[i]);
    free(pictures);
}

static int open_beside(const char *template_path, const char *name, off_t *size)
{
    if (!template_path || *name == '.' || strchr(name, '/'))
        return -1;
    char folder[PATH_MAX];
    const char *slash = strrchr(template_path, '/');
    (void)snprintf(folder, sizeof folder, "%.*s", slash ? (int)(slash - template_path) : 1,
                   slash ? template_path : ".");
    return store_open_in(folder, name, size);
}

static int open_file(const struct pictures *pictures, const struct directive *directive, off_t *size,
                     struct fault *fault)
{
    const struct dotpitch_message *own = &directive->message;
    if (!own->length) {
        const int fd = open_beside(pictures->settings.merge.template_path, directive->text, size);
        return fd >= 0 ? fd : store_open(directive->text, "picture", size, fault);
    }
    const int fd = io_temporary(fault);
    *size = (off_t)own->length;
    if (fd < 0 || io_write(fd, own->bytes, own->length, fault))
        return fd;
    (void)close(fd);
    return -1;
}

static bool load(struct pictures *pictures, struct picture *picture, const struct directive *directive,
                 struct fault *fault)
{
    struct source_request *request = &picture->request;
    enum source_format format;
    *request = (struct source_request){.settings = &pictures->settings, .report = pictures->report};
    request->fd = open_file(pictures, directive, &request->size, fault);
    if (request->fd < 0 || !source_find_format(request->fd, request->size, &format, fault))
        return false;
    if (format != FORMAT_OF_PICTURE && format != FORMAT_OF_PDF)
        return FAIL(fault, "it is not a picture; use PNG, JPEG, GIF, BMP, TIFF or PDF");
    picture->source = source_open(request, fault);
    const enum source_step step =
        picture->source ? picture->source->next(picture->source, true, &picture->kept.page, fault) : SOURCE_FAILED;
    if (step != SOURCE_PAGE)
        return step == SOURCE_END && FAIL(fault, "its PDF has no page");
    buffer_add(&picture->key, directive->text, strlen(directive->text) + 1);
    buffer_add(&picture->key, directive->message.bytes, directive->message.length);
    return !picture->key.failed || FAIL_MEMORY(fault);
}

static bool is_picture_of(const struct picture *picture, const struct directive *directive)
{
    const size_t name_size = strlen(directive->text) + 1, length = directive->message.length;
    return picture->key.length == name_size + length && memcmp(picture->key.bytes, directive->text, name_size) == 0 &&
           (!length || memcmp(picture->key.bytes + name_size, directive->message.bytes, length) == 0);
}

static struct kept_page *find(void *context, const struct directive *directive, struct fault *fault)
{
    struct pictures *pictures = context;
    struct picture *oldest = pictures->slots;
    double pixels = 0;
    for (struct picture *picture = pictures->slots; picture < pictures->slots + KEPT_PICTURES; picture++) {
        if (is_picture_of(picture, directive)) {
            picture->last_use = ++pictures->uses;
            return &picture->kept;
        }
        pixels += (double)picture->kept.page.columns * picture->kept.page.rows;
        oldest = picture->last_use < oldest->last_use ? picture : oldest;
    }
    for (size_t i = 0; i < KEPT_PICTURES; i++)
        if (&pictures->slots[i] == oldest || pixels > MOST_KEPT_PIXELS)
            forget(&pictures->slots[i]);
    if (!load(pictures, oldest, directive, fault)) {
        forget(oldest);
        return NULL;
    }
    oldest->last_use = ++pictures->uses;
    return &oldest->kept;
}

struct picture_shelf pictures_shelf(struct pictures *pictures)
{
    return (struct picture_shelf){find, pictures};
}
