"""CropToLabel: a label on a sheet prints as it would from a page of its own."""

import io
from random import Random

import numpy as np
import pytest
from corpus import forms, pages
from corpus.symbols import from_zint
from reportlab.lib.pagesizes import A4, LETTER, landscape
from reportlab.lib.utils import ImageReader
from support.documents import make_pdf
from support.labels import assert_holds_grid, ink_box
from support.programs import check, render

BARS = from_zint("code128", "1Z999AA10123456784")


def barcode(canvas, x, y):
    canvas.saveState()
    canvas.translate(x, y)
    forms.rectangles(canvas, BARS, (BARS.columns * 1.1, 70), Random(0))
    canvas.restoreState()


def text(canvas, x, y, lines, words=12):
    rng, block = Random(y), canvas.beginText(x, y)
    block.textLines([pages.words(rng, words) for _ in range(lines)])
    canvas.drawText(block)


def label(canvas, framed=True, height=432):
    if framed:
        canvas.rect(0.5, 0.5, 287, height - 1)
    text(canvas, 8, height - 18, 6, 4)
    canvas.line(0.5, 250, 287.5, 250)
    barcode(canvas, 40, 40)
    canvas.drawString(8, 6, "Example Ltd")


def as_picture(canvas):
    canvas.drawImage(ImageReader(pages.rasterised(make_pdf(label), 200)), 0, 0, 288, 432)


def sheet(turn=90, draw=label, size=LETTER, centre=(306, 600), rest=lambda canvas: text(canvas, 50, 280, 12)):
    def page(canvas):
        rest(canvas)
        canvas.translate(*centre)
        canvas.rotate(turn)
        canvas.translate(-144, -216)
        draw(canvas)

    return make_pdf(page, size=size)


def receipt(canvas):
    canvas.setDash(5, 3)
    canvas.line(10, 400, 585, 400)
    canvas.setDash()
    canvas.rect(90, 60, 432, 288)
    text(canvas, 100, 330, 18, 9)


def assert_full_size_and_upright(job):
    (printed,) = render(job)
    placed = assert_holds_grid(printed, BARS.grid, 10)
    assert (placed.module[0], placed.rotation) == (3, 0) and abs(placed.module[1] - 70 * 203.2 / 72) < 3
    assert abs(placed.box.bottom - 1106) < 12
    return printed


def instructions(canvas, cut_line):
    text(canvas, 50, 280, 12)
    if cut_line:
        canvas.line(5, 330, 590, 330)


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
@pytest.mark.parametrize("framed", [True, False])
def test_the_label_is_taken_and_turned(turn, framed):
    job = sheet(turn, lambda canvas: label(canvas, framed), A4, (300, 580), lambda canvas: instructions(canvas, not framed))
    printed = assert_full_size_and_upright(job)
    assert abs(printed.sum() / render(make_pdf(lambda canvas: label(canvas, framed)))[0].sum() - 1) < 0.05


def test_the_log_says_what_was_left_out():
    (note,) = check(sheet(rest=receipt))["notes"]
    assert " x 102 mm and turned it; left out print of" in note["message"] and "below" in note["message"]


@pytest.mark.parametrize("turn", [90, 270])
def test_a_label_as_a_picture_beside_a_receipt(turn):
    assert_full_size_and_upright(sheet(turn, as_picture, rest=receipt))


def test_a_label_beside_instructions_on_a_wide_page():
    job = sheet(0, size=landscape(LETTER), centre=(190, 306), rest=lambda canvas: text(canvas, 370, 500, 30, 9))
    assert_full_size_and_upright(job)


@pytest.mark.parametrize("resolution", [{"dpi": (300, 300)}, {}], ids=["stated", "unstated"])
def test_a_picture_of_the_whole_sheet(resolution):
    pages.rasterised(sheet(rest=receipt), 300).save(png := io.BytesIO(), "PNG", compress_level=1, **resolution)
    (printed,) = render(png.getvalue())
    assert assert_holds_grid(printed, BARS.grid, 10).module[0] == 3 and ink_box(printed).right > 800


def test_a_long_label_is_shrunk_and_then_snapped():
    (printed,) = render(sheet(draw=lambda canvas: label(canvas, height=560), size=A4, centre=(360, 630)))
    box = ink_box(printed)
    assert box.bottom - box.top > 1200 and assert_holds_grid(printed, BARS.grid, 10).module[0] == 2


def invoice(canvas):
    barcode(canvas, 300, 680)
    text(canvas, 72, 740, 5, 3)
    text(canvas, 72, 640, 16, 14)
    text(canvas, 72, 380, 22, 14)


def table(canvas):
    barcode(canvas, 300, 680)
    canvas.grid(list(range(90, 523, 108)), list(range(200, 489, 24)))


@pytest.mark.parametrize("draw", [invoice, table])
def test_a_document_is_only_trimmed(draw):
    report = check(make_pdf(draw, size=LETTER))
    assert len(report["parts"]) == 1 and not report["left_out"] and "trimmed" in report["notes"][0]["message"]


def test_it_can_be_switched_off():
    (printed,) = render(sheet(), "CropToLabel=Off", "SnapBarcodes=Off")
    assert printed[: ink_box(printed).top + 3].sum(1).max() < 600
