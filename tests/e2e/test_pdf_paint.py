"""Line art on a PDF page comes out solid, and areas of grey stay grey."""

import random

import numpy as np
import pytest
from pdf_parts import page, stream, text
from support.programs import render

LINE_ART = (
    text("Grey words", size=14)
    + "20 380 200 1.5 re f 20 370 m 220 360 l S "
    + "".join(f"{20 + 7 * i} 300 {1 + i % 4} 40 re f " for i in range(9))
)
DARK = "0 0 288 432 re f "


def label(content, *objects, **keywords):
    return render(page(content, *objects, **keywords), "SnapBarcodes=Off")[0]


@pytest.mark.parametrize("colour", [".6 g .6 G", "1 0 0 rg 1 0 0 RG", "0 0 1 0 k 0 0 1 0 K", "/Half gs"])
def test_grey_and_coloured_line_art_is_black(colour):
    assert (label(f"{colour} {LINE_ART}", resources="/ExtGState<</Half<</ca .5/CA .5>>>>") == label(LINE_ART)).all()


def test_line_art_lighter_than_its_background_is_white():
    assert (label(f"{DARK} .4 g .4 G {LINE_ART}") == label(f"{DARK} 1 g 1 G {LINE_ART}")).all()


@pytest.mark.parametrize(
    "content",
    [
        ".5 g 0 0 288 432 re f",
        "".join(f"{0.45 + y / 4320} g 0 {y} 288 2 re f " for y in range(0, 432, 2)),
        "/Pattern cs /P scn 0 0 288 432 re f",
    ],
    ids=["fill", "gradient_of_strips", "pattern"],
)
def test_large_grey_area_stays_grey(content):
    tile = stream("0 0 4 8 re f", "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 8 8]/XStep 8/YStep 8/Resources<<>>")
    assert 0.25 < label(content, tile, resources="/Pattern<</P 5 0 R>>").mean() < 0.7


@pytest.mark.parametrize("state, size", [(".8 g", 90), ("/Faint gs", 20)])
def test_watermark_stays_light(state, size):
    light = label(text("VOID", 20, 200, state=state, size=size), resources="/ExtGState<</Faint<</ca .25>>>>")
    assert light.sum() < label(text("VOID", 20, 200, size=size)).sum() / 2


@pytest.mark.parametrize(
    "shape",
    [
        "20 {y} 200 .02 re f",
        "20 {y} 200 0 re f",
        "0 w 20 {y} m 220 {y} l S",
        "20 {y} m 220 {z} l 220 {z}5 l 20 {y}5 l f",
        "20 {y} 200 .02 re 230 {y} 20 9 re f",
        "q 0 0 m 288 0 l 288 432 l 0 431 l W n 20 {y} 200 .02 re f Q",
    ],
)
def test_no_hairline_vanishes(shape):
    ys = [30 + 20.07 * i for i in range(18)]
    dots = label(" ".join(shape.format(y=f"{y:.2f}", z=f"{y + 3:.2f}") for y in ys))[:, 60:600]
    assert ((dots[1:] & ~dots[:-1]).sum(0) == len(ys)).all() and dots.sum(0).max() <= 2 * len(ys)


def test_rules_inside_a_rectangular_clip_are_kept_and_cut():
    assert (label("q 90 90 90 90 re W n 0 100 288 9 re f Q") == label("90 100 90 9 re f")).all()


@pytest.mark.parametrize("scale", [1, 2])
def test_picture_for_203_dpi_is_dot_for_dot(scale):
    columns, rows = 800 // scale, 1218 // scale
    bits = random.Random(3).randbytes(columns // 8 * rows)
    image = stream(bits, f"/Subtype/Image/Width {columns}/Height {rows}/BitsPerComponent 1/ColorSpace/DeviceGray")
    dots = label(f"{800 / 203 * 72} 0 0 432 0 0 cm /I Do", image, resources="/XObject<</I 5 0 R>>")
    pixels = np.unpackbits(np.frombuffer(bits, np.uint8)).reshape(rows, columns) == 0
    assert (dots[:1218, :800] == pixels.repeat(scale, 0).repeat(scale, 1)).all()


@pytest.mark.parametrize("sizes", [(4, 12), (12, 70)])
def test_black_text_has_the_dots_that_mupdf_gives_it(sizes):
    """More glyphs than our cache holds, turned and over every edge. Under a slanted clip they are left to MuPDF."""
    rng, content = random.Random(5), ""
    for _ in range(4000 // sizes[1]):
        turn = rng.choice(["1 0 0 1", "0 1 -1 0", "-1 0 0 1", ".8 .6 -.6 .8", "1 0 .3 1"])
        word = "".join(rng.choices("ABGMQW@gijlmy0148 .", k=sizes[1] // 4 if sizes[0] > 4 else 12))
        place = f"{rng.uniform(-30, 300):.3f} {rng.uniform(-20, 450):.3f}"
        content += f"BT /{rng.choice('HBC')} {rng.randint(*sizes)} Tf {turn} {place} Tm ({word}) Tj ET\n"
    ours = label(content * 2)
    assert 0.02 < ours.mean() < 0.8 and (ours == label("-999 -999 m 9999 -999 l -999 9999 l W n " + content)).all()
