"""Text jobs: character sets, lines, labels, and symbols in the flow."""

import random

import numpy as np
import pytest
from support.labels import assert_holds_grid, find_grid, ink_box
from support.oracles import texts
from support.programs import check, grid, job_command, refusal, render, render_bytes

SMALL = "media=Custom.50x25mm"
SIDES = ("left", "center", "right")
SAMPLE = "Größe 42 – 5 €\n[[qr: Größe 42 – 5 €]]\n"
SAVED = {
    "utf-8": SAMPLE.encode(),
    "utf-8 with a mark, CR LF": SAMPLE.replace("\n", "\r\n").encode("utf-8-sig"),
    "CR": SAMPLE.replace("\n", "\r").encode(),
    "utf-16": SAMPLE.encode("utf-16"),
    "utf-16be with a mark": ("\ufeff" + SAMPLE).encode("utf-16-be"),
    "utf-16le without": SAMPLE.encode("utf-16-le"),
    "utf-16be without": SAMPLE.encode("utf-16-be"),
    "windows-1252": SAMPLE.encode("cp1252"),
    "DOS end of file": SAMPLE.encode() + b"\x1a",
}


def same(first, second):
    return len(first) == len(second) and all(map(np.array_equal, first, second))


def bands(dots):
    """The (start, end) of each run of True."""
    return np.flatnonzero(np.diff(np.pad(dots, 1))).reshape(-1, 2)


def messages(job, *options):
    return job_command("render", job, *options, arguments=("--format", "pnm")).stderr


def place(label, directive):
    return assert_holds_grid(label, grid(directive)).box


def test_every_saved_form_prints_alike_also_through_cupsd(cupsd):
    zpl, queue = render_bytes(SAMPLE, SMALL), cupsd.add_queue()
    assert [texts(label) for label in render(SAMPLE, SMALL)] == [["Größe 42 – 5 €"]]
    for form, job in SAVED.items():
        result = job_command("render", job, SMALL)
        assert result.stdout == zpl and ("Windows-1252" in result.stderr) == (form == "windows-1252"), form
        assert queue.print(job, SMALL).output == zpl, form


def test_a_stated_charset_is_no_guess():
    job = "тест [[qr: тест]]"
    assert same(render(job.encode("koi8-r"), "charset=koi8-r"), render(job))
    assert messages(job.encode("koi8-r"), "charset=koi8-r") == ""


def test_binary_junk_is_refused_wherever_it_starts():
    assert "line 40001 holds the binary byte 01" in refusal("A\n" * 40000 + "\1", "BarcodeErrors=Mark")


@pytest.mark.parametrize(
    "job, inked",
    [
        ("A\fB", [True, True]),
        ("A\f", [True]),
        ("\fA\f\n\f \n", [True]),
        ("A\f\fB", [True, False, True]),
        ("A" + "\n" * 40, [True]),
        ("A" + "\n" * 40 + "\fB", [True, True]),
        ("\n\n\n[[qr h=23mm: A]]", [True]),
    ],
)
def test_no_blank_label_is_made_unasked(job, inked):
    assert [label.any() for label in render(job, SMALL)] == inked


@pytest.mark.parametrize(
    "job, plain",
    [
        ("A\tB\n12345678\tC", "A       B\n12345678        C"),
        ("A\f\nB", "A\fB"),
        ("e\u0301 A\u200bB\u00a0C", "é AB C"),
        ("A\n\ufeffB", "A\nB"),
        ("x" * 45, "x" * 38 + "\n" + "x" * 7),
        ("x" * 38 + "\ny", "x" * 38 + "   y"),
        ("x" * 30 + " wrapped-as-a-whole", "x" * 30 + "\nwrapped-as-a-whole"),
        ("倉" * 20, "倉" * 19 + "\n倉"),
        ("A\n[[qr at=50mm,50mm: A]]\nB", "A\nB[[qr at=50mm,50mm: A]]"),
    ],
)
def test_texts_that_print_alike(job, plain):
    assert same(render(job), render(plain))


def test_each_script_has_its_own_glyphs():
    characters = "?éŁğλЖ倉あ한✓─"
    labels = render("\f".join(characters), SMALL)
    assert all(label.any() for label in labels)
    assert len({label.tobytes() for label in labels}) == len(characters)
    assert messages(characters) == ""
    assert "U+10FFFD" in messages("\U0010fffd")
    assert "backwards" in messages("שלום")


def test_cpi_lpi_and_margins_set_the_grid():
    (label,) = render("H H H\nH\nH", "cpi=8", "lpi=4", "page-left=72", "page-top=36")
    columns, rows = bands(label.any(0))[:, 0], bands(label.any(1))[:, 0]
    assert len(columns) == len(rows) == 3
    assert np.abs(np.diff(columns) - 203.2 / 4).max() < 1 and np.abs(np.diff(rows) - 203.2 / 4).max() < 1
    assert 203 <= columns[0] < 208 and 102 <= rows[0] < 120
    (label,) = render("H" * 100, "page-right=144", "page-bottom=300")
    assert 380 < ink_box(label).right <= 406
    assert "no room" in refusal("H", "page-left=200", "page-right=200")


def test_text_overflows_and_nothing_is_lost():
    labels = render("H\n" * 20, SMALL, "lpi=6")
    assert [len(bands(label.any(1))) for label in labels] == [5, 5, 5, 5]


def test_wrapping_can_be_turned_off():
    assert same(render("x" * 45, "wrap=false"), render("x" * 38))
    assert "cut" in messages("x" * 45, "wrap=false")


def test_a_symbol_is_an_inline_box():
    (label,) = render("HH\nHH[[aztec: A]]HH\nHH")
    box = place(label, "aztec: A")
    label[box.area] = False
    lines = bands(label.any(1))
    assert len(lines) == 3 and lines[0][1] < box.top < lines[1][1] and box.bottom < lines[2][0]
    beside = label[box.top : box.bottom]
    assert beside[:, : box.left].any() and beside[:, box.right :].any()


def test_align_places_symbols_on_their_line():
    (label,) = render("".join(f"[[aztec quiet=0 align={side}: {side}]]" for side in SIDES))
    left, centre, right = (place(label, f"aztec: {side}") for side in SIDES)
    assert (left.left, centre.left + centre.right, right.right) == (16, 812, 797)  # 2 mm in from 812.8 dots
    assert left.top == centre.top == right.top


def test_at_counts_from_the_corner_of_the_label_and_minds_the_text():
    (label,) = render("text\n[[aztec quiet=0 at=60mm,5mm: A]]", "page-left=30")
    assert place(label, "aztec: A")[:2] == (480, 40)
    assert "cover text" in refusal("text under the symbol\n[[aztec at=5mm,2mm: A]]")


def test_symbols_wrap_and_overflow_whole():
    labels = render("".join(f"[[qr x=0.5mm quiet=3: {n}]]" for n in range(7)), SMALL)
    assert [sorted(texts(label)) for label in labels] == [["0", "1", "2"], ["3", "4", "5"], ["6"]]


@pytest.mark.parametrize("directive", ["qr: https://example.org/orders/1042?box=1", "ean13: 950110153000"])
def test_symbols_shrink_to_keep_a_form_on_its_label(directive):
    (label,) = render(f"Order 1042\nBox 1\n[[{directive}]]\nThank you", SMALL)
    box = place(label, directive)
    assert label[: box.top].any() and label[box.bottom + 12 :].any()


def test_a_symbol_may_take_the_default_margins_but_not_stated_ones():
    job = "[[code128 x=0.5mm: ABCD]]"  # 49.5 mm with its quiet zones
    assert texts(render(job, SMALL)[0]) == ["ABCD"]
    assert "fit" in refusal(job, SMALL, "page-left=10")


def test_a_directive_must_close_on_its_page():
    assert "page 1: [[qr: A: the directive is not closed" in refusal("[[qr: A\fB]]")
    assert "wrap=" in refusal("[[qr: A\nB]]")


def test_directives_can_be_turned_off():
    (label,) = render("[[qr: A]] [[code182: x", "BarcodeDirectives=Off")
    assert texts(label) == [] and len(bands(label.any(1))) == 1


def test_continuous_media_is_as_long_as_the_content():
    jobs = "A\fA\nB\nC\fA[[aztec quiet=0 at=5mm,40mm: A]]"
    one, three, placed = render(jobs, "zeMediaTracking=Continuous")
    assert len(one) < 100 and abs(len(three) - len(one) - 2 * 203.2 / 6) < 2
    assert 0 < len(placed) - place(placed, "aztec: A").bottom <= 20


def test_text_turns_and_mirrors_dot_for_dot():
    job, square = "Fragile 42\n[[code128: AB]]", "media=Custom.50x50mm"
    (upright,) = render(job, square)
    assert np.array_equal(render(job, square, "mirror")[0], np.fliplr(upright))
    for orientation, turns in [(4, 1), (5, 3), (6, 2)]:
        assert np.array_equal(render(job, square, f"orientation-requested={orientation}")[0], np.rot90(upright, turns))


def test_number_up_shrinks_the_text_and_keeps_symbols_on_the_grid():
    (full,) = render("HHHHHHHH")
    (label,) = render("HHHHHHHH\f[[qr: B]]\f[[qr: C]]\f[[qr: D]]", "number-up=4")
    assert abs(2 * ink_box(label[:600, :400]).right - ink_box(full).right) < 8
    assert all(len(find_grid(label, grid(f"qr: {letter}"))) == 1 for letter in "BCD")


@pytest.mark.parametrize("separator", ["\f", "\n"])
def test_a_job_larger_than_the_window_loses_no_label(separator):
    job = separator.join(f"[[aztec h=20mm hex:{' ' * 9000}3{n % 10}3{n // 10 % 10}3{n // 100}]]" for n in range(600))
    symbols = check(job, SMALL)["symbols"]
    assert [(symbol["page"], symbol["data"]) for symbol in symbols] == [(n + 1, f"{n:03}"[::-1]) for n in range(600)]


@pytest.mark.parametrize("seed", range(12))
def test_any_mix_of_text_and_symbols_is_set_whole_and_in_order(seed):
    """The placer refuses a symbol that is cut off or covers anything, so a job that passes has none."""
    rng = random.Random(seed)
    fillers = ["word ", "x" * 50, "\n", "\n\n", "\f", "\t", "   ", "倉庫", "É\u0301g", "[[note]]", "──", "█", "j"]
    types = ["qr", "aztec", "aztec quiet=0", "datamatrix text=on", "code128", "code128 h=6mm", "qr x=0.5mm"]
    extras = ["", "", "align=center", "align=right", "align=left", "rotate=90", "rotate=180"]
    job = "".join(
        "".join(rng.choices(fillers, k=rng.randrange(4))) + f"[[{rng.choice(types)} {rng.choice(extras)}: {n}]]"
        for n in range(60)
    )
    options = rng.choice([[SMALL], ["media=Custom.60x40mm", "landscape"], ["cpi=6"], ["zeMediaTracking=Continuous"]])
    report = check(job, *options, model=rng.choice(["generic-zpl-203", "generic-zpl-300"]))
    assert [symbol["data"] for symbol in report["symbols"]] == [str(n) for n in range(60)]
    assert report["warnings"] == []


def test_endless_white_space_is_refused():
    assert "white space" in refusal(" " * 3_000_000 + "A")
