"""Layouts measured on carriers' and label makers' files, with every size, gap, turn and font varied.

A layout draws one page and returns the stock. If it places no label, the page is a document and must stay whole.
"""

from collections.abc import Callable

from .pen import Pen

A4, LETTER = (210.0, 297.0), (215.9, 279.4)
SHIPPING = ("-m", "generic-zpl-203", "-o", "media=4x6in")
ADDRESS = ("-m", "dymo-lw450", "-o", "PageSize=w101h251")
TINY = ("-m", "dymo-lw450", "-o", "media=19x51mm")
BROTHER = ("-m", "brother-ql800", "-o", "PageSize=w176h283")
Stock = tuple[str, ...]


def about(pen: Pen, length: float) -> float:
    return length * pen.rng.uniform(0.95, 1.02)


def paper(pen: Pen, wide: bool = False) -> tuple[float, float]:
    return pen.start(*sorted(pen.rng.choice((A4, LETTER)), reverse=wide))


def sideways(pen: Pen) -> int:
    return pen.rng.choice((90, 270))


def top_half(pen: Pen) -> Stock:
    (width, height), rng = paper(pen), pen.rng
    with pen.place(rng.uniform(15, 45), rng.uniform(8, 28), about(pen, 152), about(pen, 102), sideways(pen)) as size:
        pen.shipping_label(size, rng.random() < 0.6)
    if rng.random() < 0.75:
        pen.cut_line(height / 2 + rng.uniform(-3, 5), width, True, rng.random() < 0.6)
        pen.prose(18, height / 2 + rng.uniform(10, 25), width - 36, rng.uniform(0, 100))
    return SHIPPING


def beside_receipt(pen: Pen) -> Stock:
    (width, height), rng = paper(pen, True), pen.rng
    mine, other = rng.sample((0, width / 2), 2)
    with pen.place(mine + rng.uniform(10, 28), rng.uniform(15, 45), about(pen, 102), about(pen, 152), rng.choice((0, 0, 180))) as size:
        pen.shipping_label(size, rng.random() < 0.8)
    with pen.place(other + 14, 18, width / 2 - 28, height - 36, sideways(pen), False) as (across, down):
        pen.prose(0, 0, across / 2, down)
        pen.frame(across / 2 + 8, 0, across / 2 - 8, down * rng.uniform(0.5, 1))
        pen.text(across / 2 + 12, 4, pen.address(), 9, 70)
    pen.line(width / 2, inset := rng.uniform(0, 12), width / 2, height - inset, 0.3, rng.random() < 0.5)
    return SHIPPING


def boxed_barcode(pen: Pen) -> Stock:
    (width, height), rng = paper(pen), pen.rng
    with pen.place(rng.uniform(6, 10), rng.uniform(4, 8), about(pen, 192), about(pen, 124)) as (across, down):
        pen.line(0, y := pen.text(0, 0, ["NORTHLINE PARCEL"], 18, across), across, y)
        pen.text(0, y + 4, pen.address(), 9, 70)
        pen.text(rng.uniform(0, 10), down - rng.uniform(17, 40), pen.address(), 12, 65)
        pen.frame(across - 110, top := rng.uniform(25, 65), 109, about(pen, 50), 1)
        pen.barcode("code128", across - 95, top + 10, about(pen, 78), 28)
    pen.cut_line(height / 2, width, True, False)
    pen.prose(14, height / 2 + 10, width - 30, rng.uniform(20, 100))
    return SHIPPING


def above_receipt(pen: Pen) -> Stock:
    (width, height), rng, turn = pen.start(*A4), pen.rng, sideways(pen)
    with pen.place(rng.uniform(7, 12), rng.uniform(12, 35), about(pen, 188), about(pen, 99), turn) as size:
        pen.shipping_label(size, False)
    pen.cut_line(height / 2, width, False, True)
    with pen.place(12, height / 2 + 12, width - 24, 115, rng.choice((0, turn)), False) as (across, down):
        pen.text(0, 0, pen.address(), 10, 60)
        pen.barcode("datamatrix", across - 42, 0, about(pen, 38))
        pen.prose(0, 50, across, down - 55)
    return SHIPPING


def tall_label(pen: Pen) -> Stock:
    (width, height), rng = pen.start(*A4[::-1]), pen.rng
    with pen.place(rng.choice((0, width / 2)) + rng.uniform(10, 35), rng.uniform(4, 7), about(pen, 100), about(pen, 188)) as size:
        pen.watermark(size, 0, 0)
        pen.shipping_label(size, False, True)
    if rng.random() < 0.5:
        pen.text(0, height - 8, ["1 / 1"], 8, width - 10, True)
    return SHIPPING


def two_alike(pen: Pen) -> Stock:
    (width, _), rng = pen.start(*A4[::-1]), pen.rng
    x, y, across, down, seed = rng.uniform(8, 35), rng.uniform(6, 20), about(pen, 95), about(pen, 180), rng.random()
    for left in x, x + width / 2 - rng.choice((0, 25)):
        rng.seed(seed)
        with pen.place(left, y, across, down) as size:
            pen.watermark(size, -40, 0.8)
            pen.shipping_label(size, False)
    return SHIPPING


def four_up(pen: Pen) -> Stock:
    (width, height), rng = paper(pen), pen.rng
    framed, x, y, across = rng.random() < 0.5, rng.uniform(6, 12), rng.uniform(8, 25), about(pen, 89)
    for i in range(rng.choice((2, 3, 4, 4, 4))):
        with pen.place(x + i % 2 * (width / 2 - 3), y + i // 2 * (height / 2 - 4), across, rng.uniform(70, 88) if framed else 62) as size:
            pen.shipping_label(size, framed)
    return SHIPPING


def invoice_body(pen: Pen, x: float, y: float, width: float, height: float, code: str | None) -> None:
    pen.text(x, y, [f"Invoice {pen.rng.randint(100, 9999)}"], 15, 80)
    pen.text(x, y + 12, pen.address(), 10, 70)
    if code:
        pen.barcode(code, x + width - 62, y + 2, *((55, 14) if code == "code128" else (about(pen, 27),)))
    pen.table(x, y + 36, width, (height - 36) * pen.rng.uniform(0.4, 1))


def above_invoice(pen: Pen) -> Stock:
    (width, height), rng = pen.start(*A4), pen.rng
    with pen.place(rng.uniform(12, 110), top := rng.uniform(6, 12), about(pen, 76), down := about(pen, 124)) as size:
        pen.shipping_label(size, True)
    pen.cut_line(top + down + rng.uniform(2, 5), width, True, False)
    invoice_body(pen, 16, top + down + 10, width - 32, height - down - 40, "qr")
    return SHIPPING


def joined_to_invoice(pen: Pen) -> Stock:
    pen.start(*A4)
    with pen.place(5, 6, about(pen, 196), about(pen, 208), label=False) as (across, down):
        pen.frame(0, 0, across, down)
        pen.line(0, rule := about(pen, 100), across, rule)
        pen.line(80, 0, 80, rule)
        pen.text(3, 4, [*pen.address(), "", "", *pen.address()], 11, 74)
        pen.barcode("datamatrix", across - 45, 8, 32)
        pen.barcode("code128", 92, 60, 78, 22)
        invoice_body(pen, 3, rule + 3, across - 6, down - rule - 6, None)
    return SHIPPING


def customs(pen: Pen) -> Stock:
    (width, _), rng = paper(pen), pen.rng
    gap, half, y = rng.choice((0, 0.5, 1.2)), (width - 20) / 2, 24.0
    pen.text(0, 10, ["Customs note"], 16, width, True)
    for row in range(2):
        down = rng.uniform(40, 62)
        for column in range(2):
            pen.frame(x := 10 + column * half, y, half - gap, down - gap)
            pen.text(x + 2, y + 2, pen.address(), 8, 80)
            if (row, column) == (0, 1):
                pen.barcode("code128", x + 12, y + 18, 62, 15)
        y += down
    pen.table(10, y + 2, width - 20, rng.uniform(12, 50))
    pen.frame(10, 220, width - 20, 40)
    pen.prose(12, 222, 90, 20)
    return SHIPPING


def other_size(pen: Pen) -> Stock:
    (width, height), rng = pen.start(*pen.rng.choice(((148, 210), (210, 148), (108, 156), (292, 203)))), pen.rng
    turn = rng.choice((0, 180) if width < 160 else (0, 90, 270) if height > 160 else (90, 270))
    across, down = sorted((about(pen, 100), about(pen, 148)), reverse=bool(turn % 180))
    with pen.place(rng.choice((2, width - across - 2)), 2, across, down, turn) as size:
        pen.shipping_label(size, rng.random() < 0.6)
    return SHIPPING


def stamps(pen: Pen) -> Stock:
    pen.start(*A4)
    rng = pen.rng
    count, across, down = rng.choice(((1, about(pen, 65), about(pen, 35)), (rng.randint(5, 32), about(pen, 41), about(pen, 33))))
    x, y, arm, crosses = rng.uniform(8, 25), rng.uniform(8, 15), rng.uniform(1.2, 2.5), set()
    for i in range(count):
        crosses |= {(i % 4 + a, i // 4 + b) for a in (0, 1) for b in (0, 1)}
        with pen.place(x + i % 4 * across + 3.4, y + i // 4 * down + 3.4, across - 6.8, down - 6.8) as size:
            pen.barcode("datamatrix", 0, size[1] - 11, 11)
            pen.text(14, 0, ["Kestrel Post", "Letter 0.95", f"A0 {i:04}"], 6, size[0] - 14)
    for column, row in sorted(crosses):
        pen.line(x + column * across - arm, y + row * down, x + column * across + arm, y + row * down, 0.2)
        pen.line(x + column * across, y + row * down - arm, x + column * across, y + row * down + arm, 0.2)
    return BROTHER


def grid(pen: Pen, columns: int, rows: int, pitch: tuple[float, float], draw: Callable[[int], None]) -> None:
    """The last row is often part-filled."""
    x, y = (pen.rng.uniform(0.3, 0.7) * (side - count * step) for side, count, step in zip(pen.size, (columns, rows), pitch))
    for i in range(columns * rows - pen.rng.choice((0, pen.rng.randrange(2 * columns)))):
        with pen.place(x + i % columns * pitch[0] + 0.6, y + i // columns * pitch[1] + 0.6, pitch[0] - 1.2, pitch[1] - 1.2):
            draw(i)


def tiny(pen: Pen) -> Stock:
    pen.start(*A4)
    kind, side = pen.rng.choice(("qr", "datamatrix")), pen.rng.uniform(7, 7.8)

    def draw(i: int) -> None:
        pen.barcode(kind, 0, 0, side)
        pen.text(side + 1.4, 2.5, [f"DOC{i:05}"], 6, 15)

    grid(pen, 7, 27, (about(pen, 28), about(pen, 10.4)), draw)
    return TINY


def addresses(pen: Pen) -> Stock:
    (width, _), rng = paper(pen), pen.rng
    pitch, points, centred, filled = (min(about(pen, 69), width / 3 - 1), about(pen, 25.4)), rng.uniform(8, 11), rng.random() < 0.3, rng.random() < 0.35
    gutter = rng.choice((0, 1.2))

    def draw(i: int) -> None:
        if filled:
            pen.fill(gutter - 0.6, gutter - 0.6, pitch[0] - 2 * gutter, pitch[1] - 2 * gutter, rng.choice(((1, 0.9, 0.7), (0.8, 0.9, 1), (0.85, 1, 0.85))))
        pen.text(4, 3.5, rng.choice(([], [], ["Goods in"])) + pen.address(), points, pitch[0] - 10, centred)

    grid(pen, 3, 10, pitch, draw)
    return ADDRESS


def four_barcodes_each(pen: Pen) -> Stock:
    pen.start(*A4)
    pitch = about(pen, 66), about(pen, 70)

    def draw(i: int) -> None:
        for row, name in enumerate(("Part", "Quantity", "Batch", "Serial")):
            pen.text(4, row * pitch[1] / 4 + 1, [f"{name} {pen.rng.randint(1, 9999)}"], 8, 50)
            pen.barcode("code128", 4, row * pitch[1] / 4 + 4.5, 46 - row * 2, 7)

    grid(pen, 3, 4, pitch, draw)
    return SHIPPING


def invoice(pen: Pen) -> Stock:
    (width, height), margin = paper(pen), pen.rng.uniform(12, 25)
    invoice_body(pen, margin, margin, width - 2 * margin, height - 100, pen.rng.choice((None, "qr", "code128")))
    pen.prose(margin, height - 45, width - 2 * margin, pen.rng.uniform(5, 25))
    return SHIPPING


def pick_list(pen: Pen) -> Stock:
    width, height = paper(pen)
    pen.text(15, 12, [f"Pick list {pen.rng.randint(1, 999)}"] * pen.rng.randint(0, 1), 14, 100)
    pen.table(15, 26, width - 30, pen.rng.uniform(60, height - 45), True)
    return SHIPPING


def table(pen: Pen) -> Stock:
    width, height = paper(pen, pen.rng.random() < 0.4)
    pen.table(15, 15, width * pen.rng.uniform(0.5, 0.85), pen.rng.uniform(60, height - 30))
    return SHIPPING


def two_columns(pen: Pen) -> Stock:
    (width, height), rng = paper(pen), pen.rng
    gutter, top = rng.uniform(5, 16), rng.choice((20, 60))
    if top > 20:
        pen.text(20, 20, pen.address(), 11, 80)
        pen.barcode("datamatrix", width - 45, 20, 16)
    for x in 20, (width + gutter) / 2:
        pen.prose(x, top, (width - gutter) / 2 - 20, rng.uniform(0.6, 1) * (height - top - 20))
    return SHIPPING


LAYOUTS: list[Callable[[Pen], Stock]] = [
    top_half, beside_receipt, boxed_barcode, above_receipt, tall_label, two_alike, four_up, above_invoice, joined_to_invoice,
    customs, other_size, stamps, tiny, addresses, four_barcodes_each, invoice, pick_list, table, two_columns,
]
