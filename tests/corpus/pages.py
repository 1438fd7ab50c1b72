"""The corpus: labels with two symbols each, and pages without any. A page follows from its number alone."""

import io
import subprocess
from dataclasses import dataclass
from random import Random

import numpy as np
from PIL import Image
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from support.documents import LABEL_4X6, make_pdf

from . import forms
from .forms import Rectangle
from .symbols import Symbol, random_symbol, zint, zint_grid

LINEAR = ("code128",) * 6 + ("code39", "code39", "itf", "itf", "ean13", "ean8", "upca", "upce", "code93", "codabar")
GRIDS = ("pdf417", "datamatrix", "qr", "aztec")
QUIET = {"pdf417": 2, "datamatrix": 1, "qr": 4, "aztec": 1}
WORDS = "ship to from parcel weight depot route service ground express Example Ltd unit dock HILL THE FILE 1042".split()


@dataclass
class Drawn:
    symbol: Symbol
    form: str
    module: float  # in points
    box: Rectangle  # on the label, from its top left corner


@dataclass
class Page:
    job: bytes  # a PDF or a PNG
    pdf: bytes  # the same as a PDF
    label_pdf: bytes  # the label alone
    dpi: int
    carrier: str  # "label", "png" or "sheet"
    symbols: list[Drawn]


def words(rng: Random, count: int) -> str:
    return " ".join(rng.choices(WORDS, k=count))


def _draw_symbol(canvas: Canvas, rng: Random, kind: str, cell: Rectangle, only_vectors: bool) -> Drawn:
    """At a random place in the cell, along its longer side."""
    sideways = cell[3] > cell[2]
    length, breadth = max(cell[2:]) - 8, min(cell[2:]) - 24
    module, quiet = rng.uniform(0.19, 0.6) * mm, QUIET.get(kind, 11)
    form = rng.choice(forms.VECTORS if only_vectors or rng.random() < 0.5 else forms.PICTURES)
    if kind in forms.FONT_TYPES and rng.random() < (0.3 if kind in LINEAR else 0.06):
        form = forms.font
    columns = (length / module - 2 * quiet) * (0.6 if form is forms.font and kind in LINEAR else 1)
    symbol = random_symbol(rng, kind, columns, breadth / module / 1.2 - 2 * quiet)
    symbol = forms.for_font(symbol) if form is forms.font else symbol
    row = module * (3 if kind == "pdf417" else rng.choice((1, 1, 1.2)) if form is forms.small_picture else 1)
    width, height = symbol.columns * module, rng.uniform(7, 25) * mm if symbol.linear else len(symbol.grid) * row
    slack_x = max(length - width - 2 * quiet * module, 0) / 2
    slack_y = max(breadth - height - (0 if symbol.linear else 2 * quiet * module), 0) / 2
    shift = rng.uniform(-slack_x, slack_x), rng.uniform(-slack_y, slack_y)
    x, y = cell[0] + cell[2] / 2 + shift[sideways], cell[1] + cell[3] / 2 + shift[not sideways]

    canvas.saveState()
    canvas.translate(x, y)
    canvas.rotate(90 * sideways + rng.choice((0, 180)))
    canvas.translate(-width / 2, -height / 2)
    if rng.random() < 0.2:  # rules just outside the quiet zone
        for rule in -(quiet + 0.5) * module - 1, width + (quiet + 0.5) * module:
            canvas.rect(rule, 0, 1, height, stroke=0, fill=1)
    if symbol.linear and form is not forms.font:
        canvas.setFont("Helvetica", 8)
        canvas.drawCentredString(width / 2, rng.choice((-5.6, -7, -9)), symbol.data)  # the first touches the bars
    form(canvas, symbol, (width, height), rng)
    canvas.restoreState()
    width, height = (height, width) if sideways else (width, height)
    return Drawn(symbol, form.__name__, module, (x - width / 2, LABEL_4X6[1] - y - height / 2, width, height))


def _draw_label(canvas: Canvas, number: int, framed: bool, only_vectors: bool) -> list[Drawn]:
    rng = Random(f"label {number}")
    if framed:
        canvas.rect(1, 1, 286, 430)
    for y in 416, 402, 388:
        canvas.drawString(8, y, words(rng, 6))
    canvas.drawString(8, 6, words(rng, 4))
    canvas.line(1, 380, 287, 380)
    if rng.random() < 0.5:
        canvas.line(1, 220, 287, 220)
        cells = (2, 222, 284, 156), (2, 18, 284, 200)
    else:
        canvas.line(120, 18, 120, 380)
        cells = (2, 18, 116, 360), (122, 18, 164, 360)
    kinds = LINEAR[number % len(LINEAR)], rng.choice(GRIDS)
    return [_draw_symbol(canvas, rng, kind, cell, only_vectors) for kind, cell in zip(kinds, cells)]


def _draw_sheet(canvas: Canvas, rng: Random, size: forms.Size) -> None:
    """Draws instructions or a receipt, and moves the origin to where the label goes."""
    sideways = rng.random() < 0.7
    middle = size[1] / 2 if sideways else size[1] - 490
    text = canvas.beginText(50, middle - 40)
    text.textLines([words(rng, rng.randint(6, 14)) for _ in range(rng.randint(4, 16))])
    canvas.drawText(text)
    if rng.random() < 0.4:
        canvas.rect(44, middle - 250, 500, 226)
    canvas.setDash(*rng.choice(((4, 3), ())))
    canvas.line(10, middle, size[0] - 10, middle)
    canvas.setDash()
    canvas.translate(rng.uniform(250, 340), (middle + size[1]) / 2 + rng.uniform(-10, 10))
    canvas.rotate(rng.choice((90, 270)) if sideways else 0)
    canvas.translate(-144, -216)


def rasterised(pdf: bytes, dpi: int, *options: object) -> Image.Image:
    command = ["pdftoppm", "-r", str(dpi), *map(str, options or ("-gray",))]
    return Image.open(io.BytesIO(subprocess.run(command, input=pdf, check=True, capture_output=True).stdout))


def _as_png(pdf: bytes, rng: Random) -> tuple[bytes, bytes]:
    dpi = rng.choice((200, 203, 300, 600))
    picture = rasterised(pdf, 600).resize((4 * dpi, 6 * dpi), Image.BOX)
    picture = picture.point(lambda grey: 255 * (grey > 127)) if rng.random() < 0.5 else picture
    picture.save(png := io.BytesIO(), "PNG", dpi=(dpi, dpi), compress_level=1)
    return png.getvalue(), make_pdf(lambda canvas: canvas.drawImage(ImageReader(picture), 0, 0, *LABEL_4X6))


def label(number: int) -> Page:
    rng, symbols = Random(f"page {number}"), []
    carrier = {3: "png", 6: "sheet"}.get(number % 7, "label")
    dpi, framed, paper = rng.choice((203, 300)), rng.random() < 0.6, rng.choice((LETTER, A4))
    pdf = make_pdf(lambda canvas: symbols.extend(_draw_label(canvas, number, framed, carrier == "png")))
    if carrier == "png":
        png, pdf = _as_png(pdf, rng)
        return Page(png, pdf, pdf, dpi, carrier, symbols)
    if carrier == "sheet":
        sheet = make_pdf(lambda c: (_draw_sheet(c, rng, paper), _draw_label(c, number, framed, False)), size=paper)
        return Page(sheet, sheet, pdf, dpi, carrier, symbols)
    return Page(pdf, pdf, pdf, dpi, carrier, symbols)


# ---- What must not be taken for a barcode. Each draws into 130 by 130 points. ----


def _table(canvas: Canvas, rng: Random) -> None:
    canvas.setLineWidth(rng.uniform(0.3, 2))
    xs = np.cumsum([0, *(rng.choice((3, 5, 8)) for _ in range(15))])
    canvas.grid(list(xs), list(np.arange(0, 125, rng.uniform(4, 30))))


def _text(canvas: Canvas, rng: Random) -> None:
    size = rng.uniform(5, 18)
    canvas.setFont(rng.choice(("Helvetica-Bold", "Courier", "Times-Roman", "Helvetica")), size)
    for y in np.arange(2, 120, size * 1.2):
        line = rng.choice((words(rng, 9), "I" * 60, "Il1|!" * 12, "HEFT" * 9))[: int(220 / size)]
        canvas.drawString(0, y, line)
        canvas.rect(0, y - 2, rng.uniform(0, 120), 0.6, stroke=0, fill=1)


def _stripes(canvas: Canvas, rng: Random) -> None:
    widths, unit = rng.choice(((1,), (1, 2), (1, 3), (1, 2, 3, 4))), rng.uniform(0.6, 1.6)
    edges = np.cumsum(rng.choices(widths, k=220)) * unit
    for x0, x1 in zip(edges[::2], edges[1::2]):
        if x1 < 125:
            canvas.rect(x0, 20, x1 - x0, 60, stroke=0, fill=1)


def _pixel_logo(canvas: Canvas, rng: Random) -> None:
    side = rng.randint(12, 30)
    y, x = np.indices((side, side))
    noise = np.array([rng.random() < 0.5 for _ in range(side * side)]).reshape(side, side)
    rings = np.maximum(abs(x - side // 2), abs(y - side // 2)) % 2 == 0
    grid = rng.choice((noise, noise | noise[:, ::-1], (x + y) % 2 == 0, rings, noise | (x == 0) | (y == side - 1)))
    size = (side * rng.uniform(0.7, 3),) * 2
    rng.choice((forms.rectangles, forms.small_picture, forms.jpeg))(canvas, Symbol("logo", "", grid, [], []), size, rng)


def _round_logo(canvas: Canvas, rng: Random) -> None:
    for ring in range(9, 0, -1):
        canvas.setFillGray(ring % 2 == 0)
        canvas.circle(60, 60, ring * 3, stroke=0, fill=1)
    canvas.setFont("Helvetica-Bold", rng.uniform(14, 30))
    canvas.drawString(4, 100, "Example")


def _four_state(canvas: Canvas, rng: Random) -> None:
    for y, row in enumerate(zint_grid(70, f"LS{rng.randint(10, 99)}8AB1A")):
        for x in np.flatnonzero(row):
            canvas.rect(x * 1.45, 60 - 4.5 * y, 1.45, 4.5, stroke=0, fill=1)


def _maxicode(canvas: Canvas, rng: Random) -> None:
    picture = zint(57, words(rng, 5), "--filetype=png", f"--scale={rng.choice((0.7, 1, 2))}")
    canvas.drawImage(ImageReader(Image.open(io.BytesIO(picture)).convert("L")), 20, 20, 79, 76)


def _draw_plain(canvas: Canvas, rng: Random) -> None:
    decoys = _table, _text, _stripes, _pixel_logo, _round_logo, _four_state, _maxicode
    for cell, draw in enumerate(rng.sample(decoys, 6)):
        canvas.saveState()
        canvas.translate(72 + 144 * (cell % 2) + rng.random(), 74 + 142 * (cell // 2) + rng.random())
        canvas.rotate(rng.choice((0, 90, 180, 270)))
        canvas.translate(-65, -65)
        draw(canvas, rng)
        canvas.restoreState()


def plain_page(number: int) -> Page:
    rng = Random(f"plain {number}")
    pdf = make_pdf(lambda canvas: _draw_plain(canvas, rng))
    job, pdf = _as_png(pdf, rng) if number % 4 == 3 else (pdf, pdf)
    return Page(job, pdf, pdf, rng.choice((203, 300)), "label" if job is pdf else "png", [])
