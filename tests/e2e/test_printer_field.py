"""What owners' reports and proven drivers say that real printers need, also on queues with a PPD of the first release."""

import re
from random import Random

import numpy as np
import pytest
from corpus import forms
from corpus.symbols import from_zint
from printer_decoders import decode
from printer_jobs import language, ppd_path
from support.cupsd import Cupsd
from support.documents import make_pdf
from support.labels import ink_box
from support.oracles import texts
from support.programs import BUILD, SOURCE, render, run_filter

RELEASED = SOURCE / "tests" / "released"


def job(model, *options, content="A\fB", released=False):
    ppd = RELEASED / f"{model}.ppd" if released else ppd_path(model)
    raster = run_filter("jobtodotpitch", content, *options, model=ppd).stdout
    return decode(language(model), run_filter("rastertodotpitch", raster, *options, model=ppd).stdout)


def page_information(decoded):
    """The kind of roll, its width and length, and the label's rows."""
    command = next(command for command in decoded.commands if command.startswith(b"\x1biz"))
    return *command[4:7], int.from_bytes(command[7:11], "little")


BOTH = pytest.mark.parametrize("released", [False, True], ids=["today", "released"])


@BOTH
def test_brothers_4x6_roll_is_153_mm_long(released):
    assert page_information(job("brother-ql1100", "PageSize=w288h433", released=released))[:3] == (0x0B, 102, 153)


@BOTH
def test_the_shortest_piece_on_a_ql_1100(released):
    assert page_information(job("brother-ql1100", released=released))[3] == 301


@BOTH
@pytest.mark.parametrize(("size", "width"), [("62x100mm", 62), ("62x29mm", 62), ("29x90mm", 29)])
def test_a_custom_size_on_a_brother_is_tape(size, width, released):
    assert page_information(job("brother-ql800", f"media=Custom.{size}", released=released))[:3] == (0x0A, width, 0)
    assert page_information(job("brother-ql800", f"media={size}", released=released))[0] == 0x0B


def test_a_custom_size_stays_tape_through_cupsd(cupsd):
    output = cupsd.add_queue("brother-ql800").print("A", "media=Custom.62x100mm").output
    assert page_information(decode("brother-ql", output))[0] == 0x0A


@BOTH
def test_a_brother_cuts_each_label_unless_told_not_to(released):
    assert {b"\x1biM\x40", b"\x1biA\1", b"\x1biK\x08"} <= set(job("brother-ql800", released=released).commands)
    assert b"\x1biM\0" in job("brother-ql800", "zePrintMode=Tear", released=released).commands
    assert not any(command.startswith(b"\x1biM") for command in job("brother-ql500").commands)


def test_the_small_round_label_has_a_feed_margin():
    assert b"\x1bid\x23\0" in job("brother-ql800", "PageSize=w34h34").commands
    assert b"\x1bid\0\0" in job("brother-ql800", "PageSize=w68h68").commands


@pytest.mark.parametrize(
    ("size", "roll", "dots", "margin"),
    [("29x42mm", (29, 42), (425, 306), 6), ("39x48mm", (39, 48), (495, 425), 6), ("52x29mm", (52, 29), (271, 578), 0),
     ("54x29mm", (54, 29), (271, 598), 60), ("60x86mm", (60, 87), (954, 672), 18), ("w294h360", (104, 0), (301, 1200), 12)],
)  # fmt: skip
def test_further_brother_rolls(size, roll, dots, margin):
    model, shift = ("brother-ql1100", 44) if roll[0] > 62 else ("brother-ql800", 0)
    black = make_pdf(lambda canvas: canvas.rect(0, 0, 900, 900, fill=1), size=(900, 900))
    decoded = job(model, f"media={size}", "print-scaling=none", content=black)
    box = ink_box(decoded.labels[0])
    assert page_information(decoded)[1:3] == roll and render("A", f"media={size}", model=model)[0].shape == dots
    assert (box.right - box.left, decoded.width - box.right) == (dots[1], margin + shift)


@pytest.mark.parametrize(
    ("model", "released"),
    [("rollo-x1038-203", True), *((model, False) for model in ("rollo-x1038-203", "vevor-y428bt-300", "munbyn-rw403b-203", "idprt-sp410-203",
                                                                "xprinter-xp420b-203", "polono-pl60-203"))],
)  # fmt: skip
def test_a_tspl_clone_gets_only_what_its_own_driver_sends(model, released):
    commands = job(model, content="A", released=released).commands
    assert b"".join(commands[:5]) == b"SIZE 102 mm,152 mm\r\nGAP 3 mm,0 mm\r\nREFERENCE 0,0\r\nDIRECTION 0,0\r\nCLS\r\n"
    assert [command.split()[0] for command in commands[5:]] == [b"BITMAP", b"PRINT"]


def test_tspl_cuts_a_job_only_after_its_last_page():
    commands = [c.strip() for c in job("tsc-te200-203", "CutInterval=Job").commands if re.match(rb"PRINT|SET CUTTER", c)]
    assert commands == [b"SET CUTTER OFF", b"PRINT 1,1", b"SET CUTTER BATCH", b"PRINT 1,1"]


@BOTH
def test_a_receipt_printer_cuts_each_label(released):
    assert job("epson-tm-t88v", released=released).cuts == [1, 2]


def test_without_cutting_each_receipt_is_fed_past_the_tear_bar():
    feeds = [command[2] for command in job("epson-tm-t88v", "zePrintMode=Tear").commands if command.startswith(b"\x1bJ")]
    assert sum(feeds) / 2 / 360 * 25.4 >= 30


@pytest.mark.parametrize("model", ["dymo-lw4xl", "dymo-lw5xl"])
@pytest.mark.parametrize("size", ["4x6in", "na_index-4x6_4x6in", "w288h432"])
def test_4x6_on_a_wide_dymo_loses_nothing(model, size):
    assert render("A", f"media={size}", model=model)[0].shape == (1800, 1200)


def test_a_released_zebra_ppd_stores_nothing_in_the_printer_unless_the_job_asks():
    def stores(*options):
        content = "\f".join(["Goods inward\n" * 9 + str(i) for i in range(14)])
        return b"^XG" in b"".join(job("zebra-zd421-203", *options, content=content, released=True).commands)

    assert not stores() and stores("ReuseBackground=On")


def test_device_ids_from_the_field_find_their_model():
    zebra = "MANUFACTURER:Zebra Technologies{};COMMAND SET:ZPL;MODEL:ZTC {}dpi ZPL;"
    ids = {zebra.format(space, name): f"zebra-{name.lower()}" for space in ("", " ") for name in ("ZD621-203", "ZD220-203", "ZD611-203", "ZT411-300")}
    ids["MFG:Zebra ;CMD:None;MDL:LP2844 ;"] = "zebra-lp2844-203"
    ids["MANUFACTURER:Zebra Technologies ;COMMAND SET:EPL;MODEL:ZTC ZP 450-200dpi;"] = "zebra-zp450-203"
    ids["MFG:VEVOR ;CMD: ;MODEL:Y428BT;DES:LabelPrinter;"] = "vevor-y428bt-300"
    with Cupsd(models=BUILD / "ppd") as server:
        for id, model in ids.items():
            assert f"{model}.ppd" in server.run("lpinfo", "--device-id", id, "-m").stdout.decode(), id


def test_red_prints_red_and_barcodes_stay_black(cupsd):
    def draw(canvas):
        canvas.drawString(10, 260, "Black")
        canvas.setFillColorRGB(0.9, 0.1, 0.1)
        canvas.drawString(10, 230, "Red")
        canvas.rect(10, 190, 100, 20, stroke=0, fill=1)
        canvas.drawString(10, 170, "[[qr: TYPED]]")
        canvas.translate(30, 20)
        forms.rectangles(canvas, from_zint("code128", "DRAWN"), (110, 40), Random(0))

    page = make_pdf(draw, size=(175.68, 283))
    for snap in "On", "Off":
        decoded = decode("brother-ql", cupsd.add_queue("brother-ql800", "MediaType=BlackRed").print(page, f"SnapBarcodes={snap}").output)
        black, red = decoded.labels[0], np.vstack(decoded.red_rows)
        assert sorted(texts(black)) == ["DRAWN", "TYPED"] and not (black & red).any()
        assert black[:100].any() and not red[:100].any() and not black[100:400].any()
        assert red[120:200].any() and red[290:340, 60:400].all() and not red[400:].any()
    assert not np.vstack(job("brother-ql800", "MediaType=BlackRed").red_rows).any()
