"""Symbols from zint and bwip-js: their modules, and the shapes in which those programs draw them."""

import atexit
import functools
import json
import re
import string
import subprocess
from dataclasses import dataclass
from pathlib import Path
from random import Random

import numpy as np

Outline = list[tuple[float, float]]

# zint's number and bwip-js's name.
TYPES = {
    "code128": (20, "code128"), "code39": (8, "code39"), "itf": (3, "interleaved2of5"), "ean13": (13, "ean13"),
    "ean8": (13, "ean8"), "upca": (34, "upca"), "upce": (37, "upce"), "code93": (25, "code93"),
    "codabar": (18, "rationalizedCodabar"), "pdf417": (55, "pdf417"), "datamatrix": (71, "datamatrix"),
    "qr": (58, "qrcode"), "aztec": (92, "azteccode"),
}  # fmt: skip
TWO_WIDTHS = ("code39", "itf", "codabar")
RETAIL_DIGITS = {"ean13": 12, "ean8": 7, "upca": 11}


@dataclass
class Symbol:
    type: str
    data: str
    grid: np.ndarray  # True is dark; a linear symbol has one row
    outlines: list[Outline]  # as its encoder draws it, filled by the even-odd rule
    strokes: list[tuple[float, float]]  # or as upright lines: middle and width
    ratio: float = 0  # of wide to narrow, where it is not that of `grid`

    @property
    def linear(self) -> bool:
        return len(self.grid) == 1

    def edges(self) -> np.ndarray:
        """Of a linear symbol's bars, in modules."""
        widths = run_lengths(self.grid[0]).astype(float)
        return np.cumsum([0, *(np.where(widths > 1, self.ratio, 1) if self.ratio else widths)])

    @property
    def columns(self) -> float:
        return self.edges()[-1] if self.linear else self.grid.shape[1]


def run_lengths(row: np.ndarray) -> np.ndarray:
    return np.diff(np.flatnonzero(np.concatenate(([True], row[1:] != row[:-1], [True]))))


def zint(number: int, data: str, *options: str) -> bytes:
    command = ["zint", f"--barcode={number}", f"--data={data}", "--direct", *options]
    return subprocess.run(command, check=True, capture_output=True).stdout


def zint_grid(number: int, data: str, *options: str) -> np.ndarray:
    rows = zint(number, data, "--dump", *options).decode().replace(" ", "").split()
    grid = np.array([[int(digit, 16) >> bit & 1 for digit in row for bit in (3, 2, 1, 0)] for row in rows], bool)
    return grid[:, : np.flatnonzero(grid.any(0))[-1] + 1]


def from_zint(kind: str, data: str, *options: str) -> Symbol:
    svg = zint(TYPES[kind][0], data, "--filetype=svg", "--notext", *options).decode()
    pattern = r'<rect x="(\S+)" y="(\S+)" width="(\S+)" height="(\S+)" />'
    # From version 2.13 on, zint draws all rectangles as one path.
    boxes = [map(float, box) for box in re.findall(pattern, svg) or re.findall(r"M([\d.]+) ([\d.]+)h([\d.]+)v([\d.]+)h", svg)]
    outlines = [[(x, y), (x + w, y), (x + w, y + h), (x, y + h)] for x, y, w, h in boxes]
    return Symbol(kind, data, zint_grid(TYPES[kind][0], data, *options), outlines, [])


@functools.cache
def _node() -> subprocess.Popen:
    process = subprocess.Popen(["node", Path(__file__).with_name("bwip.js")], stdin=-1, stdout=-1, text=True)
    atexit.register(process.communicate)
    return process


def from_bwip(kind: str, data: str, **options: int) -> Symbol:
    print(json.dumps({"bcid": TYPES[kind][1], "text": data, **options}), file=_node().stdin, flush=True)
    answer = json.loads(_node().stdout.readline())
    if "sbs" in answer:
        widths = answer["sbs"][: (len(answer["sbs"]) - 1) | 1]
        paths = re.findall(r'stroke-width="(\S+)" d="(.*?)"', answer["svg"])
        strokes = [(float(x), float(width)) for width, path in paths for x in re.findall(r"M(\S+) ", path)]
        return Symbol(kind, data, np.repeat(np.arange(len(widths)) % 2 == 0, widths)[None], [], strokes)
    paths = re.findall(r"M(.*?)Z", answer["svg"])
    outlines = [[tuple(map(float, point.split())) for point in path.split("L")] for path in paths]
    return Symbol(kind, data, np.array(answer["pixs"], bool).reshape(-1, answer["pixx"]), outlines, [])


def random_data(rng: Random, kind: str, length: int) -> str:
    def pick(characters: str, count: int) -> str:
        return "".join(rng.choices(characters, k=count))

    if kind in RETAIL_DIGITS:
        return pick("123456789", 1) + pick(string.digits, RETAIL_DIGITS[kind] - 1)
    if kind == "upce":
        return "0" + pick("123456789", 5) + pick("56789", 1)
    if kind == "itf":
        return pick(string.digits, max(6, length // 2 * 2))
    if kind == "codabar":
        return "A" + pick(string.digits, length) + "B"
    return pick(string.ascii_uppercase + string.digits * 3, length)


def random_symbol(rng: Random, kind: str, most_columns: float, most_rows: float) -> Symbol:
    """One that is no larger than that, in modules, if the type has any."""
    length = rng.randint(20, 160) if kind in ("pdf417", "datamatrix", "qr", "aztec") else rng.randint(6, 22)
    columns = int(min(max((most_columns - 69) // 17, 1), rng.randint(2, 8)))
    use_zint, ratio = rng.random() < 0.5, rng.choice((0, 0, 2.2, 2.5, 2.75)) if kind in TWO_WIDTHS else 0
    while True:
        data = random_data(rng, kind, length)
        if use_zint:
            symbol = from_zint(kind, data, *([f"--cols={columns}"] if kind == "pdf417" else []))
        else:
            options = {"pdf417": {"columns": columns}, "code93": {"includecheck": True}}
            symbol = from_bwip(kind, data, **options.get(kind, {}))
        symbol.ratio = ratio
        rows = len(symbol.grid) * (3 if kind == "pdf417" else 1)
        if length <= 3 or (symbol.columns <= most_columns and rows <= most_rows):
            return symbol
        length = length * 3 // 4
