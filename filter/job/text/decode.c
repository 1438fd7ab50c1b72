#include "job/text/decode.h"

#include "base/cancel.h"
#include "base/io.h"
#include "base/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

enum { PIECE_BYTES = 32 * 1024, MOST_GROWTH = 4 };

#define GUESSED_CHARSET "Windows-1252"
#define NOT_TEXT "the job is not text, PDF, PostScript, PNG, JPEG or raster"

enum evidence { MARKED, STATED, FOUND, GUESSED };

struct decoder {
    int fd;
    off_t size, start, at; /* the text starts after its byte-order mark */
    const char *charset;
    enum evidence evidence;
    iconv_t converter;
    bool after_return;
    size_t line;
    char raw[PIECE_BYTES];
};

bool decoder_at_end(const struct decoder *decoder)
{
    return decoder->at == decoder->size;
}

static bool read_raw(struct decoder *decoder, off_t at, size_t *length, struct fault *fault)
{
    if (!cancel_check(fault))
        return false;
    *length = decoder->size - at < PIECE_BYTES ? (size_t)(decoder->size - at) : PIECE_BYTES;
    return io_read_at(decoder->fd, decoder->raw, *length, at, fault);
}

static bool find_mark(struct decoder *decoder, size_t length)
{
    /* UTF-32LE stands before UTF-16LE, whose mark starts it. */
    static const struct {
        const char *charset, *bytes;
        size_t length;
    } marks[] = {{"UTF-8", "\xEF\xBB\xBF", 3},
                 {"UTF-32LE", "\xFF\xFE\0\0", 4},
                 {"UTF-32BE", "\0\0\xFE\xFF", 4},
                 {"UTF-16LE", "\xFF\xFE", 2},
                 {"UTF-16BE", "\xFE\xFF", 2}};
    for (size_t i = 0; i < COUNT(marks); i++)
        if (length >= marks[i].length && memcmp(decoder->raw, marks[i].bytes, marks[i].length) == 0) {
            decoder->charset = marks[i].charset;
            decoder->start = (off_t)marks[i].length;
            return true;
        }
    return false;
}

/*
 * Without a mark, UTF-16 shows by its ASCII characters, whose zero bytes all lie on one side. Some Chinese characters
 * look like ASCII in the other byte order, but none looks like a line end.
 */
static const char *unmarked_utf16(const char *raw, size_t length)
{
    size_t ascii[2] = {0, 0};
    bool line_end[2] = {false, false};
    for (size_t i = 0; i < length - length % 2; i++)
        if (raw[i ^ 1] == 0) {
            ascii[i % 2] += raw[i] >= '\t' && raw[i] <= '~';
            line_end[i % 2] |= raw[i] == '\n' || raw[i] == '\r';
        }
    for (size_t side = 0; side < 2; side++)
        if (ascii[side] >= 2 && ascii[side] >= length / 32 && !line_end[!side] &&
            (line_end[side] || ascii[side] > 4 * ascii[!side]))
            return side ? "UTF-16BE" : "UTF-16LE";
    return NULL;
}

/*
 * Text in a legacy character set is hardly ever valid UTF-8. A file that mostly is, is damaged UTF-8: taking it
 * for Windows-1252 would garble the rest.
 */
static bool looks_like_utf8(struct decoder *decoder, bool *utf8, struct fault *fault)
{
    size_t valid = 0, invalid = 0;
    for (off_t offset = 0; offset < decoder->size;) {
        size_t length, at = 0;
        if (!read_raw(decoder, offset, &length, fault))
            return false;
        for (const size_t end = length < PIECE_BYTES ? length : length - UTF8_LONGEST; at < end;)
            if ((unsigned char)decoder->raw[at] < 0x80)
                at++;
            else if (utf8_next(decoder->raw, length, &at) == UTF8_INVALID)
                invalid++;
            else
                valid++;
        offset += (off_t)at;
    }
    *utf8 = valid >= invalid;
    return true;
}

static bool find_charset(struct decoder *decoder, const char *stated, struct fault *fault)
{
    size_t length;
    if (!read_raw(decoder, 0, &length, fault))
        return false;
    decoder->evidence = MARKED;
    if (find_mark(decoder, length))
        return true;
    /* No other character set has zero bytes, and "UTF-16" does not say which byte comes first. */
    decoder->evidence = FOUND;
    decoder->charset = unmarked_utf16(decoder->raw, length);
    if (decoder->charset)
        return true;
    if (*stated) {
        decoder->evidence = STATED;
        decoder->charset = stated;
        return true;
    }
    bool utf8;
    if (!looks_like_utf8(decoder, &utf8, fault))
        return false;
    decoder->evidence = utf8 ? FOUND : GUESSED;
    decoder->charset = utf8 ? "UTF-8" : GUESSED_CHARSET;
    return true;
}

/* Besides white space: the separators of ISO/IEC 15434 and GS1, which belong in barcodes, and DOS's end of file. */
static bool is_text_control(unsigned char c)
{
    return (c >= '\t' && c <= '\r') || c == 0x04 || c == 0x1A || (c >= 0x1C && c <= 0x1F);
}

/* Turns every kind of line end from `from` on into '\n', and refuses what no text holds. */
static bool tidy_piece(struct decoder *decoder, struct buffer *text, size_t from, struct fault *fault)
{
    uint8_t *bytes = text->bytes;
    size_t kept = from;
    for (size_t i = from; i < text->length; i++) {
        const uint8_t c = bytes[i];
        if (c == 0x1B)
            return FAIL(fault,
                        "line %zu holds a binary escape code (1B), as terminal colours and printer commands do; remove "
                        "it, or send a printer's own commands with -o raw",
                        decoder->line);
        if (c < ' ' && !is_text_control(c))
            return FAIL(fault, NOT_TEXT ": line %zu holds the binary byte %02X; in a directive, use esc and \\x%02X",
                        decoder->line, c, c);
        if (c != '\n' || !decoder->after_return) {
            bytes[kept++] = c == '\r' ? '\n' : c;
            decoder->line += c == '\r' || c == '\n';
        }
        decoder->after_return = c == '\r';
    }
    text->length = kept;
    return true;
}

static bool refuse_byte(const struct decoder *decoder, unsigned char byte, struct fault *fault)
{
    if (decoder->evidence == GUESSED)
        return FAIL(fault,
                    NOT_TEXT ": line %zu holds the byte %02X, which is neither UTF-8 nor " GUESSED_CHARSET
                             "; if it is not binary, name its character set with -o charset=NAME",
                    decoder->line, byte);
    return FAIL(fault, "line %zu is not valid %.64s text at the byte %02X; save the file again as UTF-8%s",
                decoder->line, decoder->charset, byte,
                decoder->evidence == MARKED ? "" : ", or name its character set with -o charset=NAME");
}

bool decoder_read(struct decoder *decoder, struct buffer *text, struct fault *fault)
{
    size_t length;
    if (!read_raw(decoder, decoder->at, &length, fault))
        return false;
    const bool last = decoder->at + (off_t)length == decoder->size;
    const size_t from = text->length;
    size_t left = length, room = (length + UTF8_LONGEST) * MOST_GROWTH;
    char *in = decoder->raw, *out = (char *)buffer_extend(text, room);
    if (!out)
        return FAIL_MEMORY(fault);
    const bool stopped = iconv(decoder->converter, &in, &left, &out, &room) == (size_t)-1;
    const bool invalid = stopped && (errno == EILSEQ || (errno == EINVAL && last));
    decoder->at += (off_t)(length - left);
    /* Some converters hold back a letter in case an accent follows. */
    if (decoder_at_end(decoder))
        (void)iconv(decoder->converter, NULL, NULL, &out, &room);
    text->length -= room;
    return tidy_piece(decoder, text, from, fault) && (!invalid || refuse_byte(decoder, (unsigned char)*in, fault));
}

static void rewind_text(struct decoder *decoder)
{
    decoder->at = decoder->start;
    decoder->after_return = false;
    decoder->line = 1;
}

static bool check_whole_text(struct decoder *decoder, struct fault *fault)
{
    struct buffer text = {0};
    bool good = true;
    for (rewind_text(decoder); good && !decoder_at_end(decoder); text.length = 0)
        good = decoder_read(decoder, &text, fault);
    buffer_free(&text);
    rewind_text(decoder);
    return good;
}

static bool open_converter(struct decoder *decoder, struct fault *fault)
{
    /* After a slash iconv takes orders, such as to drop what it cannot convert. */
    if (!strchr(decoder->charset, '/')) {
        decoder->converter = iconv_open("UTF-8", decoder->charset);
        if ((intptr_t)decoder->converter != -1)
            return true;
    }
    return FAIL(fault, "'%.64s' is not a known character set; `iconv -l` lists them", decoder->charset);
}

struct decoder *decoder_open(int fd, off_t size, const char *stated, const struct report *report, struct fault *fault)
{
    struct decoder *decoder = calloc(1, sizeof *decoder);
    if (!decoder) {
        (void)FAIL_MEMORY(fault);
        return NULL;
    }
    decoder->fd = fd;
    decoder->size = size;
    if (!find_charset(decoder, stated, fault) || !open_converter(decoder, fault)) {
        free(decoder);
        return NULL;
    }
    if (!check_whole_text(decoder, fault)) {
        decoder_close(decoder);
        return NULL;
    }
    if (decoder->evidence == GUESSED)
        report_say(report, REPORT_WARNING,
                   "the text is not UTF-8, so it was read as " GUESSED_CHARSET
                   ", which is a guess; save it as UTF-8, or name its character set with -o charset=NAME");
    return decoder;
}

void decoder_close(struct decoder *decoder)
{
    if (decoder)
        iconv_close(decoder->converter);
    free(decoder);
}
