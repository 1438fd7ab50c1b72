#include "spool/ticket.h"

#include "base/geometry.h"
#include "base/job_limits.h"
#include "base/length.h"
#include "cups/dialogs.h"
#include "cups/options.h"
#include "text.h"

#include <cups/pwg.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

void ticket_set(struct ticket *ticket, const char *name, const char *value)
{
    ticket->count = cupsAddOption(name, value, ticket->count, &ticket->options);
}

void ticket_set_number(struct ticket *ticket, const char *name, int value)
{
    ticket->count = cupsAddIntegerOption(name, value, ticket->count, &ticket->options);
}

static void ticket_remove(struct ticket *ticket, const char *name)
{
    ticket->count = cupsRemoveOption(name, ticket->count, &ticket->options);
}

const char *ticket_get(const struct ticket *ticket, const char *name)
{
    return cupsGetOption(name, ticket->count, ticket->options);
}

int ticket_number(const struct ticket *ticket, const char *name, int unset)
{
    const int number = cupsGetIntegerOption(name, ticket->count, ticket->options);
    return number == INT_MIN ? unset : number;
}

void ticket_add_all(struct ticket *ticket, const struct ticket *more)
{
    for (int i = 0; i < more->count; i++)
        ticket_set(ticket, more->options[i].name, more->options[i].value);
}

void ticket_free(struct ticket *ticket)
{
    /* libcups would keep an array whose last option has been removed. */
    if (ticket->count == 0)
        ticket_set(ticket, "none", "");
    cupsFreeOptions(ticket->count, ticket->options);
    *ticket = (struct ticket){0};
}

void ticket_write(const struct ticket *ticket, struct buffer *text)
{
    for (int i = 0; i < ticket->count; i++) {
        buffer_printf(text, "%s%s=\"", i ? " " : "", ticket->options[i].name);
        for (const char *c = ticket->options[i].value; *c; c++) {
            if (*c == '\\' || *c == '"')
                buffer_add_byte(text, '\\');
            buffer_add_byte(text, (uint8_t)*c);
        }
        buffer_add_byte(text, '"');
    }
    buffer_add_byte(text, 0);
    text->length -= !text->failed;
}

bool ticket_knows(const struct description *model, const char *name)
{
    static const char *const others[] = {"media", "PageSize", "print-darkness", "print-speed", "printer-resolution"};
    for (size_t i = 0; i < COUNT(others); i++)
        if (strcasecmp(others[i], name) == 0)
            return true;
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (strcasecmp(option_of(id)->name, name) == 0)
            return true;
    return description_option(model, name) != NULL;
}

/* IPP's darkness is from 0 to 100, plus a job's own difference. The first of our choices is the printer's own setting.
 */
static void resolve_darkness(const struct description *model, struct ticket *all, const struct ticket *asked)
{
    const struct offered_option *option = description_option(model, option_of(OPTION_DARKNESS)->name);
    const int configured = ticket_number(all, "printer-darkness-configured", USUAL_DARKNESS);
    const int difference = int_max(-100, int_min(100, ticket_number(all, "print-darkness", 0)));
    const struct ticket *decisive = ticket_number(asked, "print-darkness", 0) ? asked : all;
    if (option && option->choice_count > 1 && !ticket_get(decisive, option->name) &&
        (difference || configured != USUAL_DARKNESS)) {
        const double level = fmax(0, fmin(100, (double)configured + difference)) / 100;
        ticket_set(all, option->name, option->choices[1 + lround(level * (double)(option->choice_count - 2))].word);
    }
    ticket_remove(all, "printer-darkness-configured");
    ticket_remove(all, "print-darkness");
}

/* IPP's speed is in hundredths of a millimetre a second, and 0 leaves it to the printer. */
static void resolve_speed(const struct description *model, struct ticket *all, const struct ticket *asked)
{
    const struct offered_option *option = description_option(model, option_of(OPTION_PRINT_RATE)->name);
    const double wanted = (double)ticket_number(all, "print-speed", 0) / SPEED_PER_INCH;
    const struct ticket *decisive = ticket_get(asked, "print-speed") ? asked : all;
    if (option && wanted > 0 && !ticket_get(decisive, option->name)) {
        double least = INFINITY, speed;
        for (size_t i = 0; i < option->choice_count; i++)
            if (number_scan(option->choices[i].word, &speed) && fabs(speed - wanted) < least) {
                least = fabs(speed - wanted);
                ticket_set(all, option->name, option->choices[i].word);
            }
    }
    ticket_remove(all, "print-speed");
}

static void resolve_resolution(const struct description *model, struct ticket *all)
{
    const struct offered_option *option = description_option(model, "Resolution");
    const char *wanted = ticket_get(all, "printer-resolution");
    for (size_t i = 0; option && wanted && i < option->choice_count; i++)
        if (strcmp(option->choices[i].word, wanted) == 0 && !ticket_get(all, option->name))
            ticket_set(all, option->name, wanted);
    ticket_remove(all, "printer-resolution");
}

/* A4 and Letter are offered so that a desktop sends such a page whole. The label is still the one that is loaded. */
static bool is_foreign_sheet(const struct description *model, const char *name)
{
    const pwg_media_t *pwg = name ? pwgMediaForPWG(name) : NULL;
    pwg = pwg || !name ? pwg : pwgMediaForPPD(name);
    return pwg && pwg->width > model->largest.width && !description_stock_named(model, name) &&
           dialog_size_is_office(pwg->width * POINTS_PER_MM / 100, pwg->length * POINTS_PER_MM / 100);
}

static void resolve_media(const struct description *model, struct ticket *all, const struct ticket *defaults)
{
    if (is_foreign_sheet(model, ticket_get(all, "PageSize")))
        ticket_remove(all, "PageSize");
    const char *name = ticket_get(all, "media");
    if (is_foreign_sheet(model, name))
        name = ticket_get(defaults, "media");
    const struct offered_stock *stock = name ? description_stock_named(model, name) : NULL;
    if (stock)
        ticket_set(all, "media", stock->name);
    else if (!name || ticket_get(all, "PageSize"))
        ticket_remove(all, "media");
    else if (name != ticket_get(all, "media"))
        ticket_set(all, "media", name);
}

bool ticket_resolve(const struct description *model, const struct ticket *defaults, const struct ticket *asked,
                    struct record *job, struct fault *fault)
{
    struct ticket all = {0};
    ticket_add_all(&all, defaults);
    if (ticket_get(asked, "PageSize") && !is_foreign_sheet(model, ticket_get(asked, "PageSize")))
        ticket_remove(&all, "media");
    ticket_add_all(&all, asked);
    resolve_darkness(model, &all, asked);
    resolve_speed(model, &all, asked);
    resolve_resolution(model, &all);
    resolve_media(model, &all, defaults);

    const char *copies = ticket_get(&all, "copies");
    job->copies = copies ? text_number(copies) : 1;
    bool ok = (job->copies >= 1 && job->copies <= LIMIT_COPIES) ||
              FAIL(fault, "copies takes %s, not '%.20s'", option_of(OPTION_COPIES)->takes, copies);
    ticket_remove(&all, "copies");
    struct buffer text = {0};
    ticket_write(&all, &text);
    ok = ok && (!text.failed || FAIL_MEMORY(fault)) &&
         (text.length < sizeof job->options ||
          FAIL(fault, "the job's options are over the limit of %d bytes", MOST_OPTION_BYTES));
    if (ok)
        memcpy(job->options, text.bytes, text.length + 1);
    buffer_free(&text);
    ticket_free(&all);
    return ok;
}
