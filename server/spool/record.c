#include "spool/record.h"

#include "text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <yajl/yajl_tree.h>

static const char *const state_names[] = {"incoming", "held",   "pending",  "processing",
                                          "canceled", "failed", "completed"};

enum field_kind { TEXT, NUMBER, FLAG };

/* clang-format off */
#define FIELD(name, kind) {#name, offsetof(struct record, name), sizeof((struct record *)0)->name, kind}
/* clang-format on */

/* The names are the stored format. A field that an older record lacks is empty. */
static const struct field {
    const char *name;
    size_t offset, size;
    enum field_kind kind;
} fields[] = {FIELD(id, NUMBER),      FIELD(printer, TEXT), FIELD(model, TEXT),      FIELD(title, TEXT),
              FIELD(user, TEXT),      FIELD(options, TEXT), FIELD(copies, NUMBER),   FIELD(key, TEXT),
              FIELD(request, TEXT),   FIELD(by_ipp, FLAG),  FIELD(rendered, FLAG),   FIELD(hold, FLAG),
              FIELD(labels, NUMBER),  FIELD(total, NUMBER), FIELD(cups_job, NUMBER), FIELD(created, NUMBER),
              FIELD(started, NUMBER), FIELD(ended, NUMBER), FIELD(message, TEXT),    FIELD(warnings, TEXT)};

const char *job_state_name(enum job_state state)
{
    return state_names[state];
}

struct path record_path(const struct state *state, int64_t id, const char *extension)
{
    return state_path(state, "jobs/%" PRId64 ".%s", id, extension);
}

bool record_save(const struct state *state, const struct record *job, struct fault *fault)
{
    struct buffer out = {0};
    buffer_add_byte(&out, '{');
    json_text(&out, "state", state_names[job->state]);
    for (const struct field *field = fields; field < fields + COUNT(fields); field++) {
        const void *value = (const char *)job + field->offset;
        if (field->kind == TEXT)
            json_text(&out, field->name, value);
        else if (field->kind == NUMBER)
            json_number(&out, field->name, *(const int64_t *)value);
        else
            json_flag(&out, field->name, *(const bool *)value);
    }
    buffer_printf(&out, "}\n");
    const bool ok = state_write(state, record_path(state, job->id, "json"), &out, fault);
    buffer_free(&out);
    return ok;
}

static bool read_fields(yajl_val tree, struct record *job)
{
    for (const struct field *field = fields; field < fields + COUNT(fields); field++) {
        void *place = (char *)job + field->offset;
        yajl_val value = yajl_tree_get(tree, (const char *[]){field->name, NULL}, yajl_t_any);
        if (field->kind == TEXT && YAJL_IS_STRING(value))
            (void)snprintf(place, field->size, "%s", value->u.string);
        else if (field->kind == NUMBER && YAJL_IS_INTEGER(value))
            *(int64_t *)place = YAJL_GET_INTEGER(value);
        else if (field->kind == FLAG)
            *(bool *)place = YAJL_IS_TRUE(value);
    }
    yajl_val state = yajl_tree_get(tree, (const char *[]){"state", NULL}, yajl_t_string);
    for (job->state = JOB_INCOMING; state && job->state < COUNT(state_names); job->state++)
        if (strcmp(state->u.string, state_names[job->state]) == 0)
            return true;
    return false;
}

bool record_load(const struct state *state, int64_t id, struct record *job)
{
    *job = (struct record){0};
    struct buffer text = {0};
    yajl_val tree = file_read(record_path(state, id, "json").text, &text)
                        ? yajl_tree_parse((const char *)text.bytes, NULL, 0)
                        : NULL;
    const bool ok = tree && read_fields(tree, job) && job->id == id;
    yajl_tree_free(tree);
    buffer_free(&text);
    return ok;
}

void record_warn(struct record *job, const char *text)
{
    const size_t length = strlen(job->warnings), room = sizeof job->warnings - length;
    if (strlen(text) + 1 < room && !strstr(job->warnings, text))
        (void)snprintf(job->warnings + length, room, "%s\n", text);
}

void record_say(struct record *job, const char *format, ...)
{
    char text[2 * sizeof job->message];
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(text, sizeof text, format, arguments) < 0)
        text[0] = '\0';
    va_end(arguments);
    text_copy(job->message, sizeof job->message, text);
}

void record_fail(struct record *job, const char *cause)
{
    job->state = JOB_FAILED;
    if (!job->started)
        record_say(job, "%s", cause);
    else if (job->total)
        record_say(job, "%s. %" PRId64 " of %" PRId64 " labels were sent; see what came out before you print it again",
                   cause, job->labels, job->total);
    else
        record_say(job,
                   "%s. %" PRId64 " labels are known to have been sent; see what came out before you print it again",
                   cause, job->labels);
}
