"""The PPDs, and whole jobs through cupsd to each family of printers."""

import re

import numpy as np
import pytest
from printer_decoders import decode
from printer_jobs import FAMILIES, MODELS, assert_labels, attribute, language, ppd_path
from support.cupsd import wait_for
from support.labels import assert_holds_grid
from support.programs import SHARED, SOURCE, grid, render, render_bytes, run

JOB = "[[aztec: ONE]]\f[[aztec: TWO]]"


def test_cupstestppd():
    """It suggests other names for our sizes, as it does for the same names in CUPS' own label PPDs."""
    report = run("cupstestppd", "-I", "filters", *map(ppd_path, MODELS)).stdout.decode()
    lines = [line for line in report.splitlines() if line and "should be the Adobe standard name" not in line]
    assert lines == [f"{ppd_path(model)}: PASS" for model in MODELS]


def test_catalogue():
    generic = {model for model in MODELS if model.startswith("generic-")}
    assert len(MODELS) - len(generic) >= 35
    assert {language(model) for model in generic} == {language(model) for model in MODELS}
    assert len({attribute(model, "ModelName") for model in MODELS}) == len(MODELS)
    assert all(attribute(model, "1284DeviceID") for model in set(MODELS) - generic)


def test_pwg_copies_are_not_made_again_by_an_ipp_printer():
    assert {attribute(model, "cupsManualCopies") for model in MODELS if language(model) == "pwg"} == {"True"}


def test_the_manual_lists_every_model():
    manual = (SOURCE / "doc" / "printers.md").read_text()
    assert [model for model in MODELS if f"`{model}`" not in manual] == []


def build_of(model):
    return language(model), *(attribute(model, name) for name in ("dotpitchHeadDots", "DefaultResolution"))


@pytest.mark.parametrize("model", {build_of(model): model for model in MODELS}.values())
def test_each_head_prints_its_default_label(model):
    options = ["media=2x1in"] if attribute(model, "ColorDevice") == "True" else []
    job = "[[aztec: ONE]]"
    labels = decode(language(model), render_bytes(job, *options, model=model)).labels
    wide = attribute(model, "dotpitchHeadDots") == "1296"
    assert_labels(model, labels, render(job, *options, model=model), offset=56 if wide else 12)


def printable_dots(model):
    """Of each size, as (across, along), at 300 dpi."""
    areas = re.findall(r'^\*ImageableArea (\w+)/(.*): "(.*)"', ppd_path(model).read_text(), re.M)
    for _, text, area in areas:
        left, bottom, right, top = map(float, area.split())
        yield text, tuple(int(points * 300 / 72 + 0.05) for points in (right - left, top - bottom))


@pytest.mark.parametrize(
    "model, options, shape",
    [("generic-zpl-203", [], (1219, 812)), ("generic-zpl-300", [], (1800, 1200)),
     ("generic-zpl-203", ["media=w113h85"], (240, 320)), ("zebra-lp2824-203", ["media=w162h90"], (254, 448)),
     ("dymo-lw450", [], (963, 299)), ("dymo-lw450", ["Resolution=300x600dpi"], (1926, 299)),
     ("dymo-lw5xl", [], (1800, 1200)), ("brother-ql800", ["media=w82h255"], (991, 306)),
     ("brother-ql800", [], (150, 696)), ("brother-ql500", [], (295, 696))],
)  # fmt: skip
def test_printable_dots(model, options, shape):
    assert render("A", *options, model=model)[0].shape == shape


def test_receipt_widths():
    widths = {"generic-escpos-203": 576, "generic-escpos-58mm-203": 384, "epson-tm-t88v": 512}
    assert {model: render("A", model=model)[0].shape[1] for model in widths} == widths


@pytest.mark.skipif(not (SHARED / "specs").is_dir(), reason="no reference material")
def test_stock_against_the_fact_sheet():
    sheet = (SHARED / "specs" / "printer-languages.md").read_text()
    rows = re.findall(r"^\| (?:DK-)?(\d{5,7})[^|]*\|[^|]+\| \d+x\d+ \| (\d+)x(\d+)", sheet, re.M)
    sizes = dict([*printable_dots("dymo-lw4xl"), *printable_dots("brother-ql1100")])
    assert len(rows) == 22
    for part, across, along in rows:
        assert [dots for text, dots in sizes.items() if part in text] == [(int(across), int(along))], part


def test_modules_are_square_on_paper_at_300x600_dpi():
    (label,) = decode("dymo", render_bytes("[[aztec: A]]", "Resolution=300x600dpi", model="dymo-lw450")).labels
    across, down = assert_holds_grid(label, grid("aztec: A"), quiet=0).module
    assert down == 2 * across


def answer_each(query, reply):
    answered = 0

    def answer(received):
        nonlocal answered
        new, answered = received.count(query) - answered, received.count(query)
        return reply * new

    return answer


@pytest.mark.parametrize("model", FAMILIES)
def test_three_copies_through_cupsd(cupsd, model):
    options = ["media=2x1in"] if attribute(model, "ColorDevice") == "True" else []
    ready = answer_each(b"\x1bA", bytes(10) + b"\x08" + bytes(21)) if language(model) == "dymo550" else None
    job = cupsd.add_queue(model, answer=ready).print(JOB, "Collate=False", *options, copies=3)
    assert (job.state, job.filters) == ("completed", ["jobtodotpitch", "rastertodotpitch"])
    assert job.attributes["job-media-sheets-completed"] == 6
    first, second = render(JOB, *options, model=model)
    assert not np.array_equal(first, second)
    assert_labels(model, decode(language(model), job.output).labels, [first] * 3 + [second] * 3)


def test_state_reasons_through_cupsd(cupsd):
    """The LabelWriter 550, because its handshake makes the order of events certain."""
    status = bytearray(bytes(10) + b"\2" + bytes(21))
    queue = cupsd.add_queue("dymo-lw550", answer=answer_each(b"\x1bA", status))
    number = queue.submit("A")
    wait_for(lambda: "media-empty-error" in queue.attributes()["printer-state-reasons"], "the reason")
    status[10] = 8
    job = queue.wait(number)
    assert job.state == "completed" and len(decode("dymo550", job.output).labels) == 1
    assert queue.attributes()["printer-state-reasons"] == ["none"]


def test_queue_defaults_reach_the_printer(cupsd):
    output = cupsd.add_queue("generic-zpl-203", "Darkness=20", "zePrintRate=2").print("A", "zePrintRate=3").output
    assert {b"~SD20", b"^PR3,3,3"} <= set(decode("zpl", output).commands)
