/* dotpitch setup: makes a queue. It asks for whatever the arguments leave open, and an empty answer takes the default.
 */
#include "base/cancel.h"
#include "base/io.h"
#include "cli/commands.h"
#include "cli/models.h"
#include "cli/test_label.h"
#include "cups/devices.h"
#include "cups/jobs.h"
#include "cups/ppd_defaults.h"
#include "cups/scheduler.h"
#include "cups/settings_read.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { ANSWER_SIZE = 1024 };

struct setup {
    const char *name, *model, *uri; /* from the arguments, or NULL */
    struct buffer options;
    struct devices devices;
    struct device device;
    char ppd_path[PATH_MAX];
    struct queue queue;
};

/* Returns whether somebody answered. At the end of the input, the answer is `usual`. */
static bool ask(const char *question, const char *usual, char answer[ANSWER_SIZE])
{
    (void)printf(*usual ? "%s [%s]: " : "%s: %s", question, usual);
    (void)fflush(stdout);
    const bool answered = !cancel_requested() && fgets(answer, ANSWER_SIZE, stdin);
    answer[answered ? strcspn(answer, "\r\n") : 0] = '\0';
    if (!*answer)
        (void)snprintf(answer, ANSWER_SIZE, "%s", usual);
    if (!answered || !isatty(STDIN_FILENO))
        (void)puts(answer);
    return answered;
}

/* After a bad answer, a person at a terminal is asked again. A script fails, since its next line means something else.
 */
static bool may_try_again(bool answered, const struct fault *fault)
{
    if (!answered || !isatty(STDIN_FILENO))
        return false;
    (void)job_error(fault);
    return true;
}

static bool take_printer(struct setup *setup, const char *answer, struct fault *fault)
{
    char *end;
    const unsigned long number = strtoul(answer, &end, 10);
    for (size_t i = 0; i < setup->devices.count; i++)
        if ((!*end && number == i + 1) || strcmp(answer, setup->devices.items[i].uri) == 0) {
            setup->device = setup->devices.items[i];
            return true;
        }
    (void)snprintf(setup->device.uri, sizeof setup->device.uri, "%s", answer);
    return strstr(answer, ":/") ||
           FAIL(fault, "give a number from the list, or an address such as socket://192.0.2.10");
}

static bool choose_printer(struct setup *setup, struct fault *fault)
{
    char answer[ANSWER_SIZE];
    if (setup->uri) {
        /* Only the device id is wanted of the search, so the address is good even if the search fails. */
        (void)snprintf(answer, sizeof answer, "%.*s", (int)strcspn(setup->uri, ":"), setup->uri);
        if (!setup->model)
            (void)devices_find(answer, &setup->devices, fault);
        return take_printer(setup, setup->uri, fault);
    }
    (void)puts("Looking for printers...");
    (void)fflush(stdout);
    if (!devices_find(NULL, &setup->devices, fault))
        return false;
    for (size_t i = 0; i < setup->devices.count; i++)
        report_say(&report_to_output, REPORT_INFO, "%3zu  %s  %s", i + 1, setup->devices.items[i].name,
                   setup->devices.items[i].uri);
    if (setup->devices.count == 0)
        (void)puts("CUPS finds no printer. A network printer's address is socket://HOST.");
    for (;;) {
        const bool answered = ask("The printer's number or address", setup->devices.count == 1 ? "1" : "", answer);
        if (take_printer(setup, answer, fault))
            return true;
        if (!may_try_again(answered, fault))
            return false;
    }
}

static bool choose_model(struct setup *setup, struct fault *fault)
{
    if (setup->model)
        return model_find(setup->model, setup->ppd_path, fault);
    char description[sizeof setup->device + 3], suggested[NAME_MAX + 1], answer[ANSWER_SIZE];
    (void)snprintf(description, sizeof description, "%s %s %s", setup->device.id, setup->device.name,
                   setup->device.uri);
    if (!model_suggest(description, suggested))
        (void)puts("The printer does not say which model it is. dotpitch models lists them.");
    for (;;) {
        const bool answered = ask("Model", suggested, answer);
        if (*answer ? model_find(answer, setup->ppd_path, fault)
                    : FAIL(fault, "a model is needed; dotpitch models lists them"))
            return true;
        if (!may_try_again(answered, fault))
            return false;
    }
}

/* Opens the model's PPD with the options, and with `stock` as its size unless that is empty. */
static bool try_options(struct setup *setup, const char *stock, struct fault *fault)
{
    struct buffer text = {0};
    struct settings settings;
    buffer_printf(&text, "%s%s%s", (const char *)setup->options.bytes, *stock ? "PageSize=" : "", stock);
    buffer_add_byte(&text, 0);
    queue_close(&setup->queue);
    const bool ok = (text.failed ? FAIL_MEMORY(fault)
                                 : queue_open(&setup->queue, setup->ppd_path, (const char *)text.bytes, fault)) &&
                    (!*setup->queue.size_note.text ||
                     FAIL(fault, "this printer cannot take that size; give the size of its labels")) &&
                    settings_read(&setup->queue, "1", &settings, fault);
    buffer_free(&text);
    return ok;
}

static bool choose_stock(struct setup *setup, struct fault *fault)
{
    if (!try_options(setup, "", fault))
        return false;
    if (queue_job_option(&setup->queue, "media") || queue_job_option(&setup->queue, "PageSize"))
        return true;
    const char *name, *text;
    char usual[PPD_MAX_NAME], answer[ANSWER_SIZE];
    for (size_t i = 0; ppd_defaults_stock(&setup->queue, i, &name, &text); i++)
        (void)printf("  %-10s %s\n", name, text);
    ppd_defaults_size(&setup->queue, usual);
    for (;;) {
        const bool answered = ask("The labels that are loaded, from the list or as 100x50mm", usual, answer);
        if (strchr(answer, ' ') ? FAIL(fault, "write the size without spaces, as 100x50mm or 4x6in")
                                : try_options(setup, answer, fault))
            return true;
        if (!may_try_again(answered, fault))
            return false;
    }
}

static bool print_test_label(const char *name, struct fault *fault)
{
    const int fd = io_temporary(fault);
    int job;
    const bool ok = fd >= 0 && io_write(fd, test_label, test_label_size, fault) &&
                    (lseek(fd, 0, SEEK_SET) == 0 || FAIL(fault, "cannot read the test label back")) &&
                    jobs_submit(&(struct submission){name, "Test label", "", NULL}, fd, &job, fault);
    if (fd >= 0)
        (void)close(fd);
    return ok;
}

static bool choose_name(const struct setup *setup, char name[ANSWER_SIZE], struct fault *fault)
{
    for (;;) {
        const bool answered = setup->name ? snprintf(name, ANSWER_SIZE, "%s", setup->name) < 0
                                          : ask("A name for the queue", "labels", name);
        if (scheduler_name_is_free(name, fault))
            return true;
        if (!may_try_again(answered, fault))
            return false;
    }
}

static bool set_up(struct setup *setup, struct fault *fault)
{
    char name[ANSWER_SIZE], answer[ANSWER_SIZE];
    struct buffer model = {0}, ppd = {0};
    const bool made = choose_printer(setup, fault) && choose_model(setup, fault) && choose_stock(setup, fault) &&
                      choose_name(setup, name, fault) && (!cancel_requested() || FAIL(fault, "no queue was made")) &&
                      model_read(setup->ppd_path, &model, fault) &&
                      ppd_defaults_write(&setup->queue, &model, &ppd, fault) &&
                      scheduler_add_queue(name, setup->device.uri, &ppd, fault);
    buffer_free(&model);
    buffer_free(&ppd);
    if (!made)
        return false;
    (void)printf("The queue is ready. Try:  echo '[[qr: hello]]' | dotpitch print -d %s -\n", name);
    (void)ask("Print the test label? (y/n)", "n", answer);
    return (*answer != 'y' && *answer != 'Y') || print_test_label(name, fault);
}

static enum exit_status read_arguments(struct setup *setup, int argc, char **argv)
{
    for (int flag; (flag = getopt_long(argc, argv, ":p:d:m:v:o:", (const struct option[]){{0}}, NULL)) != -1;) {
        if (flag == 'p' || flag == 'd')
            setup->name = optarg;
        else if (flag == 'm')
            setup->model = optarg;
        else if (flag == 'v')
            setup->uri = optarg;
        else if (flag == 'o')
            buffer_printf(&setup->options, "%s ", optarg);
        else
            return usage_error("setup takes -p QUEUE, -m MODEL, -o NAME=VALUE and the printer's URI");
    }
    if (optind < argc && !setup->uri)
        setup->uri = argv[optind++];
    buffer_add_byte(&setup->options, 0);
    return optind < argc ? usage_error("setup takes one URI") : EXIT_DONE;
}

enum exit_status command_setup(int argc, char **argv)
{
    struct setup setup = {0};
    struct fault fault;
    enum exit_status status = read_arguments(&setup, argc, argv);
    if (status == EXIT_DONE && !(setup.options.failed ? FAIL_MEMORY(&fault) : set_up(&setup, &fault)))
        status = job_error(&fault);
    queue_close(&setup.queue);
    buffer_free(&setup.options);
    return status;
}
