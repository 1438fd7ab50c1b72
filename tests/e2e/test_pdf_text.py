"""Directives in PDFs: every way of setting the text gives the data as typed, or a refusal."""

import random

import numpy as np
import pytest
from pdf_parts import data_of, operators, page, stream, text, width
from support.labels import ink_box
from support.programs import check, job_command, refusal, render

PLAIN = "[[qr: AB ill]]"
RULE = "140 300 m 140 420 l S\n"


def cases(**rows):
    return pytest.mark.parametrize("job, expected", rows.values(), ids=rows.keys())


def lines(*rows, x=20):
    return "".join(text(row, x, 400 - 12 * number) for number, row in enumerate(rows))


def interleaved(*rows):
    return "".join(text(left, 20, 400 - 12 * n) + text(right, 145, 400 - 12 * n) for n, (left, right) in enumerate(rows))


def mapped(content, **values):
    """A page with a font U whose letters have the given Unicode values, in hex."""
    pairs = "".join(f"<{ord(letter):02x}> <{value}>\n" for letter, value in values.items())
    cmap = f"1 begincodespacerange <00> <ff> endcodespacerange {len(values)} beginbfchar {pairs} endbfchar"
    return page(content, stream(cmap), fonts="/U<</Type/Font/Subtype/Type1/BaseFont/Helvetica/ToUnicode 5 0 R>>")


def actual(string, shown):
    return f"/Span<</ActualText{string}>>BDC ({shown})Tj EMC"


def type3(content, start):
    """A font T of boxes, each named for its character. With d0 MuPDF draws them as shapes."""
    names = {32: "space", 58: "colon", 65: "A", 91: "bracketleft", 93: "bracketright", 113: "q", 114: "r"}
    font = (
        "/T<</Type/Font/Subtype/Type3/FontBBox[0 0 600 700]/FontMatrix[.001 0 0 .001 0 0]/FirstChar 32/LastChar 114"
        f"/Widths[{'600 ' * 83}]/Encoding<</Differences[{' '.join(f'{c}/{n}' for c, n in names.items())}]>>"
        f"/CharProcs<<{''.join(f'/{name} 5 0 R' for name in names.values())}>>>>"
    )
    return page(content, stream(f"{start} 50 0 500 700 re f"), fonts=font)


def field(value, shown=None, flags=4, catalogue=""):
    widget = f"<</Subtype/Widget/FT/Tx/T(f)/V({value})/DA(/H 10 Tf)/F {flags}/Rect[20 380 200 400]"
    widget += "/AP<</N 6 0 R>>>>" if shown else ">>"
    look = stream(text(shown, 2, 6), "/Subtype/Form/BBox[0 0 180 20]/Resources<</Font<</H<</Subtype/Type1/BaseFont/Helvetica>>>>>>")
    return page("", widget, look, entries="/Annots[5 0 R]", catalogue=f"/AcroForm<</Fields[5 0 R]{catalogue}>>")


def covered(cover):
    image = stream(b"\xf0", "/Subtype/Image/Width 1/Height 1/BitsPerComponent 8/ColorSpace/DeviceGray")
    return page(text(PLAIN) + cover, image, resources="/XObject<</I 5 0 R>>")


@cases(
    kerned=(page(operators("[([[qr: A)120(V)-60(A]])]TJ")), ["AVA"]),
    gaps_for_spaces=(page(operators("[([[qr:)-278(A)-278(BC)-250(D]])]TJ")), ["A BC D"]),
    gap_as_wide_as_a_drawn_space=(page(operators("[([[qr: AB)-278(CD]])]TJ")), ["AB CD"]),
    monospaced_gap=(page(operators("[([[qr:)-600(AB)-600(CD]])]TJ", font="C")), ["AB CD"]),
    tab_after_the_colon=(page(text("[[qr:") + text("AB]]", 90) + text("Name:", 20, 250)), ["AB"]),
    letter_spaced=(page(text("[[qr: AB  CD]]", state="2.8 Tc")), ["AB  CD"]),
    condensed=(page(text("[[qr: fill it]]", state="-0.8 Tc 60 Tz")), ["fill it"]),
    word_spaced=(page(text("[[qr: AB CD E]]", state="9 Tw")), ["AB CD E"]),
    space_that_only_kerns=(page(operators("[([[qr: A )390(V]])]TJ")), ["AV"]),
    superscript=(page(operators("([[qr: m)Tj 3 Ts /H 7 Tf(2)Tj 0 Ts /H 10 Tf(]])Tj")), ["m2"]),
    set_by_font=(
        page(text("[[qr: A") + text("C]]", 20 + width("[[qr: A") + 2.78) + text("i", 20 + width("[[qr: A"), font="B")),
        ["AiC"],
    ),
    set_backwards=(page("".join(text(PLAIN[i], 20 + width(PLAIN[:i])) for i in reversed(range(14)))), ["AB ill"]),
    ligatures=(mapped(text("[[qr: oXce Yt]]", font="U"), X="FB03", Y="00660069"), ["office fit"]),
    actual_text=(page(operators(f"([[qr: )Tj {actual('<FEFF00F6>', 'x')} {actual('(ab)', 'XYZ')} (]])Tj")), ["öab"]),
    actual_text_of_a_line=(page(operators(actual("(No [[qr: AB]] .)", "No [[qr: AB]] ."))), ["AB"]),
    accent_before_its_letter=(page(operators("[([[qr: Gr)-110(\xa8)445(o\xdfe]])]TJ")), ["Größe"]),
    bracket_in_the_data=(page(text("[[qr: [1,2]]] and [[aztec: B]]".replace(" and ", " " * 25))), ["[1,2]", "B"]),
    over_other_text=(page(text("[[qr at=9mm,50mm: ABCDEFGH]]") + text("other words", 110)), ["ABCDEFGH"]),
    clipped_by_a_cell=(page(f"q 20 300 50 115 re W n {text('[[qr: ABCDEFGHIJ]]')} Q " + text("next", 120)), ["ABCDEFGHIJ"]),
    cells_interleaved_with_a_rule=(
        page(RULE + interleaved(("[[qr: https://exam", "Beside"), ("ple.org]]", ""))), ["https://example.org"]),
    cells_interleaved_in_columns=(
        page(interleaved(("[[qr: https://exam", "Text that"), ("ple.org/a", "runs on"), ("b]]", "here"))),
        ["https://example.org/ab"],
    ),
    two_interleaved=(
        page(interleaved(("[[qr: https://a.exam", "[[qr: https://b.exam"), ("ple.org/1", "ple.org/2]]"), ("1]]", ""))),
        ["https://a.example.org/11", "https://b.example.org/2"],
    ),
    right_cell_interleaved=(
        page(interleaved(("Text that", "[[qr: https://exam"), ("runs on", "ple.org]]"))), ["https://example.org"]),
    line_end_spaces_kept=(page(lines("[[qr: one two ", "three]]")), ["one two three"]),
    wrapped_between_brackets=(page(lines("[", "[qr: AB]", "]")), ["AB"]),
    stated_hyphenation=(
        page(operators(f"([[qr: exam)Tj {actual('<FEFF00AD>', '-')} 0 -12 Td (ple]])Tj")), ["example"]),
    form_object=(
        page("/X Do", stream(text(PLAIN, 0, 0), "/Subtype/Form/BBox[0 -9 99 20]/Matrix[1 0 0 1 50 300]"),
             resources="/XObject<</X 5 0 R>>"),
        ["AB ill"],
    ),
    field_without_appearance=(field(PLAIN), ["AB ill"]),
    field_to_be_drawn_anew=(field("[[qr: NEW]]", "[[qr: OLD]]", catalogue="/NeedAppearances true"), ["NEW"]),
    field_not_for_print=(field(PLAIN, PLAIN, flags=0), []),
    invisible=(page(text(PLAIN, state="3 Tr")), []),
    under_a_scan=(covered("288 0 0 432 0 0 cm /I Do"), []),
    painted_out=(covered("1 g 10 390 200 30 re f"), []),
    off_the_page=(page(text(PLAIN, 20, 500)), []),
    layer_not_for_print=(
        page(f"/OC/L BDC {text(PLAIN)} EMC", "<</Type/OCG/Name(L)/Usage<</Print<</PrintState/OFF>>>>>>",
             resources="/Properties<</L 5 0 R>>", catalogue="/OCProperties<</OCGs[5 0 R]/D<<>>>>"),
        [],
    ),
    ordinary_brackets=(page(lines("[[see also]] a[[1]] [[", "x: y]]")), []),
)  # fmt: skip
def test_data_is_as_typed(job, expected):
    assert data_of(job) == expected


@cases(
    thin_gap=(page(operators("[([[qr: AB)-150(CD]])]TJ")), "gap"),
    gap_of_two_spaces=(page(operators("[([[qr:)-278(AB)-556(CD]])]TJ")), "gap"),
    margin_among_drawn_spaces=(page(operators("[([[qr: AB)-350(CD]])]TJ")), "gap"),
    data_alone_letter_spaced=(page(operators("([[qr: )Tj 2.78 Tc (ABCD)Tj 0 Tc (E]])Tj")), "gap"),
    header_alone_letter_spaced=(page(operators("2.78 Tc ([[qr: )Tj 0 Tc [(AB)-278(CD]])]TJ")), "gap"),
    tab_after_a_space=(page(text("[[qr: AB ") + text("CD]]", 120)), "gap"),
    struck_over=(page(operators("[([[qr: AO)600(/)-322(B]])]TJ")), "overlap"),
    no_unicode=(mapped(text("[[qr: AXB]]", font="U"), X="FFFD"), "no Unicode value"),
    private_use=(mapped(text("[[qr: AXB]]", font="U"), X="F041"), "no Unicode value"),
    false_ligature_value=(mapped(text("[[qr: hXps]]", font="U"), X="01A9"), "no Unicode value"),
    right_to_left=(mapped(text("[[qr: AXB]]", font="U"), X="05D0"), "right-to-left"),
    line_end_spaces_dropped=(page(lines("[[qr: one two", "three]]")), "wrap="),
    spaces_kept_only_elsewhere=(page(lines("[[qr: one two", "three]]") + lines("Name: ", "x", x=200)), "wrap="),
    space_lost_on_a_full_line=(page(lines("[[qr: ", "AAAA BBBB -", "CC]]")), "wrap="),
    second_space_lost_on_a_full_line=(page(lines("[[qr: A  BBBB ", "CC]]")), "wrap="),
    space_lost_after_a_comma=(page(lines("[[qr: AAAA,", "CC]]") + lines("Name: ", "x", x=200)), "wrap="),
    typed_line_break=(page(lines("[[qr: ", "AB", "CDEFGHIJKL]]")), "wrap="),
    hyphen_set_apart=(
        page(text("[[qr wrap=join: exam") + text("-", 20 + width("[[qr wrap=join: exam")) + text("ple]]", y=388)),
        "hyphen",
    ),
    neighbour_or_tab=(page(interleaved(("[[qr wrap=join: AB", "CD"), ("EF]]", ""))), "beside"),
    unclosed_above_another=(page(lines("[[qr wrap=join: AB", "[[qr: CD]]")), "not closed"),
    unclosed_beside_another=(page(interleaved(("[[qr: AB", "[[qr: CD]]"))), "not closed"),
    closed_far_below=(page(text("[[qr wrap=join: AB") + text("CD]]", y=200)), "not closed"),
    corrected_with_white_out=(page(text("[[qr: 1234]]") + "1 g 47 397 11 11 re f 0 g " + text("99", 47)), "painted over"),
    next_line_out_of_order=(page(lines("[[qr wrap=join: AB") + text("EF]]", 34.5, 388) + text("CD", 20, 388)), "beside"),
    slanted=(page(f".87 .5 -.5 .87 100 100 cm {text(PLAIN, 0, 0)}"), "slanted"),
    mirrored=(page(f"-1 0 0 1 200 300 cm {text(PLAIN, 0, 0)}"), "mirrored"),
    field_out_of_date=(field("[[qr: NEW]]", "[[qr: OLD]]"), "field's value"),
)  # fmt: skip
def test_doubt_is_a_refusal(job, expected):
    assert expected in refusal(job)


OVERPRINTS = {
    "string_twice": text(PLAIN) + text(PLAIN, 20.3),
    "shadow": text(PLAIN, 21, 399, state=".5 g") + text(PLAIN),
    "each_glyph_twice": "".join(text(c, 20 + width(PLAIN[:i]) + d) for i, c in enumerate(PLAIN) for d in (0, 0.3)),
    "one_word_thrice": text("[[qr: ") + "".join(text("AB", 20 + width("[[qr: ") + d) for d in (0, 0.2, 0.4))
    + text(" ill]]", 20 + width("[[qr: AB")),
    "filled_and_stroked": text(PLAIN, state="2 Tr"),
    "as_a_clip": f"q BT /H 10 Tf 7 Tr 20 400 Td ({PLAIN}) Tj ET 0 0 288 432 re f Q",
}  # fmt: skip


@pytest.mark.parametrize("name", OVERPRINTS)
def test_overprinted_text_is_one_symbol_and_leaves_no_trace(name):
    label, plain = render(page(OVERPRINTS[name]))[0], render(page(text(PLAIN)))[0]
    assert np.array_equal(label[ink_box(label).area], plain[ink_box(plain).area])


@pytest.mark.parametrize("start", ["600 0 d0", "600 0 0 0 600 700 d1"])
def test_type3_glyphs_leave_no_trace(start):
    kept = text("Aq", 200, 100, "T")
    label = render(type3(text("[[qr:A]]", font="T") + kept, start))[0]
    assert (label == render(type3(text("[[qr:A]]") + kept, start))[0]).all()
    assert label[900:].any()


def test_the_rest_of_the_page_is_dot_for_dot_unchanged():
    def job(directive):
        shade = ".8 g 10 380 260 40 re f 0 g 10 403 m 270 403 l S "
        return page(shade + operators(f"[(Before ){directive}( after)]TJ"))

    directive = "[[aztec at=9mm,90mm: A]]"
    label, without = render(job(f"({directive})"))[0], render(job(f" {-100 * width(directive)}"))[0]
    assert (label[:700] == without[:700]).all() and label[700:].any() and not without[700:].any()


@pytest.mark.parametrize(
    "content, keywords",
    [
        ("0 1 -1 0 432 0 cm", {"box": "0 0 432 288", "entries": "/Rotate 90"}),
        ("-1 0 0 -1 288 432 cm", {"entries": "/Rotate 180"}),
        ("1 0 0 1 100 200 cm", {"box": "0 0 612 792", "entries": "/CropBox[100 200 388 632]"}),
        (".5 0 0 .5 0 0 cm", {"box": "0 0 144 216", "entries": "/UserUnit 2"}),
    ],
)
def test_page_geometry_gives_the_same_label(content, keywords):
    drawing = text(PLAIN) + "100 100 90 9 re f"
    assert (render(page(f"{content} {drawing}", **keywords))[0] == render(page(drawing))[0]).all()


@pytest.mark.parametrize("matrix, turn", [("1 0 0 1", 0), ("0 -1 1 0", 90), ("-1 0 0 -1", 180), ("0 1 -1 0", 270)])
def test_symbol_turns_with_wrapped_text(matrix, turn):
    job = page(f"{matrix} 144 216 cm {text('[[qr: one ', 0, 0)} {text('two]]', 0, -12)}")
    assert [(symbol["data"], symbol["turn"]) for symbol in check(job)["symbols"]] == [("one two", turn)]


def test_any_split_into_spans_and_fonts_reads_the_same():
    rng = random.Random(5)
    for _ in range(25):
        data = "A" + "".join(rng.choices("ilWAV.,-/ 1_", k=16)) + "Z"
        x, spans = 10, []
        for character in f"[[aztec: {data}]]":
            key, name = rng.choice([("H", "Helvetica"), ("B", "Helvetica-Bold"), ("C", "Courier")])
            spans.append(text(character, x, font=key))
            x += width(character, name) + rng.uniform(-0.2, 0.2)
        if rng.random() < 0.5:
            rng.shuffle(spans)
        assert data_of(page("".join(spans))) == [data]


@pytest.mark.parametrize("piece", ["[", "[[a", "[[a: ", "[[code182 "])
def test_a_flood_of_brackets_takes_linear_time(piece):
    job = page(text(piece * (60000 // len(piece)), size=0.004))
    assert job_command("check", job, status=None).returncode in (0, 1)
