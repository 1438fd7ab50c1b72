#include "cups/queue.h"

#include "base/buffer.h"

#include <errno.h>
#include <string.h>

bool queue_open(struct queue *queue, const char *ppd_path, const char *options, struct fault *fault)
{
    *queue = (struct queue){0};
    if (!ppd_path)
        return FAIL(fault, "the PPD environment variable is not set; it names the queue's PPD file");
    queue->ppd = ppdOpenFile(ppd_path);
    if (!queue->ppd) {
        const int reason = errno;
        int line;
        const ppd_status_t status = ppdLastError(&line);
        if (status == PPD_FILE_OPEN_ERROR)
            return FAIL(fault, "cannot open the PPD %s: %s", ppd_path, strerror(reason));
        return FAIL(fault, "cannot read the PPD %s: %s on line %d", ppd_path, ppdErrorString(status), line);
    }
    queue->option_count = cupsParseOptions(options, 0, &queue->options);
    ppdMarkDefaults(queue->ppd);
    (void)cupsMarkOptions(queue->ppd, queue->option_count, queue->options);
    return page_size_mark(queue->ppd, queue_job_option(queue, "media"), queue_job_option(queue, "PageSize"), fault);
}

void queue_close(struct queue *queue)
{
    cupsFreeOptions(queue->option_count, queue->options);
    if (queue->ppd)
        ppdClose(queue->ppd);
    *queue = (struct queue){0};
}

const char *queue_job_option(const struct queue *queue, const char *name)
{
    return cupsGetOption(name, queue->option_count, queue->options);
}

static bool refuse_choice(const ppd_option_t *option, const char *asked, struct fault *fault)
{
    struct buffer list = {0};
    for (int i = 0; i < option->num_choices; i++)
        buffer_printf(&list, "%s%s", i ? ", " : "", option->choices[i].choice);
    buffer_add_byte(&list, 0);
    fault_describe(fault, "%s=%.40s is not a choice on this printer; use one of %s", option->keyword, asked,
                   list.failed ? "those that lpoptions -l lists" : (const char *)list.bytes);
    buffer_free(&list);
    return false;
}

bool queue_choice(const struct queue *queue, const char *name, const char **choice, struct fault *fault)
{
    *choice = NULL;
    ppd_option_t *option = ppdFindOption(queue->ppd, name);
    if (!option)
        return true;
    const char *asked = queue_job_option(queue, name);
    const ppd_choice_t *found = asked ? ppdFindChoice(option, asked) : ppdFindMarkedChoice(queue->ppd, name);
    if (asked && !found)
        return refuse_choice(option, asked, fault);
    if (found)
        *choice = found->choice;
    return true;
}

const char *queue_attribute(const struct queue *queue, const char *name, const char *spec)
{
    const ppd_attr_t *attribute = ppdFindAttr(queue->ppd, name, spec);
    return attribute ? attribute->value : NULL;
}

const char *queue_model_name(const struct queue *queue)
{
    return queue->ppd->modelname ? queue->ppd->modelname : "";
}

bool queue_is_foreign(const struct queue *queue)
{
    return !queue_attribute(queue, "dotpitchLanguage", NULL);
}

bool queue_raster_header(const struct queue *queue, cups_page_header2_t *header, struct fault *fault)
{
    if (cupsRasterInterpretPPD(header, queue->ppd, queue->option_count, queue->options, NULL) == 0)
        return true;
    const char *reason = cupsRasterErrorString();
    return FAIL(fault, "the PPD does not describe a raster: %s", reason ? reason : "no reason given");
}
