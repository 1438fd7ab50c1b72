#include "http/api.h"

#include "cli/models.h"
#include "ipp/application.h"
#include "text.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void begin(struct buffer *out, const char *name, char bracket)
{
    json_next(out, name);
    buffer_add_byte(out, (uint8_t)bracket);
}

static void add_millimetres(struct buffer *out, const char *name, int hundredths)
{
    json_next(out, name);
    buffer_printf(out, "%.1f", hundredths / 100.0);
}

static void add_stock(struct buffer *out, const struct description *model, const char *media)
{
    const struct offered_stock *usual = media ? description_stock_named(model, media) : model->usual_stock;
    json_text(out, "media", usual ? usual->name : media ? media : "");
    begin(out, "stock", '[');
    for (const struct offered_stock *stock = model->stock; stock < model->stock + model->stock_count; stock++) {
        begin(out, NULL, '{');
        json_text(out, "name", stock->name);
        json_text(out, "text", stock->text);
        add_millimetres(out, "width_mm", stock->size.width);
        add_millimetres(out, "length_mm", stock->size.length);
        json_flag(out, "continuous", stock->roll);
        buffer_add_byte(out, '}');
    }
    buffer_add_byte(out, ']');
}

static void add_options(struct buffer *out, const struct description *model, const struct ticket *defaults)
{
    begin(out, "options", '[');
    for (const struct offered_option *option = model->options; option < model->options + model->option_count;
         option++) {
        const char *preset = ticket_get(defaults, option->name);
        begin(out, NULL, '{');
        json_text(out, "name", option->name);
        json_text(out, "text", option->text);
        json_text(out, "default", preset ? preset : option->preset);
        json_flag(out, "custom", option->custom);
        begin(out, "choices", '[');
        for (size_t i = 0; i < option->choice_count; i++) {
            begin(out, NULL, '{');
            json_text(out, "name", option->choices[i].word);
            json_text(out, "text", option->choices[i].text);
            buffer_add_byte(out, '}');
        }
        buffer_printf(out, "]}");
    }
    buffer_add_byte(out, ']');
}

static void add_dpi(struct buffer *out, const struct description *model)
{
    json_next(out, "dpi");
    buffer_printf(out, "%g", model->media.pitch.x);
}

static void add_printer(struct exchange *exchange, struct station *station)
{
    static const char *const kinds[] = {
        [STATION_DEVICE] = "device", [STATION_PREVIEW] = "preview", [STATION_QUEUE] = "queue"};
    struct buffer *out = &exchange->content;
    const struct station_status status = spool_status(station);
    begin(out, NULL, '{');
    json_text(out, "name", station->name);
    json_text(out, "kind", kinds[station->kind]);
    json_text(out, "model", station->model_id);
    json_text(out, "description", station->model.name);
    add_dpi(out, &station->model);
    json_text(out, "state", status.stopped ? "stopped" : status.busy ? "processing" : "idle");
    json_text(out, "message", status.message);
    begin(out, "reasons", '[');
    for (const char *const *reason = status.reasons; *reason; reason++)
        json_text(out, NULL, *reason);
    buffer_add_byte(out, ']');
    json_number(out, "jobs", (int64_t)status.jobs);
    json_text(out, "uri", application_uri(exchange, exchange->secure ? "ipps" : "ipp", station).text);
    json_text(out, "settings", application_page(exchange->server, station, "media").text);

    /* The defaults are shown as a job would get them. */
    struct record job = {0};
    struct ticket defaults = {0};
    struct fault unread;
    if (spool_resolve(station, &defaults, &job, &unread))
        defaults.count = cupsParseOptions(job.options, 0, &defaults.options);
    add_stock(out, &station->model, ticket_get(&defaults, "media"));
    add_options(out, &station->model, &defaults);
    ticket_free(&defaults);
    buffer_add_byte(out, '}');
}

void api_printers(struct exchange *exchange)
{
    struct spool *spool = &exchange->server->spool;
    buffer_add_byte(&exchange->content, '[');
    for (size_t i = 0; i < spool->station_count; i++)
        add_printer(exchange, &spool->stations[i]);
    buffer_add_byte(&exchange->content, ']');
    reply_json(exchange, MHD_HTTP_OK);
}

static bool add_model(struct buffer *out, char *file, struct fault *fault)
{
    char path[PATH_MAX], *suffix = strstr(file, ".ppd");
    if (!suffix || strcmp(suffix, ".ppd") != 0)
        return true;
    *suffix = '\0';
    struct description model = {0};
    const bool ok = model_find(file, path, fault) && description_open(&model, path, fault);
    if (ok) {
        begin(out, NULL, '{');
        json_text(out, "id", file);
        json_text(out, "name", model.name);
        json_text(out, "language", model.language);
        add_dpi(out, &model);
        add_stock(out, &model, NULL);
        buffer_add_byte(out, '}');
    }
    description_close(&model);
    return ok;
}

void api_models(struct exchange *exchange)
{
    if (!api_begin_rendering(exchange))
        return;
    char directory[PATH_MAX];
    struct fault fault = {"the models cannot be listed"};
    struct dirent **entries = NULL;
    char *slash = model_find(DEFAULT_MODEL, directory, &fault) ? strrchr(directory, '/') : NULL;
    if (slash)
        *slash = '\0';
    const int count = slash ? scandir(directory, &entries, NULL, alphasort) : -1;
    bool ok = count >= 0;
    buffer_add_byte(&exchange->content, '[');
    for (int i = 0; i < count; i++) {
        ok = ok && add_model(&exchange->content, entries[i]->d_name, &fault);
        free(entries[i]);
    }
    free(entries);
    buffer_add_byte(&exchange->content, ']');
    api_end_rendering(exchange);
    if (ok)
        reply_json(exchange, MHD_HTTP_OK);
    else
        reply_error(exchange, MHD_HTTP_INTERNAL_SERVER_ERROR, "%s", fault.text);
}

/* `refusal` is the status for a failure that the command explains. */
static bool run_command(struct exchange *exchange, const char *const *arguments, unsigned refusal)
{
    if (!api_begin_rendering(exchange))
        return false;
    const struct rendering rendering = {.filter = exchange->server->spool.first_filter, .document = exchange->body.fd};
    struct fault fault;
    const enum outcome outcome = rendering_command(&rendering, arguments, &exchange->content, &fault);
    api_end_rendering(exchange);
    if (outcome != OUTCOME_DONE)
        reply_error(exchange, outcome == OUTCOME_REFUSED ? refusal : MHD_HTTP_INTERNAL_SERVER_ERROR, "%s", fault.text);
    return outcome == OUTCOME_DONE;
}

void api_templates(struct exchange *exchange)
{
    if (run_command(exchange, (const char *[]){"dotpitch", "template", "list", "--json", NULL},
                    MHD_HTTP_INTERNAL_SERVER_ERROR))
        reply_json(exchange, MHD_HTTP_OK);
}

void api_template(struct exchange *exchange)
{
    const char *name = exchange_argument(exchange, "name");
    if (!name || !*name || *name == '-' || *name == '.' || strchr(name, '/')) {
        reply_error(exchange, MHD_HTTP_BAD_REQUEST, "name= takes the template's name, such as shelf; it is not a path");
        return;
    }
    if (!run_command(exchange, (const char *[]){"dotpitch", "template", "add", name, "-", NULL},
                     MHD_HTTP_UNPROCESSABLE_CONTENT))
        return;
    exchange->content.length = 0;
    buffer_add_byte(&exchange->content, '{');
    json_text(&exchange->content, "name", name);
    buffer_add_byte(&exchange->content, '}');
    reply_json(exchange, MHD_HTTP_CREATED);
}
