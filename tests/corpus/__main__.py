"""Prints the corpus with dotpitch and with CUPS' own chain, and compares them. Fails if a goal is missed."""

import argparse
import hashlib
import pickle
import struct
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
from support.programs import BUILD, run_filter

from . import pages
from .judge import Verdict, is_on_grid, is_right, is_untouched, judge, legible, scan
from .pages import Page

T = TypeVar("T")
Result = tuple[Page, Verdict, tuple[bool, bool]]  # the last: whether CUPS' raster scans, and is on the grid

SOURCES = b"".join(Path(__file__).with_name(f"{name}.py").read_bytes() for name in ("forms", "pages", "symbols"))
CACHE = BUILD / "snap-corpus" / hashlib.sha256(SOURCES).hexdigest()[:12]
RASTER_HEADER = 4 + 1796


def cached(name: str, make: Callable[[], T]) -> T:
    path = CACHE / name
    if not path.exists():
        path.write_bytes(pickle.dumps(make()))
    return pickle.loads(path.read_bytes())


def cups_directory(name: str) -> Path:
    return Path(subprocess.check_output(["cups-config", f"--{name}"], text=True).strip())


def print_with_cups(page: Page) -> np.ndarray:
    """pdftopdf | gstoraster, for CUPS' own Zebra driver."""
    if not (CACHE / "zebra.ppd").exists():
        subprocess.run(["ppdc", "-d", CACHE, cups_directory("datadir") / "drv" / "sample.drv"], check=True)
    data, options = page.pdf, ["PageSize=w288h432", f"Resolution={page.dpi}dpi"]
    options += ["fit-to-page"] if page.carrier == "sheet" else []
    for name in "pdftopdf", "gstoraster":
        program = cups_directory("serverbin") / "filter" / name
        data = run_filter(program, data, *options, model=CACHE / "zebra.ppd").stdout
    width, height = struct.unpack_from("=II", data, 4 + 372)
    return np.unpackbits(np.frombuffer(data, np.uint8, offset=RASTER_HEADER).reshape(height, -1), 1, width).astype(bool)


def judge_cups(page: Page) -> list[tuple[bool, bool]]:
    label = print_with_cups(page)
    return [(is_right(scan(label, d, page.dpi), d.symbol), is_on_grid(label, d.symbol)) for d in page.symbols]


def print_row(name: str, results: list[Result]) -> None:
    marks = [(1, v.legible, cups[0], cups[1], v.scans_unsnapped, v.scans, v.on_grid) for _, v, cups in results]
    print(f"| {name} | " + " | ".join(str(sum(column)) for column in zip(*marks)) + " |")


def group_of(page: Page, verdict: Verdict) -> str:
    if page.carrier != "label":
        return {"png": "Whole label as a PNG", "sheet": "On Letter or A4"}[page.carrier]
    groups = {"font": "Fonts"} | {form.__name__: "Pictures" for form in pages.forms.PICTURES}
    return groups.get(verdict.drawn.form, "Vectors")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--labels", type=int, default=320)
    parser.add_argument("--plain", type=int, default=100, help="pages without a barcode")
    arguments = parser.parse_args()
    CACHE.mkdir(parents=True, exist_ok=True)

    results: list[Result] = []
    for number in range(arguments.labels):
        page = cached(f"label-{number}", lambda: pages.label(number))
        verdicts = judge(page, cached(f"legible-{number}", lambda: legible(page)))
        for verdict, cups in zip(verdicts, cached(f"cups-{number}", lambda: judge_cups(page))):
            results.append((page, verdict, cups))
            remarks = verdict.faults + ["is off the grid"] * (not verdict.on_grid) + ["has a warning"] * verdict.warned
            if remarks:
                print(f"label {number} ({page.carrier}): {verdict.drawn.symbol.type} as {verdict.drawn.form}, "
                      f"{verdict.dots:.2f} dots: {', '.join(remarks)}", flush=True)  # fmt: skip
    changed = [n for n in range(arguments.plain) if not is_untouched(cached(f"plain-{n}", lambda: pages.plain_page(n)))]

    print("\n| | Symbols | Scan at 600 dpi | CUPS: scan | CUPS: on the grid | Unsnapped: scan | Scan | On the grid |")
    print("|---" * 8 + "|")
    for group in sorted({group_of(page, verdict) for page, verdict, _ in results}):
        print_row(group, [result for result in results if group_of(*result[:2]) == group])
    for dpi in 203, 300:
        print_row(f"All at {dpi} dpi", [result for result in results if result[0].dpi == dpi])
    print_row("All", results)
    verdicts = [verdict for _, verdict, _ in results]
    share = sum(verdict.on_grid for verdict in verdicts) / max(len(verdicts), 1)
    faults = sum(bool(verdict.faults) for verdict in verdicts)
    excused = sum(v.legible and not v.scans and v.too_fine for v in verdicts)
    print(f"\n{share:.1%} on the grid; {faults} with a fault; {excused} too fine to scan, with a warning")
    print(f"{len(changed)} of {arguments.plain} pages without a barcode changed", *changed)
    return int(share < 0.95 or faults > 0 or bool(changed))


sys.exit(main())
