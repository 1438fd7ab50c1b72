#include "cups/queue.h"

#include "base/buffer.h"
#include "cups/dialogs.h"
#include "cups/options.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

/*
 * In points. CUPS tells other machines that a size without margins is ".Borderless", which their dialogs cannot cope
 * with. So our PPDs give such sizes a margin of 0.01 mm, and any margin up to this one counts as none.
 */
#define TOKEN_MARGIN 0.04

/* ContinuousLabel looks like one of IPP's words, but a person chose it, and must hear if the printer lacks it. */
static bool is_our_choice(const cups_option_t *option)
{
    return option_choice(OPTION_MEDIA_TYPE, option->value) || strcasecmp(option->value, "Roll2") == 0;
}

static bool is_unchosen(const struct queue *queue, const cups_option_t *option)
{
    if (ppdFindChoice(ppdFindOption(queue->ppd, option->name), option->value) &&
        strncasecmp(option->value, "Custom", 6) != 0)
        return false;
    const bool about_paper = strcasecmp(option->name, "MediaType") == 0 || strcasecmp(option->name, "InputSlot") == 0;
    return dialog_value_is_blank(option->value) ||
           (about_paper && dialog_word_is_paper(option->value) && !is_our_choice(option));
}

/* Without them, the queue's defaults apply. */
static void drop_unchosen_options(struct queue *queue)
{
    for (int i = queue->option_count; i-- > 0;)
        if (is_unchosen(queue, &queue->options[i]))
            queue->option_count = cupsRemoveOption(queue->options[i].name, queue->option_count, &queue->options);
}

static void drop_token_margins(ppd_file_t *ppd)
{
    for (ppd_size_t *size = ppd->sizes; size < ppd->sizes + ppd->num_sizes; size++) {
        size->left = size->left <= TOKEN_MARGIN ? 0 : size->left;
        size->bottom = size->bottom <= TOKEN_MARGIN ? 0 : size->bottom;
        size->right = size->width - size->right <= TOKEN_MARGIN ? size->width : size->right;
        size->top = size->length - size->top <= TOKEN_MARGIN ? size->length : size->top;
    }
    for (size_t i = 0; i < COUNT(ppd->custom_margins); i++)
        ppd->custom_margins[i] = ppd->custom_margins[i] <= TOKEN_MARGIN ? 0 : ppd->custom_margins[i];
}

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
    drop_unchosen_options(queue);
    if (!queue_is_foreign(queue))
        drop_token_margins(queue->ppd);
    ppdMarkDefaults(queue->ppd);
    (void)cupsMarkOptions(queue->ppd, queue->option_count, queue->options);
    return page_size_mark(queue->ppd, queue_job_option(queue, "media"), queue_job_option(queue, "PageSize"),
                          &queue->size_note, fault);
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
