"""The whole way: `lp`, cupsd, our filters and a socket; then another program draws the ZPL and a third scans it."""

import io
import json
import re

import numpy as np
import pytest
from PIL import Image, ImageFilter
from fidelity.judge import grown
from support.labels import assert_holds_grid, picture
from support.oracles import FORMATS, decode, draw_zpl
from support.programs import JOBS, grid, refusal, render, render_bytes, run

EXPECTED = {row["file"]: row for row in map(json.loads, (JOBS / "expected.jsonl").read_text().splitlines())}
DOTS_PER_POINT = 203.2 / 72
# What the two tables say besides their directives.
PROSE = "Office fitting kit Text in the next cell that runs over several lines and must stay as it is.".split()
HALO = 8  # Shading is cleared up to this many dots from text, across and down together.


@pytest.fixture(scope="module")
def queue(cupsd):
    return cupsd.add_queue("generic-zpl-203")


def labels_of(job):
    assert (job.state, job.filters) == ("completed", ["jobtodotpitch", "rastertodotpitch"]), job.log
    return draw_zpl(job.output)


def symbols_on(label):
    return sorted((reading.format, reading.text) for reading in decode(label))


def symbol_zones(label, symbols):
    """Checks each symbol's dots, and returns a mask of them with a module of quiet zone."""
    mask = np.zeros_like(label)
    for kind, data in symbols:
        (left, top, right, bottom), (across, down), _ = assert_holds_grid(label, grid(f"{kind}: {data}"))
        assert across == down >= 2
        mask[top - down : bottom + down, left - across : right + across] = True
    return mask


def directive_zones(path, shape):
    """A mask of the directives' words, as Poppler locates them."""
    mask = np.zeros(shape, bool)
    words = run("pdftotext", "-bbox", path, "-").stdout.decode()
    for *box, word in re.findall(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', words):
        if word not in PROSE:
            left, top, right, bottom = (round(float(edge) * DOTS_PER_POINT) for edge in box)
            mask[top - 2 : bottom + 2, left - 2 : right + 2] = True
    return mask


@pytest.mark.parametrize("name", EXPECTED)
def test_sample_job_through_cupsd_and_the_command(queue, name):
    expected, path = EXPECTED[name], JOBS / name
    options = expected.get("options", [])
    job = queue.print(path, *options)
    if "error" in expected:
        assert job.output == b"" and job.state != "completed"
        assert expected["error"] in job.status and expected["error"] in refusal(path, *options)
        return
    assert job.output == render_bytes(path, *options)
    wanted = [sorted((FORMATS[kind], data) for kind, data in label) for label in expected["labels"]]
    assert [symbols_on(label) for label in labels_of(job)] == wanted
    assert [symbols_on(label) for label in render(path, *options)] == wanted


def test_text_keeps_its_other_lines_and_loses_the_directives(queue):
    labels = labels_of(queue.print(JOBS / "plain.txt"))
    without = render("Order 1042\fOrder 1043")
    for label, symbols, rest in zip(labels, EXPECTED["plain.txt"]["labels"], without, strict=True):
        assert rest.any() and np.array_equal(label & ~symbol_zones(label, symbols), rest)


def by_poppler(pdf):
    """The page in greys, at the label's size."""
    pgm = run("pdftoppm", "-gray", "-r", 203.2, "-W", 812, "-H", 1219, "-", input=pdf).stdout
    return np.asarray(Image.open(io.BytesIO(pgm)))


def near(dots):
    """Renderers differ by a dot or two at edges."""
    return np.asarray(picture(dots).filter(ImageFilter.MinFilter(5))) == 0


@pytest.mark.parametrize("name", ["writer-table.pdf", "browser-table.pdf"])
def test_a_pdf_keeps_its_page_and_loses_the_directives(queue, name):
    path, (symbols,) = JOBS / name, EXPECTED[name]["labels"]
    (label,) = labels_of(queue.print(path))
    drawn, typed = symbol_zones(label, symbols), directive_zones(path, label.shape)
    (as_typed,) = render(path, "BarcodeDirectives=Off")
    rest = ~drawn & ~grown(typed, HALO)
    assert as_typed[typed & ~drawn].any() and np.array_equal(label & rest, as_typed & rest)

    # What should be left, by programs that are not ours: the page, but without text where the directives were.
    without_text = run("gs", "-q", "-sDEVICE=pdfwrite", "-dFILTERTEXT", "-o", "-", path).stdout
    page = np.where(typed, by_poppler(without_text), by_poppler(path.read_bytes()))
    assert not (label & ~drawn & ~near(page < 250)).any(), "ink where the page is white"
    assert not ((page < 64) & ~drawn & ~near(label)).any(), "a rule or a letter is missing"
    shade = (page < 250) & ~grown(page < 200, HALO) & ~near(page >= 250) & ~drawn
    for part in (shade & typed, shade & ~typed) if name == "browser-table.pdf" else ():
        assert label[part].mean() == pytest.approx(1 - page[part].mean() / 255, abs=0.04), "the shaded cell"


def test_a_bad_directive_stops_the_whole_job_and_lpstat_says_why(queue):
    job = queue.print("[[qr: fine]]\f[[qr: fine]]\f[[ean13: 4006381333932]]\n")
    assert job.output == b""
    assert "page 3: [[ean13: 4006381333932]]: the check digit should be 1, not 2" in job.status
    assert symbols_on(labels_of(queue.print("[[qr: next]]"))[0]) == [("QRCode", "next")]
