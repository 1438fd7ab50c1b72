"""`dotpitch verify` finds and reads symbols, and reports them."""

import io
import json
from collections import Counter

import numpy as np
import pytest
from corpus.symbols import from_bwip, from_zint, zint, zint_grid
from PIL import Image
from scans.cases import KINDS, jab_inks, jab_vectors, make_case, ours, zxings
from scans.model import FINE, Scanner, encoded, scan, sheet, verify
from support.programs import dotpitch, render, run

LABEL = "Parcel 7\n[[aztec: ORDER-1042]] [[qr: Grüße]]\n[[datamatrix gs1: (01)09501101530003(10)AB12(17)301231]]\n" \
        "[[code128: Lot 42]]\n[[ean13: 5901234123457]]"  # fmt: skip
LABEL_DATA = {"ORDER-1042", "Grüße", "010950110153000310AB12\x1d17301231", "Lot 42", "5901234123457"}


def data_of(report):
    return [symbol["data"] for symbol in report["symbols"]]


def read(grid, **scanner):
    return verify(scan(sheet(grid), Scanner(**{"pixels": 4, **scanner})))["symbols"]


@pytest.fixture(scope="module")
def label():
    (dots,) = render(LABEL, "media=Custom.70x90mm")
    return scan(dots.astype(np.float32), Scanner(pixels=300 / 203.2, angle=3, blur=0.4, noise=2), fine=1)


@pytest.mark.parametrize("photographs", [False, True])
def test_degraded_symbols_are_read_as_often_as_by_zxing_and_never_as_other_data(photographs):
    """`make scan-corpus` runs many more."""
    cases = [make_case(seed, photographs) for seed in range(KINDS.index("jab"))]
    we, they = Counter(map(ours, cases)), Counter(map(zxings, cases))
    assert we["wrong"] == 0 and we["read"] >= they["read"] > len(cases) / 5


@pytest.mark.parametrize("vector", jab_vectors()[::8], ids=lambda vector: vector["id"])
def test_jab_vectors_are_read_in_printers_inks(vector):
    ink = sheet(jab_inks(vector), fine=4)
    (symbol,) = verify(scan(ink, Scanner(pixels=4, angle=len(ink) * 7, blur=0.2, noise=4), fine=4))["symbols"]
    assert (symbol["type"], symbol["hex"], symbol["identifier"]) == ("jab", vector["data_hex"].lower(), "]j0")


@pytest.mark.parametrize("kind", ["aztec", "datamatrix", "qr", "code128"])
@pytest.mark.parametrize("mirrored, inverted", [(True, False), (False, True)])
def test_mirrored_and_inverted_symbols(kind, mirrored, inverted):
    ink = sheet(from_bwip(kind, "ORDER-1042").grid)
    ink = ink[:, ::-1] if mirrored else ink
    (symbol,) = verify(scan(1 - ink if inverted else ink, Scanner(pixels=3, angle=200, ground=0.05 if inverted else None)))["symbols"]
    assert (symbol["type"], symbol["data"], symbol["inverted"]) == (kind, "ORDER-1042", inverted)
    assert symbol["mirrored"] == (mirrored and kind != "code128")


@pytest.mark.parametrize("kind", ["aztec", "datamatrix", "qr", "code128", "code39"])
@pytest.mark.parametrize("pixels", [1, 12])
def test_a_symbol_that_fills_its_picture(kind, pixels):
    grid = from_zint(kind, "ORDER-1042").grid
    picture = np.uint8(255 * ~grid).repeat(pixels * (20 if len(grid) == 1 else 1), 0).repeat(pixels, 1)
    (symbol,) = verify(picture)["symbols"]
    assert symbol["data"] == "ORDER-1042" and symbol["module_mm"] is None


@pytest.mark.parametrize(
    "number, data, options, expected",
    [
        (128, "25", [], {"type": "aztec-rune", "data": "025", "identifier": "]zC"}),
        (92, "Жук", ["--eci=7"], {"data": "Жук", "hex": "b6e3da", "identifier": "]z3"}),
        (92, "x" * 900, [], {"data": "x" * 900}),
        (58, "点茗", [], {"data": "点茗", "hex": "935fe4aa"}),
        (58, "7" * 2500, [], {"data": "7" * 2500}),
        (58, "part", ["--structapp=2,3,77"], {"data": "part", "part": {"index": 2, "count": 3, "id": "77"}}),
        (71, "café", ["--vers=30"], {"data": "café", "hex": "636166e9", "size": "16x48"}),
        (71, "x" * 900, [], {"data": "x" * 900}),
        (16, "[01]09501101530003[10]A1[21]7", [], {"type": "gs1-128", "identifier": "]C1", "gs1_error": None,
                                                    "data": "010950110153000310A1\x1d217"}),
        (20, "a\tbÀÉÎÕÜ 12345678é", [], {"data": "a\tbÀÉÎÕÜ 12345678é"}),
        (8, "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-. $/+%", [], {"data": "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-. $/+%"}),
        (13, "978123456789+51299", [], {"type": "ean13", "data": "9781234567897", "add_on": "51299"}),
        (34, "03600029145+12", [], {"type": "upca", "data": "036000291452", "add_on": "12", "identifier": "]E0"}),
        (13, "9638507", [], {"type": "ean8", "data": "96385074", "identifier": "]E4"}),
    ],
    ids=lambda value: str(value)[:8].encode().hex() if isinstance(value, str) else None,
)  # fmt: skip
def test_what_symbols_hold(number, data, options, expected):
    ink = sheet(zint_grid(number, data, *options), fine=3)
    (symbol,) = verify(scan(ink, Scanner(pixels=3, angle=4), fine=3))["symbols"]
    assert {key: symbol[key] for key in expected} == expected


def test_corners_start_at_the_symbols_own_top_left():
    picture = np.rot90(np.pad(np.uint8(255 * ~from_zint("qr", "A").grid), 4, constant_values=255).repeat(5, 0).repeat(5, 1))
    (symbol,) = verify(np.ascontiguousarray(picture))["symbols"]
    assert np.allclose(symbol["corners"], [(20, 125), (20, 20), (125, 20), (125, 125)], atol=0.3)


def test_a_part_of_an_itf_symbol_is_not_read():
    """Its digits hold what looks like a stop pattern, and the picture ends there."""
    ink = sheet(from_zint("itf", "1234561612345678").grid)
    for end in range(12 + 4 + 3 * 18 + 5, 12 + 4 + 3 * 18 + 9):
        assert data_of(verify(scan(ink[:, : end * FINE], Scanner(pixels=3)))) == []


def test_scan_lines_that_disagree_give_no_single_reading_of_both():
    upper, lower = (sheet(from_zint("code39", data).grid, height=12)[4 * FINE : -4 * FINE] for data in ("LOT41", "LOT42"))
    assert set(data_of(verify(scan(np.vstack([upper, lower]), Scanner(pixels=3))))) <= {"LOT41", "LOT42"}


def test_the_core_of_a_ruined_aztec_code_is_no_rune():
    grid = from_zint("aztec", "ORDER-1042").grid.copy()
    first = (len(grid) - 11) // 2
    grid[first:-first, first:-first] = zint_grid(128, "25")
    assert read(grid) == []


@pytest.mark.parametrize("number", [55, 18, 25, 29])
def test_other_symbologies_are_not_taken_for_ours(number):
    assert read(zint_grid(number, "A1234567B" if number == 18 else "1234567").repeat(1 + 2 * (number == 55), 0)) == []


@pytest.mark.parametrize("format, keywords", [("PNG", {}), ("JPEG", {}), ("TIFF", {"compression": "tiff_lzw"}), ("PDF", {"resolution": 300})])
def test_every_format_gives_all_the_symbols_of_a_label(label, format, keywords):
    report = verify(encoded(label, format, None if format == "PDF" else 300, **keywords), status=0)
    assert set(data_of(report)) == LABEL_DATA and len(report["symbols"]) == len(LABEL_DATA)
    dots = [symbol["module_mm"] * 8 for symbol in report["symbols"]]
    assert np.allclose(dots, np.round(dots), atol=0.03)


def test_a_drawn_pdf_is_read_page_by_page():
    from reportlab.graphics.barcode.code128 import Code128
    from reportlab.pdfgen.canvas import Canvas

    file = io.BytesIO()
    canvas = Canvas(file, (150, 60))
    for text in "one", "two":
        Code128(text, barWidth=1).drawOn(canvas, 5, 20)
        canvas.showPage()
    canvas.save()
    assert [(s["page"], s["data"], s["grade"]) for s in verify(file.getvalue())["symbols"]] == [(1, "one", 4), (2, "two", 4)]


def test_the_report_for_people(label):
    text = dotpitch("verify", "--dpi", 300, "-", input=encoded(label)).stdout.decode()
    for words in "Aztec Code ]z0", "data    Grüße", "(10) AB12", "(17) 301231", "AB12\\x1D17", "grade   ", " mm":
        assert words in text
    assert "not a certificate" in text and "unconfirmed" in text


def test_wrong_gs1_data_is_pointed_out():
    (symbol,) = read(zint_grid(71, "[01]09501101530004", "--gs1", "--gs1nocheck"))
    assert symbol["gs1"][0]["ai"] == "01" and "check digit" in symbol["gs1_error"]


def test_exit_status():
    fair = encoded(scan(sheet(from_zint("qr", "A").grid), Scanner(pixels=5, paper=0.55, ink=0.05)))
    for least, status in ("2", 0), ("C", 0), ("2.5", 1), ("b", 1):
        assert data_of(verify(fair, "--min-grade", least, status=status)) == ["A"]
    assert verify(np.full((50, 50), 255, np.uint8), status=1)["symbols"] == []
    assert verify(np.zeros((1, 1), np.uint8), status=1)["symbols"] == []
    assert "no scan" in dotpitch("verify", "-", input="[[qr: A]]", status=1).stderr
    assert "damaged" in dotpitch("verify", "-", input=fair[:-40], status=1).stderr
    for arguments in [], ["--dpi", "x", "-"], ["--min-grade", "5", "-"], ["-m", "none", "-"], ["--output", "a.png", "a", "b"]:
        dotpitch("verify", *arguments, status=2)


def test_a_missing_file_does_not_stop_the_others(tmp_path):
    (tmp_path / "a.png").write_bytes(zint(58, "A", "--filetype=png", "--scale=3"))
    result = dotpitch("verify", "--json", tmp_path / "none.png", tmp_path / "a.png", status=1)
    assert data_of(json.loads(result.stdout)) == ["A"] and "none.png" in result.stderr


def test_output_marks_the_symbol_and_its_wrong_module(tmp_path):
    grid = from_zint("datamatrix", "ORDER-1042").grid.copy()
    grid[5, 7] ^= True
    verify(scan(sheet(grid), Scanner(pixels=8)), "--output", tmp_path / "marked.png", status=0)
    red, green, _ = np.asarray(Image.open(tmp_path / "marked.png")).astype(int).transpose(2, 0, 1)
    assert set(map(tuple, np.argwhere(red - green > 100) // 8 - 4)) == {(5, 7)}
    assert (green - red > 100).sum() > 4 * 8 * len(grid)


@pytest.mark.parametrize("kind, data", [("ean13", "5901234123457"), ("code128", "Lot 42"), ("code39", "LOT42")])
def test_bars_that_are_out_of_focus(kind, data):
    assert [symbol["data"] for symbol in read(from_zint(kind, data).grid, pixels=2.2, blur=0.55, noise=2, angle=2)] == [data]


@pytest.mark.parametrize("kind", ["aztec", "datamatrix", "qr"])
def test_a_symbol_on_a_bottle(kind):
    data = "ORDER-1042 for Example Ltd, " * 4
    assert [symbol["data"] for symbol in read(from_bwip(kind, data).grid, bend=2, tilt=0.1, angle=20, shade=0.4)] == [data]


@pytest.mark.parametrize("symbology", ["CODE128", "CODE39"])
def test_a_picture_that_is_cropped_to_its_bars_is_not_blamed_on_the_printer(symbology, tmp_path):
    run("zint", "-b", symbology, "-d", "AB-12", "--scale=2", "--notext", "-o", tmp_path / "bars.png")
    assert Image.open(tmp_path / "bars.png").convert("L").getpixel((0, 0)) == 0
    (symbol,) = json.loads(dotpitch("verify", "--json", tmp_path / "bars.png").stdout)["symbols"]
    assert (symbol["data"], symbol["grade"]) == ("AB-12", 4)
