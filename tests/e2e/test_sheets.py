"""Sheets: every label on the page comes out whole, upright and at full size, and the rest is accounted for."""

import io
import json
import subprocess
from random import Random

import numpy as np
import pytest
from corpus.pages import rasterised
from PIL import Image
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from sheets import layouts, pages
from sheets.judge import Sheet, judge
from sheets.pen import Barcode, Part, Pen
from support.documents import make_pdf
from support.labels import ink_box, parse_pnm
from support.oracles import decode, texts
from support.programs import SOURCE, check, job_command, refusal, render

SAMPLES = SOURCE / "tests/sheets/samples"
CASES = [json.loads(line) for line in (SAMPLES / "expected.jsonl").read_text().splitlines()]


def as_pdf(path, dpi):
    Image.open(path).convert("1").save(output := io.BytesIO(), "PDF", resolution=dpi)
    return output.getvalue()


def barcodes_of(pdf, dpi=300):
    """As zxing-cpp finds them in poppler's rendering. It gives the box that it read, which may be less than all."""
    found = decode(np.pad(np.asarray(rasterised(pdf, dpi)), 40, constant_values=255))
    return [Barcode(tuple((np.array(one.box) - 40 + (-20, -20, 20, 20)) * 25.4 / dpi), one.text, 0) for one in found]


@pytest.mark.parametrize("case", [case for case in CASES if "parts" in case], ids=lambda case: case["file"])
def test_each_part_of_a_sample_has_its_own_label(case):
    path, stock = SAMPLES / case["file"], tuple(case.get("args", layouts.SHIPPING))
    pdf = path.read_bytes() if path.suffix == ".pdf" else as_pdf(path, 200)
    # A part may end in the middle of its cut line, which is not printed.
    parts = [Part((left, top, right, bottom - 0.5), turn) for left, top, right, bottom, turn in case["parts"]]
    lost, wrong, _ = judge(Sheet(path.name, path.read_bytes(), pdf, stock, parts, barcodes_of(pdf)), case.get("may_add", 0))
    assert not lost and not wrong


@pytest.mark.parametrize("case", [case for case in CASES if "count" in case], ids=lambda case: case["file"])
def test_a_sample_of_like_labels(case):
    labels = parse_pnm(job_command("render", SAMPLES / case["file"], arguments=(*case["args"], "--format", "pnm")).stdout)
    read = [texts(np.pad(label, 20)) for label in labels]
    assert [len(found) for found in read] == [case["symbols_each"]] * case["count"] and all(label.any() for label in labels)
    assert read == sorted(read) and len(set(sum(read, []))) == case["symbols_each"] * case["count"]


# One page of each layout; and then pages with a column of like letters that could pass for a dashed line, a label whose
# sections could pass for labels, striped and bare pick lists, and small QR Codes.
@pytest.mark.parametrize("number", [*range(pages.KINDS), 92, 45, 84, 96, 376, 372])
def test_a_generated_page(number):
    lost, wrong, _ = judge(pages.page(number))
    assert not lost and not wrong


def with_outlines(canvas):
    for i in range(30):
        x, y = 11 + i % 3 * 200, 684 - i // 3 * 72
        canvas.roundRect(x, y, 189, 72, 5)
        canvas.drawString(x + 10, y + 55, f"Shelf {i}")
        canvas.drawString(x + 110, y + 58, f"[[qr: S{i}]]")


def with_crop_marks(canvas):
    directive_sheet(0, 18)(canvas)
    for i in range(7):
        for x in 2, 580:
            canvas.line(x, (287 - i * 45) * mm, x + 13, (287 - i * 45) * mm)
    for i in range(4):
        for y in 2, 827:
            canvas.line((8 + i * 66) * mm, y, (8 + i * 66) * mm, y + 13)


@pytest.mark.parametrize(("draw", "size", "count"), [(with_outlines, (612, 792), 30), (with_crop_marks, A4, 18)])
def test_outlines_that_touch_and_crop_marks(draw, size, count):
    assert read_all(make_pdf(draw, size=size), "media=3x2in") == [f"S{i}" for i in range(count)]


def test_the_judge_sees_what_is_left_out():
    sheet = pages.page(layouts.LAYOUTS.index(layouts.customs))
    assert judge(sheet._replace(stock=(*sheet.stock, "-o", "CropBox=0mm,0mm,220mm,200mm"))).lost


def directive_sheet(first, count, columns=3):
    def draw(canvas):
        for i in range(count):
            x, y = (12 + i % columns * 66) * mm, (280 - i // columns * 45) * mm
            canvas.drawString(x, y, f"Shelf {first + i}")
            canvas.drawString(x, y - 16, f"[[qr: S{first + i}]]")

    return draw


def read_all(job, *options, **keywords):
    return [text for label in render(job, *options, **keywords) for text in texts(np.pad(label, 20)) or [None]]


def test_directives_go_with_their_labels_and_the_last_sheet_may_be_nearly_empty():
    job = make_pdf(directive_sheet(0, 18), directive_sheet(18, 2), size=A4)
    assert read_all(job, "media=60x40mm") == [f"S{i}" for i in range(20)]


def test_page_ranges_count_pages_before_they_are_divided():
    job = make_pdf(directive_sheet(0, 9), directive_sheet(9, 8), size=A4)
    assert read_all(job, "media=60x40mm", "page-ranges=2") == [f"S{i}" for i in range(9, 17)]
    assert read_all(job, "media=60x40mm", "page-ranges=1", "outputorder=reverse") == [f"S{i}" for i in range(8, -1, -1)]


@pytest.mark.parametrize(
    ("file", "rest", "labels", "left_out"),
    [
        ("label-beside-receipt.pdf", "Auto", 1, [False]),
        ("label-beside-receipt.pdf", "Print", 2, []),
        ("small-label-above-invoice.pdf", "Auto", 2, []),
        ("small-label-above-invoice.pdf", "Drop", 1, [True]),
        ("unframed-half-page.pdf", "Drop", 1, [True]),
        ("unlike-labels.pdf", "Drop", 4, []),
    ],
)
def test_the_rest_follows_sheet_rest(file, rest, labels, left_out):
    report = check(SAMPLES / file, f"SheetRest={rest}")
    assert len(render(SAMPLES / file, f"SheetRest={rest}")) == len(report["parts"]) == labels
    assert [piece["barcode"] for piece in report["left_out"]] == left_out
    assert ("left out" in json.dumps([report["notes"], report["warnings"]])) == bool(left_out)


def names(canvas):
    for i in range(5):
        canvas.drawString((20 + i % 2 * 90) * mm, (270 - i // 2 * 60) * mm, f"Name {'I' * (i + 1)}")


def test_sheet_grid_divides_what_no_rule_does_and_skips_blank_cells():
    job = make_pdf(names, size=A4)
    assert len(render(job)) == 1
    for box in [], ["CropBox=10mm,10mm,180mm,180mm"]:
        widths = [ink_box(label).right - ink_box(label).left for label in render(job, "SheetGrid=2x3", *box)]
        assert len(widths) == 5 and widths == sorted(set(widths))


def test_crop_box_takes_the_same_place_from_every_page():
    job = make_pdf(directive_sheet(0, 6), directive_sheet(6, 6), size=A4)
    assert read_all(job, "CropBox=72mm,5mm,60mm,42mm") == ["S1", "S7"]
    assert "barcode" in check(job, "CropBox=72mm,5mm,60mm,42mm")["warnings"][0]["message"]


@pytest.mark.parametrize("option", ["CropBox=1mm,2mm", "CropBox=900mm,0mm,10mm,10mm", "SheetGrid=0x3", "SheetGrid=three", "SheetRest=Keep"])
def test_a_mistyped_value_is_refused(option):
    assert option.split("=")[0] in refusal(SAMPLES / "unlike-labels.pdf", option)


def carrier_picture(turn, **stated):
    """A 4x6 inch label at 200 dpi with a MaxiCode, and an inch of blank paper after it."""
    pen = Pen(canvas := Canvas(output := io.BytesIO()), Random(3))
    pen.start(101.6, 177.8)
    pen.text(2, 2, [*pen.address(), "", *pen.address(), "Parcel 1 of 1"], 11, 95)
    pen.barcode("code128", 12, 120, 75, 26)
    pen.frame(0.3, 0.3, 101, 151.8)
    canvas.save()
    picture = rasterised(output.getvalue(), 200).point(lambda grey: 255 * (grey > 128))
    maxicode = subprocess.run(["zint", "-b57", "-dPARCEL", "--direct", "--filetype=png"], capture_output=True, check=True).stdout
    picture.paste(Image.open(io.BytesIO(maxicode)).convert("L").resize((210, 202)), (40, 560))
    picture.rotate(turn, expand=True).save(png := io.BytesIO(), "PNG", **stated)
    return png.getvalue()


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
@pytest.mark.parametrize(("model", "dpi", "stated"), [("generic-zpl-203", 203.2, {}), ("generic-zpl-300", 300, {"dpi": (72, 72)})])
def test_a_carriers_picture_is_upright_and_its_maxicode_keeps_its_size(turn, model, dpi, stated):
    (label,) = render(carrier_picture(turn, **stated), model=model)
    box = ink_box(label[int(2.6 * dpi) : int(4.1 * dpi), int(0.1 * dpi) : int(2 * dpi)])
    assert abs((box.right - box.left) / dpi / 1.05 - 1) < 0.03
    assert [one.rotation for one in decode(label, formats="Code128")] == [0]


def test_labels_on_a_roll_are_as_long_as_their_print():
    labels = render(SAMPLES / "unlike-labels.pdf", "zeMediaTracking=Continuous")
    heights = [(part["box"][3] - part["box"][1]) * 8 for part in check(SAMPLES / "unlike-labels.pdf")["parts"]]
    assert len(labels) == 4 and np.allclose([len(label) for label in labels], heights, atol=24)


@pytest.mark.parametrize("media", ["2x1in", "30x20mm"])
@pytest.mark.parametrize("file", ["customs-invoice.pdf", "sideways-picture-with-blank-tail.gif"])
def test_a_barcode_that_is_shrunk_past_printing_gets_a_warning(file, media):
    assert any("barcode" in warning["message"] for warning in check(SAMPLES / file, f"media={media}")["warnings"])
