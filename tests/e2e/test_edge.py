"""Print near the edge of the label, and the last check on the finished dots."""

import io
from random import Random

import numpy as np
import pytest
from corpus import forms, pages
from corpus.symbols import from_zint
from reportlab.lib.units import mm
from support.documents import make_pdf
from support.labels import assert_holds_grid, find_grid, ink_box
from support.oracles import texts
from support.programs import check, job_command, refusal, render

QR, BARS = from_zint("qr", "ST-000123"), from_zint("code128", "ST-000123")
BROTHER = {"model": "brother-ql800"}
SMALL, SIZE = "PageSize=w176h82", (176, 82)


def with_symbol(code, x, y, size=(288, 432), form=forms.rectangles, then=None):
    def draw(canvas):
        if then:
            then(canvas)
        canvas.translate(x, y)
        form(canvas, code, (code.columns * 1.1, 30) if code.linear else (42, 42), Random(1))

    return make_pdf(draw, size=size)


@pytest.mark.parametrize("form", [forms.rectangles, forms.bit_picture], ids=["shapes", "picture"])
@pytest.mark.parametrize("x, y", [(1, 1), (133, 1), (1, 39), (133, 39)])
def test_a_symbol_in_any_corner_is_moved_inside(x, y, form):
    job = with_symbol(QR, x, y, SIZE, form)
    assert_holds_grid(render(job, SMALL, **BROTHER)[0], QR.grid, 0)
    assert "moved by" in check(job, SMALL, **BROTHER)["notes"][0]["message"]


def test_a_page_that_is_full_is_shrunk_just_enough():
    job = make_pdf(lambda canvas: [canvas.drawString(2, y, "HIGH") for y in (1, 73)], size=SIZE)
    (label,) = render(job, SMALL, **BROTHER)
    assert ink_box(label).top <= 1 and ink_box(label).bottom >= len(label) - 1
    rows = np.flatnonzero(np.diff(np.concatenate(([0], label.any(1), [0]))))
    assert abs((rows[1] - rows[0]) - (rows[3] - rows[2])) <= 1 and rows[1] - rows[0] > 20


def test_a_border_or_background_that_bleeds_moves_nothing():
    def draw(canvas):
        canvas.setFillGray(0.9)
        canvas.rect(0, 0, *SIZE, fill=1)
        canvas.setFillGray(0)
        canvas.drawString(40, 40, "Middle")

    assert not check(make_pdf(draw, size=SIZE), SMALL, **BROTHER)["notes"]


def test_bars_as_high_as_the_page_are_no_border():
    job = make_pdf(lambda canvas: forms.rectangles(canvas, BARS, (BARS.columns * 1.1, 82), Random(1)), size=SIZE)
    assert texts(np.pad(render(job, SMALL, **BROTHER)[0], 20)) == [BARS.data]


def test_a_picture_of_the_whole_label_is_moved_inside():
    pages.rasterised(with_symbol(QR, 2, 38, SIZE), 300).save(png := io.BytesIO(), "PNG", dpi=(300, 300))
    assert find_grid(render(png.getvalue(), SMALL, **BROTHER)[0], QR.grid)


def test_a_directive_in_the_unprintable_edge_prints():
    job = make_pdf(lambda canvas: canvas.drawString(1, 74, "[[qr: A]]"), size=SIZE)
    assert texts(render(job, SMALL, **BROTHER)[0]) == ["A"]


@pytest.mark.parametrize("snap", ["On", "Off"])
@pytest.mark.parametrize(
    "x, y, options",
    [(150, 200, ["OffsetX=8mm"]), (8, 200, ["OffsetX=-6mm"]), (8, 200, ["OffsetX=6mm", "mirror"]), (50, 4, ["OffsetY=4mm"]),
     (150, 200, ["OffsetX=60mm"])],
)  # fmt: skip
def test_an_offset_that_cuts_a_barcode_is_an_error(x, y, options, snap):
    assert "a barcode is cut off" in refusal(with_symbol(BARS, x, y), *options, f"SnapBarcodes={snap}")


@pytest.mark.parametrize("scaling", ["none", "fill"])
def test_scaling_that_cuts_a_barcode_is_an_error(scaling):
    assert "print-scaling" in refusal(with_symbol(BARS, 260, 200, (400, 432)), f"print-scaling={scaling}", "CropToLabel=Off")


def test_what_is_left_of_a_cut_barcode_is_crossed_out_on_request():
    (label,) = render(with_symbol(from_zint("itf", "12345678901234"), 130, 200), "OffsetX=12mm", "BarcodeErrors=Mark")
    assert label.any() and not texts(label)


@pytest.mark.parametrize("job", [make_pdf("Hello"), "Hello"], ids=["pdf", "text"])
def test_an_offset_that_cuts_text_is_a_warning(job):
    result = job_command("render", job, "OffsetX=-9mm", arguments=("--format", "pnm"))
    assert result.stdout and "warning: page 1: text is cut off" in result.stderr


def test_an_offset_that_cuts_nothing_says_nothing():
    job = with_symbol(BARS, 50, 200, then=lambda canvas: canvas.rect(0, 0, 288, 432))
    assert not check(job, "OffsetX=3mm")["warnings"]


def test_print_in_a_quiet_zone_gets_a_warning():
    def crowded(gap):
        sides = 50 - gap - 9, 50 + BARS.columns * 1.1 + gap
        return check(with_symbol(BARS, 50, 200, then=lambda canvas: [canvas.rect(x, 190, 9, 70, 0, 1) for x in sides]))

    assert "quiet zone" in crowded(2)["warnings"][0]["message"]
    assert not crowded(4 * mm)["warnings"]
