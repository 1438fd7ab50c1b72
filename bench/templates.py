"""Times a mail merge beside gLabels, and its memory from 1000 to 100,000 rows. Usage: templates.py BUILD-DIRECTORY"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import xlsxwriter
from pipeline import MODEL, Chain, best
from reportlab.pdfgen.canvas import Canvas

SIZES = {"57 x 32 mm": (162, 90), "4 x 6 in": (288, 432)}

TEXT = """[[text size=12pt bold w=52mm h=6mm at=2mm,2mm: {{name}}]]
[[text size=9pt at=2mm,9mm: Price {{price}}]]
[[code39 h=10mm at=2mm,14mm: {{code}}]]
"""

GLABELS = """<?xml version="1.0"?><Glabels-document xmlns="http://glabels.org/xmlns/3.0/">
<Template brand="B" part="1" size="Other" width="{0}pt" height="{1}pt" description="Label">
<Label-rectangle id="0" width="{0}pt" height="{1}pt" round="0pt">
<Layout nx="1" ny="1" x0="0pt" y0="0pt" dx="{0}pt" dy="{1}pt"/></Label-rectangle></Template><Objects id="0" rotate="False">
<Object-text x="4pt" y="4pt" w="148pt" h="17pt" auto_shrink="True" {3}>
<Span color="0x000000ff" font_family="Liberation Sans" font_size="12" font_weight="Bold"><Field name="name"/></Span></Object-text>
<Object-text x="4pt" y="24pt" w="0pt" h="0pt" {3}>
<Span color="0x000000ff" font_family="Liberation Sans" font_size="9">Price <Field name="price"/></Span></Object-text>
<Object-barcode x="4pt" y="40pt" w="150pt" h="40pt" backend="built-in" style="Code39" text="True" checksum="False"
 color="0x000000ff" field="code" format="6" {3}/></Objects><Merge type="Text/Comma/Line1Keys" src="{2}"/></Glabels-document>"""


def row(number: int) -> list[str]:
    return [f"Article number {number}", f"{number % 997 / 10:.2f}", f"{number:06}"]


def write_data(path: Path, count: int) -> Path:
    rows = [["name", "price", "code"], *map(row, range(count))]
    if path.suffix == ".csv":
        path.write_text("".join(",".join(cells) + "\n" for cells in rows))
        return path
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, cells in enumerate(rows):
            sheet.write_row(number, 0, cells)
    return path


def write_pdf(path: Path, size: tuple[int, int]) -> Path:
    canvas = Canvas(str(path), pagesize=size)
    for font, points, down, text in (("Helvetica-Bold", 12, 16, "{{name}}"), ("Helvetica", 9, 33, "Price {{price}}"),
                                     ("Helvetica", 6, 45, "[[code39 h=10mm: {{code}}]]")):  # fmt: skip
        canvas.setFont(font, points)
        canvas.drawString(6, size[1] - down, text)
    canvas.save()
    return path


def merge(build: Path, template: Path, data: Path, size: tuple[int, int], *before: str | Path) -> Chain:
    words = ["render", "-m", MODEL, "-o", f"media=Custom.{size[0]}x{size[1]}", "--format", "printer", "--template"]
    return Chain([[*before, build / "dotpitch", *words, template, data]], Path())


def glabels_seconds(scratch: Path, data: Path, size: tuple[int, int]) -> float:
    design, output = scratch / "label.glabels", scratch / "glabels.pdf"
    design.write_text(GLABELS.format(*size, data, 'a0="1" a1="0" a2="0" a3="1" a4="0" a5="0"'))
    seconds = best(Chain([["glabels-3-batch", "-o", output, design]], Path()), 2).seconds
    if "Article number 999" not in subprocess.check_output(["pdftotext", output, "-"], text=True):
        sys.exit("gLabels did not make all the labels")
    return seconds


def main() -> None:
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    build = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory(prefix="dotpitch-bench-") as directory:
        scratch = Path(directory)
        text, data = scratch / "label.txt", write_data(scratch / "rows.csv", 1000)
        text.write_text(TEXT)
        print(f"{'1000 rows':36} {'dotpitch':>11} {'gLabels':>11} {'ratio':>8}")
        for title, size in SIZES.items():
            peer = glabels_seconds(scratch, data, size)
            for kind, template in ("text", text), ("PDF", write_pdf(scratch / "label.pdf", size)):
                ours = best(merge(build, template, data, size), 5).seconds
                print(f"{f'{title}, {kind} template':36} {ours:9.3f} s {peer:9.3f} s {peer / ours:7.1f}x")
        print(f"\n{'Rows':36} {'a label':>11} {'memory':>11}")
        for suffix in "csv", "xlsx":
            for count in 1000, 10000, 100000:
                data, memory = write_data(scratch / f"rows.{suffix}", count), scratch / "memory"
                run = best(merge(build, text, data, SIZES["57 x 32 mm"], "time", "-f", "%M", "-o", memory), 1)
                print(f"{f'{count}, {suffix}':36} {run.seconds / count * 1000:8.3f} ms {int(memory.read_text()) / 1024:8.1f} MB")


if __name__ == "__main__":
    main()
