"""What becomes of greys on a head that has only black."""

import io

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter
from support.documents import make_pdf
from support.programs import render

INSIDE = np.s_[300:900, 200:600]


def shaded(grey):
    return make_pdf(lambda canvas: (canvas.setFillGray(grey), canvas.rect(30, 30, 228, 372, stroke=0, fill=1)))


def png(image):
    output = io.BytesIO()
    image.save(output, "PNG")
    return output.getvalue()


@pytest.mark.parametrize("grey", [0.25, 0.5, 0.75])
def test_greys_are_dithered(grey):
    assert render(shaded(grey))[0][INSIDE].mean() == pytest.approx(1 - grey, abs=0.06)


@pytest.mark.parametrize("grey, ink", [(0.3, 1), (0.7, 0)])
def test_threshold_never_dithers(grey, ink):
    assert render(shaded(grey), "Halftone=Threshold")[0][INSIDE].mean() == ink


@pytest.mark.parametrize("method", ["Auto", "Threshold", "Dither"])
def test_near_white_stays_white(method):
    assert not render(shaded(0.96), f"Halftone={method}")[0].any()


def test_grey_text_and_rules_are_solid():
    def draw(grey):
        def on(canvas):
            canvas.setFillGray(grey)
            canvas.setStrokeGray(grey)
            canvas.setFont("Helvetica-Bold", 30)
            canvas.drawString(20, 380, "Grey text")
            canvas.line(20, 300, 260, 300)

        return make_pdf(on)

    assert np.array_equal(render(draw(0.45))[0], render(draw(0))[0])
    assert render(draw(0.45), "Halftone=Dither")[0].sum() < 0.75 * render(draw(0))[0].sum()


@pytest.mark.parametrize("width", [0, 0.05, 0.2])
def test_a_hairline_does_not_vanish(width):
    def draw(canvas):
        canvas.setLineWidth(width)
        for n in range(20):
            canvas.line(20, 100 + n * 10.07, 260, 100 + n * 10.07)

    (label,) = render(make_pdf(draw))
    assert np.count_nonzero(np.diff(label[:, 100:700].all(1).astype(int)) == 1) == 20


def test_in_a_picture_soft_bars_get_straight_edges_and_a_faint_line_stays():
    image = Image.new("L", (812, 1219), 250)
    for left in range(100, 700, 40):
        ImageDraw.Draw(image).rectangle((left, 100, left + 19, 400), fill=10)
    image = image.filter(ImageFilter.GaussianBlur(1))
    ImageDraw.Draw(image).line((100, 600, 700, 600), fill=180)
    (label,) = render(png(image), "SnapBarcodes=Off")
    assert (label[110:390] == label[110]).all() and label[110].sum() == pytest.approx(15 * 20, abs=15)
    assert label[600, 105:695].all() and label[500:700].sum() <= 601
