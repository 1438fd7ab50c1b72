"""The bytes for each printer language come back as the very raster, and each option changes them as it should."""

import re

import numpy as np
import pytest
from printer_decoders import decode
from printer_jobs import FAMILIES, TAPE_FAMILIES, MODELS, assert_labels, attribute, language, noise, printed, raster, to_printer
from support.oracles import draw_zpl

SMALL = noise(40, 6)


@pytest.mark.parametrize("model", FAMILIES)
def test_round_trip(model):
    labels = [noise(width, 30, width) for width in (1, 7, 8, 9, 203, 571)]
    labels += [np.zeros((600, 99), bool), np.ones((300, 571), bool), noise(50, 1), noise(64, 700)]
    labels.append(np.random.default_rng(1).random((20, 576)) < 0.5)
    labels = [label[:, : 70 if model in TAPE_FAMILIES else None] for label in labels]
    assert_labels(model, printed(model, raster(model, *labels)).labels, labels)


@pytest.mark.parametrize("model", FAMILIES)
def test_copies(model):
    first, second = noise(33, 9, 1), noise(33, 9, 2)
    result = to_printer(model, raster(model, first, second, copies=3), copies=7)
    assert_labels(model, decode(language(model), result.stdout).labels, [first] * 3 + [second] * 3)
    assert result.stderr == "PAGE: 1 3\nPAGE: 2 3\n"


@pytest.mark.parametrize(
    "model, commands",
    [("generic-zpl-203", [b"^PQ2500"]), ("generic-epl2-203", [b"P2500\n"]), ("epson-cw-c4000", [b"^PQ2500"]),
     ("generic-tspl-203", [b"PRINT 1,2500\r\n"]),
     ("generic-cpcl-203", [b"! 0 200 200 6 1024\r\n", b"! 0 200 200 6 452\r\n"])],
)  # fmt: skip
def test_printer_makes_the_copies(model, commands):
    decoded = printed(model, raster(model, SMALL, copies=2500))
    assert len(decoded.labels) == 2500 and set(commands) <= set(decoded.commands)


@pytest.mark.parametrize("encoding", ["RunLength", "Z64"])
def test_zpl_renderer_draws_the_raster(encoding):
    """The solid label is over the size limit of one ^GF."""
    sparse = np.zeros((1219, 812), bool)
    sparse[100:140, 301:402], sparse[900:950, 700:] = noise(101, 40), noise(112, 50)
    sparse[1000:] = noise(812, 219)
    labels = [sparse, np.ones_like(sparse), np.zeros_like(sparse)]
    zpl = to_printer("generic-zpl-203", raster("generic-zpl-203", *labels), f"BitmapEncoding={encoding}").stdout
    assert (b":Z64:" in zpl) == (encoding == "Z64")
    assert np.array_equal(draw_zpl(zpl), labels)
    assert np.array_equal(decode("zpl", zpl).labels, labels)


def form_letters(count):
    """One frame and heading, with a part that changes. From the 15th on, a row of the heading is another too."""
    labels = np.zeros((count, 200, 160), bool)
    labels[:, :, [0, -1]] = True
    labels[:, 5:85, 5:155] = np.random.default_rng(1).random((80, 150)) < 0.5
    labels[14:, 30, 20:60] = False
    for number, label in enumerate(labels):
        label[100:104, 10:60], label[110:120, 40:90] = noise(50, 4, number), noise(50, 10, number)
    return list(labels)


@pytest.mark.parametrize("encoding", ["RunLength", "Z64"])
def test_shared_background(encoding):
    """Twice the background must go: for a changed heading, and for a label of another size."""
    model, labels = "zebra-zd421-203", form_letters(60) + [SMALL] + form_letters(12)
    shared, plain = (
        to_printer(model, raster(model, *labels), f"BitmapEncoding={encoding}", *reuse).stdout
        for reuse in (["ReuseBackground=On"], [])
    )
    decoded = decode("zpl", shared)
    assert_labels(model, decoded.labels, labels)
    assert (shared.count(b"~DG"), shared.count(b"^XG"), decoded.stored) == (3, 52, {})
    assert b"~DG" not in plain and len(shared) < len(plain) / 2


def test_zpl_renderer_draws_a_shared_background():
    labels = form_letters(16)
    zpl = to_printer("zebra-zd421-203", raster("zebra-zd421-203", *labels), "ReuseBackground=On").stdout
    assert b"^XG" in zpl and np.array_equal(draw_zpl(zpl, 160, 200), labels)


def test_a_job_that_breaks_off_deletes_its_background():
    output = to_printer("zebra-zd421-203", raster("zebra-zd421-203", *form_letters(13))[:-1], "ReuseBackground=On", status=1).stdout
    decoded = decode("zpl", output)
    assert b"~DG" in output and len(decoded.labels) == 12 and not decoded.stored


def test_z64_is_the_default_on_zebras_alone():
    for model in filter(lambda model: language(model) == "zpl", MODELS):
        defaults = attribute(model, "DefaultBitmapEncoding"), attribute(model, "DefaultReuseBackground")
        assert defaults == (("Z64", "Off") if model.startswith("zebra-") else ("RunLength", "Off"))


def test_wide_heads():
    label = np.random.default_rng(2).random((5, 1164)) < 0.5
    label[2] = True
    wide = printed("brother-ql1100", raster("brother-ql1100", label), "PageSize=w288h360")
    assert_labels("brother-ql1100", wide.labels, [label], offset=56)
    narrow = printed("brother-ql1100", raster("brother-ql1100", SMALL))
    assert_labels("brother-ql1100", narrow.labels, [SMALL], offset=12 + 44)
    for model in "dymo-lw4xl", "dymo-lw5xl":
        assert_labels(model, printed(model, raster(model, label)).labels, [label])


@pytest.mark.parametrize("model", ["brother-ql800", "brother-ql820nwb"])
def test_black_on_the_black_and_red_roll(model):
    label = noise(696, 30)
    decoded = printed(model, raster(model, label, label), "MediaType=BlackRed")
    assert decoded.commands.count(b"\x1biK\x09") == 2
    assert_labels(model, decoded.labels, [label, label])
    result = to_printer(model, raster(model, SMALL), "MediaType=BlackRed", "PageSize=w82h255", status=1)
    assert result.stdout == b"" and "62 mm continuous" in result.stderr


@pytest.mark.parametrize(
    "size, information, offset, feed",
    [("w82h255", "8E 0B 1D 5A", 6, 0), ("w176h82", "8E 0B 3E 1D", 12, 0), ("w34h34", "8E 0B 0C 0C", 113, 35),
     ("w34h360", "86 0A 0C 00", 29, 35), ("Custom.29x40mm", "86 0A 1D 00", 6, 35)],
)  # fmt: skip
def test_brother_rolls(size, information, offset, feed):
    decoded = printed("brother-ql700", raster("brother-ql700", SMALL), f"PageSize={size}")
    assert {b"\x1biz" + bytes.fromhex(information) + b"\6\0\0\0\0\0", b"\x1bid%c\0" % feed} <= set(decoded.commands)
    assert_labels("brother-ql700", decoded.labels, [SMALL], offset)


def test_brother_has_no_tape_of_that_width():
    result = to_printer("brother-ql700", raster("brother-ql700", SMALL), "PageSize=Custom.45x40mm", status=1)
    assert result.stdout == b"" and "no continuous tape 45 mm wide" in result.stderr


@pytest.mark.parametrize(
    "model, mode_switch, packbits",
    [("500", 0, 0), ("570", 0, 0), ("700", 0, 0), ("800", 1, 0), ("710w", 1, 1), ("810w", 1, 1), ("1060n", 1, 1)],
)
def test_brother_models_get_only_their_own_commands(model, mode_switch, packbits):
    commands = printed(f"brother-ql{model}", raster("brother-ql500", SMALL)).commands
    assert (commands.count(b"\x1bia\1"), commands.count(b"M\2")) == (mode_switch, packbits)


def test_tspl_size_is_sent_when_it_changes():
    whole, short = np.zeros((1219, 812), bool), np.zeros((419, 812), bool)
    commands = printed("generic-tspl-203", raster("generic-tspl-203", whole, whole, short)).commands
    assert [one for one in commands if b"SIZE" in one] == [b"SIZE 101.6 mm,152.4 mm\r\n", b"SIZE 101.6 mm,52.4 mm\r\n"]


def test_pwg_header():
    decoded = printed("generic-color-600", raster("generic-color-600", np.zeros((600, 1200), bool)), "media=2x1in")
    assert (decoded.resolution, decoded.points) == ((600, 600), (144, 72))


BLANK = np.zeros((1, 8), bool)
DEFAULT_JOBS = {
    "generic-zpl-203": b"^XA^LH0,0^PMN^LRN^MCY^PW8^LL1\n^FO0,0^GFA,1,1,1,00^FS\n^PQ1^XZ\n",
    "generic-epl2-203": b"\n\nN\nq8\nP1\n",
    "generic-tspl-203": b"SIZE 1.1 mm,0.1 mm\r\nCLS\r\nBITMAP 0,0,1,1,1,\xff\r\nPRINT 1,1\r\n",
    "generic-cpcl-203": b"! 0 200 200 1 1\r\nPAGE-WIDTH 8\r\nFORM\r\nPRINT\r\n",
    "dymo-lw450": b"\x1b" * 156 + b"\x1b@\x1bh\x1bL\x01\x84\x1bD\1\x16\0\x1bG\x1bE",
    "dymo-lw550": b"\x1bA\1\x1bs\1\0\0\0\x1bL\0\0\x1bn\1\0\x1bD\1\2\1\0\0\0\x08\0\0\0\0\x1bG\x1bA\0\x1bE\x1bQ",
    "brother-ql820nwb": bytes(400) + b"\x1b@\x1bia\1\x1biz\x86\x0a\x3e\0\1\0\0\0\0\0\x1biM@\x1biA\1\x1biK\x08\x1bid\x23\0M\2Z\x1a",
    "generic-escpos-203": b"\x1b@\x1dv0\0\1\0\1\0\0\x1dVB\0",
}


@pytest.mark.parametrize("model", DEFAULT_JOBS)
def test_defaults_send_no_setting_but_the_cut(model):
    result = to_printer(model, raster(model, BLANK), "PrinterStatus=Off", title="^XA~JA\nSTATE: +x")
    assert (result.stdout, result.stderr) == (DEFAULT_JOBS[model], "PAGE: 1 1\n")


TSPL_OFF = {name: b"SET %s OFF\r\n" % name.encode() for name in ("TEAR", "PEEL", "CUTTER", "PARTIAL_CUTTER")}


def tspl_mode(name, value):
    return [off for other, off in TSPL_OFF.items() if other != name] + [f"SET {name} {value}\r\n".encode()]


# Options, and all the commands that they add.
OPTIONS = {
    "generic-zpl-203": {
        "Darkness=7": [b"~SD07", b"^MD0"], "Darkness=30": [b"~SD30", b"^MD0"], "zePrintRate=4": [b"^PR4,4,4"],
        "zeMediaTracking=Web": [b"^MNY"], "zeMediaTracking=Mark": [b"^MNM"], "zeMediaTracking=Continuous": [b"^MNN"],
        "MediaType=Direct": [b"^MTD"], "MediaType=Thermal": [b"^MTT"],
        "zePrintMode=Tear": [b"^MMT"], "zePrintMode=Peel CutInterval=2": [b"^MMP"], "zePrintMode=Rewind": [b"^MMR"],
        "zePrintMode=Applicator": [b"^MMA"], "zePrintMode=Cutter": [b"^MMC", b"^PQ1,1,0,Y"],
        "zeTearOffPosition=-5": [b"~TA-005"], "zeTearOffPosition=0": [b"~TA000"], "zeLabelTop=-120": [b"^LT-120"],
        "zeErrorReprint=Always": [b"^JZY"], "zeErrorReprint=Never": [b"^JZN"],
        "PrintDirection=Normal": [b"^PON"], "PrintDirection=Reversed": [b"^POI"],
    },
    "generic-epl2-203": {
        "Darkness=1": [b"D0\n"], "Darkness=30": [b"D15\n"], "zePrintRate=1.5": [b"S1\n"], "zePrintRate=2.5": [b"S3\n"],
        "zePrintRate=6": [b"S6\n"], "zeMediaTracking=Web": [b"Q1,24\n"], "zeMediaTracking=Mark": [b"Q1,B24+0\n"],
        "zeMediaTracking=Continuous": [b"Q1,0\n"], "MediaType=Direct": [b"OD\n"], "MediaType=Thermal": [b"O\n"],
        "zePrintMode=Tear": [b"OD\n", b"JF\n"], "zePrintMode=Peel": [b"OP,D\n"],
        "zePrintMode=Cutter MediaType=Thermal": [b"OC\n"],
        "PrintDirection=Normal": [b"ZT\n"], "PrintDirection=Reversed": [b"ZB\n"],
    },
    "generic-tspl-203": {
        "Darkness=16": [b"DENSITY 8\r\n"], "zePrintRate=1.5": [b"SPEED 1.5\r\n"], "zePrintRate=4": [b"SPEED 4\r\n"],
        "zeMediaTracking=Web": [b"GAP 3 mm,0 mm\r\n"], "zeMediaTracking=Mark": [b"BLINE 3 mm,0 mm\r\n"],
        "zeMediaTracking=Continuous": [b"GAP 0,0\r\n"],
        "MediaType=Direct": [b"SET RIBBON OFF\r\n"], "MediaType=Thermal": [b"SET RIBBON ON\r\n"],
        "zePrintMode=Tear": tspl_mode("TEAR", "ON"), "zePrintMode=Peel": tspl_mode("PEEL", "ON"),
        "zePrintMode=Cutter": tspl_mode("CUTTER", 1), "CutInterval=Job": [*tspl_mode("CUTTER", "OFF"), b"SET CUTTER BATCH\r\n"],
        "zePrintMode=PartialCutter CutInterval=5": tspl_mode("PARTIAL_CUTTER", 5),
        "zeTearOffPosition=-5": [b"OFFSET -0.6 mm\r\n"], "zeLabelTop=10": [b"SHIFT 10\r\n"],
        "PrintDirection=Normal": [b"DIRECTION 0,0\r\n"], "PrintDirection=Reversed": [b"DIRECTION 1,0\r\n"],
    },
    "generic-cpcl-203": {
        "Darkness=30": [b"TONE 200\r\n"], "zePrintRate=0": [b"SPEED 0\r\n"], "zeMediaTracking=Web": [b"GAP-SENSE\r\n"],
        "zeMediaTracking=Mark": [b"BAR-SENSE\r\n"], "zeMediaTracking=Continuous": [b"JOURNAL\r\n"],
        "zePrintMode=Cutter": [b"CUT\r\n"], "zeTearOffPosition=40": [b"PRESENT-AT 40 1\r\n"],
        "zeErrorReprint=Always": [b"ON-OUT-OF-PAPER WAIT\r\n"], "zeErrorReprint=Never": [b"ON-OUT-OF-PAPER PURGE\r\n"],
    },
    "dymo-lw450-twin-turbo": {
        "Darkness=Light": [b"\x1bc"], "Darkness=Medium": [b"\x1bd"], "Darkness=Normal": [b"\x1be"],
        "Darkness=Dark": [b"\x1bg"], "InputSlot=Auto": [b"\x1bq0"], "InputSlot=Roll": [b"\x1bq1"],
        "InputSlot=Roll2": [b"\x1bq2"], "cupsDarkness=Dark": [b"\x1bg"], "PageSize=w153h792": [b"\x1bL\xff\xff"],
    },
    "dymo-lw550": {
        "Darkness=Dark": [b"\x1bg"], "DymoPrintQuality=Text": [b"\x1bh"], "DymoPrintQuality=Graphics": [b"\x1bi"],
        "DymoPrintSpeed=Normal": [b"\x1bT\x10"], "DymoPrintSpeed=High": [b"\x1bT\x20"],
        "MediaType=Standard": [b"\x1bM" + bytes(8)], "MediaType=Durable": [b"\x1bM\1" + bytes(7)],
        "PageSize=w153h792": [b"\x1bL\xff\xff"],
    },
    "brother-ql800": {
        "zePrintMode=Tear": [b"\x1biM\0", b"\x1biK\0"], "CutInterval=Job": [b"\x1biM\0"],
        "zePrintMode=Cutter": [], "CutInterval=10": [b"\x1biA\x0a"],
    },
    "epson-tm-l90": {
        "Darkness=1": [b"\x1d(K\2\x001\xfa"], "Darkness=15": [b"\x1d(K\2\x001\0"], "Darkness=30": [b"\x1d(K\2\x001\6"],
        "zePrintRate=9": [b"\x1d(K\2\x002\x09"], "zePrintMode=Cutter": [b"\x1dVA\0"],
        "zePrintMode=Tear": [b"\x1bJ\xf0"] * 2, "zeMediaTracking=Web": [b"\x1d\x0c"],
    },
    "epson-cw-c4000": {
        "zeMediaTracking=Web": [b"^S(CLM,D,W"], "zeMediaTracking=Mark": [b"^S(CLM,D,M"],
        "zeMediaTracking=Continuous": [b"^S(CLM,D,N"], "MediaType=DieCut": [b"^S(CLM,F,DL"],
        "MediaType=ContinuousLabel": [b"^S(CLM,F,CL"], "MediaType=ContinuousPaper": [b"^S(CLM,F,CP"],
        "zePrintMode=Cutter": [b"^MMC", b"^PQ1,1,0,Y"],
    },
}  # fmt: skip


@pytest.mark.parametrize("model", OPTIONS)
def test_options(model):
    job = raster(model, BLANK)
    plain = printed(model, job).commands
    added = {text: [one for one in printed(model, job, text).commands if one not in plain] for text in OPTIONS[model]}
    assert added == OPTIONS[model]


def test_cpcl_does_not_seek_a_gap_on_a_continuous_roll():
    commands = printed("generic-cpcl-203", raster("generic-cpcl-203", BLANK), "zeMediaTracking=Continuous").commands
    assert b"FORM\r\n" not in commands


@pytest.mark.parametrize(
    "model, choice, dpi, command",
    [("dymo-lw450", "300x600dpi", (300, 600), b"\x1bi"), ("epson-cw-c4000", "600dpi", (600, 600), b"^S(CLR,P,600")],
)
def test_resolution(model, choice, dpi, command):
    decoded = printed(model, raster(model, SMALL, dpi=dpi), f"Resolution={choice}")
    assert command in decoded.commands
    assert_labels(model, decoded.labels, [SMALL])


@pytest.mark.parametrize("model", ["generic-zpl-203", "generic-epl2-203", "generic-escpos-203", "epson-cw-c4000"])
@pytest.mark.parametrize(
    "interval, pages, copies, cuts",
    [(1, 2, 2, [1, 2, 3, 4]), (3, 7, 1, [3, 6, 7]), (3, 2, 4, [3, 6, 8]), (2, 1, 4, [2, 4]), ("Job", 3, 2, [6])],
)
def test_cuts_are_counted_across_pages_and_copies(model, interval, pages, copies, cuts):
    labels = [noise(16, 5, seed) for seed in range(pages)]
    decoded = printed(model, raster(model, *labels, copies=copies), f"CutInterval={interval}")
    assert_labels(model, decoded.labels, [label for label in labels for _ in range(copies)])
    if language(model) == "escpos":
        assert np.cumsum([len(piece) // 5 for piece in decoded.labels]).tolist() == cuts
        assert len(decoded.cuts) == len(cuts)
    else:
        assert decoded.cuts == cuts


def test_a_choice_that_the_model_lacks_is_refused():
    result = to_printer("generic-zpl-203", raster("generic-zpl-203", BLANK), "zePrintRate=1.5", status=1)
    assert result.stdout == b"" and re.match(r"ERROR: zePrintRate=1.5 .* Default, 1, 2,", result.stderr)
