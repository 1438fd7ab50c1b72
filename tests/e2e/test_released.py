"""Queues keep the PPD that they were made with. tests/released/ holds some of version 1, which must work unchanged."""

import pytest
from support.programs import SOURCE, render_bytes, run_filter

RELEASED = sorted((SOURCE / "tests" / "released").glob("*.ppd"))
JOB = "Order 1042\n[[qr: A]]"


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_a_released_ppd_prints_as_todays_does(path):
    raster = run_filter("jobtodotpitch", JOB, model=path).stdout
    assert run_filter("rastertodotpitch", raster, model=path).stdout == render_bytes(JOB, model=path.stem) != b""
