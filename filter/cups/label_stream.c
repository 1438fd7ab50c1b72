#include "cups/label_stream.h"

#include "base/cancel.h"
#include "base/job_limits.h"
#include "cups/ready_made.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

static ssize_t read_input(struct label_stream *stream, uint8_t *bytes, size_t length)
{
    while (!cancel_requested()) {
        /* A signal between the test above and a plain read() would go unseen. */
        if (poll(&(struct pollfd){.fd = stream->fd, .events = POLLIN}, 1, 200) <= 0)
            continue;
        const ssize_t got = read(stream->fd, bytes, length);
        if (got == 0)
            stream->missing = length;
        if (got >= 0)
            return got;
        if (errno != EINTR && errno != EAGAIN) {
            stream->error = errno;
            break;
        }
    }
    return -1;
}

static ssize_t feed_libcups(void *context, unsigned char *bytes, size_t length)
{
    struct label_stream *stream = context;
    if (!stream->signature_unread)
        return read_input(stream, bytes, length);
    *bytes = stream->signature[sizeof stream->signature - stream->signature_unread--];
    return 1;
}

static bool fail_reading(const struct label_stream *stream, struct fault *fault)
{
    if (!cancel_check(fault))
        return false;
    if (stream->error)
        return FAIL(fault, "cannot read the raster: %s", strerror(stream->error));
    return FAIL(fault, "the raster is %s; print the job again", stream->missing ? "cut short" : "corrupt");
}

static bool is_raster_signature(const uint8_t *signature)
{
    static const char *const signatures[] = {"RaS2", "2SaR", "RaS3", "3SaR"};
    for (size_t i = 0; i < COUNT(signatures); i++)
        if (memcmp(signature, signatures[i], 4) == 0)
            return true;
    return false;
}

bool label_stream_open(struct label_stream *stream, int fd, struct fault *fault)
{
    *stream = (struct label_stream){.fd = fd, .kind = STREAM_EMPTY};
    for (size_t length = 0; length < sizeof stream->signature;) {
        const ssize_t got = read_input(stream, stream->signature + length, sizeof stream->signature - length);
        if (got <= 0)
            return (got == 0 && length == 0) || fail_reading(stream, fault);
        length += (size_t)got;
    }
    if (memcmp(stream->signature, READY_MADE_SIGNATURE, sizeof stream->signature) == 0) {
        stream->kind = STREAM_READY_MADE;
        return true;
    }
    if (!is_raster_signature(stream->signature))
        return FAIL(fault, "the input is not CUPS raster of version 2 or 3; pass it through jobtodotpitch");
    stream->kind = STREAM_RASTER;
    stream->signature_unread = sizeof stream->signature;
    stream->raster = cupsRasterOpenIO(feed_libcups, stream, CUPS_RASTER_READ);
    return stream->raster || FAIL_MEMORY(fault);
}

void label_stream_close(struct label_stream *stream)
{
    cupsRasterClose(stream->raster);
    buffer_free(&stream->pixels);
}

static bool read_format(const cups_page_header2_t *header, enum raster_format *format, struct fault *fault)
{
    const bool rgb = header->cupsColorSpace == CUPS_CSPACE_SRGB || header->cupsColorSpace == CUPS_CSPACE_RGB;
    if (header->cupsColorSpace == CUPS_CSPACE_K && header->cupsBitsPerColor == 1 && header->cupsBitsPerPixel == 1)
        *format = RASTER_BLACK;
    else if (rgb && header->cupsBitsPerColor == 8 && header->cupsBitsPerPixel == 24 &&
             header->cupsColorOrder == CUPS_ORDER_CHUNKED)
        *format = RASTER_RGB;
    else
        return FAIL(fault, "the raster has colour space %u at %u bits a dot; it must be 1-bit K or 24-bit sRGB",
                    (unsigned)header->cupsColorSpace, header->cupsBitsPerPixel);
    return true;
}

bool label_stream_header(struct label_stream *stream, struct stream_label *label, struct fault *fault)
{
    cups_page_header2_t header;
    *label = (struct stream_label){0};
    /* libcups does not tell the end of a job from a header that breaks off, but what it asked for in vain does. */
    if (!cupsRasterReadHeader2(stream->raster, &header))
        return stream->missing == sizeof header || fail_reading(stream, fault);
    label->raster = (struct raster){.width = header.cupsWidth, .height = header.cupsHeight};
    if (!read_format(&header, &label->raster.format, fault))
        return false;
    if (!header.cupsWidth || !header.cupsHeight || header.cupsBytesPerLine != raster_row_size(&label->raster))
        return fail_reading(stream, fault);
    if ((uint64_t)header.cupsWidth * header.cupsHeight > LIMIT_LABEL_DOTS)
        return FAIL(fault, "%u x %u dots is over the limit of %d for a label; choose a smaller media size",
                    header.cupsWidth, header.cupsHeight, LIMIT_LABEL_DOTS);
    if (header.NumCopies > LIMIT_COPIES)
        return FAIL(fault, "%u copies is over the limit of %d; print them in parts", header.NumCopies, LIMIT_COPIES);
    label->resolution = (struct pitch){header.HWResolution[0], header.HWResolution[1]};
    label->copies = header.NumCopies ? header.NumCopies : 1;
    return true;
}

bool label_stream_pixels(struct label_stream *stream, struct stream_label *label, struct fault *fault)
{
    struct raster *raster = &label->raster;
    const size_t row_size = raster_row_size(raster), size = row_size * raster->height;
    uint8_t *bytes = buffer_reuse(&stream->pixels, size);
    if (!bytes)
        return FAIL_MEMORY(fault);
    if (cupsRasterReadPixels(stream->raster, bytes, (unsigned)size) != size)
        return fail_reading(stream, fault);
    if (raster->format == RASTER_BLACK && raster->width % 8)
        for (size_t end = row_size; end <= size; end += row_size)
            bytes[end - 1] &= (uint8_t)(0xFF00 >> raster->width % 8);
    raster->bytes = bytes;
    return true;
}
