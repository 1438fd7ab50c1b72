"""Where a symbol goes on a PDF page, how large it is, and what happens when it has no room."""

import numpy as np
import pytest
from support.documents import make_pdf
from support.labels import assert_holds_grid, find_grid, ink_box
from support.oracles import texts
from support.programs import check, grid, job_command, refusal, render

DOTS = 203.2 / 72


def page(*items):
    """An item is (x, y, text), from the top left in points, or a function that draws."""

    def draw(canvas):
        for item in items:
            if callable(item):
                canvas.saveState()
                item(canvas)
                canvas.restoreState()
            else:
                canvas.drawString(item[0], 432 - item[1], item[2])

    return make_pdf(draw)


def cell(left, top, width, height, **style):
    return lambda canvas: canvas.rect(left, 432 - top - height, width, height, **style)


def symbol(job, *options, **keywords):
    report = check(job, *options, **keywords)
    (found,) = report["symbols"]
    return found, [warning["message"] for warning in report["warnings"]]


def test_the_quiet_zone_starts_at_the_first_character():
    found, warnings = symbol(page((36, 72, "[[qr: A]]")))
    assert found["x"] == round(36 * DOTS) and 60 * DOTS < found["y"] < 66 * DOTS and not warnings
    box = assert_holds_grid(render(page((36, 72, "[[qr: A]]")))[0], grid("qr: A"), 4).box
    assert (box.left, box.top) == (found["x"] + 16, found["y"] + 16)


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_a_symbol_turns_with_its_text(degrees):
    def draw(turn):
        def on(canvas):
            canvas.translate(144, 144)
            canvas.rotate(-turn)
            canvas.drawString(0, 0, "[[qr: A]]")

        return render(make_pdf(on, size=(288, 288)), "media=4x4in")[0]

    turned, upright = draw(degrees), draw(0)
    assert assert_holds_grid(turned, grid("qr: A"), 4).rotation == degrees
    assert ink_box(np.rot90(turned, degrees // 90)) == pytest.approx(ink_box(upright), abs=2)


@pytest.mark.parametrize(
    "options, x",
    [("", 480), ("align=left", 480), ("align=center", 422), ("align=right", 364), ("w=20mm h=15mm align=right", 524)],
)
def test_at_counts_from_the_corner_of_the_label(options, x):
    found, _ = symbol(page((36, 72, f"[[qr at=60mm,5mm {options}: A]]")))
    assert (found["x"], found["y"], found["width"]) == (x, 40, 116)


def test_at_counts_the_unprintable_margin_too():
    found, _ = symbol("[[qr at=10mm,20mm: A]]", model="brother-ql800")
    assert found["x"] == 118 - 18


def test_align_uses_the_table_cell():
    centred, _ = symbol(page(cell(100, 50, 150, 100), (104, 64, "[[qr align=center: A]]")))
    assert centred["x"] + centred["width"] / 2 == pytest.approx(175 * DOTS, abs=2)
    right, warnings = symbol(page(cell(100, 50, 150, 100), (104, 64, "[[qr align=right: A]]")))
    assert right["x"] + right["width"] == pytest.approx(249.5 * DOTS, abs=2) and not warnings


@pytest.mark.parametrize("height, module", [(60, 4), (40, 3), (30, 2)])
def test_a_symbol_steps_down_to_fit_its_cell(height, module):
    rules = cell(30, 50, 150, height)
    job = page(rules, (34, 62, "[[qr: A]]"))
    found, warnings = symbol(job)
    assert found["module_dots"] == module and not warnings
    (empty,), (label,) = render(page(rules)), render(job)
    assert np.array_equal(label & empty, empty)


def test_a_symbol_steps_down_for_text_and_for_a_later_directive():
    assert symbol(page((34, 62, "[[qr: A]]"), (34, 96, "The next line")))[0]["module_dots"] == 3
    both = check(page((34, 62, "[[qr: A]]"), (34, 96, "[[qr: B]]")))["symbols"]
    assert [found["module_dots"] for found in both] == [3, 4]


def test_a_descender_of_the_line_above_is_no_fault():
    job = page((34, 53, "gypsy quay"), (34, 62, "[[qr: A]]"))
    assert_holds_grid(render(job)[0], grid("qr: A"), 4)


@pytest.mark.parametrize(
    "items, phrase",
    [
        ([(34, 62, "[[qr: A]]"), (34, 74, "The next line")], "cover text"),
        ([(34, 62, "[[qr: A]]"), (34, 74, "[[qr: B]]")], "cover another symbol"),
        ([(34, 62, "[[qr x=1mm: A]]"), (34, 120, "Far below")], "cover text"),
        ([(34, 428, "[[qr: A]]")], "fit"),
        ([(34, 62, "[[qr at=99mm,5mm: A]]")], "fit"),
        ([(34, 62, "[[qr at=5mm,900mm: A]]")], "fit"),
    ],
)
def test_a_symbol_never_covers_text_nor_is_cut_off(items, phrase):
    message = refusal(page(*items))
    assert "page 1: [[qr" in message and phrase in message


def test_covering_a_rule_is_a_warning():
    found, warnings = symbol(page(cell(30, 50, 150, 18), (34, 62, "[[qr: A]]")))
    assert found["module_dots"] == 2 and "covers a rule" in warnings[0]


def test_on_a_dark_ground_the_quiet_zone_is_white():
    job = page(cell(20, 20, 200, 200, fill=1), lambda c: (c.setFillGray(1), c.drawString(40, 370, "[[qr: A]]")))
    assert "dark fill" in symbol(job)[1][0]
    assert assert_holds_grid(render(job)[0], grid("qr: A"), 4).module == (4, 4)


def test_every_fault_is_listed_up_to_twenty():
    lines = refusal("\f".join(["[[ean13: 4006381333932]]"] * 25)).splitlines()
    assert lines[2] == "dotpitch: page 3: [[ean13: 4006381333932]]: the check digit should be 1, not 2"
    assert len(lines) == 21 and "25 faults" in lines[-1] and "page 1: [[ean13" in lines[-1]


@pytest.mark.parametrize("as_pdf", [False, True])
def test_mark_prints_a_crossed_box_and_spares_the_good_symbols(as_pdf):
    job = "[[ean13: 4006381333932]]\n\n\n[[qr: GOOD]]"
    job = make_pdf(job) if as_pdf else job
    (label,) = render(job, "BarcodeErrors=Mark")
    assert texts(label) == ["GOOD"]
    good = assert_holds_grid(label, grid("qr: GOOD"), 4).box
    assert label[: good.top].sum() > 2000
    result = job_command("render", job, "BarcodeErrors=Mark", arguments=("--format", "pnm"))
    assert "warning: page 1: [[ean13" in result.stderr


def test_a_marked_fault_at_the_edge_is_still_seen():
    (label,) = render(page((34, 62, "[[qr at=500mm,500mm: A]]")), "BarcodeErrors=Mark")
    assert label.sum() > 500 and not find_grid(label, grid("qr: A"))
