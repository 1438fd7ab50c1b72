#include "job/data/workbook.h"

#include "base/job_limits.h"
#include "base/utf8.h"
#include "job/data/sheet_choice.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Excel's own limits are about 250 formats of 255 characters, and 65,490 styles. */
enum { MOST_FORMATS = 4096, LONGEST_CODE = 1024, MOST_STYLES = 1 << 17, MOST_STRINGS = 1 << 24 };

struct format {
    uint32_t number, start;
};

/* ---- Strings ---- */

void string_item_open(struct string_item *item, const char *name)
{
    item->in_guide |= strcmp(name, "rPh") == 0;
    item->in_text = !item->in_guide && (strcmp(name, "t") == 0 || strcmp(name, "v") == 0);
}

void string_item_close(struct string_item *item, const char *name)
{
    item->in_guide &= strcmp(name, "rPh") != 0;
    item->in_text = false;
}

static bool read_escape(const char *text, size_t length, uint32_t *c)
{
    char digits[5] = "";
    if (length < 7 || memcmp(text, "_x", 2) != 0 || text[6] != '_')
        return false;
    memcpy(digits, text + 2, 4);
    *c = (uint32_t)strtoul(digits, NULL, 16);
    return strspn(digits, "0123456789abcdefABCDEF") == 4;
}

struct slice string_item_text(struct string_item *item)
{
    char *text = (char *)item->text.bytes;
    size_t kept = 0;
    bool after_return = false;
    for (size_t at = 0; at < item->text.length;) {
        uint32_t c;
        const bool escaped = read_escape(text + at, item->text.length - at, &c);
        c = escaped ? c : (uint8_t)text[at];
        at += escaped ? 7 : 1;
        if (escaped && c >= 0x80)
            kept += utf8_put(c, text + kept);
        else if (c != '\n' || !after_return)
            text[kept++] = (char)(c == '\r' ? '\n' : c);
        after_return = c == '\r';
    }
    item->text.length = kept;
    return (struct slice){kept ? text : "", kept};
}

struct reading {
    struct workbook *workbook;
    struct sheet_choice choice;
    char main[LONGEST_PART_NAME], id[LONGEST_PART_NAME], styles[LONGEST_PART_NAME], strings[LONGEST_PART_NAME];
    int folder; /* the length of the start of `main` that is its folder */
    bool in_formats, in_styles;
    struct string_item item;
};

static bool open_string(void *context, const char *name, const char **attributes, struct fault *fault)
{
    (void)attributes, (void)fault;
    string_item_open(&((struct reading *)context)->item, name);
    return true;
}

static bool add_to_string(void *context, struct slice text, struct fault *fault)
{
    struct string_item *item = &((struct reading *)context)->item;
    return !item->in_text || cell_text_add(&item->text, text, fault);
}

static bool close_string(void *context, const char *name, struct fault *fault)
{
    struct reading *reading = context;
    struct workbook *workbook = reading->workbook;
    string_item_close(&reading->item, name);
    if (strcmp(name, "si") != 0)
        return true;
    if (++workbook->string_count > MOST_STRINGS)
        return FAIL(fault, "the spreadsheet is over the limit of %d different texts; print it in parts", MOST_STRINGS);
    const struct slice text = string_item_text(&reading->item);
    const uint32_t place[] = {(uint32_t)scratch_size(&workbook->strings), (uint32_t)text.length};
    buffer_add(&workbook->strings.pending, text.text, text.length);
    buffer_add(&workbook->places.pending, place, sizeof place);
    reading->item.text.length = 0;
    return scratch_end_record(&workbook->strings, fault) && scratch_end_record(&workbook->places, fault);
}

bool workbook_string(struct workbook *workbook, size_t index, struct slice *string, struct fault *fault)
{
    uint32_t place[2];
    if (index >= workbook->string_count)
        return FAIL(fault, "the text of a cell is missing; open the spreadsheet and save it again");
    const uint8_t *bytes = scratch_fetch(&workbook->places, (off_t)(index * sizeof place), sizeof place, fault);
    if (!bytes)
        return false;
    memcpy(place, bytes, sizeof place);
    *string = (struct slice){place[1] ? (const char *)scratch_fetch(&workbook->strings, place[0], place[1], fault) : "",
                             place[1]};
    return string->text;
}

/* ---- Number formats ---- */

static bool open_style(void *context, const char *name, const char **attributes, struct fault *fault)
{
    struct reading *reading = context;
    struct workbook *workbook = reading->workbook;
    const uint32_t number = (uint32_t)xml_count(attributes, "numFmtId", 0, UINT32_MAX);
    reading->in_formats |= strcmp(name, "numFmts") == 0;
    reading->in_styles |= strcmp(name, "cellXfs") == 0;
    if (reading->in_styles && strcmp(name, "xf") == 0)
        buffer_add(&workbook->styles, &number, sizeof number);
    const char *code = xml_attribute(attributes, "formatCode");
    if (reading->in_formats && strcmp(name, "numFmt") == 0 && strlen(code) < LONGEST_CODE) {
        buffer_add(&workbook->formats, &(struct format){number, (uint32_t)workbook->codes.length},
                   sizeof(struct format));
        buffer_add(&workbook->codes, code, strlen(code) + 1);
    }
    if (workbook->styles.failed || workbook->formats.failed || workbook->codes.failed)
        return FAIL_MEMORY(fault);
    return (workbook->styles.length <= MOST_STYLES * sizeof number &&
            workbook->formats.length <= MOST_FORMATS * sizeof(struct format)) ||
           FAIL(fault,
                "the spreadsheet is over the limit of %d number formats or %d styles; copy its cells to a new one",
                MOST_FORMATS, MOST_STYLES);
}

static bool close_style(void *context, const char *name, struct fault *fault)
{
    struct reading *reading = context;
    (void)fault;
    reading->in_formats &= strcmp(name, "numFmts") != 0;
    reading->in_styles &= strcmp(name, "cellXfs") != 0;
    return true;
}

/* The short date is shown as the reader's country has it, which the file does not say. */
static const char *short_date(enum date_order order, bool with_time)
{
    static const char *const codes[][2] = {
        {"yyyy-mm-dd", "yyyy-mm-dd hh:mm"}, {"dd/mm/yyyy", "dd/mm/yyyy hh:mm"}, {"m/d/yyyy", "m/d/yyyy h:mm"}};
    return codes[order == DATES_DMY ? 1 : order == DATES_MDY ? 2 : 0][with_time];
}

/* Formats that depend on the country in other ways, such as a currency, get a code that is not understood. */
const char *workbook_format(const struct workbook *workbook, size_t style)
{
    static const char *const built_in[] = {[0] = "General",
                                           [1] = "0",
                                           [2] = "0.00",
                                           [3] = "#,##0",
                                           [4] = "#,##0.00",
                                           [5] = "$#,##0;($#,##0)",
                                           [6] = "$#,##0;($#,##0)",
                                           [7] = "$#,##0.00;($#,##0.00)",
                                           [8] = "$#,##0.00;($#,##0.00)",
                                           [9] = "0%",
                                           [10] = "0.00%",
                                           [11] = "0.00E+00",
                                           [15] = "d-mmm-yy",
                                           [16] = "d-mmm",
                                           [17] = "mmm-yy",
                                           [18] = "h:mm AM/PM",
                                           [19] = "h:mm:ss AM/PM",
                                           [20] = "h:mm",
                                           [21] = "h:mm:ss",
                                           [37] = "#,##0;(#,##0)",
                                           [38] = "#,##0;(#,##0)",
                                           [39] = "#,##0.00;(#,##0.00)",
                                           [40] = "#,##0.00;(#,##0.00)",
                                           [41] = "#,##0;(#,##0);-",
                                           [43] = "#,##0.00;(#,##0.00);-",
                                           [45] = "mm:ss",
                                           [46] = "[h]:mm:ss",
                                           [48] = "##0.0E+0",
                                           [49] = "@"};
    const uint32_t *styles = (const void *)workbook->styles.bytes;
    const uint32_t number = style < workbook->styles.length / sizeof *styles ? styles[style] : 0;
    const struct format *formats = (const void *)workbook->formats.bytes;
    for (size_t i = 0; i < workbook->formats.length / sizeof *formats; i++)
        if (formats[i].number == number)
            return (const char *)workbook->codes.bytes + formats[i].start;
    const bool asian_date =
        (number >= 27 && number <= 31) || (number >= 34 && number <= 36) || (number >= 50 && number <= 58);
    if (number == 14 || number == 22 || asian_date)
        return short_date(workbook->date_order, number == 22);
    return number < COUNT(built_in) && built_in[number] ? built_in[number] : "?/?";
}

/* ---- The parts of the file ---- */

static bool ends_with(const char *text, const char *ending)
{
    return strlen(text) >= strlen(ending) && strcmp(text + strlen(text) - strlen(ending), ending) == 0;
}

static bool open_relationship(void *context, const char *name, const char **attributes, struct fault *fault)
{
    struct reading *reading = context;
    const char *type = xml_attribute(attributes, "Type"), *target = xml_attribute(attributes, "Target");
    char path[LONGEST_PART_NAME];
    char *part = ends_with(type, "/officeDocument")                                          ? reading->main
                 : ends_with(type, "/styles")                                                ? reading->styles
                 : ends_with(type, "/sharedStrings")                                         ? reading->strings
                 : *reading->id && strcmp(xml_attribute(attributes, "Id"), reading->id) == 0 ? reading->workbook->sheet
                                                                                             : NULL;
    (void)name, (void)fault;
    if (part && (size_t)snprintf(path, sizeof path, "%.*s%s", *target == '/' ? 0 : reading->folder, reading->main,
                                 target + (*target == '/')) < sizeof path)
        memcpy(part, path, sizeof path);
    return true;
}

static bool open_main(void *context, const char *name, const char **attributes, struct fault *fault)
{
    struct reading *reading = context;
    const char *state = xml_attribute(attributes, "state"), *epoch = xml_attribute(attributes, "date1904");
    (void)fault;
    reading->workbook->from_1904 |= strcmp(epoch, "1") == 0 || strcmp(epoch, "true") == 0;
    if (strcmp(name, "sheet") == 0 && sheet_choice_offer(&reading->choice, xml_attribute(attributes, "name"),
                                                         *state && strcmp(state, "visible") != 0))
        (void)snprintf(reading->id, sizeof reading->id, "%s", xml_attribute(attributes, "id"));
    return true;
}

static bool read_parts(struct reading *reading, struct archive *archive, struct fault *fault)
{
    const struct xml_reader relationships = {open_relationship, NULL, NULL, reading};
    if (archive_has(archive, "_rels/.rels") && !archive_read_xml(archive, "_rels/.rels", &relationships, fault))
        return false;
    if (ends_with(reading->main, ".bin"))
        return FAIL(fault, "the data is a binary workbook (XLSB); save it as XLSX, ODS or CSV");
    if (!archive_read_xml(archive, reading->main, &(struct xml_reader){open_main, NULL, NULL, reading}, fault) ||
        !sheet_choice_check(&reading->choice, fault))
        return false;
    const char *slash = strrchr(reading->main, '/');
    char name[2 * LONGEST_PART_NAME + 16];
    reading->folder = slash ? (int)(slash + 1 - reading->main) : 0;
    (void)snprintf(name, sizeof name, "%.*s_rels/%s.rels", reading->folder, reading->main,
                   reading->main + reading->folder);
    return archive_read_xml(archive, name, &relationships, fault) &&
           (!archive_has(archive, reading->styles) ||
            archive_read_xml(archive, reading->styles, &(struct xml_reader){open_style, close_style, NULL, reading},
                             fault)) &&
           (!archive_has(archive, reading->strings) ||
            archive_read_xml(archive, reading->strings,
                             &(struct xml_reader){open_string, close_string, add_to_string, reading}, fault));
}

bool workbook_read(struct workbook *workbook, struct archive *archive, const struct merge_settings *settings,
                   struct fault *fault)
{
    /* Small programs that write XLSX may count on the usual names. */
    struct reading reading = {.workbook = workbook,
                              .choice = {.wanted = settings->sheet},
                              .main = "xl/workbook.xml",
                              .styles = "xl/styles.xml",
                              .strings = "xl/sharedStrings.xml"};
    workbook->date_order = settings->date_order;
    const bool good = read_parts(&reading, archive, fault);
    buffer_free(&reading.item.text);
    return good;
}

void workbook_free(struct workbook *workbook)
{
    buffer_free(&workbook->codes);
    buffer_free(&workbook->formats);
    buffer_free(&workbook->styles);
    scratch_free(&workbook->strings);
    scratch_free(&workbook->places);
}
