/*
 * One field is the primary key. It opens the path, and its qualifiers follow in a fixed order. Every other field is a
 * data attribute, and goes into the query.
 */
#include "gs1/digital_link.h"

#include "gs1/gs1.h"
#include "linear/alphabet.h"

#include <stdlib.h>
#include <string.h>

#define SCHEME "https://"
#define USUAL_HOST "id.gs1.org"
#define HOST_CHARACTERS DP_DIGITS DP_CAPITALS "abcdefghijklmnopqrstuvwxyz-."
#define UNRESERVED HOST_CHARACTERS "_~" /* RFC 3986, 2.3 */

enum { MOST_FIELDS = 64, LONGEST_PATH = 4 };

/* A primary key and its qualifiers, from GS1's Barcode Syntax Dictionary. Some keys have two such paths. */
typedef char path[LONGEST_PATH][DP_GS1_LONGEST_AI + 1];
static const path paths[] = {{"00"},           {"01", "22", "10", "21"},
                             {"01", "235"},    {"253"},
                             {"255"},          {"401"},
                             {"402"},          {"414", "254"},
                             {"414", "7040"},  {"415", "8020"},
                             {"417", "7040"},  {"8003"},
                             {"8004", "7040"}, {"8006", "22", "10", "21"},
                             {"8010", "8011"}, {"8013"},
                             {"8017", "8019"}, {"8018", "8019"}};

/* The dictionary lets every other AI be a data attribute. */
static const char *const no_attributes[] = {"03",   "21",   "22",   "235",  "254",  "7040", "7041", "8011",
                                            "8014", "8019", "8020", "8040", "8041", "8042", "8043", "8200"};

struct fields {
    struct dp_gs1_field items[MOST_FIELDS];
    size_t count;
};

/* ---- The host ---- */

/* A name without a dot is most often the "https" of a URL that a directive's colon has cut short. */
static bool is_host(const char *text)
{
    const size_t name = strspn(text, HOST_CHARACTERS);
    if (!memchr(text, '.', name) || text[0] == '.' || text[0] == '-' || text[name - 1] == '.' || strstr(text, ".."))
        return false;
    const char *rest = text + name;
    if (rest[0] == ':' && dp_is_digit((unsigned char)rest[1]))
        rest += 1 + strspn(rest + 1, DP_DIGITS);
    for (size_t length; rest[0] == '/' && (length = strspn(rest + 1, UNRESERVED)) > 0;)
        rest += 1 + length;
    return !*rest;
}

bool dp_link_set_host(struct dotpitch_link_options *options, const char *text)
{
    if (strncmp(text, SCHEME, strlen(SCHEME)) == 0)
        text += strlen(SCHEME);
    size_t length = strlen(text);
    if (length > 0 && text[length - 1] == '/')
        length--;
    if (length >= sizeof options->host)
        return false;
    memcpy(options->host, text, length);
    options->host[length] = '\0';
    return is_host(options->host);
}

/* ---- Sorting the fields ---- */

static const struct dp_gs1_field *find_field(const struct fields *fields, const char *ai)
{
    for (size_t i = 0; i < fields->count; i++)
        if (strcmp(fields->items[i].ai, ai) == 0)
            return &fields->items[i];
    return NULL;
}

static enum dotpitch_status read_fields(struct dp_gs1_text rest, struct fields *fields, struct dotpitch_error *error)
{
    for (fields->count = 0; rest.length; fields->count++) {
        if (fields->count == MOST_FIELDS)
            return DP_FAIL(error, DOTPITCH_ERROR_TOO_LONG, "a Digital Link takes at most %d fields", MOST_FIELDS);
        struct dp_gs1_field *field = &fields->items[fields->count];
        const enum dotpitch_status status = dp_gs1_read_field(&rest, field, error);
        if (status != DOTPITCH_OK)
            return status;
        if (find_field(fields, field->ai))
            return DP_FAIL(error, DOTPITCH_ERROR_DATA, "(%s) is given twice, and a Digital Link holds it once",
                           field->ai);
    }
    return DOTPITCH_OK;
}

static bool is_in_path(const path *way, const char *ai)
{
    for (size_t i = 0; i < LONGEST_PATH; i++)
        if (strcmp((*way)[i], ai) == 0)
            return true;
    return false;
}

/* The first AI that has a place neither in this path nor in the query; NULL if there is none. */
static const char *first_misfit(const struct fields *fields, const path *way)
{
    for (size_t i = 0; i < DP_COUNT(no_attributes); i++)
        if (find_field(fields, no_attributes[i]) && !is_in_path(way, no_attributes[i]))
            return no_attributes[i];
    return NULL;
}

/* Takes the first key in the data that leaves every field a place. */
static enum dotpitch_status choose_path(const struct fields *fields, const path **chosen, struct dotpitch_error *error)
{
    const path *first = NULL;
    for (size_t field = 0; field < fields->count; field++)
        for (const path *way = paths; way < paths + DP_COUNT(paths); way++) {
            if (strcmp((*way)[0], fields->items[field].ai) != 0)
                continue;
            *chosen = way;
            if (!first_misfit(fields, way))
                return DOTPITCH_OK;
            first = first ? first : way;
        }
    if (!first)
        return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                       "a Digital Link needs a primary key, such as the GTIN (01), the SSCC (00) or the GLN (414)");
    return DP_FAIL(error, DOTPITCH_ERROR_DATA,
                   "(%s) has no place in this Digital Link, whose key is (%s); leave it out, or use gs1 in place of "
                   "digital-link",
                   first_misfit(fields, first), (*first)[0]);
}

/* ---- Writing ---- */

static void add_text(struct dp_prepared *uri, const char *text)
{
    while (*text)
        uri->tokens[uri->count++] = (unsigned char)*text++;
}

static void add_field(struct dp_prepared *uri, const char *before, const struct dp_gs1_field *field,
                      const char *between)
{
    static const char hex[] = DP_DIGITS "ABCDEF";
    add_text(uri, before);
    add_text(uri, field->ai);
    add_text(uri, between);
    for (size_t i = 0; i < field->value.length; i++) {
        const unsigned char c = (unsigned char)field->value.characters[i];
        if (dp_place_in(UNRESERVED, c) >= 0)
            uri->tokens[uri->count++] = c;
        else
            add_text(uri, (const char[]){'%', hex[c >> 4], hex[c & 15], '\0'});
    }
}

static enum dotpitch_status write_uri(const struct fields *fields, const path *way, const char *host,
                                      struct dp_prepared *uri, struct dotpitch_error *error)
{
    add_text(uri, SCHEME);
    add_text(uri, host);
    for (size_t i = 0; i < LONGEST_PATH; i++) {
        const struct dp_gs1_field *field = find_field(fields, (*way)[i]);
        if (field && field->value.length <= 2 && memcmp(field->value.characters, "..", field->value.length) == 0)
            return DP_FAIL(
                error, DOTPITCH_ERROR_DATA,
                "(%s) is only dots, which a browser drops from a URI's path; use gs1 in place of digital-link",
                field->ai);
        if (field)
            add_field(uri, "/", field, "/");
    }
    const char *separator = "?";
    for (size_t i = 0; i < fields->count; i++)
        if (!is_in_path(way, fields->items[i].ai)) {
            add_field(uri, separator, &fields->items[i], "=");
            separator = "&";
        }
    return DOTPITCH_OK;
}

enum dotpitch_status dp_link_parse(const struct dotpitch_message *message, const struct dotpitch_link_options *options,
                                   struct dp_prepared *prepared, struct dotpitch_error *error)
{
    const char *host = options->host[0] ? options->host : USUAL_HOST;
    if (!memchr(options->host, '\0', sizeof options->host) || !is_host(host))
        return DP_FAIL(error, DOTPITCH_ERROR_OPTION, "'%.40s' is no host; " DP_LINK_HOST_ADVICE, host);

    struct fields fields;
    const path *way = NULL;
    enum dotpitch_status status = dp_gs1_parse(message->bytes, message->length, options->unchecked, &prepared->tokens,
                                               &prepared->count, &prepared->text, error);
    if (status == DOTPITCH_OK)
        status = read_fields((struct dp_gs1_text){(const char *)message->bytes, message->length}, &fields, error);
    if (status == DOTPITCH_OK)
        status = choose_path(&fields, &way, error);
    if (status != DOTPITCH_OK)
        return status;

    /* Two separators take the place of an AI's brackets, and an escape makes three characters of one. */
    free(prepared->tokens);
    prepared->tokens = malloc((strlen(SCHEME) + strlen(host) + 3 * message->length) * sizeof *prepared->tokens);
    prepared->count = 0;
    if (!prepared->tokens)
        return DP_NO_MEMORY(error);
    return write_uri(&fields, way, host, prepared, error);
}
