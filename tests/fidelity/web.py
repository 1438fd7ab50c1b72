"""Styled web pages, printed by real engines. A document follows from its engine and its number."""

import base64
import os
import re
import subprocess
import tempfile
from pathlib import Path
from random import Random

from corpus.symbols import TYPES, zint

from .drawn import WORDS, Page, colour
from .judge import ZPL

ENGINES = ("chromium", "weasyprint", "wkhtmltopdf")
DATA = ["WEB-1042", "WEB-2210"]


def _css(rng: Random) -> str:
    return "#" + colour(rng).hexval()[2:]


def _box_style(rng: Random) -> str:
    choices = [
        f"border: {rng.randint(1, 12)}px {rng.choice(('solid', 'solid', 'double', 'dashed'))} {_css(rng)}",
        f"border-radius: {rng.randint(4, 24)}px",
        rng.choice((f"background: {_css(rng)}", f"background: linear-gradient({_css(rng)}, {_css(rng)})")),
        f"color: {_css(rng)}",
        rng.choice((f"box-shadow: 2px 2px 6px {_css(rng)}", f"opacity: {rng.uniform(0.4, 0.9):.2f}", "font-weight: bold")),
    ]
    return "; ".join(style for style in choices if rng.random() < 0.6)


def _barcode(rng: Random, index: int) -> str:
    kind, form = ("code128", "qr")[index], rng.choice(("svg", "png"))
    options = ["--quietzones", "--notext", f"--filetype={form}", "--scale=2", *rng.choice(([], ["--nobackground"]))]
    picture = base64.b64encode(zint(TYPES[kind][0], DATA[index], *options)).decode()
    size = ("width: 60mm; height: 12mm", "width: 18mm; height: 18mm")[index]
    return f'<img style="{size}" src="data:image/{form.replace("svg", "svg+xml")};base64,{picture}">'


def _label(rng: Random) -> str:
    def words() -> str:
        return " ".join(rng.sample(WORDS, 2))

    blocks = [
        f'<span style="font-size: {rng.choice((9, 11, 14, 20))}pt">{words()}: <b style="color: {_css(rng)}">{rng.choice(WORDS)}</b></span>',
        f'{words()} <span style="{_box_style(rng)}; padding: 0 4px">{rng.choice(WORDS)}</span>',
        f'<table style="border-collapse: collapse"><tr style="background: {_css(rng)}; color: {_css(rng)}">'
        f'<td style="border: 1px solid {_css(rng)}; padding: 3px">{words()}<td style="padding: 3px">{words()}</table>',
        _barcode(rng, rng.randrange(2)),
    ]
    boxes = "".join(f'<div style="margin: 2mm; padding: 2mm; {_box_style(rng)}">{block}</div>' for block in rng.sample(blocks, 4))
    return f'<div class="label"><div style="color: #333; {_box_style(rng)}">{boxes}</div></div>'


def document(engine: str, number: int, labels: int) -> bytes:
    rng = Random(f"{engine} {number}")
    style = """@page { size: 4in 6in; margin: 0 } * { -webkit-print-color-adjust: exact }
        body { margin: 0; font: 11pt "DejaVu Sans" } .label { padding: 1mm } .label + .label { page-break-before: always }"""
    with tempfile.TemporaryDirectory() as directory:
        source, pdf = Path(directory, "labels.html"), Path(directory, "labels.pdf")
        source.write_text(f"<!doctype html><title>Labels</title><style>{style}</style>{''.join(_label(rng) for _ in range(labels))}")
        quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync"
        commands = {
            "chromium": [*quiet.split(), *["--no-sandbox"] * (os.geteuid() == 0), f"--user-data-dir={directory}/profile",
                         "--no-pdf-header-footer", f"--print-to-pdf={pdf}", source],
            "weasyprint": [source, pdf],
            "wkhtmltopdf": [*"--page-width 4in --page-height 6in -T 0 -B 0 -L 0 -R 0".split(), source, pdf],
        }  # fmt: skip
        subprocess.run([engine, *commands[engine]], check=True, capture_output=True, env={**os.environ, "QT_QPA_PLATFORM": "offscreen"})
        return pdf.read_bytes()


def pages_of(pdf: bytes) -> list[Page]:
    """The operators that show text are replaced by `n`, which paints nothing, to get the page without its text."""
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, "all.pdf").write_bytes(pdf)
        subprocess.run(["qpdf", "--warning-exit-0", "--qdf", "--split-pages", "all.pdf", "page-%d.pdf"], cwd=directory, check=True)
        singles = [path.read_bytes() for path in sorted(Path(directory).glob("page-*"))]
    return [Page(single, re.sub(rb"(?<=[)\]>])( ?)T[jJ](?=\s)", rb"\1 n", single), ZPL, DATA) for single in singles]
