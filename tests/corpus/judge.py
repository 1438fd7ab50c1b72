"""What became of a symbol, told from the raster alone."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from support.labels import find_grid, ink_box
from support.oracles import FORMATS, decode
from support.programs import check, render

from .pages import Drawn, Page, rasterised
from .symbols import TWO_WIDTHS, Symbol, run_lengths

MARGIN = 24  # points around a symbol in which it is looked for
LEAST_BAR_ROWS = 24


def _has_widths(runs: np.ndarray, wanted: np.ndarray, two_widths: bool) -> bool:
    if len(runs) < len(wanted):
        return False
    found = sliding_window_view(runs, len(wanted))[::2]
    narrow = found[:, [np.argmin(wanted)]]
    if not two_widths:
        return bool((found == wanted * narrow).all(1).any())
    wide = found[:, [np.argmax(wanted)]]
    return bool(((found == np.where(wanted > 1, wide, narrow)) & (wide >= 2 * narrow)).all(1).any())


def is_on_grid(label: np.ndarray, symbol: Symbol) -> bool:
    """Whether the label holds the symbol's own modules, each the same whole number of dots."""
    if not symbol.linear:
        return bool(find_grid(label[ink_box(label).area], symbol.grid))
    wanted, two_widths = run_lengths(symbol.grid[0]), symbol.type in TWO_WIDTHS
    for rows in label, label.T:
        starts = np.flatnonzero(np.r_[True, (rows[1:] != rows[:-1]).any(1), True])
        exact = 0
        for y, height in zip(starts, np.diff(starts)):
            runs = run_lengths(rows[y])[int(not rows[y, 0]) :]
            exact += height * any(_has_widths(runs, way, two_widths) for way in (wanted, wanted[::-1]))
        if exact >= LEAST_BAR_ROWS:
            return True
    return False


def _window(drawn: Drawn, dpi: float) -> tuple[int, int, int, int]:
    x, y, width, height = drawn.box
    left, top = max(x - MARGIN, 0), max(y - MARGIN, 0)
    return tuple(round(value * dpi / 72) for value in (left, top, x + width + MARGIN - left, y + height + MARGIN - top))


def _read(picture: np.ndarray, symbol: Symbol) -> set[bytes]:
    return {reading.bytes for reading in decode(np.ascontiguousarray(picture), FORMATS[symbol.type])}


def scan(label: np.ndarray, drawn: Drawn, dpi: int) -> set[bytes]:
    """What zxing-cpp reads of the symbol's type: near the symbol's place, or else anywhere on the label."""
    x, y, width, height = _window(drawn, dpi)
    return _read(label[y : y + height, x : x + width], drawn.symbol) or _read(label, drawn.symbol)


def scan_at_600_dpi(page: Page, drawn: Drawn) -> set[bytes]:
    x, y, width, height = _window(drawn, 600)
    picture = rasterised(page.label_pdf, 600, "-gray", "-x", x, "-y", y, "-W", width, "-H", height)
    return _read(np.asarray(picture), drawn.symbol)


def is_right(readings: set[bytes], symbol: Symbol) -> bool:
    """Readers add check digits, and give UPC-E in its long form."""
    data = symbol.data.encode()
    return any((data[:6] + b"0000" + data[6:] if symbol.type == "upce" else data) in reading for reading in readings)


def legible(page: Page) -> list[bool]:
    """Whether each symbol scans when its page is drawn at 600 dpi."""
    return [is_right(scan_at_600_dpi(page, drawn), drawn.symbol) for drawn in page.symbols]


def print_page(page: Page, *options: str) -> np.ndarray:
    (label,) = render(page.job, *options, model=f"generic-zpl-{page.dpi}")
    return label


@dataclass
class Verdict:
    drawn: Drawn
    dots: float  # in its module, as drawn
    legible: bool  # at 600 dpi
    on_grid: bool
    scans: bool
    misread: bool
    scans_unsnapped: bool
    warned: bool

    @property
    def too_fine(self) -> bool:
        return self.dots < 2 and self.warned

    @property
    def faults(self) -> list[str]:
        faults = {
            "reads as other data": self.misread,
            "does not scan": self.legible and not self.scans and not self.too_fine,
            "stopped scanning": self.scans_unsnapped and not self.scans,
        }
        return [fault for fault, found in faults.items() if found]


def judge(page: Page, legibility: list[bool]) -> list[Verdict]:
    label, verdicts = print_page(page), []
    unsnapped = print_page(page, "SnapBarcodes=Off")
    for drawn, is_legible in zip(page.symbols, legibility):
        symbol, readings, on_grid = drawn.symbol, scan(label, drawn, page.dpi), is_on_grid(label, drawn.symbol)
        scans = is_right(readings, symbol)
        warnings = [] if scans else check(page.job, model=f"generic-zpl-{page.dpi}")["warnings"]
        verdicts.append(
            Verdict(
                drawn,
                dots=drawn.module * page.dpi / 72,
                legible=is_legible,
                on_grid=on_grid,
                scans=scans,
                misread=bool(readings) and not scans,
                scans_unsnapped=is_right(scan(unsnapped, drawn, page.dpi), symbol),
                warned=f"({'linear' if symbol.linear else symbol.type})" in str(warnings),
            )
        )
    return verdicts


def is_untouched(page: Page) -> bool:
    return np.array_equal(print_page(page), print_page(page, "SnapBarcodes=Off"))
