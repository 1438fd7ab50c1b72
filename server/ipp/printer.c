/* PAPPL's description of a printer, with what only the spool and the server's own port can say of it. */
#include "ipp/operations.h"

#include "base/job_limits.h"
#include "ipp/application.h"
#include "printer/link.h"
#include "text.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

static const char *drop(ipp_t *all, const char *name)
{
    for (ipp_attribute_t *attribute; (attribute = ippFindAttribute(all, name, IPP_TAG_ZERO));)
        ippDeleteAttribute(all, attribute);
    return name;
}

static void set_texts(ipp_t *all, ipp_tag_t tag, const char *name, size_t count, const char *const *texts)
{
    ippAddStrings(all, IPP_TAG_PRINTER, tag, drop(all, name), (int)count, NULL, texts);
}

static void set_text(ipp_t *all, ipp_tag_t tag, const char *name, const char *text)
{
    set_texts(all, tag, name, 1, &text);
}

static void set_number(ipp_t *all, ipp_tag_t tag, const char *name, int number)
{
    ippAddInteger(all, IPP_TAG_PRINTER, tag, drop(all, name), number);
}

static void set_state(ipp_t *all, struct station *station)
{
    const struct station_status status = spool_status(station);
    size_t count = 0;
    while (status.reasons[count])
        count++;
    set_number(all, IPP_TAG_ENUM, "printer-state",
               status.stopped ? IPP_PSTATE_STOPPED
               : status.busy  ? IPP_PSTATE_PROCESSING
                              : IPP_PSTATE_IDLE);
    set_texts(all, IPP_TAG_KEYWORD, "printer-state-reasons", count ? count : 1,
              count ? status.reasons : (const char *[]){"none"});
    set_text(all, IPP_TAG_TEXT, "printer-state-message", status.message);
    set_number(all, IPP_TAG_INTEGER, "queued-job-count", (int)status.jobs);

    /* A label printer says only whether its roll is empty. -2 is IPP's "unknown". */
    char supply[128];
    const int length = snprintf(supply, sizeof supply,
                                "index=1;class=supplyThatIsConsumed;type=other;unit=percent;maxcapacity=100;level=%d;",
                                status.condition.troubles & TROUBLE_NO_LABELS ? 0 : -2);
    ippAddOctetString(all, IPP_TAG_PRINTER, drop(all, "printer-supply"), supply, length);
    set_text(all, IPP_TAG_TEXT, "printer-supply-description", "Labels");
}

static void set_times(ipp_t *all)
{
    const time_t now = time(NULL);
    ippAddDate(all, IPP_TAG_PRINTER, drop(all, "printer-current-time"), ippTimeToDate(now));
    set_number(all, IPP_TAG_INTEGER, "printer-up-time", (int)now);
    set_number(
        all, IPP_TAG_INTEGER, "printer-config-change-time",
        (int)ippDateToTime(ippGetDate(ippFindAttribute(all, "printer-config-change-date-time", IPP_TAG_DATE), 0)));
    set_number(
        all, IPP_TAG_INTEGER, "printer-state-change-time",
        (int)ippDateToTime(ippGetDate(ippFindAttribute(all, "printer-state-change-date-time", IPP_TAG_DATE), 0)));
}

static struct uri web_address(const struct exchange *exchange, const char *path)
{
    struct uri uri;
    (void)snprintf(uri.text, sizeof uri.text, "%s://%s%.150s", exchange->secure ? "https" : "http",
                   exchange_authority(exchange).text, path);
    return uri;
}

static void set_addresses(ipp_t *all, const struct exchange *exchange, const struct station *station)
{
    static const char *const icons[] = {"icon-sm.png", "icon-md.png", "icon-lg.png"};
    const struct uri plain = application_uri(exchange, "ipp", station),
                     secure = application_uri(exchange, "ipps", station);
    set_texts(all, IPP_TAG_URI, "printer-uri-supported", 2, (const char *[]){plain.text, secure.text});
    set_texts(all, IPP_TAG_KEYWORD, "uri-security-supported", 2, (const char *[]){"none", "tls"});
    set_texts(all, IPP_TAG_KEYWORD, "uri-authentication-supported", 2, (const char *[]){"none", "none"});
    set_text(all, IPP_TAG_URI, "printer-more-info", web_address(exchange, "/").text);
    set_text(all, IPP_TAG_URI, "printer-supply-info-uri", web_address(exchange, "/").text);
    struct uri pictures[COUNT(icons)];
    for (size_t i = 0; i < COUNT(icons); i++)
        pictures[i] = web_address(exchange, application_page(exchange->server, station, icons[i]).text);
    set_texts(all, IPP_TAG_URI, "printer-icons", COUNT(icons),
              (const char *[]){pictures[0].text, pictures[1].text, pictures[2].text});
}

static void set_abilities(ipp_t *all, const int *operations, size_t count)
{
    /* The server has no subscriptions, no translations and no certificate from Mopria, and holds a job until told. */
    static const char *const untrue[] = {"notify-",
                                         "ippget-",
                                         "printer-strings-",
                                         "printer-xri-",
                                         "mopria-",
                                         "job-hold-until-time",
                                         "printer-impressions-completed",
                                         "printer-speed-default"};
    for (ipp_attribute_t *attribute = ippFirstAttribute(all); attribute;) {
        bool keep = true;
        for (size_t i = 0; i < COUNT(untrue) && ippGetName(attribute); i++)
            keep = keep && !text_starts(ippGetName(attribute), untrue[i]);
        if (!keep)
            ippDeleteAttribute(all, attribute);
        attribute = keep ? ippNextAttribute(all) : ippFirstAttribute(all);
    }
    ippAddIntegers(all, IPP_TAG_PRINTER, IPP_TAG_ENUM, drop(all, "operations-supported"), (int)count, operations);
    ippAddRange(all, IPP_TAG_PRINTER, drop(all, "copies-supported"), 1, LIMIT_COPIES);
    ippAddRange(all, IPP_TAG_PRINTER, drop(all, "job-k-octets-supported"), 0, MOST_IPP_BODY_MIB * 1024);
    set_texts(all, IPP_TAG_KEYWORD, "job-hold-until-supported", 2, (const char *[]){"indefinite", "no-hold"});
    ippAddOutOfBand(all, IPP_TAG_PRINTER, IPP_TAG_NOVALUE, drop(all, "orientation-requested-default"));
    /* A desktop's CUPS leaves a PDF's pages to us, but passes the options for them on only to a printer with this. */
    ippAddStringf(all, IPP_TAG_PRINTER, IPP_TAG_TEXT, "cups-version", NULL, "%d.%d", CUPS_VERSION_MAJOR,
                  CUPS_VERSION_MINOR);
    /* IPP Everywhere requires these, and PAPPL leaves them out. No attribute can be overridden for some pages. */
    ippAddBoolean(all, IPP_TAG_PRINTER, drop(all, "preferred-attributes-supported"), false);
    set_texts(all, IPP_TAG_KEYWORD, "overrides-supported", 2, (const char *[]){"document-number", "pages"});
    set_text(all, IPP_TAG_KEYWORD, "print-rendering-intent-default", "auto");
    set_text(all, IPP_TAG_KEYWORD, "print-rendering-intent-supported", "auto");
    set_text(all, IPP_TAG_KEYWORD, "pwg-raster-document-sheet-back", "normal");
    set_number(all, IPP_TAG_INTEGER, "multiple-operation-time-out", DOCUMENT_SECONDS);
    set_text(all, IPP_TAG_KEYWORD, "multiple-document-handling-default", "separate-documents-uncollated-copies");
}

void ipp_add_printer(struct message *message, struct station *station, const int *operations, size_t count)
{
    ipp_t *all = application_describe(message->exchange->server, station);
    if (!all) {
        (void)message_refuse(message, IPP_STATUS_ERROR_INTERNAL, "the printer cannot be described just now");
        return;
    }
    set_abilities(all, operations, count);
    set_state(all, station);
    set_times(all);
    set_addresses(all, message->exchange, station);
    message_add_requested(message, all, IPP_TAG_PRINTER);
    ippDelete(all);
}
