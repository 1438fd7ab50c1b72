#include "base/png_write.h"

#include <png.h>

static void add_bytes(png_structp png, png_bytep bytes, size_t length)
{
    buffer_add(png_get_io_ptr(png), bytes, length);
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

static void on_error(png_structp png, png_const_charp message)
{
    fault_describe(png_get_error_ptr(png), "cannot make a PNG file: %s", message);
    png_longjmp(png, 1);
}

static png_uint_32 per_metre(double per_inch)
{
    return (png_uint_32)dots_round(per_inch * 1000 / MM_PER_INCH);
}

static bool write_image(png_structp png, png_infop info, const struct raster *raster, const struct pitch *pitch)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    const bool rgb = raster->format == RASTER_RGB;
    png_set_IHDR(png, info, (png_uint_32)raster->width, (png_uint_32)raster->height, rgb ? 8 : 1,
                 rgb ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_set_pHYs(png, info, per_metre(pitch->x), per_metre(pitch->y), PNG_RESOLUTION_METER);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, rgb ? PNG_FILTER_UP : PNG_FILTER_NONE);
    png_write_info(png, info);
    if (!rgb)
        png_set_invert_mono(png);
    for (size_t y = 0; y < raster->height; y++)
        png_write_row(png, raster_row(raster, y));
    png_write_end(png, NULL);
    return true;
}

bool png_from_raster(const struct raster *raster, struct pitch pitch, struct buffer *file, struct fault *fault)
{
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, fault, on_error, NULL);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    if (info)
        png_set_write_fn(png, file, add_bytes, flush_nothing);
    const bool ok = info ? write_image(png, info, raster, &pitch) : FAIL_MEMORY(fault);
    png_destroy_write_struct(&png, &info);
    return ok && (!file->failed || FAIL_MEMORY(fault));
}
