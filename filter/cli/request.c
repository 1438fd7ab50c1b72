#include "cli/request.h"

#include "base/buffer.h"
#include "cli/models.h"
#include "cups/printing.h"
#include "cups/raster_write.h"
#include "cups/settings_read.h"
#include "template/store.h"

#include <getopt.h>
#include <string.h>
#include <sys/stat.h>

bool request_has_template_file(const struct request *request)
{
    struct stat status;
    return request->template &&
           (strchr(request->template, '/') || (stat(request->template, &status) == 0 && !S_ISDIR(status.st_mode)));
}

enum exit_status request_parse(struct request *request, int argc, char **argv)
{
    *request = (struct request){0};
    enum { PPD = 256, FORMAT, OUTPUT, JSON, WAIT, TEMPLATE };
    static const struct option names[] = {{"ppd", required_argument, NULL, PPD},
                                          {"format", required_argument, NULL, FORMAT},
                                          {"output", required_argument, NULL, OUTPUT},
                                          {"json", no_argument, NULL, JSON},
                                          {"wait", no_argument, NULL, WAIT},
                                          {"template", required_argument, NULL, TEMPLATE},
                                          {0}};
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
        case TEMPLATE:
            request->template = optarg;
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
    if (optind != argc - 1 && !(request->template && optind == argc))
        return usage_error("%s takes one file, or - for standard input", argv[0]);
    request->file = optind == argc ? "/dev/null" : strcmp(argv[optind], "-") == 0 ? NULL : argv[optind];
    struct fault fault;
    if (request->template && !request_has_template_file(request)) {
        if (!store_check_name(request->template, &fault)) {
            fault_describe(&fault, "there is no file '%.80s', and %s", request->template, fault.text);
            return job_error(&fault);
        }
        buffer_printf(&request->options, "template=%s", request->template);
    }
    buffer_add_byte(&request->options, 0);
    return !request->options.failed || FAIL_MEMORY(&fault) ? EXIT_DONE : job_error(&fault);
}

bool request_read_settings(struct request *request, struct fault *fault)
{
    const char *copies = request->copies ? request->copies : queue_job_option(&request->queue, "copies");
    if (!settings_read(&request->queue, copies ? copies : "1", &request->settings, fault))
        return false;
    struct merge_settings *merge = &request->settings.merge;
    if (request_has_template_file(request)) {
        merge->template_path = request->template;
        merge->is_own_template = false;
    } else if (merge->is_own_template) {
        merge->template_path = request->file;
    }
    return printing_check(&request->queue, &report_to_terminal, fault);
}

enum exit_status request_open_queue(struct request *request)
{
    char path[PATH_MAX];
    struct fault fault;
    if (!request->ppd && !model_find(request->model ? request->model : DEFAULT_MODEL, path, &fault))
        return usage_error("%s", fault.text);
    const char *options = request->options.length ? (const char *)request->options.bytes : "";
    const bool ok = queue_open(&request->queue, request->ppd ? request->ppd : path, options, &fault) &&
                    request_read_settings(request, &fault);
    return ok ? EXIT_DONE : job_error(&fault);
}

enum exit_status request_open(struct request *request, int argc, char **argv)
{
    const enum exit_status status = request_parse(request, argc, argv);
    if (status != EXIT_DONE)
        return status;
    return request->destination || request->wait ? usage_error("-d and --wait belong to print")
                                                 : request_open_queue(request);
}

void request_close(struct request *request)
{
    queue_close(&request->queue);
    buffer_free(&request->options);
}

bool request_send_raster(const struct request *request, struct job *job, int fd, struct fault *fault)
{
    struct raster_writer writer;
    const bool ok = raster_writer_open(&writer, &request->queue, &job->settings->media, fd, fault) &&
                    job_send_labels(job, raster_writer_label, &writer, fault);
    raster_writer_close(&writer);
    return ok;
}
