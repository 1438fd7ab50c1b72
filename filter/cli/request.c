#include "cli/request.h"

#include "base/buffer.h"
#include "cli/models.h"
#include "cups/printing.h"
#include "cups/settings_read.h"

#include <getopt.h>
#include <string.h>

struct queue_arguments {
    const char *model, *ppd, *copies;
    struct buffer options;
};

static enum exit_status read_arguments(struct request *request, struct queue_arguments *queue, int argc, char **argv)
{
    enum { PPD = 256, FORMAT, OUTPUT, JSON };
    static const struct option names[] = {{"ppd", required_argument, NULL, PPD},
                                          {"format", required_argument, NULL, FORMAT},
                                          {"output", required_argument, NULL, OUTPUT},
                                          {"json", no_argument, NULL, JSON},
                                          {0}};
    for (int flag; (flag = getopt_long(argc, argv, ":m:o:n:", names, NULL)) != -1;) {
        switch (flag) {
        case 'm':
            queue->model = optarg;
            break;
        case 'o':
            buffer_printf(&queue->options, "%s ", optarg);
            break;
        case 'n':
            queue->copies = optarg;
            break;
        case PPD:
            queue->ppd = optarg;
            break;
        case FORMAT:
            request->format = optarg;
            break;
        case OUTPUT:
            request->output = optarg;
            break;
        case JSON:
            request->json = true;
            break;
        case ':':
            return usage_error("%s needs a value", argv[optind - 1]);
        default:
            return optopt > 0 && optopt < PPD ? usage_error("%s has no option -%c", argv[0], optopt)
                                              : usage_error("%s has no option %s", argv[0], argv[optind - 1]);
        }
    }
    if (queue->model && queue->ppd)
        return usage_error("give -m or --ppd, not both");
    if (queue->copies && (strspn(queue->copies, "0123456789") != strlen(queue->copies) ||
                          strspn(queue->copies, "0") == strlen(queue->copies)))
        return usage_error("-n takes a number of copies from 1, not '%s'", queue->copies);
    if (optind != argc - 1)
        return usage_error("%s takes one file, or - for standard input", argv[0]);
    request->file = strcmp(argv[optind], "-") == 0 ? NULL : argv[optind];
    return EXIT_DONE;
}

/* A job that the printer's options would stop must not pass `check`. */
static bool check_printer_options(const struct queue *queue, struct fault *fault)
{
    if (queue_is_foreign(queue))
        return true;
    struct printing *printing = printing_open(queue, -1, false, &report_to_terminal, fault);
    return printing && printing_close(printing, true, fault);
}

static enum exit_status open_queue(struct request *request, struct queue_arguments *arguments)
{
    char path[PATH_MAX];
    struct fault fault;
    if (!arguments->ppd && !model_find(arguments->model ? arguments->model : DEFAULT_MODEL, path, &fault))
        return usage_error("%s", fault.text);
    buffer_add_byte(&arguments->options, 0);
    const char *options = (const char *)arguments->options.bytes;
    if (arguments->options.failed
            ? FAIL_MEMORY(&fault)
            : queue_open(&request->queue, arguments->ppd ? arguments->ppd : path, options, &fault)) {
        const char *copies = arguments->copies ? arguments->copies : queue_job_option(&request->queue, "copies");
        if (settings_read(&request->queue, copies ? copies : "1", &request->settings, &fault) &&
            check_printer_options(&request->queue, &fault))
            return EXIT_DONE;
    }
    return job_error(&fault);
}

enum exit_status request_open(struct request *request, int argc, char **argv)
{
    *request = (struct request){0};
    struct queue_arguments arguments = {0};
    enum exit_status status = read_arguments(request, &arguments, argc, argv);
    if (status == EXIT_DONE)
        status = open_queue(request, &arguments);
    buffer_free(&arguments.options);
    return status;
}

void request_close(struct request *request)
{
    queue_close(&request->queue);
}
