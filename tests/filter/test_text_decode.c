/* Text files in every form that editors save, read back as UTF-8. */
#include "base/io.h"
#include "job/text/decode.h"
#include "support/rng.h"
#include "support/suite.h"

#include <string.h>
#include <unistd.h>

#define BYTES(literal) (literal), sizeof(literal) - 1

struct decoded {
    bool good;
    struct buffer text;
    struct fault fault;
    int warnings;
};

static void count_warning(void *context, enum report_level level, const char *text)
{
    ck_assert_int_eq(level, REPORT_WARNING);
    ck_assert_ptr_nonnull(strstr(text, "Windows-1252"));
    ++*(int *)context;
}

static struct decoded decode(const void *bytes, size_t length, const char *stated)
{
    struct decoded result = {0};
    const struct report report = {count_warning, &result.warnings};
    const int fd = io_temporary(&result.fault);
    ck_assert(fd >= 0 && io_write(fd, bytes, length, &result.fault));
    struct decoder *decoder = decoder_open(fd, (off_t)length, stated, &report, &result.fault);
    result.good = decoder != NULL;
    while (decoder && !decoder_at_end(decoder))
        ck_assert(decoder_read(decoder, &result.text, &result.fault));
    if (decoder)
        buffer_add_byte(&result.text, 0);
    decoder_close(decoder);
    close(fd);
    return result;
}

static const struct {
    const char *bytes;
    size_t length;
    const char *stated, *text;
    int warnings;
} texts[] = {
    {BYTES(""), "", "", 0},
    {BYTES("a\nb\r\nc\rd\r\r\n"), "", "a\nb\nc\nd\n\n", 0},
    {BYTES("\tx\f\x1D\x1E\x04\x1A"), "", "\tx\f\x1D\x1E\x04\x1A", 0},
    {BYTES("Größe €"), "", "Größe €", 0},
    {BYTES("\xEF\xBB\xBFx€"), "", "x€", 0},
    {BYTES("\xEF\xBB\xBFx€"), "iso-8859-2", "x€", 0},
    {BYTES("\xFF\xFEx\0\xAC\x20\r\0\n\0\x3D\xD8\xE6\xDC"), "", "x€\n\U0001F4E6", 0},
    {BYTES("\xFE\xFF\0x\x20\xAC"), "", "x€", 0},
    {BYTES("x\0\xAC\x20\n\0"), "", "x€\n", 0},
    {BYTES("\0x\x20\xAC\0\n"), "", "x€\n", 0},
    {BYTES("\0x\x20\xAC\0\n"), "utf-16", "x€\n", 0},
    {BYTES("\0\x4E\x8C\x4E\x09\x4E\r\0\n\0"), "", "一二三\n", 0},
    {BYTES("\xFF\xFE\0\0\xAC\x20\0\0"), "", "€", 0},
    {BYTES("Gr\xF6\xDFx \x96 \x80"), "", "Größx – €", 1},
    {BYTES("\x84Gro\xDF\x93 \xE4"), "", "„Groß“ ä", 1},
    {BYTES("Gr\xF6\xDFx"), "windows-1252", "Größx", 0},
    {BYTES("\xF2\xE5\xF1\xF2"), "cp1251", "тест", 0},
    {BYTES("\x93\x5F"), "Shift_JIS", "点", 0},
    {BYTES("Ha"), "cp1258", "Ha", 0},
};

START_TEST(text_is_read_in_every_form)
{
    struct decoded result = decode(texts[_i].bytes, texts[_i].length, texts[_i].stated);
    ck_assert_msg(result.good, "%s", result.fault.text);
    ck_assert_str_eq((const char *)result.text.bytes, texts[_i].text);
    ck_assert_int_eq(result.warnings, texts[_i].warnings);
    buffer_free(&result.text);
}
END_TEST

static const struct {
    const char *bytes;
    size_t length;
    const char *stated, *cause;
} refusals[] = {
    {BYTES("hello\0world\n"), "", "binary byte 00"},
    {BYTES("a\r\nb\r\n\x1B@"), "", "line 3 holds a binary escape code"},
    {BYTES("PK\3\4"), "", "binary"},
    {BYTES("\x81\x8D"), "", "neither UTF-8 nor Windows-1252"},
    {BYTES("é é\n\xE9"), "", "line 2 is not valid UTF-8"},
    {BYTES("\xEF\xBB\xBF\xE9"), "", "not valid UTF-8"},
    {BYTES("é\xE2\x82"), "utf-8", "not valid utf-8"},
    {BYTES("\xFF\xFEx\0y"), "", "not valid UTF-16LE"},
    {BYTES("\xFF\xFE\x3D\xD8x\0"), "", "not valid UTF-16LE"},
    {BYTES("x"), "klingon", "not a known character set"},
    {BYTES("x"), "utf-8//IGNORE", "not a known character set"},
};

START_TEST(what_is_no_text_is_refused)
{
    struct decoded result = decode(refusals[_i].bytes, refusals[_i].length, refusals[_i].stated);
    ck_assert(!result.good);
    ck_assert_msg(strstr(result.fault.text, refusals[_i].cause), "%s", result.fault.text);
}
END_TEST

START_TEST(random_bytes_are_refused)
{
    struct rng rng = rng_seeded(5);
    uint8_t bytes[600];
    for (int round = 0; round < 200; round++) {
        const size_t length = rng_between(&rng, 200, sizeof bytes);
        rng_fill(&rng, bytes, length, NULL);
        ck_assert(!decode(bytes, length, "").good);
    }
}
END_TEST

/* The unit has 9 bytes, so over many pieces it is cut at every place: inside characters, and between CR and LF. */
START_TEST(pieces_may_end_anywhere)
{
    struct buffer file = {0}, expected = {0};
    for (int i = 0; i < 60000; i++) {
        buffer_add(&file, BYTES("€\U0001F4E6\r\n"));
        buffer_add(&expected, BYTES("€\U0001F4E6\n"));
    }
    struct decoded result = decode(file.bytes, file.length, "");
    ck_assert(result.good && result.warnings == 0);
    ck_assert_uint_eq(result.text.length, expected.length + 1);
    ck_assert_int_eq(memcmp(result.text.bytes, expected.bytes, expected.length), 0);
    buffer_free(&result.text);
    buffer_free(&expected);
    buffer_free(&file);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("text decoding");
    TCase *tests = tcase_create("decode");
    tcase_add_loop_test(tests, text_is_read_in_every_form, 0, COUNT(texts));
    tcase_add_loop_test(tests, what_is_no_text_is_refused, 0, COUNT(refusals));
    tcase_add_test(tests, random_bytes_are_refused);
    tcase_add_test(tests, pieces_may_end_anywhere);
    suite_add_tcase(suite, tests);
    return suite;
}
