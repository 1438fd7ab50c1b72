"""Tape printers: our bytes beside those of the drivers that are known to work, and text that runs along the tape."""

import re

import numpy as np
import pytest
from printer_decoders import decode
from printer_jobs import language, noise, page, printed, raster
from support.cupsd import cups_directory
from support.labels import ink_box
from support.oracles import decode as scan
from support.programs import render, render_bytes, run

PROGRAMS = cups_directory("serverbin")


def width_of(model, tape):
    return render("A", f"media={tape}mm", model=model)[0].shape[1]


def label_for(model, tape):
    label = noise(width_of(model, tape), 200)
    label[[0, -1]] = True
    return label


def trimmed(label):
    return label[ink_box(label).top : ink_box(label).bottom]


@pytest.mark.parametrize(
    ("model", "theirs", "tape"),
    [("brother-ptp700", "BytesPerLine=16 TransferMode=1 LabelPreamble", tape) for tape in (6, 9, 12, 18, 24)]
    + [("brother-pt2430pc", "BytesPerLine=16 LegacyTransferMode=1", 12),
       ("brother-ptp900w", "BytesPerLine=70 TransferMode=1 LabelPreamble LastPageFlag CutLabel=1", 24)],
)  # fmt: skip
def test_ptouch_beside_its_driver(model, theirs, tape):
    label = label_for(model, tape)
    # That driver prints the spare bits of a row, so they are white here.
    padded = np.pad(label, ((0, 0), (-label.shape[1] % 8 // 2,) * 2))
    options = f"PT PixelXfer=RLE Align=Center AutoCut noChainPrinting {theirs}"
    peer = decode("brother-pt", run(PROGRAMS / "filter/rastertoptch", options, input=b"3SaR" + page(padded, (180, 180)) * 2).stdout)
    ours = printed(model, raster(model, label, label), f"media={tape}mm")
    # Brother's table of pins puts the tape 8 dots off the middle of the wide head, where that driver centres it.
    assert np.array_equal(ours.labels, np.roll(peer.labels, 8 if "900" in model else 0, axis=2))

    def settings(decoded):
        return [c[-2:] if c.startswith(b"\x1biz") else c for c in decoded.commands if re.match(rb"\x1bi[aRMKAz]|M|[\x0c\x1a]", c)]

    assert settings(ours) == settings(peer)


@pytest.mark.parametrize(
    ("options", "mode", "expanded"),
    [([], 0x40, 0x08), (["ChainPrinting=On"], 0x40, 0), (["HalfCut=On"], 0, 0x0C), (["HalfCut=On", "CutInterval=5"], 0x40, 0x0C),
     (["zePrintMode=Tear"], 0, 0x08)],
)  # fmt: skip
def test_chain_printing_and_half_cut(options, mode, expanded):
    commands = decode("brother-pt", render_bytes("A\fB", *options, model="brother-ptp750w")).commands
    assert {b"\x1biM" + bytes([mode]), b"\x1biK" + bytes([expanded]), b"\x1bid\x0e\0"} <= set(commands)


@pytest.mark.parametrize("name", ["lmpnp", "lm400", "lm450", "lmpc2"])
@pytest.mark.parametrize(("kind", "tape"), enumerate((6, 9, 12, 19, 24)))
def test_labelmanager_beside_its_driver(name, kind, tape, tmp_path):
    tape, kind = (12, 2) if name == "lmpnp" and tape > 12 else (tape, kind)
    model, ppd = f"dymo-{name}", tmp_path / "dymo.ppd"
    ppd.write_bytes(run(PROGRAMS / "driver/dymo", "cat", f"dymo:0/cups/model/{name}.ppd").stdout)
    label = label_for(model, tape)
    job = b"3SaR" + page(np.pad(label, ((0, 0), (0, -label.shape[1] % 8))), (180, 180), media_type=kind)
    output = run(PROGRAMS / "filter/raster2dymolm", 1, "user", "title", 1, "", input=job, env={"PPD": str(ppd), "DEVICE_URI": "file:/dev/null"})
    peer, ours = decode("dymo-tape", output.stdout), printed(model, raster(model, label), f"media={tape}mm")
    (theirs,), (mine,) = peer.labels, ours.labels
    assert np.array_equal(trimmed(mine), np.pad(trimmed(theirs), ((0, 0), (0, mine.shape[1] - theirs.shape[1]))))
    assert ours.cuts == peer.cuts


@pytest.mark.parametrize(("model", "tape"), [("brother-ptp700", 12), ("brother-pte550w", 24), ("brother-ptp950nw", 36), ("dymo-lmpnp", 12), ("dymo-lm450", 19)])
def test_a_line_of_text_runs_along_the_tape_and_fills_it(cupsd, model, tape):
    queue = cupsd.add_queue(model)
    (label,) = decode(language(model), queue.print("Rack 4 [[qr: R4]]\n", f"media={tape}mm", "orientation-requested=3").output).labels
    assert [(symbol.text, symbol.rotation) for symbol in scan(np.pad(label, 20))] == [("R4", 90)]
    short, long = (render(text, f"media={tape}mm", model=model)[0] for text in ("Ag", "Ag" * 5))
    box = ink_box(short)
    assert box.right - box.left > 0.7 * short.shape[1] and len(short) < 2 * short.shape[1] < 0.5 * len(long)


def test_several_lines_share_the_tape():
    (one,), (two,) = (render(text, model="brother-ptp700") for text in ("Server room", "Server room\nPort 12\n"))
    assert 0.45 < len(two) / len(one) < 0.6
