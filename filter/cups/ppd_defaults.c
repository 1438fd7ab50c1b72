#include "cups/ppd_defaults.h"

#include "cups/ppd_text.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

bool ppd_defaults_stock(const struct queue *queue, size_t index, const char **name, const char **text)
{
    const ppd_option_t *sizes = ppdFindOption(queue->ppd, "PageSize");
    for (int i = 0; sizes && i < sizes->num_choices; i++)
        if (strcmp(sizes->choices[i].choice, "Custom") != 0 && index-- == 0) {
            *name = sizes->choices[i].choice;
            *text = sizes->choices[i].text;
            return true;
        }
    return false;
}

void ppd_defaults_size(const struct queue *queue, char name[PPD_MAX_NAME])
{
    const ppd_size_t *size = ppdPageSize(queue->ppd, NULL);
    if (size && strcmp(size->name, "Custom") == 0)
        (void)snprintf(name, PPD_MAX_NAME, "Custom.%.2fx%.2f", size->width, size->length);
    else
        (void)snprintf(name, PPD_MAX_NAME, "%s", size ? size->name : "");
}

static bool check_option(const struct queue *queue, const char *name, struct fault *fault)
{
    const char *choice;
    if (strcasecmp(name, "media") == 0 || strcasecmp(name, "PageSize") == 0 || ppdFindCustomOption(queue->ppd, name))
        return true;
    return queue_choice(queue, name, &choice, fault) &&
           (choice ||
            FAIL(fault, "%.40s is not an option of this model's PPD; set it afterwards with lpadmin -o", name));
}

/* Returns whether it has written a new default in place of the line. */
static bool replace_default(const struct queue *queue, struct line line, struct buffer *edited)
{
    static const char prefix[] = "*Default";
    const char *colon = memchr(line.text, ':', line.length);
    if (!colon || !line_starts_with(line, prefix))
        return false;
    char name[PPD_MAX_NAME], size[PPD_MAX_NAME];
    const char *start = line.text + sizeof prefix - 1;
    (void)snprintf(name, sizeof name, "%.*s", (int)(colon - start), start);
    const char *asked = queue_job_option(queue, name);
    if (!strcmp(name, "PageSize") || !strcmp(name, "PageRegion") || !strcmp(name, "ImageableArea") ||
        !strcmp(name, "PaperDimension")) {
        ppd_defaults_size(queue, size);
        buffer_printf(edited, "%s%s: %s\n", prefix, name, size);
        return true;
    }
    if (!asked)
        return false;
    const ppd_choice_t *choice = ppdFindChoice(ppdFindOption(queue->ppd, name), asked);
    const bool listed = choice && strcmp(choice->choice, "Custom") != 0;
    buffer_printf(edited, "%s%s: %s%s\n", prefix, name, choice ? "" : "Custom.", listed ? choice->choice : asked);
    return true;
}

bool ppd_defaults_write(const struct queue *queue, const struct buffer *ppd, struct buffer *edited, struct fault *fault)
{
    for (int i = 0; i < queue->option_count; i++)
        if (!check_option(queue, queue->options[i].name, fault))
            return false;
    for (struct line line = {0}; line_next(ppd, &line);)
        if (!replace_default(queue, line, edited))
            buffer_add(edited, line.text, line.length);
    return !edited->failed || FAIL_MEMORY(fault);
}
