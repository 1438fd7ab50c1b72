#include "cups/description.h"

#include "base/geometry.h"
#include "cups/media.h"

#include <cups/pwg.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static struct size size_of(double width, double length)
{
    return (struct size){(int)lround(width * 100 / POINTS_PER_MM), (int)lround(length * 100 / POINTS_PER_MM)};
}

/* The name that libcups makes up for a size may have a full stop in its middle part, which PWG 5101.1 forbids. */
void size_name(struct size size, char name[SIZE_NAME_SIZE])
{
    const pwg_media_t *pwg = pwgMediaForSize(size.width, size.length);
    char points[32];
    (void)snprintf(points, sizeof points, "w%.0fh%.0f", size.width * POINTS_PER_MM / 100,
                   size.length * POINTS_PER_MM / 100);
    if (pwg && strncmp(pwg->pwg, "custom_", 7) != 0 &&
        abs(pwg->width - size.width) + abs(pwg->length - size.length) < 30)
        (void)snprintf(name, SIZE_NAME_SIZE, "%s", pwg->pwg);
    else
        (void)pwgFormatSizeName(name, SIZE_NAME_SIZE, NULL, points, size.width, size.length, NULL);
}

static bool read_stock(struct description *description)
{
    ppd_file_t *ppd = description->queue.ppd;
    const ppd_option_t *sizes = ppdFindOption(ppd, "PageSize");
    description->stock = calloc(sizes ? (size_t)sizes->num_choices + 1 : 1, sizeof *description->stock);
    for (int i = 0; description->stock && sizes && i < sizes->num_choices; i++) {
        const ppd_choice_t *choice = &sizes->choices[i];
        const ppd_size_t *size = strcmp(choice->choice, "Custom") != 0 ? ppdPageSize(ppd, choice->choice) : NULL;
        if (!size)
            continue;
        struct offered_stock stock = {choice->choice, choice->text, "", size_of(size->width, size->length),
                                      page_size_is_roll(ppd, size)};
        size_name(stock.size, stock.pwg);
        if (strcmp(choice->choice, sizes->defchoice) == 0)
            description->usual_stock = &description->stock[description->stock_count];
        description->stock[description->stock_count++] = stock;
    }
    if (ppd->variable_sizes) {
        description->smallest = size_of(ppd->custom_min[0], ppd->custom_min[1]);
        description->largest = size_of(ppd->custom_max[0], ppd->custom_max[1]);
    }
    return description->stock != NULL;
}

static bool add_option(struct description *description, const ppd_option_t *option)
{
    if (strcmp(option->keyword, "PageSize") == 0 || strcmp(option->keyword, "PageRegion") == 0)
        return true;
    struct offered_option *offered = &description->options[description->option_count++];
    *offered = (struct offered_option){.name = option->keyword, .text = option->text, .preset = option->defchoice};
    offered->choices = calloc((size_t)option->num_choices + 1, sizeof *offered->choices);
    for (int i = 0; offered->choices && i < option->num_choices; i++) {
        const ppd_choice_t *choice = &option->choices[i];
        if (strcmp(choice->choice, "Custom") == 0)
            offered->custom = true;
        else
            offered->choices[offered->choice_count++] = (struct offered_choice){choice->choice, choice->text};
    }
    return offered->choices != NULL;
}

static bool read_options(struct description *description)
{
    const ppd_file_t *ppd = description->queue.ppd;
    size_t count = 1;
    for (int i = 0; i < ppd->num_groups; i++)
        count += (size_t)ppd->groups[i].num_options;
    description->options = calloc(count, sizeof *description->options);
    bool ok = description->options != NULL;
    for (int i = 0; i < ppd->num_groups; i++)
        for (int j = 0; ok && j < ppd->groups[i].num_options; j++)
            ok = add_option(description, &ppd->groups[i].options[j]);
    return ok;
}

bool description_open(struct description *description, const char *ppd_path, struct fault *fault)
{
    *description = (struct description){0};
    const struct queue *queue = &description->queue;
    if (!queue_open(&description->queue, ppd_path, "", fault) || !queue_media(queue, &description->media, fault))
        return false;
    const char *language = queue_attribute(queue, "dotpitchLanguage", NULL);
    description->language = language ? language : "";
    description->name = queue_model_name(queue);
    description->device_id = queue_attribute(queue, "1284DeviceID", NULL);
    return (read_stock(description) && read_options(description)) || FAIL_MEMORY(fault);
}

void description_close(struct description *description)
{
    for (size_t i = 0; i < description->option_count; i++)
        free(description->options[i].choices);
    free(description->options);
    free(description->stock);
    queue_close(&description->queue);
    *description = (struct description){0};
}

const struct offered_option *description_option(const struct description *description, const char *name)
{
    for (size_t i = 0; i < description->option_count; i++)
        if (strcasecmp(description->options[i].name, name) == 0)
            return &description->options[i];
    return NULL;
}

const struct offered_stock *description_stock_named(const struct description *description, const char *name)
{
    for (size_t i = 0; i < description->stock_count; i++)
        if (strcasecmp(description->stock[i].name, name) == 0 || strcmp(description->stock[i].pwg, name) == 0)
            return &description->stock[i];
    return NULL;
}

const struct offered_stock *description_stock_sized(const struct description *description, struct size size)
{
    int least = 60; /* libcups gives a standard size's name to any size within half a millimetre of it */
    const struct offered_stock *nearest = NULL;
    for (size_t i = 0; i < description->stock_count; i++) {
        const struct size own = description->stock[i].size;
        const int distance = int_max(abs(own.width - size.width), abs(own.length - size.length));
        if (distance < least) {
            least = distance;
            nearest = &description->stock[i];
        }
    }
    return nearest;
}
