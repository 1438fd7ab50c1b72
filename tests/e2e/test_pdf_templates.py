"""Lines with fields in a PDF, against poppler's rendering of the same design with its values typed in."""

import io

import numpy as np
import pytest
from PIL import Image
from reportlab.graphics.barcode import code128
from support.documents import make_pdf
from support.labels import ink_box, share_without_match
from support.oracles import texts
from support.programs import SOURCE, check, render, run
from support.templates import as_file, check_merge, merge, merge_refusal

FIXTURES = SOURCE / "tests" / "fixtures" / "templates"
DOTS = 203.2 / 72
LONG = "A name that is much too long for its place"


def assert_looks_like(label, pdf):
    png = run("pdftoppm", "-r", "203.2", "-png", "-gray", "-singlefile", as_file(pdf)).stdout
    grey = np.asarray(Image.open(io.BytesIO(png)).convert("L"))
    for one, other in (label, grey < 200), (grey < 128, label), (~label[:790, :790], grey[:790, :790] > 55):
        assert share_without_match(one, other, 3) < 0.002


@pytest.mark.parametrize("producer", ["chromium", "weasyprint", "writer"])
def test_a_real_programs_template_looks_like_its_own_filled_page(producer):
    (label,) = merge(FIXTURES / f"{producer}.pdf", FIXTURES / "values.json", "media=Custom.100x100mm")
    assert_looks_like(label, FIXTURES / f"{producer}-filled.pdf")


def design(value):
    def page(canvas):
        canvas.setFont("Times-BoldItalic", 20)
        canvas.drawCentredString(144, 400, value)
        canvas.setFont("Courier", 12)
        canvas.drawString(18, 370, f"Left {value} end")
        canvas.setFont("Helvetica", 12)
        canvas.drawRightString(270, 340, f"Right {value}")
        canvas.rect(18, 290, 150, 30, fill=1)
        canvas.setFillGray(1)
        canvas.drawString(24, 300, value)
        canvas.setFillGray(0)
        for angle in 90, 30:
            canvas.saveState()
            canvas.translate(angle + 20, 160)
            canvas.rotate(angle)
            canvas.drawString(0, 0, value)
            canvas.restoreState()

    return make_pdf(page)


def test_a_line_keeps_its_font_its_alignment_its_colour_and_its_angle():
    assert_looks_like(merge(design("{{the name}}"), "the name\nHill mint\n")[0], design("Hill mint"))


def test_a_colour_printer_keeps_the_colour():
    def page(canvas):
        canvas.setFillColorRGB(1, 0, 0)
        canvas.drawString(20, 400, "{{v}}")

    (label,) = merge(make_pdf(page), "v\nRed\n", "media=4x6in", model="generic-color-300")
    assert {tuple(colour) for colour in label[:200, :300].reshape(-1, 3)} == {(255, 0, 0), (255, 255, 255)}


NEIGHBOURS = {
    "text": lambda canvas: canvas.drawString(150, 400, "next"),
    "rule": lambda canvas: canvas.line(150, 390, 150, 420),
    "frame": lambda canvas: canvas.rect(10, 390, 140, 30),
    "field": lambda canvas: canvas.drawString(150, 400, "{{w}}"),
    "barcode above": lambda canvas: canvas.drawString(150, 420, "[[qr: A]]"),
    "barcode at": lambda canvas: canvas.drawString(20, 100, "[[qr at=150pt,10pt: A]]"),
}


@pytest.mark.parametrize("neighbour", NEIGHBOURS)
def test_a_long_value_shrinks_and_leaves_its_neighbour_alone(neighbour):
    template = make_pdf(lambda canvas: (canvas.drawString(20, 400, "{{v}}"), NEIGHBOURS[neighbour](canvas)))
    empty, long = merge(template, f"v,w\n,x\n{LONG},x\n")
    added = ink_box(long & ~empty)
    assert not (empty & ~long).any() and 135 * DOTS < added.right < 149.5 * DOTS


def test_two_lines_that_grow_towards_each_other_do_not_meet():
    template = make_pdf(lambda canvas: (canvas.drawString(20, 400, "{{v}}"), canvas.drawRightString(268, 400, "{{w}}")))
    left, right = (ink_box(label) for label in merge(template, f"v,w\n{LONG},\n,{LONG}\n"))
    assert left.right < right.left and abs(right.right - 268 * DOTS) < 4


def test_a_value_with_line_breaks_stays_above_what_is_below():
    template = make_pdf(lambda canvas: (canvas.drawString(20, 400, "{{v}}"), canvas.line(10, 380, 200, 380)))
    empty, lines = merge(template, 'v,w\n,x\n"one\ntwo\nthree",x\n')
    assert 45 * DOTS < ink_box(lines & ~empty).bottom < 52 * DOTS
    assert "row 1 (row 2 of the file): {{v}}: the text does not fit" in merge_refusal(template, 'v\n"' + "line\n" * 9 + '"\n')


def test_a_field_may_wrap_but_is_never_printed_as_it_stands():
    wrapped = merge(make_pdf("Use by {{today+1d|%d\n%b}} at home"), "v\na\n")[0]
    assert_looks_like(wrapped, make_pdf("Use by 01 Feb at home"))
    assert "not closed" in merge_refusal(make_pdf("{{name"), "name\na\n")
    assert "no column 'nam'" in merge_refusal(make_pdf("Dear {{nam}}"), "name\na\n")
    assert check_merge(make_pdf("[[qr: {{the\nname}}]]"), "the name\na b\n")["symbols"][0]["data"] == "a b"


def test_a_field_whose_braces_have_no_characters_is_refused():
    assert "seems to hold a field" in merge_refusal(FIXTURES / "unreadable.pdf", "city\na\n")


def test_a_field_that_is_painted_over_stays_hidden():
    def page(canvas):
        canvas.drawString(20, 400, "{{old}}")
        canvas.setFillGray(1)
        canvas.rect(10, 390, 100, 30, fill=1, stroke=0)

    assert not merge(make_pdf(page), "v\na\n")[0].any()


def test_every_page_is_printed_for_every_row_with_its_own_barcodes_snapped():
    def drawn(canvas):
        code128.Code128("FIXED", barWidth=1.13, barHeight=40).drawOn(canvas, 20, 300)
        canvas.drawString(20, 400, "{{v}}")

    template = make_pdf("[[qr: {{v}}]]", drawn)
    labels = merge(template, "v\na\nb\n")
    assert [texts(label) for label in labels] == [["a"], ["FIXED"], ["b"], ["FIXED"]]
    assert np.array_equal(labels[3][200:], render(template, "page-ranges=2")[0][200:])
    assert check(template)["symbols"][0]["data"] == "{{v}}"
    assert "limit of 32 pages" in merge_refusal(make_pdf(*["{{v}}"] * 33), "v\na\n")


def test_a_design_in_the_corner_of_an_office_page_is_trimmed_with_all_of_its_value():
    template = make_pdf("{{v}}\n[[qr: {{v}}]]", size=(595, 842))
    short, long = merge(template, f"v\nTea\n{LONG}\n")
    (whole,) = render(make_pdf(f"{LONG}\n[[qr: {LONG}]]", size=(595, 842)))
    assert (texts(short), texts(long)) == (["Tea"], [LONG]) and share_without_match(whole, long, 3) < 0.002
