"""Writes gallery.md and its pictures with the product itself: gallery.py DOTPITCH OUTPUT-DIRECTORY [--all]."""

import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent / "examples"

LABELS = {
    "order": "A first label",
    "parcel": "Parcel",
    "retail": "Retail",
    "medical-device": "Medical device",
}

SYMBOLS = {
    "aztec": "aztec: ORDER-1042",
    "aztec-rune": "aztec-rune: 42",
    "datamatrix": "datamatrix: ORDER-1042",
    "jab": "jab: ORDER-1042",
    "qr": "qr: https://example.org/1042",
    "pdf417": "pdf417: ORDER-1042",
    "maxicode": "maxicode: ORDER-1042",
    "code128": "code128: AB-1234",
    "gs1-128": "gs1-128 x=0.25mm: (01)09501101530003",
    "code39": "code39: AB-12",
    "code93": "code93: AB-1234",
    "codabar": "codabar: A40156B",
    "itf": "itf: 12345678",
    "itf14": "itf14 x=0.375mm h=15mm: 1950110153000",
    "ean13": "ean13: 950110153000",
    "ean8": "ean8: 9505000",
    "upca": "upca: 01234567890",
    "upce": "upce: 0123456",
    "databar": "databar: 09501101530003",
    "databar-stacked": "databar stacked: 09501101530003",
    "databar-stacked-omni": "databar stacked omni: 09501101530003",
    "databar-limited": "databar-limited: 09501101530003",
    "databar-expanded": "databar-expanded: (01)99501101530006(3103)000750",
    "databar-expanded-stacked": "databar-expanded rows=2: (01)99501101530006(3103)000750(15)270131",
    "msi": "msi: 80523",
    "microqr": "microqr: TUBE-1042",
    "rmqr": "rmqr: CABLE 17-B",
    "pdf417-compact": "pdf417-compact: ORDER-1042",
    "micropdf417": "micropdf417: TUBE-1042",
    "imb": "imb: 01234567094987654321-01234567891",
    "rm4scc": "rm4scc: SN34RD1A",
    "kix": "kix: 2500GG30250",
    "hibc": "code128 hibc x=0.25mm: A123BJC5D6E71",
    "digital-link": "qr digital-link text=on: (01)09501101530003(10)AB-123",
    "add-on": "ean13: 978123456789+51299",
    "gs1": "datamatrix gs1 text=on: (01)09501101530003(17)270131(10)AB-123",
    "rectangle": "datamatrix shape=rect: ORDER-1042",
    "invert": "datamatrix invert quiet=2: ORDER-1042",
    "split": "aztec split=3: One message, spread over three symbols",
    "rotate": "code128 rotate=90 h=6mm x=0.25mm: AB-1234",
}

# The pictures of the other pages: the example that each shows, and its options. Their type depends on the
# version of Ghostscript, so they are remade only with --all.
PICTURES: dict[str, tuple[str, list[str]]] = {
    "test-label": ("test-label.ps", []),
    "sheet-page": ("sheet.ps", ["-o", "CropToLabel=Off", "-o", "BarcodeDirectives=Off", "-o", "media=3x4in"]),
    "sheet-label": ("sheet.ps", []),
}

INTRODUCTION = """\
<!-- Written by `make gallery`; edit gallery.py instead. -->
# Gallery

dotpitch made every picture here, at 203 dpi with one pixel for each dot. [Directives](directives.md) explains the
syntax.
"""


def label_section(dotpitch: str, output: Path, name: str, title: str) -> str:
    job, options_file = EXAMPLES / f"{name}.txt", EXAMPLES / f"{name}.options"
    options = options_file.read_text().split() if options_file.exists() else []
    subprocess.run([dotpitch, "render", *options, "--output", output / "images" / f"{name}.png", job], check=True)
    command = " ".join(["dotpitch render", *options, f"--output {name}.png doc/examples/{name}.txt"])
    text = job.read_text(encoding="utf-8")
    return f"## {title}\n\n    {command}\n\n```\n{text}```\n\n![{title}](images/{name}.png)\n"


def symbol_row(dotpitch: str, output: Path, name: str, directive: str) -> str:
    picture = f"images/symbol-{name}.png"
    subprocess.run([dotpitch, "encode", "--output", output / picture, directive], check=True)
    return f"| `[[{directive}]]` | ![{name}]({picture}) |\n"


def main(dotpitch: str, directory: str, flags: list[str]) -> None:
    output = Path(directory)
    (output / "images").mkdir(exist_ok=True)
    pictures = PICTURES if "--all" in flags else {}
    for name, (example, options) in pictures.items():
        picture = output / "images" / f"{name}.png"
        subprocess.run([dotpitch, "render", *options, "--output", picture, EXAMPLES / example], check=True)
    labels = [label_section(dotpitch, output, name, title) for name, title in LABELS.items()]
    rows = [symbol_row(dotpitch, output, name, directive) for name, directive in SYMBOLS.items()]
    symbols = "## Symbols\n\n| Directive | Symbol |\n|---|---|\n" + "".join(rows)
    (output / "gallery.md").write_text("\n".join([INTRODUCTION, *labels, symbols]), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], sys.argv[3:])
