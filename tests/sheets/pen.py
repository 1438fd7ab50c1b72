"""Draws the things that labels and documents are made of. Lengths are millimetres from the top left."""

import contextlib
import functools
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

import numpy as np
from corpus import forms
from corpus.symbols import Symbol, from_zint
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

Box = tuple[float, float, float, float]  # left, top, right and bottom

FONTS = ["Helvetica", "Helvetica-Bold", "Times-Roman", "Courier", "DejaVuSans", "DejaVuSansMono", "DejaVuSerif"]
for _font in FONTS[4:]:
    pdfmetrics.registerFont(TTFont(_font, f"/usr/share/fonts/truetype/dejavu/{_font}.ttf"))
NAMES = "Example Stores,Sample Bakery,Test Garage,Demo Pharmacy,Beispiel Handel GmbH,Exemple SARL".split(",")
STREETS = "Reed Lane,Slate Row,Kiln Yard,Heron Way,Lindenweg,Rue du Moulin".split(",")
TOWNS = "Fenwick Ormsby Dunmere Pellham Altdorf Valmont".split()
WORDS = "fold the sheet and keep this part dry bitte Beleg aufbewahren colis poids order total item of to a with".split()


class Part(NamedTuple):
    box: Box
    turn: int  # clockwise, to make it upright


class Barcode(NamedTuple):
    box: Box
    data: str
    module: float


@functools.cache
def symbol(kind: str, number: int) -> Symbol:
    return from_zint(kind, f"PK{number * 7919 % 10**6:06}")


class Pen:
    """Records where the labels and the barcodes are as it draws them."""

    def __init__(self, canvas: Canvas, rng: Random) -> None:
        self.canvas, self.rng, self.font = canvas, rng, rng.choice(FONTS)
        self.form = rng.choice((forms.rectangles, forms.one_path, forms.small_picture, forms.jpeg))
        self.parts: list[Part] = []
        self.barcodes: list[Barcode] = []
        self.size = 0.0, 0.0

    def start(self, width: float, height: float) -> tuple[float, float]:
        self.size = width, height
        self.canvas.setPageSize((width * mm, height * mm))
        self.canvas.transform(mm, 0, 0, -mm, 0, height * mm)
        return self.size

    def on_page(self, box: Box) -> Box:
        a, b, c, d, e, f = self.canvas._currentMatrix
        corners = np.array([(a * x + c * y + e, b * x + d * y + f) for x, y in (box[:2], box[2:])]) / mm
        (left, low), (right, high) = corners.min(0), corners.max(0)
        return left, self.size[1] - high, right, self.size[1] - low

    @contextlib.contextmanager
    def place(self, x: float, y: float, width: float, height: float, turn: int = 0, label: bool = True) -> Iterator[tuple[float, float]]:
        """Gives the size of that box once it is upright, and moves the origin to its corner."""
        size = (height, width) if turn % 180 else (width, height)
        if label:
            self.parts.append(Part(self.on_page((x - 0.6, y - 0.6, x + width + 0.6, y + height + 0.6)), turn))
        self.canvas.saveState()
        self.canvas.translate(x + width / 2, y + height / 2)
        self.canvas.rotate(-turn)
        self.canvas.translate(-size[0] / 2, -size[1] / 2)
        yield size
        self.canvas.restoreState()

    def text(self, x: float, y: float, lines: list[str], points: float, room: float, centred: bool = False) -> float:
        """Cuts the lines to `room`, and returns where they end below."""
        size = points / mm
        for line in lines:
            while pdfmetrics.stringWidth(line, self.font, size) > room:
                line = line[:-1]
            self.canvas.saveState()
            self.canvas.transform(1, 0, 0, -1, x, y + 0.8 * size)
            self.canvas.setFont(self.font, size)
            self.canvas.drawString(centred * (room - pdfmetrics.stringWidth(line, self.font, size)) / 2, 0, line)
            self.canvas.restoreState()
            y += 1.2 * size
        return y

    def address(self) -> list[str]:
        rng = self.rng
        return [rng.choice(NAMES), f"{rng.randint(1, 240)} {rng.choice(STREETS)}", f"{rng.choice(TOWNS)} {rng.randint(10000, 99999)}"]

    def prose(self, x: float, y: float, width: float, height: float) -> None:
        points = self.rng.uniform(8, 11)
        lines = [" ".join(self.rng.choices(WORDS, k=self.rng.choice((40, 40, 40, 6)))).capitalize() for _ in range(int(height * mm / points / 1.2))]
        self.text(x, y, [line if self.rng.random() < 0.88 else "" for line in lines], points, width)

    def barcode(self, kind: str, x: float, y: float, width: float, height: float | None = None) -> None:
        code = symbol(kind, len(self.barcodes))
        height = height or width
        self.barcodes.append(Barcode(self.on_page((x, y, x + width, y + height)), f"PK{len(self.barcodes) * 7919 % 10**6:06}", width / code.columns))
        self.canvas.saveState()
        self.canvas.transform(1 / mm, 0, 0, -1 / mm, x, y + height)
        self.form(self.canvas, code, (width * mm, height * mm), self.rng)
        self.canvas.restoreState()

    def line(self, x0: float, y0: float, x1: float, y1: float, width: float = 0.3, dashed: bool = False) -> None:
        self.canvas.setLineWidth(width)
        self.canvas.setDash([self.rng.uniform(0.6, 4), self.rng.uniform(0.8, 2)] if dashed else [])
        self.canvas.line(x0, y0, x1, y1)
        self.canvas.setDash([])

    def frame(self, x: float, y: float, width: float, height: float, line: float = 0.3, radius: float = 0) -> None:
        self.canvas.setLineWidth(line)
        self.canvas.roundRect(x, y, width, height, radius)

    def fill(self, x: float, y: float, width: float, height: float, colour: tuple[float, ...] = (0, 0, 0)) -> None:
        self.canvas.saveState()
        self.canvas.setFillColorRGB(*colour)
        self.canvas.rect(x, y, width, height, stroke=0, fill=1)
        self.canvas.restoreState()

    def cut_line(self, y: float, length: float, dashed: bool, scissors: bool) -> None:
        inset = self.rng.uniform(0, 9)
        self.line(inset, y, length - inset, y, self.rng.uniform(0.15, 0.5), dashed)
        if scissors:
            font, self.font = self.font, "DejaVuSans"
            self.text(inset + self.rng.uniform(2, 30), y - 2.4, ["\u2702"], 15, 20)
            self.font = font

    def table(self, x: float, y: float, width: float, height: float, codes: bool = False) -> None:
        rng = self.rng
        pitch, style = rng.uniform(14, 24) if codes else rng.uniform(5, 9), rng.choice(("bare", "rules", "grid", "stripes"))
        columns = [x + width * share for share in (0, 0.08, 0.45, 0.58, 0.7, 1)]
        rows = int(height / pitch)
        for row in range(rows):
            top = y + row * pitch
            if style == "stripes" and row % 2:
                self.fill(x, top, width, pitch, (0.9, 0.9, 0.9))
            cells = [str(row + 1), " ".join(rng.choices(WORDS, k=3)), f"A-{rng.randint(1, 99)}", str(rng.randint(1, 40)), f"{rng.uniform(1, 900):.2f}"]
            for left, right, cell in zip(columns, columns[1:], cells[: 4 if codes else 5]):
                self.text(left + 1, top + 1, [cell], 9, right - left - 2)
            if codes:
                self.barcode("code128", columns[4] + 5, top + 2, width * 0.3 - 10, pitch - 5)
        for row in range(rows + 1 if style in ("rules", "grid") else 0):
            self.line(x, y + row * pitch, x + width, y + row * pitch, 0.2)
        for left in columns if style == "grid" else ():
            self.line(left, y, left, y + rows * pitch, 0.2)

    def shipping_label(self, size: tuple[float, float], framed: bool, full_bars: bool = False) -> None:
        """Sections from top to bottom, with whatever height is left spread between them."""
        (width, height), rng = size, self.rng
        small, ruled, edge = height < 110, rng.random() < 0.6, 3 if framed else 0
        points, bars = (8, height / 6) if small else (rng.uniform(9, 13), rng.uniform(16, 26))
        sections = [("head", 8 if small else 12), ("address", points * 1.35), ("bars", bars + 4)]
        sections[2:2] = [] if small else rng.sample([("zone", 11), ("code", 22), ("bars", bars + 4), ("note", 8)], int(height / 65) + 1)
        spare = height - 2 * edge - sum(need for _, need in sections)
        weights = [rng.uniform(0.6, 1.4) for _ in sections[1:]]
        y = float(edge)
        if framed:
            self.frame(0, 0, width, height, rng.uniform(0.2, 0.8), rng.choice((0, 0, 3)))
        for (name, need), weight in zip(sections, [*weights, 0]):
            if name == "head":
                self.text(edge, y, ["From " + ", ".join(self.address()), f"{rng.randint(1, 30)} kg"], 7 if small else 9, width - 24)
                self.fill(width - edge - (logo := rng.uniform(8, 17)), y, logo, rng.uniform(4, need))
            elif name == "address":
                self.text(edge + rng.uniform(0, 8), y, self.address(), points, width - 14)
            elif name == "bars":
                length = width if full_bars else min(rng.uniform(0.62, 0.8) * width, 85)
                self.barcode("code128", (width - length) / 2, y, length, bars)
                self.text(0, y + bars + 1, [self.barcodes[-1].data], 8, width, True)
            elif name == "code":
                self.barcode(rng.choice(("qr", "datamatrix", "aztec")), edge + 4, y, need)
            else:
                self.text(edge, y, [f"ZONE {rng.randint(1, 99)}" if name == "zone" else "Parcel 1 of 1"], need * 2, width - 8)
            gap = spare * weight / sum(weights)
            if ruled and gap > 2:
                self.line(0, y + need + gap / 2, width, y + need + gap / 2)
            y += need + gap

    def watermark(self, size: tuple[float, float], angle: float, grey: float) -> None:
        self.canvas.saveState()
        self.canvas.setFillGray(grey)
        self.canvas.translate(size[0] / 2, size[1] / 4)
        self.canvas.rotate(angle)
        self.text(-35, -6, ["SPECIMEN"], 34, 70, True)
        self.canvas.restoreState()
