"""Aztec Code and JAB Code from a directive to the label."""

import numpy as np
import pytest
from support.labels import assert_holds_grid
from support.oracles import decode
from support.programs import BUILD, dotpitch, grid, refusal, render, run

# Palette indices by the bits of red, green and blue.
INDICES = {8: "01234567", 4: "0..3.12."}


def read_jab(rows):
    return run(BUILD / "tests/engine/jab_read", input="".join(row + "\n" for row in rows)).stdout


def jab_rows(directive):
    return dotpitch("encode", "--format", "matrix", directive).stdout.decode().split()


def printed_modules(label, rows, columns):
    """The colour of each module as three bits, and the module's dots. The symbol must be alone on the label."""
    assert np.isin(label, (0, 255)).all(), "the label has blended colours"
    colours = (label // 255) @ np.array([4, 2, 1], np.uint8)
    ys, xs = (np.flatnonzero((colours != 7).any(axis)) for axis in (1, 0))
    ink = colours[ys[0] : ys[-1] + 1, xs[0] : xs[-1] + 1]
    dots = len(ink) // rows
    assert ink.shape == (rows * dots, columns * dots)
    modules = ink[::dots, ::dots]
    assert np.array_equal(modules.repeat(dots, 0).repeat(dots, 1), ink), "a module is not of one colour"
    return modules, dots


@pytest.mark.parametrize("model, dots", [("generic-color-300", 9), ("generic-color-600", 18)])
@pytest.mark.parametrize(
    "options, colours", [("", 8), ("colors=4 ecc=6 size=25x41", 4), ("colors=4 cascade=0,2,4 mask=1", 4)]
)
def test_jab_code_is_printed_in_pure_whole_dot_modules(model, dots, options, colours):
    directive = f"jab {options}: Lot 42, 7.5 € for Example Ltd"
    expected = jab_rows(directive)
    (label,) = render(f"[[{directive}]]", "media=Custom.50x50mm", model=model)
    modules, module_dots = printed_modules(label, len(expected), len(expected[0]))
    rows = ["".join(INDICES[colours][colour] for colour in row) for row in modules]
    assert module_dots == dots
    assert rows == expected
    assert read_jab(rows) == "Lot 42, 7.5 € for Example Ltd".encode("iso8859-15")


def test_jab_code_turns_with_its_colours():
    (label,) = render("[[jab rotate=90 size=21x29 hex: 00FF80]]", "media=Custom.50x50mm", model="generic-color-300")
    modules, _ = printed_modules(np.rot90(label), 21, 29)
    assert read_jab("".join(map(str, row)) for row in modules) == b"\x00\xff\x80"


def test_jab_code_is_refused_on_a_black_queue():
    assert "needs a colour printer" in refusal("[[jab: LABEL 42]]")


@pytest.mark.parametrize("directive", ["jab colors=16: A", "jab eci=26: A", r"jab esc: A\FB"])
def test_what_jab_readers_cannot_take_is_refused(directive):
    assert "readers cannot take" in refusal(f"[[{directive}]]", model="generic-color-300")


@pytest.mark.parametrize(
    "directive, data, identifier",
    [
        ("aztec ecc=50: ORDER-1042", b"ORDER-1042", "]z0"),
        ("aztec compact layers=4: Größe 7", b"Gr\xf6\xdfe 7", "]z0"),
        ("aztec full layers=12 hex: 6A3EE8AD", b"\x6a\x3e\xe8\xad", "]z0"),
        ("aztec gs1: (10)L42(17)270131", b"10L42\x1d17270131", "]z1"),
        (r"aztec esc: 37\FAB", b"37AB", "]z2"),
        ("aztec part=2/3 id=Lot7: middle", b"middle", "]z6"),
        ("aztec-rune: 42", b"042", "]zC"),
    ],
)
def test_aztec_options_reach_the_label(directive, data, identifier):
    (label,) = render(f"[[{directive}]]")
    assert_holds_grid(label, grid(directive))
    assert [(reading.bytes, reading.identifier) for reading in decode(label)] == [(data, identifier)]


def test_split_spreads_a_message_over_aztec_symbols():
    message = "Delivery 20481632, dock 7b: тест, " * 3 + "end"
    (label,) = render(f"[[aztec split=3 id=D7: {message}]]")
    parts = sorted(decode(label), key=lambda reading: reading.part)
    assert [part.part for part in parts] == [(n, 3, "D7") for n in (1, 2, 3)]
    assert b"".join(part.bytes for part in parts).decode() == message
