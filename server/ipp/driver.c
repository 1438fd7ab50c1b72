#include "ipp/driver.h"

#include "base/geometry.h"
#include "base/length.h"
#include "cups/options.h"

#include <math.h>

#define SOURCE "main-roll"

/* A margin of 0 would make a desktop's pdftopdf put a label's page on Letter. */
enum { TOKEN_MARGIN = 1, LABELS_A_MINUTE = 60 };

/*
 * A desktop's CUPS sends a PDF untouched to a printer that takes vnd.cups-pdf. For any other, it runs pdftopdf, which
 * shrinks a carrier's sheet to the label and turns a wide page the other way from us.
 */
const char *const driver_formats[] = {"application/octet-stream",
                                      "application/pdf",
                                      "application/postscript",
                                      "application/vnd.cups-pdf",
                                      "image/jpeg",
                                      "image/png",
                                      "image/pwg-raster",
                                      "image/urf",
                                      "text/plain",
                                      NULL};

static bool is_among(const char *const *formats, const char *format)
{
    for (; *formats; formats++)
        if (strncasecmp(format, *formats, strlen(*formats)) == 0 && strchr("; ", format[strlen(*formats)]))
            return true;
    return false;
}

/* The first filter tells formats by their content. It reads more than would fit into an announcement. */
bool driver_takes(const char *format)
{
    static const char *const others[] = {"application/json",
                                         "application/vnd.cups-raster",
                                         "application/vnd.cups-raw",
                                         "application/vnd.oasis.opendocument.spreadsheet",
                                         "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
                                         "application/vnd.zebra-zpl",
                                         "image/bmp",
                                         "image/gif",
                                         "image/tiff",
                                         "text/csv",
                                         "text/tab-separated-values",
                                         NULL};
    return is_among(driver_formats, format) || is_among(others, format);
}

/* PAPPL insists on these, but no job reaches it. */
static bool no_job(pappl_job_t *job, pappl_pr_options_t *options, pappl_device_t *device)
{
    (void)job, (void)options, (void)device;
    return false;
}

static bool no_page(pappl_job_t *job, pappl_pr_options_t *options, pappl_device_t *device, unsigned page)
{
    (void)page;
    return no_job(job, options, device);
}

static bool no_line(pappl_job_t *job, pappl_pr_options_t *options, pappl_device_t *device, unsigned y,
                    const unsigned char *line)
{
    (void)line;
    return no_page(job, options, device, y);
}

static void add_media(pappl_pr_driver_data_t *data, const char *name)
{
    for (int i = 0; i < data->num_media; i++)
        if (strcmp(data->media[i], name) == 0)
            return;
    if (*name && data->num_media < PAPPL_MAX_MEDIA)
        data->media[data->num_media++] = name;
}

static struct size usual_size(const struct description *model)
{
    return (struct size){(int)lround(model->media.width * 100 / POINTS_PER_MM),
                         (int)lround(model->media.height * 100 / POINTS_PER_MM)};
}

/* A size's name rounds it, and PAPPL takes the size from the name. */
static void set_media(pappl_pr_driver_data_t *data, struct size size)
{
    pappl_media_col_t media = {.bottom_margin = TOKEN_MARGIN,
                               .left_margin = TOKEN_MARGIN,
                               .right_margin = TOKEN_MARGIN,
                               .top_margin = TOKEN_MARGIN,
                               .source = SOURCE,
                               .type = "labels"};
    size_name(size, media.size_name);
    const pwg_media_t *pwg = pwgMediaForPWG(media.size_name);
    media.size_width = pwg ? pwg->width : size.width;
    media.size_length = pwg ? pwg->length : size.length;
    data->media_default = data->media_ready[0] = media;
}

static void describe_media(const struct description *model, struct size_limits *limits, pappl_pr_driver_data_t *data)
{
    for (size_t i = 0; i < model->stock_count; i++)
        add_media(data, model->stock[i].pwg);
    /* Without these, a desktop shrinks a carrier's sheet to the label before we can take the label out of it. */
    add_media(data, "iso_a4_210x297mm");
    add_media(data, "na_letter_8.5x11in");
    if (model->largest.width) {
        pwgFormatSizeName(limits->smallest, sizeof limits->smallest, "custom", "min", model->smallest.width,
                          model->smallest.length, NULL);
        pwgFormatSizeName(limits->largest, sizeof limits->largest, "custom", "max", model->largest.width,
                          model->largest.length, NULL);
        add_media(data, limits->smallest);
        add_media(data, limits->largest);
    }
    data->left_right = data->bottom_top = TOKEN_MARGIN;
    data->source[data->num_source++] = SOURCE;
    data->type[data->num_type++] = "labels";
    set_media(data, usual_size(model));
}

/* "203dpi" or "300x600dpi" */
static bool parse_resolution(const char *word, int *x, int *y)
{
    char *rest;
    *x = (int)strtol(word, &rest, 10);
    *y = *rest == 'x' ? (int)strtol(rest + 1, NULL, 10) : *x;
    return *x > 0 && *y > 0;
}

static void describe_resolutions(const struct description *model, pappl_pr_driver_data_t *data)
{
    const struct offered_option *option = description_option(model, "Resolution");
    for (size_t i = 0; option && i < option->choice_count && data->num_resolution < PAPPL_MAX_RESOLUTION; i++)
        data->num_resolution += parse_resolution(option->choices[i].word, &data->x_resolution[data->num_resolution],
                                                 &data->y_resolution[data->num_resolution]);
    if (!data->num_resolution || !option || !parse_resolution(option->preset, &data->x_default, &data->y_default)) {
        data->num_resolution = 1;
        data->x_default = data->x_resolution[0] = (int)model->media.pitch.x;
        data->y_default = data->y_resolution[0] = (int)model->media.pitch.y;
    }
}

static void describe_darkness_and_speed(const struct description *model, pappl_pr_driver_data_t *data)
{
    const struct offered_option *darkness = description_option(model, option_of(OPTION_DARKNESS)->name);
    /* With an odd number of levels, one is the middle. PAPPL's page would otherwise save the lightest unasked. */
    data->darkness_supported = darkness && darkness->choice_count > 2 ? ((int)darkness->choice_count - 1) | 1 : 0;
    const struct offered_option *rate = description_option(model, option_of(OPTION_PRINT_RATE)->name);
    for (size_t i = 0; rate && i < rate->choice_count; i++) {
        double inches;
        if (!number_scan(rate->choices[i].word, &inches) || inches <= 0 || inches > 100)
            continue;
        const int speed = (int)lround(inches * SPEED_PER_INCH);
        data->speed_supported[0] = data->speed_supported[0] ? int_min(data->speed_supported[0], speed) : speed;
        data->speed_supported[1] = int_max(data->speed_supported[1], speed);
    }
}

/* Each of our options that the model has is a vendor attribute, with NAME-supported and NAME-default. */
static void describe_options(const struct description *model, pappl_pr_driver_data_t *data, ipp_t *attributes)
{
    for (enum option_id id = 0; id < OPTION_COUNT && data->num_vendor < PAPPL_MAX_VENDOR; id++) {
        const struct offered_option *option = description_option(model, option_of(id)->name);
        if (!option || !option->choice_count)
            continue;
        char name[128];
        data->vendor[data->num_vendor++] = option->name;
        (void)snprintf(name, sizeof name, "%s-default", option->name);
        ippAddString(attributes, IPP_TAG_PRINTER, option->custom ? IPP_TAG_TEXT : IPP_TAG_KEYWORD, name, NULL,
                     option->preset);
        (void)snprintf(name, sizeof name, "%s-supported", option->name);
        ipp_attribute_t *supported = option->custom ? NULL
                                                    : ippAddStrings(attributes, IPP_TAG_PRINTER, IPP_TAG_KEYWORD, name,
                                                                    (int)option->choice_count, NULL, NULL);
        for (size_t i = 0; supported && i < option->choice_count; i++)
            ippSetString(attributes, &supported, (int)i, option->choices[i].word);
    }
}

void driver_describe(const struct description *model, struct size_limits *limits, pappl_pr_driver_data_t *data,
                     ipp_t *attributes)
{
    const bool color = model->media.color;
    data->rstartjob_cb = data->rendjob_cb = no_job;
    data->rstartpage_cb = data->rendpage_cb = no_page;
    data->rwriteline_cb = no_line;
    data->format = "application/pdf";
    (void)snprintf(data->make_and_model, sizeof data->make_and_model, "%s",
                   *model->name ? model->name : "Label printer");
    data->kind = PAPPL_KIND_LABEL | PAPPL_KIND_ROLL;
    data->ppm = LABELS_A_MINUTE;
    data->ppm_color = color ? LABELS_A_MINUTE : 0;
    data->output_face_up = false; /* or a desktop would reverse the labels */
    data->color_supported = PAPPL_COLOR_MODE_AUTO | PAPPL_COLOR_MODE_MONOCHROME | (color ? PAPPL_COLOR_MODE_COLOR : 0);
    data->color_default = color ? PAPPL_COLOR_MODE_COLOR : PAPPL_COLOR_MODE_MONOCHROME;
    data->raster_types =
        PAPPL_PWG_RASTER_TYPE_BLACK_1 | PAPPL_PWG_RASTER_TYPE_SGRAY_8 | (color ? PAPPL_PWG_RASTER_TYPE_SRGB_8 : 0);
    data->identify_supported = data->identify_default = PAPPL_IDENTIFY_ACTIONS_DISPLAY;
    describe_media(model, limits, data);
    describe_resolutions(model, data);
    describe_darkness_and_speed(model, data);
    describe_options(model, data, attributes);
}

void driver_set_media(struct ticket *ticket, const struct description *model, struct size size)
{
    const struct offered_stock *stock = size.width > 0 && size.length > 0 ? description_stock_sized(model, size) : NULL;
    char custom[SIZE_NAME_SIZE];
    size_name(size, custom);
    if (size.width > 0 && size.length > 0)
        ticket_set(ticket, "media", stock ? stock->name : custom);
}

static const char *const scalings[] = {"auto", "auto-fit", "fill", "fit", "none"}; /* in the order of PAPPL's bits */

bool driver_set_defaults(pappl_printer_t *printer, const struct description *model, const struct ticket *defaults)
{
    pappl_pr_driver_data_t data;
    (void)papplPrinterGetDriverData(printer, &data);
    const char *media = ticket_get(defaults, "media"), *scaling = ticket_get(defaults, "print-scaling");
    const struct offered_stock *stock = media ? description_stock_named(model, media) : NULL;
    const pwg_media_t *pwg = media && !stock ? pwgMediaForPWG(media) : NULL;
    set_media(&data, stock ? stock->size : pwg ? (struct size){pwg->width, pwg->length} : usual_size(model));
    data.darkness_configured = ticket_number(defaults, "printer-darkness-configured", USUAL_DARKNESS);
    data.darkness_default = ticket_number(defaults, "print-darkness", 0);
    data.speed_default = ticket_number(defaults, "print-speed", 0);
    data.scaling_default = PAPPL_SCALING_AUTO;
    for (size_t i = 0; scaling && i < COUNT(scalings); i++)
        data.scaling_default = strcmp(scalings[i], scaling) == 0 ? 1U << i : data.scaling_default;
    const struct offered_option *resolutions = description_option(model, "Resolution");
    const char *resolution = ticket_get(defaults, "printer-resolution");
    int x, y;
    if (resolutions && parse_resolution(resolution ? resolution : resolutions->preset, &x, &y)) {
        data.x_default = x;
        data.y_default = y;
    }
    struct ticket vendor = {0};
    for (size_t i = 0; i < model->option_count; i++)
        ticket_set(&vendor, model->options[i].name, model->options[i].preset);
    ticket_add_all(&vendor, defaults);
    const bool ok = papplPrinterSetReadyMedia(printer, 1, data.media_ready) &&
                    papplPrinterSetDriverDefaults(printer, &data, vendor.count, vendor.options);
    ticket_free(&vendor);
    return ok;
}

static void keep_number(struct ticket *defaults, const char *name, int value, int usual)
{
    if (value != usual)
        ticket_set_number(defaults, name, value);
}

void driver_get_defaults(pappl_printer_t *printer, const struct description *model, struct ticket *defaults)
{
    pappl_pr_driver_data_t data;
    (void)papplPrinterGetDriverData(printer, &data);
    const struct size size = {data.media_default.size_width, data.media_default.size_length};
    if (!model->usual_stock || strcmp(data.media_default.size_name, model->usual_stock->pwg) != 0)
        driver_set_media(defaults, model, size);
    keep_number(defaults, "printer-darkness-configured", data.darkness_configured, USUAL_DARKNESS);
    keep_number(defaults, "print-darkness", data.darkness_default, 0);
    keep_number(defaults, "print-speed", data.speed_default, 0);
    for (size_t i = 1; i < COUNT(scalings); i++)
        if (data.scaling_default == 1U << i)
            ticket_set(defaults, "print-scaling", scalings[i]);
    const struct offered_option *resolutions = description_option(model, "Resolution");
    for (size_t i = 0; resolutions && i < resolutions->choice_count; i++) {
        const char *word = resolutions->choices[i].word;
        int x, y;
        if (parse_resolution(word, &x, &y) && x == data.x_default && y == data.y_default &&
            strcmp(word, resolutions->preset) != 0)
            ticket_set(defaults, "printer-resolution", word);
    }
    ipp_t *attributes = papplPrinterGetDriverAttributes(printer);
    for (int i = 0; i < data.num_vendor; i++) {
        char name[128];
        (void)snprintf(name, sizeof name, "%s-default", data.vendor[i]);
        const char *value = ippGetString(ippFindAttribute(attributes, name, IPP_TAG_ZERO), 0, NULL);
        const struct offered_option *option = description_option(model, data.vendor[i]);
        if (value && *value && option && strcmp(value, option->preset) != 0)
            ticket_set(defaults, option->name, value);
    }
    ippDelete(attributes);
}
