"""Seeded symbols from zint, bwip-js and JAB Code's reference writer, degraded, and read by us and by zxing-cpp."""

import functools
import json
from dataclasses import dataclass
from random import Random

import numpy as np
from corpus.symbols import from_bwip, from_zint, random_data
from support.oracles import FORMATS, decode
from support.programs import SOURCE

from .model import FINE, Scanner, scan, sheet, spot, spread, verify

KINDS = ("aztec", "datamatrix", "qr", "code128", "code39", "itf", "ean13", "ean8", "upca", "upce", "jab")
RETAIL = ("ean13", "ean8", "upca", "upce")

# What real inks absorb of red, green and blue light, by JAB Code's palette of eight.
INKS = np.array([[1, 1, 1], [0.97, 0.95, 0.6], [0.95, 0.55, 0.93], [0.93, 0.45, 0.1],
                 [0.12, 0.95, 0.95], [0.15, 0.93, 0.6], [0.02, 0.1, 0.93], [0, 0, 0]])  # fmt: skip


@dataclass
class Case:
    kind: str
    data: bytes
    pixels: np.ndarray
    description: str


@functools.cache
def jab_vectors():
    return [json.loads(line) for line in (SOURCE / "tests/vectors/jab.jsonl").read_text().splitlines()]


def jab_inks(vector):
    palette = dict(zip("01234567" if vector["colours"] == 8 else "0123", range(8) if vector["colours"] == 8 else (0, 5, 6, 3)))
    return INKS[[[palette.get(module, 7) for module in row] for row in vector["rows"]]]


def gtin(kind, digits):
    """Thirteen digits with the check digit, whichever way a reader gives them."""
    if kind == "upce" and len(digits) <= 8:
        form = "abcg0000def" if digits[6] < "3" else {"3": "abcd00000ef", "4": "abcde00000f"}.get(digits[6], "abcdef0000g")
        digits = "".join(digits[ord(c) - ord("a")] if c != "0" else c for c in form) + digits[7:]
    return digits.zfill(13)


def with_check_digit(kind, digits):
    total = sum(int(d) * (1, 3)[i % 2] for i, d in enumerate(gtin(kind, digits + "0")))
    return digits + str(-total % 10)


def random_modules(rng, kind):
    if kind == "jab":
        vector = rng.choice([v for v in jab_vectors() if len(v["rows"]) * len(v["rows"][0]) < 6000])
        return jab_inks(vector), bytes.fromhex(vector["data_hex"])
    matrix = kind in ("aztec", "datamatrix", "qr")
    data = random_data(rng, kind, rng.choice((4, 12, 30, 80, 250)) if matrix else rng.randint(4, 14))
    grid = rng.choice((from_zint, from_bwip))(kind, data).grid
    return grid, (with_check_digit(kind, data) if kind in RETAIL else data).encode()


def make_case(seed, photograph=False):
    """Each fault is absent, or of a random size up to more than any reader can take."""
    rng = Random(seed)
    kind = KINDS[seed % len(KINDS)]
    grid, data = random_modules(rng, kind)

    def fault(most, chance=0.5):
        return round(rng.uniform(0, most), 2) if rng.random() < chance else 0

    growth = (fault(0.6) or -fault(0.45)) / (3 if kind == "jab" else 1)
    quiet = rng.choice((1, 2, 4)) if photograph and len(grid) > 1 else 4
    ink = spread(sheet(grid, quiet), growth)
    height, width = np.array(ink.shape[:2]) / FINE
    spots, dead, sideways = int(fault(12, 0.4)), int(fault(3.5, 0.3)), rng.random() < 0.5
    for _ in range(spots):
        spot(ink, rng.uniform(0, width), rng.uniform(0, height), rng.uniform(0.4, 2), rng.randrange(2))
    for _ in range(dead):
        lines = ink if sideways else ink.swapaxes(0, 1)
        first = rng.randrange(len(lines))
        lines[first : first + rng.choice((2, 2, 3, 4))] = 0
    paper = 0.9 - fault(0.35)
    scanner = Scanner(
        pixels=round(rng.uniform(2, 6) if photograph else rng.choice((3, 3.3, 4, 5, 7)), 2),
        angle=round(rng.choice((rng.uniform(-4, 4) + 90 * rng.randrange(4), rng.uniform(0, 360))), 1),
        blur=0.08 + fault(0.42, 0.7), noise=fault(14, 0.7), paper=round(paper, 2), ink=round(0.04 + fault(0.6) * paper, 2),
    )  # fmt: skip
    if photograph:
        scanner.tilt, scanner.bend, scanner.shade = fault(0.25, 0.8), fault(1.5, 0.3), fault(0.7)
        scanner.ground = rng.choice((None, 0.1, 0.4))
    description = f"{kind} {grid.shape[:2]} growth={growth:.2f} spots={spots} dead={dead} quiet={quiet} {scanner}"
    return Case(kind, data, scan(ink, scanner, seed), description)


def judge(case, readings):
    """"read", "missed", or "wrong" if any reading is other data."""
    expected = gtin(case.kind, case.data.decode()).encode() if case.kind in RETAIL else case.data
    found = {gtin(case.kind, data.decode("latin1")).encode() if case.kind in RETAIL else data for data in readings}
    return "wrong" if found - {expected} else "read" if found else "missed"


def ours(case):
    return judge(case, [bytes.fromhex(symbol["hex"]) for symbol in verify(case.pixels)["symbols"]])


def zxings(case):
    """zxing-cpp is told the symbology, which we are not. It has no JAB Code."""
    if case.kind == "jab":
        return "missed"
    return judge(case, [reading.bytes for reading in decode(case.pixels, formats=FORMATS[case.kind])])
