"""Generated pages: words and barcodes in every colour, on and under every kind of paint. A page follows from its number."""

import functools
from random import Random
from typing import NamedTuple

import numpy as np
from corpus import forms
from corpus.symbols import Symbol, from_zint
from PIL import Image
from reportlab.lib.colors import Color
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import FILL_EVEN_ODD, Canvas
from support.documents import make_pdf

from .judge import STOCKS, ZPL, Stock

WORDS = "Contains PEANUTS sesame Fragile Depot 40122 Fenwick Lane Batch EXP 2031 Keep cool Store Aisle Zone".split()
FONTS = ("DejaVuSans", "DejaVuSans-Bold", "DejaVuSerif")
BLENDS = ("Multiply", "Screen", "Darken", "Lighten", "Difference", "Overlay")
for _font in FONTS:
    pdfmetrics.registerFont(TTFont(_font, f"/usr/share/fonts/truetype/dejavu/{_font}.ttf"))

Box = tuple[float, float, float, float]  # x, y, width and height


class Page(NamedTuple):
    pdf: bytes
    bare: bytes  # without its text
    stock: Stock
    data: list[str]  # of its barcodes


@functools.cache
def symbol(number: int) -> Symbol:
    kind = ("code128", "qr", "datamatrix", "code128", "aztec", "code39")[number % 6]
    return from_zint(kind, f"P{number * 37 % 1000:03}")


def colour(rng: Random) -> Color:
    pure = rng.choice(((0, 0, 0), (1, 1, 1), (1, 0, 0), (0, 0.5, 0), (0, 0, 1), (1, 1, 0), (0.2, 0.2, 0.2)))
    return Color(*rng.choice((pure, [rng.random()] * 3, [rng.random() for _ in range(3)])))


def _frame(canvas: Canvas, rng: Random, box: Box) -> None:
    x, y, width, height = box
    line, path = rng.uniform(1, 12), canvas.beginPath()
    for inset in 0, line:
        rng.choice((path.rect, path.ellipse, lambda *b: path.roundRect(*b, 9)))(x + inset, y + inset, width - 2 * inset, height - 2 * inset)
    canvas.drawPath(path, stroke=0, fill=1, fillMode=FILL_EVEN_ODD)


def _panel(canvas: Canvas, rng: Random, box: Box) -> None:
    canvas.roundRect(*box, rng.choice((0, 6, 14)), stroke=rng.random() < 0.3, fill=1)


def _stroke(canvas: Canvas, rng: Random, box: Box) -> None:
    x, y, width, height = box
    canvas.setLineWidth(rng.uniform(6, 45))
    rng.choice((lambda: canvas.line(x, y, x + width, y + height * rng.choice((0, 1))), lambda: canvas.roundRect(*box, 12)))()


def _corner(canvas: Canvas, rng: Random, box: Box) -> None:
    x, y, width, height = box
    path = canvas.beginPath()
    path.moveTo(x, y)
    path.lineTo(x + width, y)
    path.lineTo(x, y + height)
    canvas.drawPath(path, stroke=0, fill=1)


def _clip(canvas: Canvas, rng: Random, box: Box) -> None:
    path = canvas.beginPath()
    rng.choice((path.rect, path.ellipse))(*box)
    canvas.clipPath(path, stroke=0)


def _clipped(canvas: Canvas, rng: Random, box: Box) -> None:
    _clip(canvas, rng, box)
    canvas.rect(-9, -9, 999, 999, stroke=0, fill=1)


def _gradient(canvas: Canvas, rng: Random, box: Box) -> None:
    x, y, width, height = box
    _clip(canvas, rng, box)
    if rng.random() < 0.5:
        canvas.linearGradient(x, y, x + width, y + height, (colour(rng), colour(rng)))
    else:
        canvas.radialGradient(x + width / 2, y + height / 2, width, (colour(rng), colour(rng)))


def _picture(canvas: Canvas, rng: Random, box: Box) -> None:
    small = Image.frombytes("RGB", (3, 3), rng.randbytes(27))
    canvas.drawImage(ImageReader(small.resize((160, 160), Image.BICUBIC)), *box)


GROUNDS = (_frame, _panel, _panel, _stroke, _corner, _clipped, _gradient, _picture)


def _set_paint(canvas: Canvas, rng: Random, odd: float) -> None:
    """With the likelihood `odd` the paint is translucent, and likewise blended."""
    paint = colour(rng)
    canvas.setFillColor(paint)
    canvas.setStrokeColor(paint)
    if rng.random() < odd:
        canvas.setFillAlpha(alpha := rng.uniform(0.25, 0.9))
        canvas.setStrokeAlpha(alpha)
    if rng.random() < odd:
        canvas.setBlendMode(rng.choice(BLENDS))


def _ground(canvas: Canvas, rng: Random, box: Box) -> None:
    canvas.saveState()
    _set_paint(canvas, rng, 0.2)
    rng.choice(GROUNDS)(canvas, rng, box)
    canvas.restoreState()


def _words(canvas: Canvas, rng: Random, cell: Box, show: bool) -> None:
    """Flush with one of the cell's corners."""
    x, y, width, height = cell
    font, size, text = rng.choice(FONTS), min(rng.choice((7, 8, 10, 12, 16, 22, 30)), height), " ".join(rng.sample(WORDS, 2))
    while pdfmetrics.stringWidth(text, font, size) > width:
        text = text[:-1]
    canvas.setFont(font, size)
    x += rng.choice((0, width - pdfmetrics.stringWidth(text, font, size)))
    y += rng.choice((0.22 * size, height - 0.78 * size))
    if show:
        canvas.drawString(x, y, text)


def _barcode(canvas: Canvas, rng: Random, cell: Box, code: Symbol) -> bool:
    x, y, width, height = cell
    quiet = 10 if code.linear else 3
    module = min(rng.uniform(0.3, 0.5 if code.linear else 0.9) * mm, width / (code.columns + 2 * quiet))
    module = module if code.linear else min(module, height / (code.columns + 2 * quiet))
    if module < 0.28 * mm:
        return False
    size = code.columns * module, min(height - 8, 30) if code.linear else code.columns * module
    margins = quiet * module, 4 if code.linear else quiet * module
    canvas.translate(x + rng.choice((margins[0], width - margins[0] - size[0])), y + rng.choice((margins[1], height - margins[1] - size[1])))
    if rng.random() < 0.7:
        canvas.saveState()
        canvas.setFillColor(colour(rng))
        canvas.rect(-margins[0], -margins[1], size[0] + 2 * margins[0], size[1] + 2 * margins[1], stroke=0, fill=1)
        canvas.restoreState()
    rng.choice((forms.rectangles, forms.native, forms.one_path, forms.strokes, forms.small_picture))(canvas, code, size, rng)
    return True


def _draw(canvas: Canvas, number: int, stock: Stock, show: bool, data: list[str]) -> None:
    rng = Random(f"drawn {number}")
    width, height = stock.size
    if rng.random() < 0.3:
        _ground(canvas, rng, (0, 0, width, height))
    for _ in range(rng.randint(1, 5)):
        x, y = rng.uniform(0, width / 2), rng.uniform(0, height * 0.7)
        _ground(canvas, rng, (x, y, rng.uniform(30, width - x), rng.uniform(min(30, height - y), height - y)))
    margin = rng.choice((0.2, 1, 2, 5)) * mm
    rows, columns = max(int(height // 62), 1), 2 if width > 250 else 1
    across, down = (width - 2 * margin + 6) / columns, (height - 2 * margin + 6) / rows
    for row, column in np.ndindex(rows, columns):
        cell = margin + column * across, margin + row * down, across - 6, down - 6
        code = symbol(number % 7 + row * columns + column)
        canvas.saveState()
        _set_paint(canvas, rng, 0.12)
        if rng.random() > 0.3:
            _words(canvas, rng, cell, show)
        elif _barcode(canvas, rng, cell, code):
            data.append(code.data)
        canvas.restoreState()
    if rng.random() < 0.2:
        canvas.setFillColor(colour(rng), rng.uniform(0.1, 0.4))
        _panel(canvas, rng, (rng.uniform(0, width / 2), rng.uniform(0, height / 2), width / 2, height / 2))


def page(number: int) -> Page:
    stock, data = STOCKS[number // 2 % len(STOCKS)] if number % 2 else ZPL, []
    pdf = make_pdf(lambda canvas: _draw(canvas, number, stock, True, data), size=stock.size)
    return Page(pdf, make_pdf(lambda canvas: _draw(canvas, number, stock, False, []), size=stock.size), stock, data)
