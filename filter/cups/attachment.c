/*
 * The driver's filter lines become comments, and a block at the end holds all that is new. So the PPD itself says how
 * to undo the edit, and there is no copy to lose or to go stale.
 */
#include "cups/attachment.h"

#include "base/length.h"
#include "cups/ppd_text.h"
#include "cups/raster_write.h"
#include "cups/settings_read.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define SET_ASIDE "*%dotpitch "
#define BLOCK_START "\n*% Added by dotpitch attach\n"
#define BLOCK_END "*% End of what dotpitch attach added\n"

static const char *find(const void *bytes, size_t length, const char *text)
{
    return length ? memmem(bytes, length, text, strlen(text)) : NULL;
}

/* ---- The driver ---- */

struct driver {
    char output[256]; /* the second type of a cupsFilter2 line; "" for cupsFilter */
    char program[1024];
    bool foomatic;
};

static bool find_filter(ppd_file_t *ppd, const char *wanted, struct driver *driver)
{
    char input[256];
    /* Where there is a cupsFilter2, cupsd ignores cupsFilter. */
    const ppd_attr_t *second = ppdFindAttr(ppd, "cupsFilter2", NULL);
    for (int i = 0; !second && i < ppd->num_filters; i++)
        if (sscanf(ppd->filters[i], "%255s %*s %1023[^\r\n]", input, driver->program) == 2 && !strcmp(input, wanted))
            return true;
    for (; second; second = ppdFindNextAttr(ppd, "cupsFilter2", NULL))
        if (sscanf(second->value, "%255s %255s %*s %1023[^\r\n]", input, driver->output, driver->program) == 3 &&
            !strcmp(input, wanted))
            return true;
    return false;
}

/* Debian's P-touch driver is of this kind: Foomatic runs Ghostscript's CUPS device, and then the raster filter. */
static bool is_foomatic_raster(const struct queue *queue)
{
    const char *command = queue_attribute(queue, "FoomaticRIPCommandLine", NULL);
    if (!command)
        return false;
    char joined[1024];
    size_t length = 0;
    for (; *command && length < sizeof joined; command++) {
        if (strncmp(command, "&&\n", 3) == 0)
            command += 2;
        else
            joined[length++] = *command;
    }
    return find(joined, length, "-sDEVICE=cups ") != NULL;
}

static bool find_driver(const struct queue *queue, struct driver *driver, struct fault *fault)
{
    if (!queue_is_foreign(queue))
        return FAIL(fault, "it has a dotpitch driver, so directives work already");
    if (find_filter(queue->ppd, "application/vnd.cups-raster", driver))
        return true;
    driver->foomatic = is_foomatic_raster(queue) && find_filter(queue->ppd, "application/vnd.cups-postscript", driver);
    if (driver->foomatic)
        return true;
    if (find_filter(queue->ppd, "image/pwg-raster", driver) || find_filter(queue->ppd, "image/urf", driver))
        return FAIL(fault, "it is a driverless queue, not one with a CUPS raster driver; make a queue with a model "
                           "that `dotpitch models` lists");
    return FAIL(fault, "its driver takes PostScript, PDF or text, not CUPS raster, so the dots would not be ours; make "
                       "a queue with a model that `dotpitch models` lists");
}

/* ---- The block ---- */

static void add_filter(const struct driver *driver, struct buffer *result)
{
    const char *input = driver->foomatic ? "application/vnd.dotpitch-postscript" : "application/vnd.dotpitch-raster";
    /* dotpitch.convs says why the cost is 0. */
    if (*driver->output)
        buffer_printf(result, "*cupsFilter2: \"%s %s 0 %s\"\n", input, driver->output, driver->program);
    else
        buffer_printf(result, "*cupsFilter: \"%s 0 %s\"\n", input, driver->program);
    /* These ignore a page's copy count, for some models at least, whatever their PPDs say. */
    if (driver->foomatic || strstr(driver->program, "raster2dymo") || strstr(driver->program, "rastertolabel"))
        buffer_printf(result, "*cupsManualCopies: True\n");
}

/* `name` is like "300dpi" or "300x600dpi". */
static bool add_pitch(const char *name, bool as_choice, struct buffer *result, struct fault *fault)
{
    double across = 0, along = 0;
    const char *rest = name ? number_scan(name, &across) : NULL;
    along = across;
    if (rest && *rest == 'x')
        rest = number_scan(rest + 1, &along);
    if (!rest || strcmp(rest, "dpi") != 0)
        return FAIL(fault, "its PPD does not say how many dots per inch the printer has");
    buffer_printf(result, "*dotpitchPitch%s%s: \"%.0f %.0f\"\n", as_choice ? " " : "", as_choice ? name : "", across,
                  along);
    return true;
}

/* An option with one choice is not in the dialog, but Foomatic still has its setting. */
static const char *only_resolution(ppd_file_t *ppd)
{
    static const char name[] = "FoomaticRIPOptionSetting", prefix[] = "Resolution=";
    for (const ppd_attr_t *setting = ppdFindAttr(ppd, name, NULL); setting; setting = ppdFindNextAttr(ppd, name, NULL))
        if (strncmp(setting->spec, prefix, sizeof prefix - 1) == 0)
            return setting->spec + sizeof prefix - 1;
    return NULL;
}

/* Foomatic gives the resolution to Ghostscript's command line, where cupsRasterInterpretPPD() does not see it. */
static bool add_pitches(const struct queue *queue, struct buffer *result, struct fault *fault)
{
    const ppd_option_t *option = ppdFindOption(queue->ppd, "Resolution");
    if (!option)
        return add_pitch(only_resolution(queue->ppd), false, result, fault);
    for (int i = 0; i < option->num_choices; i++)
        if (!add_pitch(option->choices[i].choice, true, result, fault))
            return false;
    return true;
}

static bool has_option(ppd_file_t *ppd, const char *line)
{
    char name[PPD_MAX_NAME];
    return sscanf(line, "*OpenUI *%40[^/:]", name) == 1 && ppdFindOption(ppd, name);
}

/* cupstestppd wants every option and choice in each of a PPD's languages. Ours stay English. */
static void add_translations(const char *languages, const char *line, struct buffer *result)
{
    char keyword[PPD_MAX_NAME] = "Translation", label[PPD_MAX_LINE], language[16];
    if (sscanf(line, "*OpenUI *%255[^:]", label) != 1 && sscanf(line, "*%40[^ :]%*1[ ]%255[^:]", keyword, label) != 2)
        return;
    for (int used; languages && sscanf(languages, "%15s%n", language, &used) == 1; languages += used)
        buffer_printf(result, "*%s.%s %s: \"\"\n", language, keyword, label);
}

/* Copies the groups whose names begin with "dotpitch". Where a name is taken, the driver's option stays. */
static void add_options(const struct queue *queue, const struct buffer *own_ppd, struct buffer *result)
{
    bool in_group = false, taken = false;
    for (struct line line = {0}; line_next(own_ppd, &line);) {
        char text[PPD_MAX_LINE + 1];
        (void)snprintf(text, sizeof text, "%.*s", (int)line.length, line.text);
        const bool closes = line_starts_with(line, "*CloseGroup:");
        in_group |= line_starts_with(line, "*OpenGroup: dotpitch");
        if (closes || line_starts_with(line, "*OpenUI"))
            taken = has_option(queue->ppd, text);
        if (in_group && !taken) {
            buffer_add(result, line.text, line.length);
            add_translations(queue_attribute(queue, "cupsLanguages", NULL), text, result);
        }
        in_group &= !closes;
    }
}

/* Any other way to the printer would bypass the directives. Maintenance commands keep theirs. */
static bool is_in_the_way(struct line line)
{
    return line_starts_with(line, "*cupsPreFilter") ||
           (line_starts_with(line, "*cupsFilter") && !find(line.text, line.length, "application/vnd.cups-command"));
}

static bool edit(const struct queue *queue, const struct buffer *ppd, const struct buffer *own_ppd,
                 struct buffer *result, struct fault *fault)
{
    struct driver driver = {0};
    if (!find_driver(queue, &driver, fault))
        return false;

    /* PPDs from DOS end with Ctrl-Z, after which libcups reads nothing. */
    const char *end = find(ppd->bytes, ppd->length, "\x1a");
    const struct buffer body = {.bytes = ppd->bytes,
                                .length = end ? (size_t)(end - (const char *)ppd->bytes) : ppd->length};
    for (struct line line = {0}; line_next(&body, &line);) {
        if (is_in_the_way(line))
            buffer_printf(result, "%s", SET_ASIDE);
        buffer_add(result, line.text, line.length);
    }
    buffer_printf(result, "%s", BLOCK_START);
    add_filter(&driver, result);
    if (driver.foomatic && !add_pitches(queue, result, fault))
        return false;
    add_options(queue, own_ppd, result);
    buffer_printf(result, "%s", BLOCK_END);
    buffer_add(result, ppd->bytes + body.length, ppd->length - body.length);
    return !result->failed || FAIL_MEMORY(fault);
}

/* ---- Adding and removing ---- */

static bool open_text(struct queue *queue, const struct buffer *ppd, struct fault *fault)
{
    const int fd = ppd_text_file(ppd, fault);
    if (fd < 0)
        return false;
    char path[32];
    (void)snprintf(path, sizeof path, "/dev/fd/%d", fd);
    const bool done = queue_open(queue, path, "", fault);
    close(fd);
    return done;
}

/* What would fail in every job is better said now. */
static bool check_servable(const struct buffer *ppd, struct fault *fault)
{
    struct queue queue = {0};
    struct settings settings;
    struct raster_writer writer = {0};
    const bool servable = open_text(&queue, ppd, fault) && settings_read(&queue, "1", &settings, fault) &&
                          raster_writer_open(&writer, &queue, &settings.media, -1, fault);
    raster_writer_close(&writer);
    queue_close(&queue);
    return servable;
}

bool attachment_present(const struct buffer *ppd)
{
    return find(ppd->bytes, ppd->length, BLOCK_START) != NULL;
}

bool attachment_add(const struct buffer *ppd, const struct buffer *own_ppd, struct buffer *result, struct fault *fault)
{
    struct queue queue = {0};
    const bool edited = open_text(&queue, ppd, fault) && edit(&queue, ppd, own_ppd, result, fault);
    queue_close(&queue);
    return edited && check_servable(result, fault);
}

bool attachment_remove(const struct buffer *ppd, struct buffer *result, struct fault *fault)
{
    const char *text = (const char *)ppd->bytes;
    const char *start = find(text, ppd->length, BLOCK_START), *end = find(text, ppd->length, BLOCK_END);
    if (!start)
        return FAIL(fault, "dotpitch is not attached to it");
    if (!end || end < start)
        return FAIL(fault, "the end of our part of its PPD has been lost; choose its driver again with lpadmin -m");

    const struct buffer body = {.bytes = ppd->bytes, .length = (size_t)(start - text)};
    for (struct line line = {0}; line_next(&body, &line);) {
        const size_t skip = line_starts_with(line, SET_ASIDE) ? strlen(SET_ASIDE) : 0;
        buffer_add(result, line.text + skip, line.length - skip);
    }
    end += strlen(BLOCK_END);
    buffer_add(result, end, ppd->length - (size_t)(end - text));
    return !result->failed || FAIL_MEMORY(fault);
}
