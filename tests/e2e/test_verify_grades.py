"""`dotpitch verify` measures a defect of known size: a parameter to 5 points, and print growth to 0.05 module."""

import functools

import numpy as np
import pytest
from corpus.symbols import from_zint, run_lengths
from scans.cases import jab_inks, jab_vectors
from scans.model import FINE, Scanner, scan, sheet, spot, spread, verify
from scipy import ndimage

DATA = {"code128": "Lot-1042x", "code39": "LOT42", "itf": "12345678", "ean13": "590123412345", "upce": "0123456",
        "aztec": "ORDER-1042 for Example Ltd", "datamatrix": "ORDER-1042 for Example Ltd", "qr": "ORDER-1042"}  # fmt: skip
LINEAR, MATRIX = ["code128", "code39", "itf", "ean13"], ["aztec", "datamatrix", "qr"]
QUIET = 4
DPI = 8 * 25.4 / 0.4  # at which a module of 8 pixels is 0.4 mm


@functools.cache
def modules(kind):
    return from_zint(kind, DATA[kind]).grid


def graded(printed, **scanner):
    (symbol,) = verify(scan(printed, Scanner(**{"angle": 7, "blur": 0.03, **scanner})), dpi=DPI)["symbols"]
    return symbol


def value(symbol, parameter):
    return symbol["parameters"][parameter]["value"]


def near(expected):
    return pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("kind", DATA)
def test_a_perfect_symbol_has_the_best_grade(kind):
    symbol = graded(sheet(modules(kind)), noise=1)
    assert symbol["grade"] == 4 and symbol["worst"] is None and symbol["advice"] is None
    assert symbol["module_mm"] == pytest.approx(0.4, rel=0.01) and symbol["print_growth"] == near(0)
    ideals = {"modulation": 1, "defects": 0, "decodability": 1, "axial_nonuniformity": 0, "grid_nonuniformity": 0,
              "unused_error_correction": 1, "fixed_pattern_damage": 0}  # fmt: skip
    if kind in ("ean13", "upce"):
        ideals["decodability"] = 13 / 15  # the most for the digits 1, 2, 7 and 8
    for name in ideals.keys() & symbol["parameters"].keys():
        assert value(symbol, name) == near(ideals[name]), name


@pytest.mark.parametrize("kind", LINEAR + MATRIX)
@pytest.mark.parametrize("growth, pixels, blur", [(0.3, 6, 0.1), (-0.2, 3.5, 0.25)])
def test_print_growth(kind, growth, pixels, blur):
    symbol = graded(spread(sheet(modules(kind)), growth), pixels=pixels, blur=blur, noise=3)
    assert symbol["print_growth"] == value(symbol, "print_growth") == near(growth)


def test_the_cure_for_spread_names_the_option():
    advice = graded(spread(sheet(modules("code128")), 0.3))["advice"]
    assert advice == "bars are 0.3 module too wide: lower Darkness, or set BarReduction=1"
    assert "too narrow: raise Darkness" in graded(spread(sheet(modules("qr")), -0.3))["advice"]


@pytest.mark.parametrize("kind, paper, ink, grade", [("code128", 0.8, 0.2, 3), ("ean13", 0.45, 0.15, 1),
                                                     ("aztec", 0.8, 0.2, 3), ("qr", 0.45, 0.15, 1)])  # fmt: skip
def test_symbol_contrast(kind, paper, ink, grade):
    symbol = graded(sheet(modules(kind)), paper=paper, ink=ink, noise=2)
    assert value(symbol, "symbol_contrast") == near(paper - ink)
    assert (symbol["grade"], symbol["worst"]) == (grade, "symbol_contrast")


def test_contrast_is_that_in_red_light():
    symbol = graded(sheet(modules("code128"), height=8)[..., None] * np.float32([0.15, 1, 1]), angle=0)
    assert value(symbol, "symbol_contrast") == near(0.15 * 0.85) and symbol["grade"] == 0


def element(kind, width, dark, skip=2):
    """The first fine column of a bar or space of that width."""
    widths = run_lengths(modules(kind)[0])
    index = [i for i, own in enumerate(widths) if own == width and i % 2 != dark][skip]
    return (3 * QUIET + widths[:index].sum()) * FINE


@pytest.mark.parametrize("kind", ["code128", "ean13"])
@pytest.mark.parametrize("size, grade", [(0.18, 3), (0.4, 0)])
def test_defects(kind, size, grade):
    ink = sheet(modules(kind))
    first = element(kind, 3, dark=True, skip=1)
    ink[:, first + FINE : first + 2 * FINE] = 1 - size
    symbol = graded(ink)
    assert value(symbol, "defects") == near(size) and symbol["parameters"]["defects"]["grade"] == grade


@pytest.mark.parametrize("kind", LINEAR)
def test_linear_modulation(kind):
    ink = sheet(modules(kind))
    first = element(kind, 1, dark=False, skip=3)
    ink[:, first : first + FINE] = 0.35
    symbol = graded(ink)
    assert value(symbol, "modulation") == near(0.65) and symbol["parameters"]["modulation"]["grade"] == 3


@pytest.mark.parametrize("kind, index, expected", [("code128", 8, 0.5), ("ean13", 8, 0.5), ("code39", 14, 0.5)])
def test_decodability(kind, index, expected):
    """One edge inside a character moves by a quarter of a module, which is half the way to a threshold."""
    ink = sheet(modules(kind))
    edge = (3 * QUIET + run_lengths(modules(kind)[0])[:index].sum()) * FINE
    widths = run_lengths(modules(kind)[0])
    if kind != "code39" or widths[index - 1] == 1:
        ink[:, edge : edge + FINE // 4] = ink[:, edge - 1 : edge]
    else:
        ink[:, edge - FINE // 4 : edge] = ink[:, edge : edge + 1]
    assert value(graded(ink), "decodability") == near(expected)


def test_a_spot_lowers_only_the_scan_lines_that_cross_it():
    ink = sheet(modules("code128"))
    spot(ink, element("code128", 3, dark=False, skip=0) / FINE + 1.5, QUIET + 2.5, 1, 1)
    assert graded(ink)["grade"] == 3.6


def test_print_in_the_quiet_zone_fails_a_linear_symbol():
    ink = sheet(modules("code128"))
    ink[:, 5 * FINE : 6 * FINE] = 1
    symbol = graded(ink)
    assert (symbol["grade"], symbol["worst"]) == (0, "quiet_zone") and value(symbol, "quiet_zone") == near(0.6)


def painted(grid, places, ink):
    grid = grid.astype(np.float32)
    for row, column in places:
        grid[row, column] = ink if grid[row, column] else 1 - ink
    return sheet(grid)


@pytest.mark.parametrize("kind", MATRIX)
def test_matrix_modulation(kind):
    """A single weak module sets the value, and the error correction carries it. Many lower the grade."""
    grid = modules(kind)
    one = graded(painted(grid, [(-3, -5)], 0.675))
    assert value(one, "modulation") == near(0.35) and one["parameters"]["modulation"]["grade"] == 4
    many = graded(painted(grid, [(row, column) for row in range(-12, -1) for column in range(-4, -1)] +
                          [(row, column) for row in range(-4, -1) for column in range(-12, -4)], 0.675))  # fmt: skip
    assert many["parameters"]["modulation"]["grade"] == 2


def test_unused_error_correction():
    """In version 1, each strip of 2x4 at the right edge is a codeword, and some check words are reserved."""
    grid = modules("qr")
    assert len(grid) == 21
    symbol = graded(painted(grid, [(20, 20), (16, 20), (12, 20)], 0))
    checks = {"L": 7 - 3, "M": 10 - 2, "Q": 13 - 1, "H": 17 - 1}[symbol["size"].split()[3][0]]
    assert value(symbol, "unused_error_correction") == pytest.approx(1 - 6 / checks, abs=0.001)


@pytest.mark.parametrize("kind", MATRIX)
def test_axial_nonuniformity(kind):
    symbol = graded(ndimage.zoom(sheet(modules(kind)), (1.095, 1), order=1))
    assert value(symbol, "axial_nonuniformity") == pytest.approx(0.095 / 1.0475, abs=0.01) and symbol["grade"] == 2


@pytest.mark.parametrize("kind", MATRIX)
@pytest.mark.parametrize("size, grade, axis", [(0.2, 4, 0), (0.44, 3, 0), (0.44, 3, 1)])
def test_grid_nonuniformity(kind, size, grade, axis):
    """The middle rows slip along the feed, or sideways."""
    ink, side = sheet(modules(kind)), len(modules(kind))
    places = np.indices(ink.shape).astype(np.float32)
    places[axis] -= size * FINE * np.sin(np.pi * np.clip((places[0] / FINE - QUIET - 0.5) / (side - 1), 0, 1)) ** 2
    symbol = graded(ndimage.map_coordinates(ink, places, order=1), angle=0 if kind == "datamatrix" else 7)
    assert value(symbol, "grid_nonuniformity") == near(size) and symbol["parameters"]["grid_nonuniformity"]["grade"] == grade


@pytest.mark.parametrize(
    "kind, places, share, grade",
    [
        ("datamatrix", [(5, 0)], 1 / 20, 3),
        ("datamatrix", [(5, 0), (9, 0), (12, 0)], 3 / 20, 1),
        ("qr", [(0, 3), (3, 0)], 2 / 81, 2),
        ("aztec", [(9, 11)], 1 / 93, 3),
        ("aztec", [(9, 11), (9, 6)], 2 / 93, 0),
    ],
)
def test_fixed_pattern_damage(kind, places, share, grade):
    assert len(modules(kind)) == {"datamatrix": 20, "qr": 21, "aztec": 19}[kind]
    symbol = graded(painted(modules(kind), places, 0))
    assert symbol["parameters"]["fixed_pattern_damage"] == {"value": pytest.approx(share, abs=0.001), "grade": grade}


def test_jab_code_has_no_grade_but_its_unused_correction():
    inks = jab_inks(jab_vectors()[0])
    whole = graded(sheet(inks))
    assert whole["grade"] is None and whole["parameters"] == {"unused_error_correction": {"value": 1, "grade": None}}
    inks[9:12, 9:12] = inks[9:12, 12:15]
    assert 0.6 < value(graded(sheet(inks)), "unused_error_correction") < 0.95
