"""The benchmark's jobs: one parcel label, numbered, with its barcode as a directive or drawn in as bars."""

from pathlib import Path

from reportlab.graphics.barcode.code128 import Code128
from reportlab.graphics.barcode.qr import QrCode
from reportlab.pdfgen.canvas import Canvas

STREETS = ("Dock Road", "Mill Lane", "Station Approach", "Canal Wharf", "Foundry Street", "Orchard Way", "Quay Side")


def address(number: int) -> list[str]:
    return ["Goods Inward", f"Example Stores, branch {number % 97}", f"{number % 211 + 1} {STREETS[number % 7]}",
            f"Northport NP{number % 89} {number % 9}XL"]  # fmt: skip


def tracking(number: int) -> str:
    return f"PK{4100000000 + number * 7919}"


def draw_label(canvas: Canvas, number: int, drawn: bool) -> None:
    canvas.rect(8, 8, 272, 416)
    for y in (360, 250, 200):
        canvas.line(8, y, 280, y)
    canvas.setFont("Helvetica", 9)
    for row, line in enumerate(("From: Example Ltd, Dispatch", "Unit 7, Harbour Estate", "Southport SP1 2AB")):
        canvas.drawString(16, 406 - 12 * row, line)
    canvas.setFont("Helvetica", 13)
    for row, line in enumerate(address(number)):
        canvas.drawString(24, 332 - 18 * row, line)
    canvas.setFont("Helvetica-Bold", 24)
    canvas.drawString(24, 216, f"ROUTE {number % 53:02}-{number % 7}")
    canvas.setFont("Helvetica", 10)
    canvas.drawString(16, 20, f"Order {number + 1000}    {number % 19 + 1}.{number % 10} kg")
    if drawn:
        # Modules of 0.34 mm are 2.7 dots, so these bars need snapping.
        Code128(tracking(number), barWidth=0.96, barHeight=45, quiet=False).drawOn(canvas, 40 + number % 10 / 7, 125)
        canvas.drawString(70, 112, tracking(number))
    else:
        canvas.drawString(30, 165, f"[[code128: {tracking(number)}]]")


def write_pdf(path: Path, count: int, drawn: bool = False) -> Path:
    canvas = Canvas(str(path), pagesize=(288, 432), invariant=True)
    for number in range(count):
        draw_label(canvas, number, drawn)
        canvas.showPage()
    canvas.save()
    return path


def write_text(path: Path, count: int) -> Path:
    path.write_text("".join("\n".join(address(n)) + f"\n[[code128: {tracking(n)}]]\n\f" for n in range(count)))
    return path


def write_sheet(path: Path, rows: int) -> Path:
    """An A4 page with seven small labels to a row, each a drawn QR Code and its number."""
    canvas = Canvas(str(path))
    canvas.setFont("Helvetica", 6)
    for i in range(7 * rows):
        x, y = 24 + i % 7 * 79, 790 - i // 7 * 29
        QrCode(f"DOC{i:05}", width=21, height=21, qrBorder=0).drawOn(canvas, x, y)
        canvas.drawString(x + 26, y + 8, f"DOC{i:05}")
    canvas.save()
    return path
