/* The directive grammar. Expected bytes come from the design's rules and from the character sets' published tables. */
#include "base/buffer.h"
#include "base/job_limits.h"
#include "directive/directive.h"
#include "support/rng.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

static bool parse(const char *text, enum line_breaks breaks, struct directive *directive, struct fault *fault)
{
    struct directive_span span;
    ck_assert_msg(directive_find(text, strlen(text), 0, &span), "no directive in %s", text);
    return directive_parse(text + span.start, span.end - span.start, breaks, directive, fault);
}

static struct directive parse_good(const char *text, enum line_breaks breaks)
{
    struct directive directive;
    struct fault fault;
    ck_assert_msg(parse(text, breaks, &directive, &fault), "%s: %s", text, fault.text);
    return directive;
}

/* The message with <F> for FNC1, <26> for an ECI, and %XX for a byte that is not printable ASCII. */
static void assert_message(const struct dotpitch_message *message, const char *expected)
{
    struct buffer shown = {0};
    for (size_t at = 0, mark = 0; at <= message->length; at++) {
        for (; mark < message->mark_count && message->marks[mark].offset == at; mark++)
            if (message->marks[mark].kind == DOTPITCH_MARK_FNC1)
                buffer_printf(&shown, "<F>");
            else
                buffer_printf(&shown, "<%u>", message->marks[mark].eci);
        if (at < message->length && message->bytes[at] >= ' ' && message->bytes[at] <= '~')
            buffer_add_byte(&shown, message->bytes[at]);
        else if (at < message->length)
            buffer_printf(&shown, "%%%02X", message->bytes[at]);
    }
    buffer_add_byte(&shown, 0);
    ck_assert_str_eq((const char *)shown.bytes, expected);
    buffer_free(&shown);
}

static const char *const ordinary_texts[] = {
    "[[MSI laptops]]",
    "[[HIBC labels]]",
    "[[KIX airport]]",
    "[[ibm: x]]",
    "[[text: x]]",
    "[[Image:a.png]]",
    "[[wiki link]]",
    "[[File: x.png]]",
    "[[note: x]]",
    "if [[ -f x ]]; then",
    "[[job: 12]]",
    "[[lab: 3]]",
    "[[or: x]]",
    "[[if: x]]",
    "[[rule: x]]",
    "[[job code: 12]]",
    "[[code: python]]",
    "[[:alpha:]]",
    "[[1,2],[3,4]]",
    "[[QR code]]",
    "[[Aztec]]",
    "[[qr.png]]",
    "[qr: x]",
    "[[",
    "[[]]",
    "[[code182 x]]",
    "[[ $a == b: ]]",
    "[[Category:Labels]]",
    "[[data: x]]",
    "[[тест: x]]",
};

START_TEST(ordinary_text_is_no_directive)
{
    struct directive_span span;
    ck_assert_msg(!directive_find(ordinary_texts[_i], strlen(ordinary_texts[_i]), 0, &span), "%s", ordinary_texts[_i]);
}
END_TEST

static const struct {
    const char *text, *found;
} spans[] = {
    {"a [[qr: x]] b", "[[qr: x]]"},
    {"[[aztec: [1,2]]] [[qr: y]]", "[[aztec: [1,2]]]"},
    {"[[[qr: x]]", "[[qr: x]]"},
    {"[[wiki [[qr: x]]", "[[qr: x]]"},
    {"[[qr: open\nnext line", "[[qr: open"},
    {"[[qr: open [[aztec: x]]", "[[qr: open "},
    {"[[qr: open]\n[[aztec: x]]", "[[qr: open]"},
    {"[[qr: [[1], [2] ] ]] x", "[[qr: [[1], [2] ] ]]"},
    {"[\n[qr: x]\n] y", "[\n[qr: x]\n]"},
};

START_TEST(spans_end_where_the_grammar_says)
{
    struct directive_span span;
    const char *text = spans[_i].text;
    ck_assert(directive_find(text, strlen(text), 0, &span));
    ck_assert_uint_eq(span.end - span.start, strlen(spans[_i].found));
    ck_assert_mem_eq(text + span.start, spans[_i].found, span.end - span.start);
}
END_TEST

static const struct {
    const char *text;
    enum dotpitch_type type;
    bool gs1;
} spellings[] = {
    {"[[QRCode: 1]]", DOTPITCH_QR, false},
    {"[[ QR code ecc=q : 1]]", DOTPITCH_QR, false},
    {"[[data-matrix: 1]]", DOTPITCH_DATAMATRIX, false},
    {"[[Data\u00A0Matrix gs1: 1]]", DOTPITCH_DATAMATRIX, true},
    {"[[GS1 DataMatrix: 1]]", DOTPITCH_DATAMATRIX, true},
    {"[[gs1-qr: 1]]", DOTPITCH_QR, true},
    {"[[data\u00ADmatrix: 1]]", DOTPITCH_DATAMATRIX, false},
    {"[[EAN\u201113: 1]]", DOTPITCH_EAN13, false},
    {"[[gs1-\n128: 1]]", DOTPITCH_GS1_128, true},
    {"[[Code 128: 1]]", DOTPITCH_CODE128, false},
    {"[[interleaved 2 of 5: 1]]", DOTPITCH_ITF, false},
    {"[[itf 14: 1]]", DOTPITCH_ITF14, false},
    {"[[aztec rune: 1]]", DOTPITCH_AZTEC_RUNE, false},
    {"[[upc_a: 1]]", DOTPITCH_UPCA, false},
};

START_TEST(types_have_many_spellings)
{
    struct directive directive = parse_good(spellings[_i].text, BREAKS_UNKNOWN);
    ck_assert_int_eq(directive.options.type, spellings[_i].type);
    ck_assert_int_eq(directive_is_gs1(&directive), spellings[_i].gs1);
    directive_free(&directive);
}
END_TEST

static const struct {
    const char *text, *message;
} messages[] = {
    {"[[qr:  \u00A0a  b\t\n]]", "a  b"},
    {"[[qr: C:\\new]]", "C:\\new"},
    {"[[aztec: [1,2]]]", "[1,2]"},
    {"[[qr esc: \\n\\r\\t\\x00\\xfF\\\\\\]\\]]]", "%0A%0D%09%00%FF\\]]"},
    {"[[code128 esc: \\F10A\\F17]]", "<F>10A<F>17"},
    {"[[aztec hex: 6a3E e8\nAD]]", "j>%E8%AD"},
    {"[[aztec base64: aj7o\nrQ==]]", "j>%E8%AD"},
    {"[[aztec base64: -_8]]", "%FB%FF"},
    {"[[aztec hex eci=899: E9]]", "<899>%E9"},
    {"[[aztec: Größe]]", "Gr%F6%DFe"},
    {"[[code128: é]]", "%E9"},
    {"[[aztec: é€]]", "<26>%C3%A9%E2%82%AC"},
    {"[[qr: é]]", "<26>%C3%A9"},
    {"[[jab: 5€]]", "5%A4"},
    {"[[qr eci=17: 5€]]", "<17>5%A4"},
    {"[[qr eci=000003: a]]", "<3>a"},
    {"[[aztec esc: é\\E000007ж\\E000009λ]]", "%E9<7>%D6<9>%EB"},
    {"[[aztec esc: ж\\E000007ж]]", "<26>%D0%B6<7>%D6"},
    {"[[datamatrix esc: \\Fж]]", "<F><26>%D0%B6"},
    {"[[datamatrix esc: 37\\Fж]]", "37<F><26>%D0%B6"},
    {"[[aztec esc eci=25: a\\n\\x01]]", "<25>%00a%00%0A%01"},
    {"[[qr: https://example.org/a\nb]]", "https://example.org/ab"},
    {"[[ean13: 400638\n   1333931]]", "4006381333931"},
    {"[[qr gs1: (10)A \n (17)270131]]", "(10)A(17)270131"},
    {"[[qr wrap=join: a\nb]]", "ab"},
    {"[[qr wrap=space: a\r\nb]]", "a b"},
    {"[[qr wrap=space: a \nb]]", "a b"},
    {"[[qr wrap=join: [1]]\n]", "[1]"},
};

START_TEST(data_becomes_these_bytes)
{
    struct directive directive = parse_good(messages[_i].text, BREAKS_UNKNOWN);
    assert_message(&directive.message, messages[_i].message);
    ck_assert_str_eq(directive.warning.text, "");
    directive_free(&directive);
}
END_TEST

START_TEST(lines_are_joined_where_spaces_are_kept)
{
    struct directive directive = parse_good("[[qr ec\nc=q: AB \nCD\nEF]]\n]", BREAKS_KEEP_SPACES);
    assert_message(&directive.message, "AB CDEF]");
    ck_assert_int_eq(directive.options.qr.level, DOTPITCH_QR_Q);
    directive_free(&directive);
}
END_TEST

static const struct {
    int eci;
    const char *character, *bytes;
} charsets[] = {
    {0, "é", "%82"},     {1, "é", "%E9"},      {2, "é", "%82"},         {3, "é", "%E9"},         {4, "Ł", "%A3"},
    {5, "Ħ", "%A1"},     {6, "ĸ", "%A2"},      {7, "ж", "%D6"},         {8, "ا", "%C7"},         {9, "λ", "%EB"},
    {10, "א", "%E0"},    {11, "ğ", "%F0"},     {12, "Ē", "%A2"},        {13, "ก", "%A1"},        {15, "Ą", "%C0"},
    {16, "Ḃ", "%A1"},    {17, "€", "%A4"},     {18, "Ș", "%AA"},        {20, "点", "%93_"},      {21, "Ś", "%8C"},
    {22, "ж", "%E6"},    {23, "€", "%80"},     {24, "پ", "%81"},        {25, "€", " %AC"},       {26, "é", "%C3%A9"},
    {27, "~", "~"},      {28, "中", "%A4%A4"}, {29, "中", "%D6%D0"},    {30, "가", "%B0%A1"},    {31, "丂", "%81@"},
    {32, "€", "%A2%E3"}, {33, "€", "%AC "},    {34, "€", "%00%00 %AC"}, {35, "€", "%AC %00%00"}, {170, "A", "A"},
};

START_TEST(every_eci_character_set_converts)
{
    char text[64], expected[64];
    ck_assert_int_gt(snprintf(text, sizeof text, "[[aztec eci=%d: %s]]", charsets[_i].eci, charsets[_i].character), 0);
    ck_assert_int_gt(snprintf(expected, sizeof expected, "<%d>%s", charsets[_i].eci, charsets[_i].bytes), 0);
    struct directive directive = parse_good(text, BREAKS_UNKNOWN);
    assert_message(&directive.message, expected);
    directive_free(&directive);
}
END_TEST

static const struct {
    const char *text, *cause;
} refusals[] = {
    {"[[code182: x]]", "did you mean 'code128'"},
    {"[[code 11: x]]", "not a barcode type"},
    {"[[aztek x=1mm: x]]", "did you mean 'aztec'"},
    {"[[datamtarx: x]]", "did you mean 'datamatrix'"},
    {"[[rq: x]]", "did you mean 'qr'"},
    {"[[qrcod: x]]", "did you mean 'qr'"},
    {"[[ean: 1]]", "not a barcode type"},
    {"[[gs1: (10)A]]", "did you mean 'gs1-128'"},
    {"[[qr ORDER-1]]", "colon"},
    {"[[qr; x]]", "colon"},
    {"[[qr：x]]", "colon"},
    {"[[qr https://example.org]]", "data goes after the colon"},
    {"[[qr: x]", "not closed"},
    {"[[qr: x\n[[qr: y]]", "not closed"},
    {"[[qr:  ]]", "no data"},
    {"[[qr rotat=90: x]]", "did you mean 'rotate'"},
    {"[[aztec ec=30: x]]", "did you mean 'ecc'"},
    {"[[code128 height=9mm: x]]", "did you mean 'h'"},
    {"[[code128 ecc=q: x]]", "no option 'ecc'"},
    {"[[aztec ecc=q: x]]", "ecc="},
    {"[[qr x=3: x]]", "unit"},
    {"[[qr x=0mm: x]]", "above 0"},
    {"[[qr x=-1mm: x]]", "above 0"},
    {"[[qr w=99999999999in: x]]", "at most"},
    {"[[qr x: x]]", "needs a value"},
    {"[[qr x=1mm x=2mm: x]]", "twice"},
    {"[[qr at=10,20mm: x]]", "at= takes two"},
    {"[[qr at=-1mm,2mm: x]]", "top left"},
    {"[[qr rotate=45: x]]", "0|90|180|270"},
    {"[[qr quiet=101: x]]", "0 to 100"},
    {"[[qr hex=on: 41]]", "no value"},
    {"[[qr hex base64: 41]]", "exclude"},
    {"[[code128 split=2: xy]]", "Structured Append"},
    {"[[aztec split=27: xy]]", "2 to 26"},
    {"[[aztec split=2 part=1/2: xy]]", "part="},
    {"[[qr hex: 414]]", "odd"},
    {"[[qr hex: 0x41]]", "'x'"},
    {"[[qr base64: QQ=Q]]", "'='"},
    {"[[qr base64: QUJDR]]", "cut short"},
    {"[[qr base64: QUJ]]", "cut short"},
    {"[[qr esc: C:\\data]]", "'d' is no escape"},
    {"[[qr esc: \\x4]]", "two hex digits"},
    {"[[qr esc: \\E26]]", "six digits"},
    {"[[qr esc: a\\]]", "lone backslash"},
    {"[[qr esc: \\xE9ж]]", "eci="},
    {"[[code128: ж]]", "U+0436"},
    {"[[code39: é]]", "outside ASCII"},
    {"[[jab: ж]]", "ISO-8859-15"},
    {"[[qr eci=3: €]]", "ISO-8859-1 (ECI 3) has no '€'"},
    {"[[qr eci=22: é]]", "Windows-1251"},
    {"[[qr eci=170: $]]", "ISO 646"},
    {"[[qr eci=899: é]]", "hex"},
    {"[[qr: a\xFF]]", "not UTF-8"},
    {"[[qr: a\uFFFD]]", "lost"},
    {"[[qr: AB\nCD]]", "wrap="},
    {"[[qr: https://example.org and\nmore]]", "wrap="},
    {"[[qr: [1]]\n]", "wrap="},
};

START_TEST(faults_name_their_cause)
{
    struct directive directive;
    struct fault fault;
    ck_assert_msg(!parse(refusals[_i].text, BREAKS_UNKNOWN, &directive, &fault), "%s passed", refusals[_i].text);
    ck_assert_msg(strstr(fault.text, refusals[_i].cause), "%s: %s", refusals[_i].text, fault.text);
    directive_free(&directive);
}
END_TEST

static const struct {
    const char *text, *data, *cause;
} doubts[] = {
    {"[[qr: {a:[[1]]}]]", "{a:[[1", "too early"},    {"[[qr: “a”]]", "“a”", "autocorrect"},
    {"[[qr: a–b]]", "a–b", "autocorrect"},           {"[[qr: ﬁt]]", "ﬁt", "ligature"},
    {"[[qr: a\u00ADb]]", "a\u00ADb", "soft hyphen"}, {"[[qr: a\u00A0b]]", "a\u00A0b", "no-break space"},
    {"[[qr: ab\u200B]]", "ab\u200B", "U+200B"},
};

START_TEST(doubtful_characters_stand_with_a_warning)
{
    struct directive directive = parse_good(doubts[_i].text, BREAKS_UNKNOWN);
    ck_assert_uint_eq(directive.message.length, strlen(doubts[_i].data));
    ck_assert_mem_eq(directive.message.bytes, doubts[_i].data, directive.message.length);
    ck_assert_msg(strstr(directive.warning.text, doubts[_i].cause), "%s", directive.warning.text);
    directive_free(&directive);
}
END_TEST

START_TEST(options_are_read_as_people_type_them)
{
    struct directive directive =
        parse_good("[[Aztec X = 0,5 MM,\u2003w=1in h=30dots at=1,5cm, 72pt Align=Centre rotate=270 TEXT=ON quiet=3 "
                   "split=2 id=Ab ecc=30: xy]]",
                   BREAKS_UNKNOWN);
    ck_assert_double_eq_tol(length_dots(directive.x, 254), 5, 1e-9);
    ck_assert_double_eq_tol(length_dots(directive.w, 254), 254, 1e-9);
    ck_assert_double_eq_tol(length_dots(directive.h, 254), 30, 1e-9);
    ck_assert_double_eq_tol(length_dots(directive.at_x, 254), 150, 1e-9);
    ck_assert_double_eq_tol(length_dots(directive.at_y, 254), 254, 1e-9);
    ck_assert(directive.align == ALIGN_CENTER && directive.rotate == TURN_270 && directive.caption);
    ck_assert(directive.quiet == 3 && directive.split == 2 && directive.options.aztec.ecc_percent == 30);
    ck_assert_str_eq(directive.options.part.id, "Ab");
    directive_free(&directive);
}
END_TEST

START_TEST(a_bad_directive_keeps_its_place)
{
    struct directive directive;
    struct fault fault;
    ck_assert(!parse("[[qr bogus at=3dots,4dots rotate=90 worse: x]]", BREAKS_UNKNOWN, &directive, &fault));
    ck_assert_ptr_nonnull(strstr(fault.text, "bogus"));
    ck_assert(directive.at_x.value == 3 && directive.at_y.value == 4 && directive.rotate == TURN_90);
    directive_free(&directive);
}
END_TEST

/* Finds and parses all directives of a text that has no terminator, so that the sanitizers see any step past it. */
static size_t count_directives(const struct buffer *text, struct fault *last)
{
    if (text->length == 0)
        return 0;
    char *exact = malloc(text->length);
    ck_assert_ptr_nonnull(exact);
    memcpy(exact, text->bytes, text->length);
    size_t count = 0;
    bool ordered = true;
    struct directive_span span;
    for (size_t from = 0; ordered && directive_find(exact, text->length, from, &span); from = span.end, count++) {
        struct directive directive;
        ordered = span.start >= from && span.end > span.start && span.end <= text->length;
        (void)directive_parse(exact + span.start, span.end - span.start, BREAKS_UNKNOWN, &directive, last);
        directive_free(&directive);
    }
    free(exact);
    ck_assert(ordered);
    return count;
}

/* A quadratic scan would take some 10^11 steps on each of these, and never end. */
static const struct {
    const char *unit;
    bool found;
} floods[] = {{"[[", false},  {"[[a", false},  {"[[note:", false}, {"[\n", false},
              {"[[ ", false}, {"[[qr:", true}, {"[[qr ", true},    {"[[qr:]\n", true}};

START_TEST(a_megabyte_of_openings_is_scanned_once)
{
    const size_t size = strlen(floods[_i].unit), units = 1000000 / size;
    struct buffer text = {0};
    struct fault fault;
    for (size_t i = 0; i < units; i++)
        buffer_add(&text, floods[_i].unit, size);
    ck_assert_uint_eq(count_directives(&text, &fault), floods[_i].found ? units : 0);
    buffer_free(&text);
}
END_TEST

START_TEST(a_directive_has_a_limit)
{
    struct buffer text = {0};
    struct fault fault;
    buffer_printf(&text, "[[qr: %0*d]]", LIMIT_DIRECTIVE_BYTES, 0);
    ck_assert_uint_eq(count_directives(&text, &fault), 1);
    ck_assert_ptr_nonnull(strstr(fault.text, "over the limit"));
    buffer_free(&text);
}
END_TEST

START_TEST(any_mix_of_fragments_is_survived)
{
    static const char *const fragments[] = {"[[",       "]]",      "[",           "]",    "[[qr", "[[aztec", ":",
                                            " ",        "\n",      "=",           ",",    " esc", " hex",    " base64",
                                            " eci=20",  "\\",      "\\x",         "\\E0", "\\F",  "41",      "é",
                                            "\xE2\x82", " at=1mm", " wrap=space", "://",  "\r"};
    struct rng rng = rng_seeded(4);
    struct buffer text = {0};
    struct fault fault;
    size_t found = 0;
    for (int round = 0; round < 20000; round++, text.length = 0) {
        for (unsigned left = rng_between(&rng, 1, 14); left > 0; left--)
            buffer_printf(&text, "%s", fragments[rng_below(&rng, COUNT(fragments))]);
        found += count_directives(&text, &fault);
    }
    ck_assert_uint_gt(found, 2000);
    buffer_free(&text);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("directive");
    TCase *tests = tcase_create("grammar");
    tcase_add_loop_test(tests, ordinary_text_is_no_directive, 0, COUNT(ordinary_texts));
    tcase_add_loop_test(tests, spans_end_where_the_grammar_says, 0, COUNT(spans));
    tcase_add_loop_test(tests, types_have_many_spellings, 0, COUNT(spellings));
    tcase_add_loop_test(tests, data_becomes_these_bytes, 0, COUNT(messages));
    tcase_add_test(tests, lines_are_joined_where_spaces_are_kept);
    tcase_add_loop_test(tests, every_eci_character_set_converts, 0, COUNT(charsets));
    tcase_add_loop_test(tests, faults_name_their_cause, 0, COUNT(refusals));
    tcase_add_loop_test(tests, doubtful_characters_stand_with_a_warning, 0, COUNT(doubts));
    tcase_add_test(tests, options_are_read_as_people_type_them);
    tcase_add_test(tests, a_bad_directive_keeps_its_place);
    tcase_add_loop_test(tests, a_megabyte_of_openings_is_scanned_once, 0, COUNT(floods));
    tcase_add_test(tests, a_directive_has_a_limit);
    tcase_add_test(tests, any_mix_of_fragments_is_survived);
    suite_add_tcase(suite, tests);
    return suite;
}
