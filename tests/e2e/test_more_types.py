"""DataBar, the small 2D types, the postal types, MSI, HIBC, Digital Link and Kanji mode, from directive to label."""

import random
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from pdf_parts import page, text
from support.labels import ink_box, parse_png, parse_pnm
from support.oracles import bwip, decode
from support.programs import SHARED, SOURCE, check, dotpitch, grid, refusal, render
from test_symbols import MEDIA, cropped, runs, symbol, turned_job, warnings

GTIN, BY_WEIGHT = "09501101530003", "99501101530006"
IMB = "01234567094987654321-01234567891"
FISH = f"(01){BY_WEIGHT}(3103)000750(15)270131"
HEADS = [("generic-zpl-203", ()), ("generic-zpl-300", ()), ("zebra-zt610-600", ()), ("dymo-lw4xl", ("Resolution=300x600dpi",))]

# header, data, zxing's name for the format, what a scanner sends
READABLE = [
    ("databar", GTIN, "DataBarOmni", "01" + GTIN),
    ("databar stacked", GTIN, "DataBarStk", "01" + GTIN),
    ("databar stacked omni", GTIN, "DataBarStk", "01" + GTIN),
    ("databar-limited", GTIN, "DataBarLtd", "01" + GTIN),
    ("databar-expanded", FISH, "DataBarExp", re.sub("[()]", "", FISH)),
    ("databar-expanded rows=3", FISH + "(10)AB", "DataBarExpStk", re.sub("[()]", "", FISH) + "10AB"),
    ("microqr", "TUBE-1042", "MicroQRCode", "TUBE-1042"),
    ("rmqr", "Cable 17-B", "RMQRCode", "Cable 17-B"),
    ("micropdf417", "Tube 1042", "MicroPDF417", "Tube 1042"),
    ("pdf417 compact", "Order 1042", "PDF417", "Order 1042"),
]


def sent(label):
    return [reading.bytes.decode() for reading in decode(cropped(label, 40))]


@pytest.mark.parametrize("model, options", HEADS)
@pytest.mark.parametrize("header, data, format, expected", READABLE, ids=[row[0] for row in READABLE])
def test_scans_in_every_rotation_on_every_head(model, options, header, data, format, expected):
    labels = render(turned_job(header, data), MEDIA, *options, model=model)
    assert len(labels) == 4
    for label in labels:
        (reading,) = decode(cropped(label.repeat(2, 1) if options else label, 40))
        assert format in reading.format and reading.bytes.decode() == expected


@pytest.mark.parametrize("header, data, format, expected", READABLE, ids=[row[0] for row in READABLE])
def test_scans_from_a_pdf_in_a_box_with_thinner_bars(header, data, format, expected):
    (label,) = render(page(text(f"[[{header} w=90mm h=40mm text=off: {data}]]", size=5)), "BarReduction=1")
    assert sent(label) == [expected] and cropped(label).shape[1] <= 90 * 8


@pytest.mark.parametrize("name", ["databar", "microqr", "postal", "hibc", "pdf417", "linear", "gs1"])
def test_the_manuals_examples_print(name):
    examples = re.findall(r"^    (\[\[.*\]\])$", (SOURCE / "doc" / "symbologies" / f"{name}.md").read_text(), re.M)
    assert examples and warnings("\f".join(examples)) == ""


# ---- Sizes ----


def distinct_rows(dots):
    """Each run of equal rows, and its height."""
    starts = np.flatnonzero(np.r_[True, (dots[1:] != dots[:-1]).any(1)])
    return dots[starts], list(np.diff(np.r_[starts, len(dots)]))


@pytest.mark.parametrize(
    "header, data, heights",
    [
        ("databar", GTIN, [99]),
        ("databar truncated", GTIN, [39]),
        ("databar-limited", GTIN, [30]),
        ("databar stacked", GTIN, [15, 3, 21]),
        ("databar stacked h=123dots", GTIN, [50, 3, 70]),
        ("databar stacked omni", GTIN, [99, 3, 3, 3, 99]),
        ("databar-expanded stacked", FISH, [102, 3, 3, 3, 102]),
        ("databar-expanded stacked h=309dots", FISH, [150, 3, 3, 3, 150]),
        ("micropdf417 size=4x4", "ABC", [9] * 4),
        ("micropdf417 size=8x2", "ABC", [6] * 8),
    ],
)
def test_rows_and_separators_have_their_heights(header, data, heights):
    rows, measured = distinct_rows(symbol(f"{header} text=off: {data}"))
    assert measured == heights
    assert np.array_equal(rows, cropped(grid(f"{header}: {data}").astype(bool)).repeat(3, 1))


def test_a_stack_is_lowered_only_on_request():
    assert "does not fit" in refusal(f"[[databar stacked omni: {GTIN}]]", "media=Custom.50x18mm")
    assert "needs 69 modules" in warnings(f"[[databar stacked omni h=10mm: {GTIN}]]")
    assert "rows= or segments=" in refusal(f"[[databar-expanded: {FISH}(10)ABCDEFGH]]", "media=Custom.50x50mm")


def test_an_ean13_in_databar_earns_a_warning():
    assert f"also (01){GTIN}" in warnings(f"[[databar: {GTIN[1:]}]]")


@pytest.mark.parametrize("directive", [f"databar stacked: {GTIN}", "micropdf417: A", "pdf417 compact: A", "kix: 12AB", "msi: 12"])
def test_bar_reduction_thins_bars_and_moves_none(directive):
    plain, thin = (symbol(directive.replace(":", " text=off:"), f"BarReduction={dots}") for dots in (0, 1))
    assert np.array_equal(thin, cropped(plain & np.roll(np.pad(plain, ((0, 0), (0, 1))), -1, 1)[:, :-1]))


# Inches for the USPS and millimetres for the others: bar, tracker, bar with an ascender, full bar; then the clear zone.
USPS = np.array([[0.015, 0.025], [0.039, 0.057], [0.082, 0.111], [0.125, 0.165]]) * 25.4, (3.175, 0.72)
ROYAL_MAIL = np.array([[0.38, 0.63], [1.02, 1.52], [2.62, 3.68], [4.22, 5.84]]), (2, 2)
POSTAL = [("imb", IMB, USPS), ("rm4scc", "SN34RD1A", ROYAL_MAIL), ("kix", "2500GG30250", ROYAL_MAIL)]


def assert_within_tolerance(dots, directive, dpi_x, dpi_y, limits):
    rows, (above, tracker, below) = distinct_rows(dots)
    bars, gaps = runs(rows[1])
    (width,), (pitch,) = set(bars), set(bars[1:] + gaps)
    assert np.array_equal(rows[:, ::pitch], grid(directive)[:, ::2]) and above == below
    assert 20 <= dpi_x / pitch <= 24
    mm = np.array([width / dpi_x, tracker / dpi_y, (tracker + above) / dpi_y, len(dots) / dpi_y]) * 25.4
    assert (limits[:, 0] - 0.001 <= mm).all() and (mm <= limits[:, 1] + 0.001).all()


@pytest.mark.parametrize("type, data, rules", POSTAL, ids=[row[0] for row in POSTAL])
def test_postal_bars_are_within_tolerance_on_every_head(type, data, rules):
    for (model, options), pitch in zip(HEADS, [(203.2, 203.2), (300, 300), (600, 600), (300, 600)], strict=True):
        labels = render(turned_job(type, data), MEDIA, *options, model=model)
        assert len(labels) == 4
        for turns, label in enumerate(labels):
            upright = np.rot90(cropped(label), turns)
            assert_within_tolerance(upright, f"{type}: {data}", *(pitch[::-1] if turns % 2 else pitch), rules[0])


@pytest.mark.parametrize("type, data, rules", POSTAL, ids=[row[0] for row in POSTAL])
def test_postal_bars_are_within_tolerance_or_refused(type, data, rules):
    limits, (beside, above) = rules
    refused = []
    for dpi in 72, 75, 80, 90, 96, 100, 110, 152, 180, 360:
        result = dotpitch("encode", "--format", "png", "--dpi", dpi, f"{type}: {data}", status=None)
        if result.returncode:
            assert "higher resolution" in result.stderr and result.stdout == b""
            refused.append(dpi)
            continue
        dots = parse_png(result.stdout)
        assert_within_tolerance(cropped(dots), f"{type}: {data}", dpi, dpi, limits)
        ink = ink_box(dots)
        assert min(ink.left, dots.shape[1] - ink.right) >= beside / 25.4 * dpi
        assert min(ink.top, dots.shape[0] - ink.bottom) >= above / 25.4 * dpi
    assert refused and max(refused) < 110


def test_a_postal_symbol_is_never_scaled():
    usual = symbol(f"imb: {IMB}")
    assert np.array_equal(symbol(f"imb w=95mm h=20mm: {IMB}", "BarcodeSize=Large"), usual)
    assert "leave out x=" in refusal(f"[[imb x=0.3mm: {IMB}]]")
    assert "does not fit w=" in refusal(f"[[imb w=60mm: {IMB}]]")
    assert "its size is fixed" in refusal(f"[[imb: {IMB}]]", "media=Custom.57x32mm")


@pytest.mark.parametrize("directive", [f"imb rotate=0: {IMB}", f"databar-expanded rows=2 text=off: {FISH}"])
def test_svg_has_the_same_dots(directive):
    dots = parse_png(dotpitch("encode", "--format", "png", directive).stdout)
    drawn = np.zeros_like(dots)
    for box in ElementTree.fromstring(dotpitch("encode", "--format", "svg", directive).stdout).iterfind(".//{*}rect"):
        x, y, width, height = (int(box.get(key)) for key in ("x", "y", "width", "height"))
        drawn[y : y + height, x : x + width] = box.get("fill") is None
    assert np.array_equal(drawn, dots)


# ---- bwip-js ----


@pytest.mark.parametrize("type, encoder", [("imb", "onecode"), ("rm4scc", "royalmail"), ("kix", "kix")])
def test_postal_bars_are_those_of_bwip(type, encoder):
    choose = random.Random(4).choices
    for length in 20, 25, 29, 31:
        data = "".join(["0", "4", *choose("0123456789", k=length - 2)] if type == "imb" else choose("0123ABCKLMXYZ", k=length - 15))
        theirs, ours = bwip(encoder, data), grid(f"{type}: {data}")[:, ::2]
        bottoms = np.array(theirs["bbs"])
        tops = bottoms + theirs["bhs"]
        assert np.array_equal(ours[0], np.isclose(tops, tops.max())) and np.array_equal(ours[2], bottoms == 0)


@pytest.mark.parametrize("scheme", [None, "mod10", "mod1010", "mod11", "mod1110", "ncr11", "ncr1110"])
def test_msi_bars_are_those_of_bwip(scheme):
    options = {"includecheck": True, "checktype": scheme.replace("ncr", "ncrmod")} if scheme else {}
    bars, spaces = runs(grid(f"msi {f'check={scheme}' if scheme else ''}: 1234567890")[0].astype(bool))
    theirs = bwip("msi", "1234567890", **options)["sbs"]
    assert (list(bars), list(spaces)) == (theirs[::2], theirs[1::2])


def uri_of(directive):
    (reading,) = decode(parse_png(dotpitch("encode", "--format", "png", directive).stdout))
    assert reading.identifier in ("]Q1", "]d1")
    return reading.text


def test_the_manuals_digital_links_are_true_and_pass_bwip():
    rows = re.findall(r"^\| `\[\[(.*)]]` \| `(https.*)` \|$", (SOURCE / "doc/symbologies/gs1.md").read_text(), re.M)
    assert len(rows) == 3
    for directive, uri in rows:
        assert uri_of(directive) == uri and "error" not in bwip("gs1dlqrcode", uri)
    assert "error" in bwip("gs1dlqrcode", f"https://id.gs1.org/01/{GTIN}/21/7/10/A")


SAMPLES = {
    "00": "106141411234567897", "01": GTIN, "253": "9501101020917X", "255": "95011010209171", "401": "9501101A",
    "402": "95011011234567896", "414": "9501101020917", "415": "9501101020917", "417": "9501101020917",
    "8003": "09501101020917", "8004": "9501101A", "8006": GTIN + "0102", "8010": "9501101#A", "8013": "1987654Ad4X4bL5ttr2310c2K",
    "8017": "106141411234567897", "8018": "106141411234567897", "22": "V", "10": "L/1", "21": "S?", "235": "T",
    "254": "3", "7040": "1ABC", "8020": "R", "8011": "5", "8019": "6", "03": GTIN, "7041": "AT", "8014": "1987654Ad4X4bL5ttr2310c2K",
    "8040": "1" * 15, "8041": "1" * 15, "8042": "1" * 32, "8043": "1" * 18, "8200": "http://a.org",
}  # fmt: skip


def test_paths_and_attributes_are_those_of_the_syntax_dictionary():
    dictionary = SHARED / "specs" / "gs1-syntax-dictionary.txt"
    if not dictionary.exists():
        pytest.skip("GS1's syntax dictionary is not at hand")
    entries = [line.split("#")[0].split() for line in dictionary.read_text().splitlines() if line[:1].isdigit()]
    keys = [(ai, word[7:]) for ai, *words in entries for word in words if word.startswith("dlpkey")]
    assert len(keys) == 16
    for key, alternatives in keys:
        for qualifiers in alternatives.split("|"):
            path = [key, *filter(None, qualifiers.split(","))]
            uri = uri_of("qr digital-link: " + "".join(f"[{ai}]{SAMPLES[ai]}" for ai in reversed(path)))
            assert uri.split("/")[3::2] == path
            # bwip-js also checks which AIs need each other, and the dictionary lets (22) stand only with (01).
            assert "error" not in bwip("gs1dlqrcode", uri.replace("/22/V", "") if key == "8006" else uri)
    for ai in (ai for ai, flags, *_ in entries if "?" not in flags):
        assert "has no place" in refusal(f"[[qr digital-link: [401]9501101A[{ai}]{SAMPLES[ai]}]]")


# ---- Text and names ----


@pytest.mark.parametrize(
    "header, data, encoding",
    [
        ("qr", "点検済み 1042", "shift_jis"),
        ("rmqr", "点検済み", "shift_jis"),
        ("microqr", "点検済み", "shift_jis"),
        ("microqr", "тест", "shift_jis"),
        ("qr split=2", "東京都千代田区丸の内", "shift_jis"),
        ("qr eci=26", "点検済み", "utf-8"),
        ("qr", "тест", "utf-8"),
        ("qr", "点検 ｱｲｳ", "utf-8"),
        ("qr", "点検\\1~2", "utf-8"),
        ("qr", "10時〜12時", "utf-8"),
        ("qr", "简体字", "utf-8"),
        ("qr", "a点" * 12, "utf-8"),
    ],
)
def test_kanji_mode_is_used_where_it_is_safe_and_no_larger(header, data, encoding):
    (label,) = render(f"[[{header}: {data}]]")
    readings = sorted(decode(label), key=lambda reading: reading.part or ())
    assert "".join(reading.text for reading in readings) == data
    assert b"".join(reading.bytes for reading in readings) == data.encode(encoding)


def test_kanji_mode_fills_a_symbol_as_the_standard_says():
    assert grid("qr ecc=l: " + "点" * 10).shape == (21, 21)
    assert grid("qr ecc=l: " + "点" * 1817).shape == (177, 177)


def test_micro_qr_says_what_it_cannot_hold():
    assert "because of '€'" in refusal("[[microqr: 5€]]")
    assert "cannot name its character set" in warnings("[[microqr: Größe]]")
    assert "takes no ECI" in refusal(f"[[qr gs1 eci=26: (01){GTIN}]]")
    assert "without https://" in refusal(f"[[qr digital-link=https://example.org: (01){GTIN}]]")


@pytest.mark.parametrize(
    "typed, meant, data",
    [
        ("GS1 DataBar Omnidirectional", "databar", GTIN),
        ("GS1 DataBar Stacked Omnidirectional", "databar stacked omni", GTIN),
        ("gs1-databar-stacked-omnidirectional", "databar stacked omni", GTIN),
        ("databar-stacked", "databar rows=2", GTIN),
        ("databar-omni", "databar", GTIN),
        ("GS1 DataBar Limited", "databar-limited", GTIN),
        ("GS1 DataBar Expanded Stacked", "databar-expanded segments=4", FISH),
        ("Micro QR Code", "microqr", "1"),
        ("Micro PDF 417", "micropdf417", "1"),
        ("pdf417 ecc=2 compact", "Compact PDF417", "1"),
        ("HIBC Code 39", "code39 hibc", "A123"),
        ("hibc", "code128 hibc", "A123"),
        ("GS1 Digital Link", "qr digital-link=id.gs1.org", FISH),
        ("MSI Plessey", "msi", "1"),
    ],
)
def test_types_have_the_names_that_people_use(typed, meant, data):
    assert np.array_equal(grid(f"{typed}: {data}"), grid(f"{meant}: {data}"))


def test_a_templates_values_stay_in_their_fields(tmp_path):
    template, rows = tmp_path / "template.txt", tmp_path / "rows.csv"
    template.write_text("[[GS1 DataBar: {{g}}]]\n[[databar-expanded: (01){{g}}(10){{l}}]]\n[[qr digital-link: (01){{g}}(10){{l}}]]")
    rows.write_text(f"g,l\n{GTIN},A(17)1\n")
    (label,) = parse_pnm(dotpitch("render", "--format", "pnm", "--template", template, rows).stdout)
    assert sent(label) == [f"01{GTIN}", f"01{GTIN}10A(17)1", f"https://id.gs1.org/01/{GTIN}/10/A%2817%291"]
    rows.write_text(f"g,l\n{GTIN[1:]},A\n")
    assert "pad 14" in dotpitch("check", "--template", template, rows, status=1).stderr


def test_text_that_resembles_a_newer_type_is_still_text():
    words = "ibm, kit, mis, mix, msg, six, kid, img, rmq, rm12, rm 4, database, data bag, databank, micro, macro, royal mail"
    report = check("\n".join(f"[[{word}: x]]" for word in words.split(", ")))
    assert (report["symbols"], report["faults"]) == ([], [])


@pytest.mark.parametrize("slip, meant", [("datbar", "databar"), ("databar-expandd", "databar-expanded"), ("mircoqr", "microqr"), ("micropdf471", "micropdf417"), ("rm4sc", "rm4scc")])  # fmt: skip
def test_a_slip_in_a_newer_name_is_an_error(slip, meant):
    assert f"did you mean '{meant}'" in refusal(f"[[{slip}: 1]]")
