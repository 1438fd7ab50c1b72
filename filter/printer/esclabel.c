/*
 * Epson's ESC/Label for ColorWorks, after pages of Epson's ESC/Label reference. It extends ZPL II: a label is a PNG
 * file that the printer stores and recalls.
 */
#include "printer/zpl.h"

#include "base/png_write.h"

#define STORED_NAME "R:DOTPITCH.PNG"

static void put_format_settings(struct buffer *out, const struct printer_setup *setup, const struct raster *label)
{
    static const char sensors[] = {[TRACKING_CONTINUOUS] = 'N', [TRACKING_GAP] = 'W', [TRACKING_MARK] = 'M'};
    const int dpi = dots_round(setup->media.pitch.x);
    buffer_printf(out, "^XA^S(CLR,R,%d^S(CLR,P,%d", dpi, dpi);
    if (setup->stock) {
        const bool paper = setup->stock == STOCK_CONTINUOUS_PAPER;
        buffer_printf(out, "^S(CLM,F,%s", setup->stock == STOCK_DIE_CUT ? "DL" : paper ? "CP" : "CL");
    }
    if (setup->tracking)
        buffer_printf(out, "^S(CLM,D,%c", sensors[setup->tracking]);
    buffer_printf(out, "^S(CLS,P,%zu^S(CLS,L,%zu^XZ\n", label->width, label->height);
}

static bool image(struct printer *printer, const struct raster *label, unsigned copies, struct fault *fault)
{
    (void)copies;
    struct buffer *out = &printer->out, *png = &printer->scratch;
    png->length = 0;
    if (!png_from_raster(label, printer->setup.media.pitch, png, fault))
        return false;
    if (label_size_changes(printer, label))
        put_format_settings(out, &printer->setup, label);
    buffer_printf(out, "~DY" STORED_NAME ",B,P,%zu,0,", png->length);
    buffer_add(out, png->bytes, png->length);
    buffer_printf(out, "\n^XA^FO0,0^IM" STORED_NAME "^FS");
    return true;
}

/* The file goes at once: if the next one failed to arrive, this one must not be printed in its place. */
static bool print(struct printer *printer, struct batch batch, struct fault *fault)
{
    const bool ok = zpl_print(printer, batch, fault);
    buffer_printf(&printer->out, "^XA^ID" STORED_NAME "^FS^XZ\n");
    return ok;
}

const struct language language_esclabel = {
    .name = "esclabel",
    .format = RASTER_RGB,
    .most_copies = ZPL_MOST_COPIES,
    .image = image,
    .print = print,
};
