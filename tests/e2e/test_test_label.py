"""The test label suits any stock."""

import pytest
from support.labels import ink_box
from support.oracles import decode
from support.programs import SOURCE, render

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
