/* dotpitch template: adding, listing and removing the installed templates and pictures. */
#include "template/template.h"
#include "base/io.h"
#include "base/json.h"
#include "cli/request.h"
#include "pipeline/tools.h"
#include "template/store.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void ignore(void *context, enum report_level level, const char *text)
{
    (void)context, (void)level, (void)text;
}

static void describe(const char *name, const struct template *template, const struct buffer *columns, bool uses_serial,
                     bool json, struct buffer *out)
{
    const char *kind = template->format == FORMAT_OF_TEXT      ? "text"
                       : template->format == FORMAT_OF_PICTURE ? "picture"
                                                               : "pdf";
    const struct slice *names = (const void *)columns->bytes;
    const size_t count = columns->length / sizeof *names;
    if (json)
        buffer_printf(out, "{\"name\": \"%s\", \"kind\": \"%s\", \"fields\": [", name, kind);
    else
        buffer_printf(out, "%-20s %-*s", name, count || uses_serial ? 8 : 0, kind);
    for (size_t i = 0; i < count; i++) {
        buffer_printf(out, "%s", i ? ", " : "");
        json_add_string(out, names[i].text, names[i].length);
    }
    if (json)
        buffer_printf(out, "], \"serial\": %s}", uses_serial ? "true" : "false");
    else
        buffer_printf(out, "%s%s\n", uses_serial && count ? ", " : "", uses_serial ? "serial numbers" : "");
}

/* Reads the file as a job would, and adds its entry for the list. */
static bool inspect(const struct request *request, const char *name, int fd, off_t size, const struct report *report,
                    struct buffer *out, struct fault *fault)
{
    struct tools tools;
    struct template template = {0};
    struct buffer columns = {0};
    bool uses_serial;
    const bool good = tools_open(&tools, fd, size, &request->settings, report, fault) &&
                      template_read(&template, &tools.request, fault) &&
                      template_columns(&template, &columns, &uses_serial, fault);
    if (good)
        describe(name, &template, &columns, uses_serial, request->json, out);
    buffer_free(&columns);
    tools_close(&tools);
    template_free(&template);
    return good;
}

static bool add(const struct request *request, const char *name, const char *path, struct buffer *out,
                struct fault *fault)
{
    off_t size;
    const int fd = store_check_name(name, fault) ? io_open_job(strcmp(path, "-") == 0 ? NULL : path, &size, fault) : -1;
    if (fd < 0)
        return false;
    const bool good = (inspect(request, name, fd, size, &report_to_terminal, out, fault) ||
                       FAIL(fault, "%s cannot be a template or a picture: %s", name, fault->text)) &&
                      store_add(name, fd, size, fault);
    (void)close(fd);
    return good;
}

/* One file that cannot be read does not hide the others. */
static bool list(const struct request *request, struct buffer *out, struct fault *fault)
{
    struct buffer names = {0}, entry = {0};
    const bool good = store_list(&names, fault);
    size_t count = 0;
    buffer_printf(out, "%s", request->json ? "[" : "");
    for (size_t at = 0; good && at < names.length; at += strlen((const char *)names.bytes + at) + 1) {
        const char *name = (const char *)names.bytes + at;
        off_t size;
        const int fd = store_open(name, "template", &size, fault);
        entry.length = 0;
        if (fd >= 0 && inspect(request, name, fd, size, &(struct report){ignore, NULL}, &entry, fault)) {
            buffer_printf(out, "%s", !request->json ? "" : count++ ? ",\n " : "\n ");
            buffer_add(out, entry.bytes, entry.length);
        } else {
            report_say(&report_to_terminal, REPORT_WARNING, "%s: %s", name, fault->text);
        }
        if (fd >= 0)
            (void)close(fd);
    }
    buffer_printf(out, "%s", !request->json ? "" : count ? "\n]\n" : "]\n");
    out->failed |= entry.failed;
    buffer_free(&names);
    buffer_free(&entry);
    return good;
}

enum exit_status command_template(int argc, char **argv)
{
    const char *action = argc > 1 ? argv[1] : "";
    const bool json = argc == 3 && strcmp(argv[2], "--json") == 0;
    const bool adds = strcmp(action, "add") == 0 && argc == 4,
               lists = strcmp(action, "list") == 0 && (argc == 2 || json);
    struct fault fault;
    if (strcmp(action, "remove") == 0 && argc == 3)
        return store_remove(argv[2], &fault) ? EXIT_DONE : job_error(&fault);
    if (!adds && !lists)
        return usage_error("template takes add NAME FILE, list [--json], or remove NAME");

    struct request request = {.json = json};
    struct buffer out = {0};
    enum exit_status status = request_open_queue(&request);
    if (status == EXIT_DONE &&
        !((adds ? add(&request, argv[2], argv[3], &out, &fault) : list(&request, &out, &fault)) &&
          (!out.failed || FAIL_MEMORY(&fault))))
        status = job_error(&fault);
    if (status == EXIT_DONE && out.length)
        (void)fwrite(out.bytes, 1, out.length, stdout);
    buffer_free(&out);
    request_close(&request);
    return status;
}
