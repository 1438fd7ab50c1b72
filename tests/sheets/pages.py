"""The generated pages. A page follows from its number."""

import io
from random import Random

from corpus.pages import rasterised
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from .judge import Sheet
from .layouts import LAYOUTS, SHIPPING, Stock
from .pen import Pen

KINDS = len(LAYOUTS) + 1


def carrier_picture(pen: Pen) -> Stock:
    """A 4x6 inch label and then an inch of blank paper."""
    turn = pen.rng.choice((0, 90, 90, 270))
    pen.start(*((177.8, 101.6) if turn else (101.6, 177.8)))
    with pen.place(26.4 if turn == 270 else 1, 1, *((150.4, 99.6) if turn else (99.6, 150.4)), turn) as size:
        pen.shipping_label(size, pen.rng.random() < 0.5)
    return SHIPPING


def page(number: int) -> Sheet:
    canvas, rng = Canvas(output := io.BytesIO(), invariant=True), Random(f"sheet {number}")
    layout, pen = [*LAYOUTS, carrier_picture][number % KINDS], Pen(canvas, rng)
    stock = layout(pen)
    canvas.save()
    job = pdf = output.getvalue()
    if layout is carrier_picture:
        kind, stated = rng.choice((("GIF", {}), ("PNG", {}), ("PNG", {"dpi": (72, 72)})))
        rasterised(pdf, 200).convert("1", dither=Image.Dither.NONE).save(picture := io.BytesIO(), kind, **stated)
        job = picture.getvalue()
    elif stock == SHIPPING and number // KINDS % 5 == 4:  # The whole sheet is a picture.
        rasterised(pdf, dpi := rng.choice((200, 300))).save(picture := io.BytesIO(), "PNG", dpi=(dpi, dpi), compress_level=1)
        job = picture.getvalue()
    return Sheet(f"page {number}, {layout.__name__}", job, pdf, stock, pen.parts, pen.barcodes)
