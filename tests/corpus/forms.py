"""The ways in which applications put a symbol into a PDF.

Each form draws on a ReportLab canvas, in points, into the box from (0, 0) to `size`.
"""

import functools
import io
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

import numpy as np
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont as FontFile
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import FILL_EVEN_ODD, FILL_NON_ZERO, Canvas

from .symbols import Symbol, run_lengths, zint_grid

Size = tuple[float, float]
Rectangle = tuple[float, float, float, float]
Form = Callable[[Canvas, Symbol, Size, Random], None]

FONTS = Path(__file__).resolve().parents[1] / "node_modules" / "@fontsource"


def runs(symbol: Symbol, size: Size, dark: bool = True) -> Iterator[Rectangle]:
    """The bars, or the runs in each row: x, y, width and height."""
    module, height = size[0] / symbol.columns, size[1] / len(symbol.grid)
    for y, row in enumerate(symbol.grid, 1):
        edges = module * (symbol.edges() if symbol.linear else np.cumsum([0, *run_lengths(row)]))
        for i in range(int(row[0] != dark), len(edges) - 1, 2):
            yield edges[i], size[1] - y * height, edges[i + 1] - edges[i], height


def native(canvas: Canvas, symbol: Symbol, size: Size, rng: Random) -> None:
    """The encoder's own SVG."""
    if symbol.ratio:
        rectangles(canvas, symbol, size, rng)
    elif symbol.strokes:
        scale = size[0] / max(x + width / 2 for x, width in symbol.strokes)
        for x, width in symbol.strokes:
            canvas.setLineWidth(width * scale)
            canvas.line(x * scale, 0, x * scale, size[1])
    else:
        points = np.concatenate(symbol.outlines)
        corner, scale = points.min(0), size / np.ptp(points, 0)
        path = canvas.beginPath()
        for outline in symbol.outlines:
            for i, (x, y) in enumerate((outline - corner) * scale):
                (path.lineTo if i else path.moveTo)(x, size[1] - y)
            path.close()
        canvas.drawPath(path, stroke=0, fill=1, fillMode=FILL_EVEN_ODD)


def rectangles(canvas: Canvas, symbol: Symbol, size: Size, rng: Random) -> None:
    for box in runs(symbol, size):
        canvas.rect(*box, stroke=0, fill=1)


def one_path(canvas: Canvas, symbol: Symbol, size: Size, rng: Random) -> None:
    """In no particular order."""
    path, boxes = canvas.beginPath(), list(runs(symbol, size))
    for box in rng.sample(boxes, len(boxes)):
        path.rect(*box)
    canvas.drawPath(path, stroke=0, fill=1, fillMode=FILL_NON_ZERO)


def strokes(canvas: Canvas, symbol: Symbol, size: Size, rng: Random) -> None:
    for x, y, width, height in runs(symbol, size):
        canvas.setLineWidth(width if symbol.linear else height)
        canvas.line(*((x + width / 2, y, x + width / 2, y + height) if symbol.linear else
                      (x, y + height / 2, x + width, y + height / 2)))  # fmt: skip


def thinned(canvas: Canvas, symbol: Symbol, size: Size, rng: Random) -> None:
    """Compensated for the spread of ink."""
    less = size[0] / symbol.columns * rng.uniform(0.05, 0.3)
    for x, y, width, height in runs(symbol, size):
        canvas.rect(x + less / 2, y, width - less, height, stroke=0, fill=1)


def rounded(canvas: Canvas, symbol: Symbol, size: Size, rng: Random) -> None:
    """To the dots of another printer."""
    dot = 72 / rng.choice([dpi for dpi in (203, 300, 600) if size[0] / symbol.columns * dpi / 72 >= 2])
    for x, y, width, height in runs(symbol, size):
        x0, y0, x1, y1 = np.floor(np.array([x, y, x + width, y + height]) / dot + 0.501) * dot
        canvas.rect(x0, y0, x1 - x0, y1 - y0, stroke=0, fill=1)


def white_on_black(canvas: Canvas, symbol: Symbol, size: Size, rng: Random) -> None:
    canvas.rect(0, 0, *size, stroke=0, fill=1)
    canvas.setFillGray(1)
    for box in runs(symbol, size, dark=False):
        canvas.rect(*box, stroke=0, fill=1)


def _register(name: str, font: FontFile) -> str:
    font.flavor = None
    font.save(file := io.BytesIO())
    file.seek(0)
    pdfmetrics.registerFont(TTFont(name, file))
    return name


@functools.cache
def _libre_barcode(name: str) -> str:
    return _register(name, FontFile(FONTS / name / "files" / f"{name}-latin-400-normal.woff", recalcTimestamp=False))


@functools.cache
def _module_font() -> str:
    """Each glyph from A on is a column of four modules, as in the fonts that are sold for such symbols."""
    names, glyphs = [".notdef", *(chr(65 + bits) for bits in range(16))], {}
    for bits, name in enumerate(names, -1):
        pen = TTGlyphPen(None)
        for top in (1000 - 250 * bit for bit in range(4) if max(bits, 0) >> bit & 1):
            pen.moveTo((0, top))
            for point in (250, top), (250, top - 250), (0, top - 250):
                pen.lineTo(point)
            pen.closePath()
        glyphs[name] = pen.glyph()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({ord(name): name for name in names[1:]})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics({name: (250, 0) for name in names})
    builder.setupHorizontalHeader(ascent=1000, descent=0)
    builder.setupNameTable({"familyName": "Modules", "styleName": "Regular", "psName": "Modules"})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    builder.updateHead(created=2082844800, modified=2082844800)
    builder.font.recalcTimestamp = False
    return _register("modules", builder.font)


def for_font(symbol: Symbol) -> Symbol:
    """The symbol as Libre Barcode has it: code set B alone, or a ratio of 3."""
    if symbol.type == "code128":
        return Symbol(symbol.type, symbol.data, zint_grid(60, symbol.data), [], [])
    return Symbol(symbol.type, symbol.data, symbol.grid, [], [], 3 if symbol.type == "code39" else 0)


def font(canvas: Canvas, symbol: Symbol, size: Size, rng: Random) -> None:
    module = size[0] / symbol.columns
    if not symbol.linear:
        canvas.scale(module, size[1] / len(symbol.grid))
        canvas.setFont(_module_font(), 4)
        for top in range(0, len(symbol.grid), 4):
            bits = sum(row.astype(int) << bit for bit, row in enumerate(symbol.grid[top : top + 4]))
            canvas.drawString(0, len(symbol.grid) - top - 4, "".join(chr(65 + value) for value in bits))
        return
    name, text = "libre-barcode-39-text", f"*{symbol.data}*"
    if symbol.type == "code128":
        check = (104 + sum(place * (ord(c) - 32) for place, c in enumerate(symbol.data, 1))) % 103
        letter = chr(194 if check == 0 else check + (32 if check < 95 else 100))
        name, text = "libre-barcode-128", f"\xcc{symbol.data}{letter}\xce"
    # A module is 30 units of 1000, and a bar 590 high.
    canvas.scale(1, min(size[1] / 590 / (module / 30), 2))
    canvas.setFont(_libre_barcode(name), module / 0.03)
    canvas.drawString(0, 0, text)


def _put_bits(canvas: Canvas, dark: np.ndarray, box: Rectangle, stencil: bool = False) -> None:
    kind = "/IM true" if stencil else "/CS /G /BPC 1"
    data = zlib.compress(np.packbits(~dark, 1).tobytes()).hex()
    x, y, width, height = box
    canvas.addLiteral(f"q {width:f} 0 0 {height:f} {x:f} {y:f} cm "
                      f"BI /W {dark.shape[1]} /H {len(dark)} {kind} /F [/AHx /Fl] ID\n{data}>\nEI Q")  # fmt: skip


def _put_greys(canvas: Canvas, cover: np.ndarray, box: Rectangle, quality: int = 0) -> None:
    picture = Image.fromarray(np.rint(255 - 255 * cover).astype(np.uint8))
    if quality:
        picture.save(file := io.BytesIO(), "JPEG", quality=quality)
    canvas.drawImage(ImageReader(file if quality else picture), *box)


def _cover(symbol: Symbol, pixels: Size, corner: Size) -> np.ndarray:
    """The share of each pixel that is ink, in a picture of the symbol with a margin of `corner`."""

    def shares(edges: np.ndarray, length: float, margin: float) -> np.ndarray:
        edges = margin + edges / edges[-1] * length
        pixel = np.arange(int(np.ceil(length + 2 * margin)))[:, None]
        return np.clip(np.minimum(edges[1:], pixel + 1) - np.maximum(edges[:-1], pixel), 0, 1)

    columns = symbol.edges() if symbol.linear else np.arange(symbol.columns + 1)
    cells = (np.arange(len(columns) - 1) % 2 == 0)[None] if symbol.linear else symbol.grid
    return shares(np.arange(len(cells) + 1), pixels[1], corner[1]) @ cells @ shares(columns, pixels[0], corner[0]).T


def _picture(symbol: Symbol, size: Size, pixels: Size, corner: Size) -> tuple[np.ndarray, Rectangle]:
    cover = _cover(symbol, pixels, corner)
    dx, dy = size[0] / pixels[0], size[1] / pixels[1]
    height = len(cover) * dy
    return cover, (-corner[0] * dx, size[1] + corner[1] * dy - height, cover.shape[1] * dx, height)


def small_picture(canvas: Canvas, symbol: Symbol, size: Size, rng: Random) -> None:
    """One or a few pixels to a module; a linear symbol may have one row."""
    zoom, margin = 4 if symbol.ratio else rng.choice((1, 1, 2, 3)), rng.choice((0, 0, 1))
    rows = rng.choice((1, 50)) if symbol.linear else len(symbol.grid) * zoom
    corner = (margin * zoom, 0 if symbol.linear else margin * zoom)
    cover, box = _picture(symbol, size, (round(symbol.columns * zoom), rows), corner)
    kind = rng.choice(("bits", "stencil", "greys"))
    if kind == "greys":
        _put_greys(canvas, cover, box)
    else:
        _put_bits(canvas, cover > 0.5, box, kind == "stencil")


def _at_resolution(symbol: Symbol, size: Size, rng: Random) -> tuple[np.ndarray, Rectangle]:
    dpi = rng.choice((150, 200, 300, 400, 600))
    return _picture(symbol, size, (size[0] * dpi / 72, size[1] * dpi / 72), (rng.uniform(1, 3), rng.uniform(1, 3)))


def grey_picture(canvas: Canvas, symbol: Symbol, size: Size, rng: Random) -> None:
    _put_greys(canvas, *_at_resolution(symbol, size, rng))


def jpeg(canvas: Canvas, symbol: Symbol, size: Size, rng: Random) -> None:
    _put_greys(canvas, *_at_resolution(symbol, size, rng), quality=rng.randint(60, 92))


def bit_picture(canvas: Canvas, symbol: Symbol, size: Size, rng: Random) -> None:
    cover, box = _at_resolution(symbol, size, rng)
    _put_bits(canvas, cover > 0.5, box)


def strips(canvas: Canvas, symbol: Symbol, size: Size, rng: Random) -> None:
    """A picture in bands, as printing systems make them."""
    cover, (x, y, width, height) = _at_resolution(symbol, size, rng)
    band, row = rng.randint(8, 40), height / len(cover)
    for top in range(0, len(cover), band):
        part = cover[top : top + band] > 0.5
        _put_bits(canvas, part, (x, y + height - (top + len(part)) * row, width, len(part) * row))


VECTORS: list[Form] = [native, native, rectangles, one_path, strokes, thinned, rounded, white_on_black]
PICTURES: list[Form] = [small_picture, small_picture, small_picture, grey_picture, jpeg, bit_picture, strips]
FONT_TYPES = ("code128", "code39", "pdf417", "datamatrix", "qr", "aztec")
