"""SnapBarcodes. What is on the grid is told from the raster, against the modules that zint or bwip-js made."""

import io
from random import Random

import numpy as np
import pytest
from corpus import forms, pages
from corpus.judge import is_on_grid, is_untouched, judge, legible
from corpus.symbols import Symbol, from_bwip, from_zint, run_lengths, zint
from PIL import Image
from reportlab.lib.utils import ImageReader
from support.documents import make_pdf
from support.labels import assert_holds_grid, find_grid, ink_box
from support.oracles import decode_zbar, draw_zpl, texts
from support.programs import check, job_command, render

DOT = 72 / 203.2
CODE128 = from_zint("code128", "AB-1234567")
ITF = from_zint("itf", "1234567890")
PDF417 = from_zint("pdf417", "Example Ltd, dock 4, parcel 1042", "--cols=2")
MATRIX = from_bwip("datamatrix", "PARCEL 1042 DOCK 4")
QR = from_zint("qr", "https://example.org/1042")
AZTEC = from_zint("aztec", "PARCEL 1042 " * 12)
SYMBOLS = [CODE128, ITF, PDF417, MATRIX, QR, AZTEC]


def drawing(symbol, dots, form=forms.rectangles, at=(60.3, 200.4), turn=0, stretch=1, then=None):
    """A page with one symbol whose module is `dots` at 203 dpi. `then` draws more, from the symbol's corner."""
    rows = len(symbol.grid) * (3 if symbol.type == "pdf417" else stretch)
    size = symbol.columns * dots * DOT, 40 if symbol.linear else rows * dots * DOT

    def draw(canvas):
        canvas.translate(*at)
        canvas.rotate(turn)
        canvas.saveState()
        form(canvas, symbol, size, Random(f"{symbol.type} {turn}"))
        canvas.restoreState()
        if then:
            then(canvas, *size)

    return draw


def zint_picture(number, data, width, *options):
    picture = Image.open(io.BytesIO(zint(number, data, "--filetype=png", "--scale=2", *options))).convert("L")
    height = width * picture.height / picture.width
    return make_pdf(lambda canvas: canvas.drawImage(ImageReader(picture), 30, 200, width, height))


def assert_left(job, reason):
    (note,) = check(job)["drawn"]
    assert not note["snapped"] and reason in note["reason"]
    assert np.array_equal(render(job), render(job, "SnapBarcodes=Off"))


@pytest.mark.parametrize("number", range(3, 80, 13))
def test_labels_of_the_corpus(number):
    page = pages.label(number)
    for verdict in judge(page, legible(page)):
        assert not verdict.faults and (verdict.on_grid or verdict.too_fine)


@pytest.mark.parametrize("number", range(12))
def test_pages_without_a_barcode_are_untouched(number):
    assert is_untouched(pages.plain_page(number))


@pytest.mark.parametrize("form", dict.fromkeys([*forms.VECTORS, *forms.PICTURES, forms.font]), ids=lambda f: f.__name__)
def test_every_form_in_every_rotation(form):
    symbols = [forms.for_font(s) for s in SYMBOLS if s is not ITF] if form is forms.font else SYMBOLS
    turns = [(len(form.__name__) + i) % 4 for i in range(len(symbols))]
    corners = (30.2, 30.3), (180.2, 30.3), (180.2, 180.3), (30.2, 180.3)
    job = make_pdf(*(drawing(s, 2.8, form, corners[turn], 90 * turn) for s, turn in zip(symbols, turns)))
    for label, symbol in zip(render(job), symbols, strict=True):
        assert is_on_grid(label[590:, :630], symbol), symbol.type


def with_seams(canvas, symbol, size, rng):
    width, height = size[0] / symbol.grid.shape[1], size[1] / len(symbol.grid)
    for row, column in np.argwhere(symbol.grid):
        canvas.rect(column * width, size[1] - (row + 1) * height, width - 0.1, height - 0.1, stroke=0, fill=1)


def in_scan_lines(canvas, symbol, size, rng):
    for x, y, width, height in forms.runs(symbol, size):
        lines = round(height / 0.36)
        for line in range(lines):
            canvas.rect(x, y + line * height / lines, width, height / lines, stroke=0, fill=1)


def as_transparency(canvas, symbol, size, rng):
    picture = Image.new("RGBA", symbol.grid.shape[::-1])
    picture.putalpha(Image.fromarray(symbol.grid).convert("L"))
    canvas.drawImage(ImageReader(picture), 0, 0, *size, mask="auto")


def over_a_picture(canvas, symbol, size, rng):
    canvas.drawImage(ImageReader(Image.new("L", (200, 100), 230)), -15, -5, size[0] + 30, size[1] + 10)
    forms.small_picture(canvas, symbol, size, rng)


@pytest.mark.parametrize("form", [with_seams, in_scan_lines, as_transparency, over_a_picture])
def test_rarer_forms(form):
    labels = render(make_pdf(*(drawing(symbol, 2.7, form) for symbol in SYMBOLS)))
    for label, symbol in zip(labels, SYMBOLS, strict=True):
        assert is_on_grid(label[400:700], symbol), symbol.type


def as_clip(canvas, symbol, size, rng):
    path = canvas.beginPath()
    for box in forms.runs(symbol, size):
        path.rect(*box)
    canvas.clipPath(path, stroke=0)
    canvas.rect(0, 0, *size, stroke=0, fill=1)


def as_dashes(canvas, symbol, size, rng):
    canvas.setDash([*(np.diff(symbol.edges()) * size[0] / symbol.columns), 9])
    canvas.setLineWidth(size[1])
    canvas.line(0, size[1] / 2, size[0], size[1] / 2)


@pytest.mark.parametrize("form", [as_clip, as_dashes])
def test_bars_that_are_one_mark(form):
    assert_holds_grid(render(make_pdf(drawing(CODE128, 2.7, form)))[0], CODE128.grid, 10)


def test_unsnapped_symbols_are_off_the_grid():
    labels = render(make_pdf(*(drawing(symbol, 2.8) for symbol in SYMBOLS)), "SnapBarcodes=Off")
    assert not any(is_on_grid(label, symbol) for label, symbol in zip(labels, SYMBOLS))


OTHER_TYPES = {
    "code39": "AB-12", "code93": "AB-12", "codabar": "A12345B", "ean13": "400638133393", "ean8": "9638507",
    "upca": "03600029145", "upce": "0123456",
}  # fmt: skip


@pytest.mark.parametrize("kind, data", OTHER_TYPES.items())
def test_other_linear_types(kind, data):
    symbol = from_zint(kind, data)
    assert assert_holds_grid(render(make_pdf(drawing(symbol, 2.7)))[0], symbol.grid, 10).module[0] == 3


@pytest.mark.parametrize("dots, module", [(1.6, 2), (2.4, 2), (2.6, 3), (4.3, 4)])
def test_the_nearest_module_keeps_the_centre(dots, module):
    job = make_pdf(drawing(CODE128, dots))
    before, placed = ink_box(render(job, "SnapBarcodes=Off")[0]), assert_holds_grid(render(job)[0], CODE128.grid, 10)
    assert placed.module[0] == module and (placed.box.top, placed.box.bottom) == (before.top, before.bottom)
    assert abs(placed.box.left + placed.box.right - before.left - before.right) <= 2
    (note,) = check(job)["drawn"]
    assert (note["snapped"], note["module_dots"], note["drawn_module_dots"]) == (True, module, dots)


def rules(modules, dots):
    def draw(canvas, width, height):
        for x in -modules * dots * DOT - 1, width + modules * dots * DOT:
            canvas.rect(x, -20, 1, height + 40, stroke=0, fill=1)

    return draw


@pytest.mark.parametrize("modules", [10, 3])
def test_it_goes_smaller_rather_than_collide(modules):
    job = make_pdf(drawing(CODE128, 2.8, then=rules(modules, 2.8)))
    (label,), (unsnapped,) = render(job), render(job, "SnapBarcodes=Off")
    placed = assert_holds_grid(label, CODE128.grid, 10)
    assert placed.module[0] == 2 and np.array_equal(label[: placed.box.top], unsnapped[: placed.box.top])
    assert ink_box(label[[placed.box.top]])[::2] == ink_box(unsnapped[[placed.box.top]])[::2]


def test_it_never_goes_down_to_one_dot():
    job = make_pdf(drawing(CODE128, 1.6, then=rules(10, 1.6)))
    assert_left(job, "no whole module fits")
    assert "too fine" in job_command("render", job, arguments=("--format", "pnm")).stderr


def test_a_module_of_one_dot_gets_a_warning():
    report = check(make_pdf(drawing(CODE128, 1.2)))
    assert report["drawn"][0]["module_dots"] == 1 and "too fine" in str(report["warnings"])


def test_a_symbol_stays_out_of_its_neighbours_quiet_zone():
    def beside(canvas, width, height):
        drawing(MATRIX, 4.6, at=(width + 31 * DOT, 0))(canvas)

    (label,) = render(make_pdf(drawing(CODE128, 3, then=beside)))
    assert_holds_grid(label, CODE128.grid, 10)
    assert assert_holds_grid(label, MATRIX.grid).module == (5, 5)


def test_a_ratio_that_is_not_whole_is_kept():
    symbol = Symbol("itf", ITF.data, ITF.grid, [], [], ratio=2.5)
    (label,) = render(make_pdf(drawing(symbol, 3.8)))
    assert set(run_lengths(label[ink_box(label).area][0])) == {4, 10} and texts(label) == [ITF.data]


def test_each_axis_has_its_own_module():
    (label,) = render(make_pdf(drawing(MATRIX, 3.2, forms.small_picture, stretch=1.5)))
    assert assert_holds_grid(label, MATRIX.grid).module == (3, 5)


def test_guard_bars_and_add_on_move_with_the_symbol():
    job = zint_picture(13, "978123456789+51299", 170)
    (label,) = render(job)
    (placed,) = find_grid(label, from_zint("ean13", "978123456789+51299").grid)
    assert label[placed.box.bottom + 8, placed.box.left : placed.box.left + 9].tolist() == [1] * 3 + [0] * 3 + [1] * 3
    assert ("EAN-5", b"51299") in decode_zbar(label, "ean5.enable")


def test_bearer_bars_reach_as_far_as_the_new_bars():
    def bearers(canvas, width, height):
        for y in -3, height:
            canvas.rect(0, y, width, 3, stroke=0, fill=1)

    (label,) = render(make_pdf(drawing(ITF, 2.6, then=bearers)))
    box = assert_holds_grid(label, ITF.grid, 10).box
    assert label[[box.top - 4, box.bottom + 4], box.left : box.right].all()


def test_symbols_on_the_grid_stay_as_they_are():
    (label,) = draw_zpl(
        b"^XA^FO40,40^BY3^BCN,90^FD1Z999AA1^FS^FO40,200^BY3,2.4^B2N,90^FD12345678^FS^FO40,400^BQN,2,5^FDQA,1042^FS"
        b"^FO300,400^BON,5^FDPARCEL 1234567890 ABC^FS^FO500,400^BXN,5,200^FD1042^FS"
        b"^FO40,600^BY2^B7N,6,3,4^FDExample Ltd^FS^XZ"
    )
    Image.fromarray(~label).save(png := io.BytesIO(), "PNG", dpi=(203, 203))
    assert [note["snapped"] for note in check(png.getvalue())["drawn"]] == [True] * 6
    assert np.array_equal(render(png.getvalue())[0], label)


def test_a_wrong_check_character_is_left():
    grid = CODE128.grid.copy()
    grid[0, 11:22], grid[0, 22:33] = CODE128.grid[0, 22:33], CODE128.grid[0, 11:22]
    assert_left(make_pdf(drawing(Symbol("code128", "", grid, [], []), 2.8)), "no known symbology")


@pytest.mark.parametrize("form", [forms.rectangles, forms.grey_picture], ids=lambda form: form.__name__)
@pytest.mark.parametrize("symbol", [CODE128, QR], ids=lambda symbol: symbol.type)
def test_a_symbol_with_text_over_it_is_left(symbol, form):
    def stamp(canvas, width, height):
        canvas.setFont("Helvetica-Bold", 9)
        canvas.drawCentredString(width / 2, height / 2 - 3, "VOID")

    assert_left(make_pdf(drawing(symbol, 4.7, form, at=(25, 200), then=stamp)), "drawn over")


def test_a_part_of_pdf417_is_not_taken_for_the_whole():
    for grid in PDF417.grid[:6], PDF417.grid[:, : 3 * 17 + 1]:
        job = make_pdf(drawing(Symbol("pdf417", "", grid, [], []), 2.8))
        assert np.array_equal(render(job), render(job, "SnapBarcodes=Off"))


def test_a_hidden_picture_is_not_brought_back():
    def cover(canvas, width, height):
        canvas.setFillGray(1)
        canvas.rect(-9, -9, width + 18, height + 18, stroke=0, fill=1)

    assert not np.any(render(make_pdf(*(drawing(s, 2.8, forms.small_picture, then=cover) for s in SYMBOLS))))


def test_a_coarse_picture_is_snapped_right_or_not_at_all():
    rng, snapped = Random(1), 0
    symbols = [rng.choice(SYMBOLS) for _ in range(60)]
    job = make_pdf(*(drawing(s, rng.uniform(1.6, 3), forms.jpeg, (30 + rng.random(), 30)) for s in symbols))
    labels = render(job)
    for note in check(job)["drawn"]:
        snapped += note["snapped"]
        assert not note["snapped"] or is_on_grid(labels[note["page"] - 1][900:1160, :560], symbols[note["page"] - 1])
    assert snapped > 45


def test_bar_reduction_thins_bars_but_not_modules():
    bars, matrix = render(make_pdf(drawing(CODE128, 3.8), drawing(MATRIX, 3.8)), "BarReduction=1")
    widths = run_lengths(CODE128.grid[0]) * 4
    assert np.array_equal(run_lengths(bars[ink_box(bars).area][0]), widths - (-1) ** np.arange(len(widths)))
    assert_holds_grid(matrix, MATRIX.grid)


def test_modules_stay_square_on_a_head_of_300_by_600_dpi():
    job = make_pdf(drawing(QR, 2.6, at=(40, 40)), drawing(CODE128, 2.6, at=(80, 40), turn=90), size=(167, 288))
    qr, bars = render(job, "Resolution=300x600dpi", "PageSize=w167h288", model="dymo-lw450")
    assert assert_holds_grid(qr, QR.grid).module == (4, 8) and assert_holds_grid(bars, CODE128.grid).module[1] == 8


def test_a_colour_label_keeps_the_symbols_colours():
    def draw(canvas):
        canvas.setFillColorRGB(1, 1, 0)
        canvas.rect(0, 150, 288, 150, stroke=0, fill=1)
        canvas.setFillColorRGB(0, 0, 1)
        drawing(CODE128, 2.5)(canvas)

    (label,) = render(make_pdf(draw), model="generic-color-300")
    blue = (label == (0, 0, 255)).all(2)
    area = assert_holds_grid(blue, CODE128.grid, 10).box.area
    assert (blue[area] | (label[area] == (255, 255, 0)).all(2)).all()


def test_mirrored_pages_are_snapped():
    (label,) = render(make_pdf(drawing(AZTEC, 3.4, forms.small_picture)), "mirror")
    assert_holds_grid(label[:, ::-1], AZTEC.grid)


@pytest.mark.parametrize("turn", [0, 90, 180])
@pytest.mark.parametrize(
    "number, primary, mode",
    [(131, "[01]09521234543213", 1), (131, "[01]09521234543213", 3), (130, "952123454321", 1), (135, "01234567890", 2), (136, "0123456", 1)],
    ids=["gs1-128", "gs1-128_pdf417", "ean13", "upca", "upce"],
)  # fmt: skip
def test_a_composite_symbol_stays_in_one_piece(number, primary, mode, turn):
    options = "--filetype=png", "--scale=2", f"--primary={primary}", f"--mode={mode}"
    picture = Image.open(io.BytesIO(zint(number, "[21]A12345678", *options))).convert("L").rotate(turn, expand=True)
    job = make_pdf(lambda canvas: canvas.drawImage(ImageReader(picture), 30, 100, *(side * 3.4 * DOT / 4 for side in picture.size)))
    assert any("Composite" in note["reason"] for note in check(job)["drawn"])
    assert np.array_equal(render(job), render(job, "SnapBarcodes=Off"))


def scanned_code128(paper, degrees=0.0, ink=20):
    picture = Image.open(io.BytesIO(zint(20, CODE128.data, "--filetype=png", "--scale=4", "--notext"))).convert("L")
    sheet = Image.new("L", (picture.width + 400, picture.height + 200), 255)
    sheet.paste(picture, (200, 100))
    sheet = sheet.rotate(degrees, Image.BICUBIC, fillcolor=255).point(lambda grey: ink + grey * (paper - ink) // 255)
    return make_pdf(lambda canvas: canvas.drawImage(ImageReader(sheet), 10, 100, *(side * 3.4 * DOT / 8 for side in sheet.size)))


@pytest.mark.parametrize("paper", [255, 215, 150])
@pytest.mark.parametrize("degrees", [0.7, -1.5, 3])
def test_a_slanted_symbol_is_not_redrawn_and_still_scans(degrees, paper):
    job = scanned_code128(paper, degrees)
    assert [note["reason"] for note in check(job)["drawn"]] == ["it is slanted"]
    assert texts(render(job)[0]) == [CODE128.data]


@pytest.mark.parametrize("paper, ink", [(215, 20), (150, 20), (80, 0), (255, 190)])
def test_a_symbol_in_greys_gets_black_bars_and_a_white_quiet_zone(paper, ink):
    assert_holds_grid(render(scanned_code128(paper, ink=ink))[0], CODE128.grid, 10)


def test_bars_that_are_nearly_a_upce_are_left():
    """120053 is not the shortest form of its number, so no check digit makes it a UPC-E."""
    sets = {"A": "3211 2221 2122 1411 1132 1231 1114 1312 1213 3112".split()}
    sets["B"] = [widths[::-1] for widths in sets["A"]]
    for parities in "BBBAAA BBABAA BBAABA BBAAAB BABBAA BAABBA BAAABB BABABA BABAAB BAABAB".split():
        widths = "111" + "".join(sets[parity][int(digit)] for parity, digit in zip(parities, "120053")) + "111111"
        row = np.repeat(np.arange(len(widths)) % 2 == 0, [int(width) for width in widths])
        assert not check(make_pdf(drawing(Symbol("upce", "", row[None], [], []), 3.4)))["drawn"][0]["snapped"]
