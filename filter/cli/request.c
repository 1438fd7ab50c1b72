#include "cli/request.h"

#include "base/buffer.h"
#include "cli/models.h"
#include "cups/printing.h"
#include "cups/settings_read.h"

#include <getopt.h>
#include <string.h>

enum exit_status request_parse(struct request *request, int argc, char **argv)
{
    *request = (struct request){0};
    enum { PPD = 256, FORMAT, OUTPUT, JSON, WAIT };
    static const struct option names[] = {
        {"ppd", required_argument, NULL, PPD},       {"format", required_argument, NULL, FORMAT},
        {"output", required_argument, NULL, OUTPUT}, {"json", no_argument, NULL, JSON},
        {"wait", no_argument, NULL, WAIT},           {0}};
    for (int flag; (flag = getopt_long(argc, argv, ":m:o:n:d:", names, NULL)) != -1;) {
        switch (flag) {
        case 'm':
            request->model = optarg;
            break;
        case 'o':
            buffer_printf(&request->options, "%s ", optarg);
            break;
        case 'n':
            request->copies = optarg;
            break;
        case PPD:
            request->ppd = optarg;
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
        case 'd':
            request->destination = optarg;
            break;
        case WAIT:
            request->wait = true;
            break;
        case ':':
            return usage_error("%s needs a value", argv[optind - 1]);
        default:
            return optopt > 0 && optopt < PPD ? usage_error("%s has no option -%c", argv[0], optopt)
                                              : usage_error("%s has no option %s", argv[0], argv[optind - 1]);
        }
    }
    if (request->model && request->ppd)
        return usage_error("give -m or --ppd, not both");
    if (request->copies && (strspn(request->copies, "0123456789") != strlen(request->copies) ||
                            strspn(request->copies, "0") == strlen(request->copies)))
        return usage_error("-n takes a number of copies from 1, not '%s'", request->copies);
    if (optind != argc - 1)
        return usage_error("%s takes one file, or - for standard input", argv[0]);
    request->file = strcmp(argv[optind], "-") == 0 ? NULL : argv[optind];
    buffer_add_byte(&request->options, 0);
    struct fault fault;
    return !request->options.failed || FAIL_MEMORY(&fault) ? EXIT_DONE : job_error(&fault);
}

bool request_read_settings(struct request *request, struct fault *fault)
{
    const char *copies = request->copies ? request->copies : queue_job_option(&request->queue, "copies");
    return settings_read(&request->queue, copies ? copies : "1", &request->settings, fault) &&
           printing_check(&request->queue, &report_to_terminal, fault);
}

enum exit_status request_open(struct request *request, int argc, char **argv)
{
    const enum exit_status status = request_parse(request, argc, argv);
    if (status != EXIT_DONE)
        return status;
    if (request->destination || request->wait)
        return usage_error("-d and --wait belong to print");
    char path[PATH_MAX];
    struct fault fault;
    if (!request->ppd && !model_find(request->model ? request->model : DEFAULT_MODEL, path, &fault))
        return usage_error("%s", fault.text);
    const bool ok =
        queue_open(&request->queue, request->ppd ? request->ppd : path, (const char *)request->options.bytes, &fault) &&
        request_read_settings(request, &fault);
    return ok ? EXIT_DONE : job_error(&fault);
}

void request_close(struct request *request)
{
    queue_close(&request->queue);
    buffer_free(&request->options);
}
