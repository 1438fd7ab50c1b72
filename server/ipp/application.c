#include "ipp/application.h"

#include "cli/commands.h"
#include "ipp/driver.h"
#include "ipp/message.h"
#include "spool/rendering.h"
#include "text.h"

struct described {
    pappl_printer_t *printer;
    struct size_limits limits;
    /* PAPPL 1.3 grows with each Get-Printer-Attributes that it answers, so its answer is kept until a change. */
    struct buffer attributes;
};

struct application {
    pappl_system_t *system;
    char socket[64];
    pthread_mutex_t lock;
    struct described printers[MOST_REPEATS + 1]; /* in the order of the stations */
};

static struct described *described_of(const struct server *server, const struct station *station)
{
    return &server->application->printers[station - server->spool.stations];
}

struct uri application_uri(const struct exchange *exchange, const char *scheme, const struct station *station)
{
    struct uri uri;
    (void)snprintf(uri.text, sizeof uri.text, "%s://%s/ipp/print/%s", scheme, exchange_authority(exchange).text,
                   station->name);
    return uri;
}

struct uri application_page(const struct server *server, const struct station *station, const char *page)
{
    struct uri uri = {""};
    (void)papplPrinterGetPath(described_of(server, station)->printer, page, uri.text, sizeof uri.text);
    return uri;
}

struct station *application_page_owner(const struct server *server, const char *path)
{
    for (size_t i = 0; i < server->spool.station_count; i++)
        if (text_starts(path, application_page(server, &server->spool.stations[i], "").text))
            return &server->spool.stations[i];
    return NULL;
}

enum page_kind application_page_kind(const struct server *server, const char *path)
{
    static const struct {
        const char *name;
        enum page_kind kind;
    } pages[] = {{"", PAGE_HOME},
                 {"jobs", PAGE_HOME},
                 {"media", PAGE_ADMINISTRATION},
                 {"printing", PAGE_ADMINISTRATION},
                 {"icon-sm.png", PAGE_PUBLIC},
                 {"icon-md.png", PAGE_PUBLIC},
                 {"icon-lg.png", PAGE_PUBLIC}};
    static const char *const common[] = {"/style.css", "/favicon.png", "/navicon.png"};
    for (size_t i = 0; i < COUNT(common); i++)
        if (strcmp(path, common[i]) == 0)
            return PAGE_PUBLIC;
    const struct station *owner = application_page_owner(server, path);
    for (size_t i = 0; owner && i < COUNT(pages); i++)
        if (strcmp(path, application_page(server, owner, pages[i].name).text) == 0)
            return pages[i].kind;
    return PAGE_NONE;
}

http_t *application_connect(const struct server *server)
{
    return httpConnect2(server->application->socket, 0, NULL, AF_LOCAL, HTTP_ENCRYPTION_NEVER, 1, 30000, NULL);
}

ipp_t *application_ask(const struct server *server, const struct station *station, ipp_t *request)
{
    const struct uri folder = application_page(server, station, "");
    char uri[sizeof folder.text + 32];
    (void)snprintf(uri, sizeof uri, "ipp://localhost/ipp/print%.*s", (int)strlen(folder.text) - 1, folder.text);
    ipp_attribute_t *target = ippFindAttribute(request, "printer-uri", IPP_TAG_URI);
    if (target)
        ippSetString(request, &target, 0, uri);
    else
        ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_URI, "printer-uri", NULL, uri);
    http_t *http = application_connect(server);
    if (!http) {
        ippDelete(request);
        return NULL;
    }
    ipp_t *response = cupsDoRequest(http, request, "/ipp/print");
    httpClose(http);
    return response;
}

static ipp_t *ask_for(const struct server *server, const struct station *station, const char *requested)
{
    ipp_t *request = ippNewRequest(IPP_OP_GET_PRINTER_ATTRIBUTES);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_KEYWORD, "requested-attributes", NULL, requested);
    return application_ask(server, station, request);
}

ipp_t *application_describe(struct server *server, const struct station *station)
{
    struct buffer *kept = &described_of(server, station)->attributes;
    (void)pthread_mutex_lock(&server->application->lock);
    if (!kept->length) {
        /* "all" lacks the media, and in a list it also lacks the attributes that libcups does not know. */
        ipp_t *all = ask_for(server, station, "all"), *media = ask_for(server, station, "media-col-database");
        if (!all || !ippCopyAttribute(all, ippFindAttribute(media, "media-col-database", IPP_TAG_ZERO), 0) ||
            !message_write(all, kept))
            buffer_free(kept);
        ippDelete(media);
        ippDelete(all);
    }
    ipp_t *attributes = message_parse(kept);
    (void)pthread_mutex_unlock(&server->application->lock);
    return attributes;
}

/* A default that the filters refuse would fail every later job. */
static bool filters_accept(const struct station *station, const struct ticket *defaults, struct fault *fault)
{
    struct record job = {0};
    const struct rendering rendering = {.filter = station->spool->first_filter, .ppd = station->ppd, .document = -1};
    struct buffer report = {0};
    const bool ok = ticket_resolve(&station->model, defaults, &(struct ticket){0}, &job, fault) &&
                    rendering_check(&rendering, &job, &report, fault) != OUTCOME_BROKEN && report.length;
    buffer_free(&report);
    return ok;
}

static struct path defaults_path(const struct station *station)
{
    return state_path(&station->spool->state, "printers/%s.defaults", station->name);
}

static bool adopt_defaults(struct station *station, pappl_printer_t *printer, struct fault *fault)
{
    struct ticket before = {0}, now = {0};
    struct buffer old_text = {0}, text = {0};
    spool_defaults(station, &before);
    driver_get_defaults(printer, &station->model, &now);
    ticket_write(&before, &old_text);
    ticket_write(&now, &text);
    bool ok = (!text.failed && !old_text.failed) || FAIL_MEMORY(fault);
    const bool changed = ok && strcmp((const char *)text.bytes, (const char *)old_text.bytes) != 0;
    if (changed && station->kind == STATION_QUEUE)
        ok = FAIL(fault, "%s is a queue of CUPS; set its defaults with lpadmin, and restart the server", station->name);
    else if (changed)
        ok = filters_accept(station, &now, fault) &&
             state_write(&station->spool->state, defaults_path(station), &text, fault);
    if (changed && ok)
        spool_swap_defaults(station, &now);
    ticket_free(&now);
    spool_defaults(station, &now);
    (void)driver_set_defaults(printer, &station->model, &now);
    ticket_free(&before);
    ticket_free(&now);
    buffer_free(&old_text);
    buffer_free(&text);
    return ok;
}

void application_begin_change(struct server *server)
{
    (void)pthread_mutex_lock(&server->application->lock);
}

bool application_end_change(struct server *server, struct station *station, struct fault *fault)
{
    struct described *described = described_of(server, station);
    buffer_free(&described->attributes);
    spool_administer(station, papplPrinterGetState(described->printer) == IPP_PSTATE_STOPPED,
                     !papplPrinterIsAcceptingJobs(described->printer));
    const bool ok = !fault || adopt_defaults(station, described->printer, fault);
    (void)pthread_mutex_unlock(&server->application->lock);
    return ok;
}

static bool on_driver(pappl_system_t *system, const char *name, const char *uri, const char *id,
                      pappl_pr_driver_data_t *data, ipp_t **attributes, void *context)
{
    (void)system, (void)uri, (void)id;
    struct server *server = context;
    const struct station *station = spool_station(&server->spool, name);
    if (!station || !(*attributes = ippNew()))
        return false;
    driver_describe(&station->model, &described_of(server, station)->limits, data, *attributes);
    return true;
}

/* Stored defaults that no longer suit the printer, as after a change of its model, are passed over but kept. */
static void read_defaults(struct station *station)
{
    struct buffer text = {0};
    struct ticket stored = {0};
    struct fault fault;
    if (station->kind != STATION_QUEUE && file_read(defaults_path(station).text, &text)) {
        stored.count = cupsParseOptions((const char *)text.bytes, 0, &stored.options);
        if (filters_accept(station, &stored, &fault))
            spool_swap_defaults(station, &stored);
        else
            report_say(&report_to_terminal, REPORT_WARNING, "the stored defaults of %s are not used: %s", station->name,
                       fault.text);
    }
    ticket_free(&stored);
    buffer_free(&text);
}

static bool add_printer(struct server *server, struct station *station, struct fault *fault)
{
    pappl_printer_t *printer =
        papplPrinterCreate(server->application->system, 0, station->name, station->name, NULL, "file:///dev/null");
    described_of(server, station)->printer = printer;
    read_defaults(station);
    /* PAPPL only logs driver data that it finds invalid. */
    pappl_pr_driver_data_t data;
    if (!printer || !papplPrinterGetDriverData(printer, &data) || !data.num_media)
        return FAIL(fault, "PAPPL does not accept the description of %s", station->name);
    (void)driver_set_defaults(printer, &station->model, &station->defaults);
    if (server->config.loopback || station->kind == STATION_PREVIEW)
        papplPrinterSetDNSSDName(printer, NULL);
    return true;
}

static bool no_filter(pappl_job_t *job, pappl_device_t *device, void *context)
{
    (void)job, (void)device, (void)context;
    return false;
}

static void *run(void *system)
{
    papplSystemRun(system);
    return NULL;
}

/* The state folder's path may be longer than a socket's can be. */
static bool listen_inside(struct application *application, const struct state *state)
{
    const int folder = open(state_path(state, "run").text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    (void)snprintf(application->socket, sizeof application->socket, "/proc/self/fd/%d/pappl.socket", folder);
    return folder >= 0 && papplSystemAddListeners(application->system, application->socket);
}

bool application_start(struct server *server, struct fault *fault)
{
    static pappl_pr_driver_t drivers[] = {{"dotpitch", "dotpitch", NULL, NULL}};
    static pappl_version_t version = {"dotpitch", "", PACKAGE_VERSION, {0}};
    struct application *application = server->application = calloc(1, sizeof *application);
    if (!application)
        return FAIL_MEMORY(fault);
    (void)pthread_mutex_init(&application->lock, NULL);
    const struct state *state = &server->spool.state;
    pappl_system_t *system = application->system =
        papplSystemCreate(PAPPL_SOPTIONS_MULTI_QUEUE | PAPPL_SOPTIONS_WEB_INTERFACE, "dotpitch", server->config.port,
                          "_print,_universal", state_path(state, "run").text, "-",
                          server->config.loopback ? PAPPL_LOGLEVEL_FATAL : PAPPL_LOGLEVEL_ERROR, NULL, false);
    if (!system || !listen_inside(application, state))
        return FAIL(fault, "PAPPL cannot start in %.300s", state->path);
    papplSystemSetDNSSDName(system, NULL); /* Only printers are announced, since IPP's system service is not offered. */
    (void)papplSystemGetHostName(system, server->announced_name, sizeof server->announced_name);
    papplSystemSetFooterHTML(system, "<a href=\"/\">Back to the labels</a>"); /* Its pages crash without a footer. */
    papplSystemSetVersions(system, 1, &version);
    papplSystemSetPrinterDrivers(system, COUNT(drivers), drivers, NULL, NULL, on_driver, server);
    /* PAPPL offers the formats that it has filters for. */
    for (const char *const *format = driver_formats; *format; format++)
        papplSystemAddMIMEFilter(system, *format, "image/pwg-raster", no_filter, NULL);
    for (size_t i = 0; i < server->spool.station_count; i++)
        if (!add_printer(server, &server->spool.stations[i], fault))
            return false;
    pthread_t thread;
    return pthread_create(&thread, NULL, run, system) == 0 || FAIL(fault, "cannot start a thread for PAPPL");
}
