"""The test label suits any stock, and a scan of it tells how to set the printer."""

import shlex

import numpy as np
import pytest
from scans.model import Scanner, encoded, scan, spread, verify
from scipy import ndimage
from support.labels import ink_box
from support.oracles import decode
from support.programs import SOURCE, dotpitch, render

TEST_LABEL = SOURCE / "doc" / "examples" / "test-label.ps"


@pytest.mark.parametrize(
    "model, options, least_symbols",
    [
        ("generic-zpl-203", [], 12),
        ("generic-zpl-300", ["media=Custom.50x25mm"], 3),
        ("generic-zpl-203", ["media=Custom.25x13mm"], 0),
        ("dymo-lw450", [], 3),
        ("brother-ql800", [], 3),
    ],
)
def test_the_test_label_fits(model, options, least_symbols):
    (label,) = render(TEST_LABEL, *options, model=model)
    assert label.any() and len(decode(label)) >= least_symbols


def test_its_frame_is_3_mm_inside_the_label():
    (label,) = render(TEST_LABEL, "media=Custom.80x50mm")
    assert ink_box(label) == pytest.approx((3 * 8, 3 * 8, 77 * 8, 47 * 8), abs=1)


STOCK = "media=Custom.70x85mm"


def printed(*options, model=None, stock=STOCK, shift=(0, 0), growth=0, dead=(), head=203.2, dpi=300, **scanner):
    """A scan from a printer whose print lies `shift` dots right and down, and whose bars gain `growth` dots."""
    (dots,) = render(TEST_LABEL, *([stock] if stock else []), *options, model=model)
    dots = dots.astype(np.float32)
    dots[:, list(dead)] = 0
    ink = spread(ndimage.shift(dots, shift[::-1], order=0).repeat(2, 0).repeat(2, 1), growth, 2)
    return scan(ink, Scanner(**{"pixels": dpi / head, "blur": 0.2, "noise": 3, "ground": 0.1, **scanner}), fine=2)


def advice(picture, *arguments, dpi=300):
    return verify(picture, "--test-label", *arguments, dpi=dpi, status=0)["test_label"]


def test_the_advice_mends_a_printer_with_offset_and_spread():
    faults = {"shift": (12, -8), "growth": 0.9, "angle": 181.5}
    text = dotpitch("verify", "--test-label", "-", input=encoded(printed(**faults), dpi=300)).stdout.decode()
    (command,) = [shlex.split(line) for line in text.splitlines() if "lpadmin" in line]
    options = command[4::2]
    assert options == ["OffsetX=Custom.-1.5mm", "OffsetY=Custom.1mm", "BarReduction=1"]
    assert "none found" in text and "203 dpi, which is right" in text
    assert advice(printed(*options, **faults))["command"] == "lpadmin -p QUEUE -o OffsetX=0mm -o OffsetY=0mm -o BarReduction=0"


@pytest.mark.parametrize(
    "shift, scanner",
    [
        ((-30, 5), {"angle": 92}),  # The frame's left side is off the label.
        ((6, 30), {"angle": -3, "ground": 0.7}),
        ((-10, 14), {"ground": None}),  # The scan is cropped to the label.
    ],
)
def test_offsets(shift, scanner):
    measured = advice(printed(shift=shift, **scanner))
    assert (measured["offset_x_mm"], measured["offset_y_mm"]) == pytest.approx(np.array(shift) / 8, abs=0.1)
    assert measured["dead_dots"] in ([], None)


def test_no_offset_is_made_up_when_the_edges_do_not_show():
    measured = advice(np.pad(printed(shift=(8, 8), ground=None, noise=0), ((40, 5), (70, 20)), mode="edge"))
    assert measured["offset_x_mm"] is None and measured["offset_y_mm"] is None and "Offset" not in measured["command"]


def test_dead_dots_are_named():
    dead = [45, 200, 333, 334, 335, 528]
    assert advice(printed(dead=dead, growth=0.3, shift=(5, 0), angle=1))["dead_dots"] == dead


def test_the_smallest_safe_module_follows_the_spread():
    sharp, fat = (advice(printed(growth=growth, dpi=450, noise=0), dpi=450) for growth in (0, 1.7))
    assert sharp["smallest_matrix_dots"] == 2 and sharp["smallest_linear_dots"] <= 2
    assert fat["smallest_matrix_dots"] >= 4 and fat["smallest_linear_dots"] in (4, 5, None) and fat["bar_reduction"] == 2


def test_a_wrong_resolution_is_noticed():
    picture = printed(head=300)
    for measured in advice(picture), advice(picture, "-m", "generic-zpl-203"):
        assert measured["wrong_resolution"] and measured["head_dpi"] == 300 and "Offset" not in measured["command"]


def test_a_small_label_from_another_head():
    picture = printed(model="generic-zpl-300", stock="media=Custom.50x25mm", head=300, shift=(-12, 6), dpi=600, dead=[400])
    measured = advice(picture, dpi=600)
    assert measured["wrong_resolution"] is False and measured["dead_dots"] == [400]
    assert (measured["offset_x_mm"], measured["offset_y_mm"]) == pytest.approx((-1, 0.5), abs=0.1)


def test_another_label_is_refused():
    (dots,) = render("[[datamatrix: A]]", "media=Custom.30x30mm")
    assert "test label" in dotpitch("verify", "--test-label", "-", input=encoded(np.uint8(255 * ~dots)), status=1).stderr
