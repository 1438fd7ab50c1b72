"""Writes the manual's before-and-after picture to the path given: dotpitch's own dots, enlarged three times."""

import sys
from random import Random

import numpy as np
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from support.documents import make_pdf
from support.labels import picture
from support.programs import render

from . import forms
from .symbols import from_zint

SIZE = 60 * mm, 18 * mm


def draw(canvas: Canvas, caption: str) -> None:
    bars, matrix = from_zint("code128", "PARCEL1042"), from_zint("datamatrix", "Example Ltd, dock 4, parcel 1042")
    canvas.setFont("Helvetica", 8)
    canvas.drawString(4 * mm, 14 * mm, caption)
    canvas.translate(4 * mm, 2 * mm)
    forms.rectangles(canvas, bars, (bars.columns * 0.29 * mm, 10 * mm), Random(0))
    canvas.translate(44 * mm, 0)
    forms.rectangles(canvas, matrix, (matrix.columns * 0.44 * mm,) * 2, Random(0))


def label(option: str) -> np.ndarray:
    return render(make_pdf(lambda canvas: draw(canvas, option), size=SIZE), "media=Custom.60x18mm", option)[0]


both = np.vstack([label("SnapBarcodes=Off"), label("SnapBarcodes=On")])
picture(both.repeat(3, 0).repeat(3, 1)).convert("1").save(sys.argv[1], optimize=True)
