"""Our decoders read other people's encoders, and reject what is wrong. Only that makes them fit to judge our bytes."""

import base64
import io
import json
from pathlib import Path

import numpy as np
import pytest
from printer_decoders import LANGUAGES, decode
from printer_jobs import FAMILIES, assert_same_dots, language, noise, page, raster, to_printer
from support.cupsd import cups_directory
from support.labels import picture
from support.programs import run, run_filter

LABEL = noise(200, 40)
LABEL[[0, -1], 0] = True


def cups_program(name):
    return cups_directory("serverbin") / name


@pytest.fixture(scope="module")
def npm():
    png = io.BytesIO()
    picture(LABEL).convert("RGBA").save(png, "PNG")
    outputs = json.loads(run("node", Path(__file__).with_name("printer_encoders.js"), input=png.getvalue()).stdout)
    return {name: base64.b64decode(text) for name, text in outputs.items()}


@pytest.fixture(scope="module")
def cups_ppds(tmp_path_factory):
    directory = tmp_path_factory.mktemp("ppd")
    run("ppdc", "-l", "en", "-d", directory, cups_directory("datadir") / "drv" / "sample.drv")
    return directory


def assert_reads(language, data, foreign=None):
    (label,) = decode(language, data, foreign).labels
    assert_same_dots(label, LABEL)


@pytest.mark.parametrize("name", ["z64", "runs"])
def test_zpl_image(npm, name):
    assert_reads("zpl", npm[name])


def test_label_printer(npm):
    assert_reads("tspl", npm["tspl"] + b"PRINT 1,1\r\n")


def test_receipt_printer_encoder(npm):
    assert_reads("escpos", npm["band"] + b"\x1dVB\0", rb"\x1c\.|\x1bM\0|\n\r")


def test_receiptline(npm):
    text_settings = rb"\x1b[ 3\-{EMa].|\x1c(?:\.|-.|S..|\(A....)|\x1d(?:[aB!r].|[LW]..)"
    assert_reads("escpos", npm["buffered"], text_settings)


@pytest.mark.parametrize(
    "language, ppd, foreign",
    [("zpl", "zebra", None), ("epl2", "zebraep2", None), ("cpcl", "zebracpl", rb"PAGE-HEIGHT 40\r\n"),
     ("dymo", "dymo", None)],
)  # fmt: skip
def test_rastertolabel(cups_ppds, language, ppd, foreign):
    job = b"3SaR" + page(LABEL)
    output = run_filter(cups_program("filter/rastertolabel"), job, model=cups_ppds / f"{ppd}.ppd").stdout
    assert_reads(language, output, foreign)


def test_dymo_driver(tmp_path):
    ppd, status = tmp_path / "lw450.ppd", tmp_path / "status"
    ppd.write_bytes(run(cups_program("driver/dymo"), "cat", "dymo:0/cups/model/lw450.ppd").stdout)
    status.write_bytes(b"\3" * 10000)
    command = ["sh", "-c", '"$0" 1 user title 1 "" 3<"$1"', cups_program("filter/raster2dymolw"), status]
    output = run(*command, input=b"3SaR" + page(LABEL, (300, 300)), env={"PPD": str(ppd)}).stdout
    assert_reads("dymo", output, rb"\x1bQ\0\0")


@pytest.mark.parametrize("transfer", ["RLE", "ULP"])
def test_ptouch_driver(transfer):
    options = f"QL BytesPerLine=90 PixelXfer={transfer} TransferMode=1 LabelPreamble AutoCut Align=Right"
    output = run(cups_program("filter/rastertoptch"), options, input=b"3SaR" + page(LABEL, (300, 300))).stdout
    (label,) = decode("brother-ql", output).labels
    assert np.array_equal(label, np.pad(LABEL, ((0, 0), (520, 0))))


def test_ghostscript_pwg_raster():
    drawing = "1 0 0 setrgbcolor 3 0 4 2 rectfill showpage"
    device = ["-sDEVICE=pwgraster", "-dcupsColorSpace=19", "-dcupsBitsPerColor=8", "-r72", "-g20x10"]
    wanted = np.full((10, 20, 3), 255)
    wanted[8:, 3:7] = 255, 0, 0
    assert np.array_equal(decode("pwg", run("gs", "-q", *device, "-o", "-", "-c", drawing).stdout).labels, [wanted])


@pytest.mark.parametrize("model", FAMILIES)
def test_strictness(model):
    data = to_printer(model, raster(model, LABEL[:, :70])).stdout
    for spoilt in (data + b"\x1b~X\r\n", b"^X?" + data, data[: len(data) * 2 // 3]):
        with pytest.raises((AssertionError, ValueError)):
            decode(language(model), spoilt)


def test_z64_crc():
    good = b"^XA^FO0,0^GFA,4,4,2,:Z64:eJz7z/CfAQAF/gH/:5B7D^FS^XZ"
    assert decode("zpl", good).labels[0].tolist() == [[True] * 8 + [False] * 8] * 2
    with pytest.raises(AssertionError, match="CRC"):
        decode("zpl", good.replace(b"5B7D", b"5B7E"))


def test_every_language_has_a_family():
    assert {language(model) for model in FAMILIES} == set(LANGUAGES)
