"""Every type on the dot grid: read back by other people's decoders, and measured dot by dot."""

import ctypes
import struct
import tempfile

import numpy as np
import pytest
from support.labels import assert_holds_grid, find_grid, ink_box
from support.oracles import FORMATS, decode, texts
from support.programs import grid, job_command, refusal, render, run, run_filter

MEDIA = "media=Custom.90x90mm"
ROTATIONS = (0, 90, 180, 270)

# type, data, what a scanner sends, its symbology identifier (ISO/IEC 15424), the standard's quiet zone, zbar's name
TYPES = [
    ("aztec", "ORDER-1042", "ORDER-1042", "]z0", 1, None),
    ("aztec-rune", "42", "042", "]zC", 0, None),
    ("datamatrix", "ORDER-1042", "ORDER-1042", "]d1", 1, None),
    ("qr", "ORDER-1042", "ORDER-1042", "]Q1", 4, "QR-Code"),
    ("pdf417", "ORDER-1042", "ORDER-1042", "]L2", 2, None),
    ("code128", "AB-1234", "AB-1234", "]C0", 10, "CODE-128"),
    ("gs1-128", "(10)L42(17)270131", "10L42\x1d17270131", "]C1", 10, "CODE-128"),
    ("code39", "AB-12", "AB-12", "]A0", 10, "CODE-39"),
    ("code93", "AB-1234", "AB-1234", "]G0", 10, "CODE-93"),
    ("codabar", "A40156B", "A40156B", "]F0", 10, "Codabar"),
    ("itf", "12345678", "12345678", "]I0", 10, "I2/5"),
    ("itf14", "1950110153000", "19501101530000", "]I1", 10, "I2/5"),
    ("ean13", "950110153000", "9501101530003", "]E0", 7, "EAN-13"),
    ("ean8", "9505000", "95050003", "]E4", 7, "EAN-8"),
    ("upca", "01234567890", "0012345678905", "]E0", 9, "EAN-13"),
    ("upce", "0123456", "0012345000065", "]E0", 7, "EAN-13"),
]


def turned_job(type, data, *options):
    return "\f".join(f"[[{type} rotate={angle} {' '.join(options)}: {data}]]" for angle in ROTATIONS)


def filtered(job, model):
    """The labels that jobtodotpitch writes, as CUPS' own library reads them."""
    cups, header, labels = ctypes.CDLL("libcups.so.2"), ctypes.create_string_buffer(1796), []
    cups.cupsRasterOpen.restype = ctypes.c_void_p
    with tempfile.TemporaryFile(buffering=0) as file:
        file.write(run_filter("jobtodotpitch", job, MEDIA, model=model).stdout)
        file.seek(0)
        raster = ctypes.c_void_p(cups.cupsRasterOpen(file.fileno(), 0))
        while cups.cupsRasterReadHeader2(raster, header):
            width, height, _, _, _, row_size = struct.unpack_from("=6I", header, 372)  # from cupsWidth on
            rows = np.empty((height, row_size), np.uint8)
            assert cups.cupsRasterReadPixels(raster, rows.ctypes, rows.size) == rows.size
            labels.append(np.unpackbits(rows, 1, width).view(bool))
        cups.cupsRasterClose(raster)
    return labels


def cropped(label, margin=0):
    return np.pad(label[ink_box(label).area], margin)


def runs(row):
    """The widths of the bars and of the spaces between them."""
    widths = np.diff(np.flatnonzero(np.diff(np.pad(row, 1))))
    return widths[::2], widths[1::2]


def symbol(directive, *options, **keywords):
    (label,) = render(f"[[{directive}]]", *options, **keywords)
    return cropped(label)


def zbar_each(labels):
    """What zbar reads on each label. One process takes them all, as the frames of one file."""
    frames = b"".join(b"P4 %d %d\n" % dots.shape[::-1] + np.packbits(dots, 1).tobytes() for dots in labels)
    return run("zbarimg", "--quiet", "--nodbus", "pbm:-", input=frames).stdout.decode().split("\n")[:-1]


def warnings(job, *options):
    return job_command("render", job, *options, arguments=("--format", "pnm")).stderr


@pytest.mark.parametrize("model", ["generic-zpl-203", "generic-zpl-300"])
@pytest.mark.parametrize("type, data, sent, identifier, quiet, zbar", TYPES, ids=[row[0] for row in TYPES])
def test_every_type_scans_in_every_rotation(model, type, data, sent, identifier, quiet, zbar):
    printed = filtered(turned_job(type, data) + "\f" + turned_job(type, data, "text=off"), model)
    labels, bare_labels = [cropped(label, 60) for label in printed[:4]], printed[4:]
    for turns, label in enumerate(labels):
        (reading,) = decode(label, FORMATS.get(type, "Aztec"), pure=type == "aztec-rune")
        assert (reading.bytes.decode(), reading.identifier) == (sent, identifier)
        assert np.array_equal(np.rot90(label, turns), labels[0])
    if zbar:
        assert zbar_each(labels) == [f"{zbar}:{sent}"] * len(labels)

    modules = grid(f"{type}: {data}")
    for angle, label in zip(ROTATIONS, bare_labels, strict=True):
        ink = ink_box(label)
        placed = assert_holds_grid(label[: ink.bottom + 70, : ink.right + 70], modules, quiet)
        assert placed.rotation == angle
        if type == "pdf417":
            assert max(placed.module) == 3 * min(placed.module)
        elif len(modules) > 1:
            assert placed.module[0] == placed.module[1]


@pytest.mark.parametrize("model, dots_per_mm", [("generic-zpl-203", 8), ("generic-zpl-300", 11.81)])
def test_maxicode_has_its_fixed_size_in_every_rotation(model, dots_per_mm):
    labels = filtered(turned_job("maxicode", "ORDER-1042"), model)
    assert len(labels) == len(ROTATIONS)
    for turns, label in enumerate(labels):
        upright = np.rot90(cropped(label), turns)  # zxing reads only an upright MaxiCode that stands alone
        (reading,) = decode(upright, "MaxiCode", pure=True)
        assert (reading.text, reading.identifier) == ("ORDER-1042", "]U0")
    height, width = np.array(upright.shape) / dots_per_mm
    assert 25 <= width <= 27.9 and 23.7 <= height <= 26.7
    middle = upright[len(upright) // 2]
    rings = middle[round(10 / 30 * len(middle)) : round(19 / 30 * len(middle))]
    assert len(runs(rings)[0]) == 6
    assert "one size" in refusal("[[maxicode x=1mm: A]]")


@pytest.mark.parametrize(
    "directive, sent",
    [
        ("datamatrix gs1: [01]09501101530003[21]ab(C6)x", b"]d2010950110153000321ab(C6)x"),
        ("gs1-128: (10)L42(17)270131", b"]C110L42\x1d17270131"),
        ("GS1 QR: (01)09501101530003", b"]Q30109501101530003"),
        ("qr eci=17: 5€", b"]Q15\xa4"),
        ],
)
def test_what_a_scanner_sends(directive, sent):
    (reading,) = decode(render(f"[[{directive}]]")[0])
    assert reading.identifier.encode() + reading.bytes == sent


@pytest.mark.parametrize("type", ["qr", "aztec", "datamatrix", "pdf417"])
def test_text_reads_back_in_any_script(type):
    words = ["тест", "Größe", "5 €", "倉庫"]
    assert [texts(label) for label in render("\f".join(f"[[{type}: {word}]]" for word in words), MEDIA)] == [
        [word] for word in words
    ]


@pytest.mark.parametrize(
    "directive, cause",
    [
        ("gs1-128: (17)271301", "(17)"),
        ("datamatrix gs1: (01)09501101530004", "(01)"),
        ("datamatrix shpe=rect: A", "'shpe'; did you mean 'shape'"),
        ("jab: A", "needs a colour printer"),
        ("ean13: 950110\u00ad153000", "U+00AD"),
        ("qr x=1mm w=20mm: A", "does not fit w="),
        ("code128 h=160mm: A", "lower h="),
        ("pdf417 columns=30: A", "lower columns="),
    ],
)
def test_faults_name_the_field(directive, cause):
    assert cause in refusal(f"[[{directive}]]").partition("]]: ")[2]


@pytest.mark.parametrize(
    "directive, options, module",
    [
        ("qr: A", (), 4),
        ("qr: A", ("BarcodeSize=Small",), 3),
        ("qr: A", ("BarcodeSize=Large",), 6),
        ("qr x=0.7mm: A", ("BarcodeSize=Small",), 6),
        ("qr x=20mil: A", (), 4),
        ("qr w=29mm: A", (), 8),  # 21 modules and twice 4 of quiet zone
        ("qr w=231dots: A", (), 7),
        ("qr w=50mm h=29mm quiet=0: A", (), 11),
        ("code128 w=60mm: AB", (), 6),
        ("code128 rotate=90 w=60mm: AB", (), 6),
        ("code128: " + "A" * 25, (), 2),  # three dots would be too wide
        ("ean13: 950110153000", ("BarcodeSize=Small",), 3),  # two would be below GS1's range
    ],
)
def test_the_module_follows_the_options(directive, options, module):
    (label,) = render(f"[[{directive}]]", *options)
    assert min(assert_holds_grid(cropped(label), grid(directive), 0).module) == module


def test_h_is_the_height_of_the_bars():
    (label,) = render("[[code128 h=12mm: AB]]")
    assert assert_holds_grid(label, grid("code128: AB")).module == (3, 96)
    assert 96 + 15 < len(cropped(label)) < 96 + 40


@pytest.mark.parametrize("rotation", ROTATIONS)
def test_modules_are_square_on_paper_at_300_by_600(rotation):
    job = f"[[datamatrix rotate={rotation}: ORDER-1042]]"
    (label,) = render(job, "Resolution=300x600dpi", model="dymo-lw450")
    assert assert_holds_grid(label, grid(job)).module == (6, 12)


@pytest.mark.parametrize("module, ratio, wide", [(2, "2.5", 5), (3, "2.5", 8), (5, "2.2", 11), (3, "3", 9)])
def test_wide_elements_are_whole_dots(module, ratio, wide):
    bars = symbol(f"code39 text=off x={module}dots ratio={ratio}: AB")
    assert set(np.concatenate(runs(bars[0]))) == {module, wide}
    assert texts(np.pad(bars, 60)) == ["AB"]


@pytest.mark.parametrize("directive", ["code128 text=off x=3dots: AB-1", "pdf417 x=3dots: AB-1"])
def test_bar_reduction_thins_every_bar_alike_and_erases_none(directive):
    bars, spaces = runs(symbol(directive)[0])
    for reduction, taken in [(1, 1), (2, 2), (3, 2)]:
        thin_bars, wide_spaces = runs(symbol(directive, f"BarReduction={reduction}")[0])
        assert np.array_equal(thin_bars, bars - taken) and np.array_equal(wide_spaces, spaces + taken)
    assert "BarReduction=3" in warnings(f"[[{directive}]]", "BarReduction=3")


def test_retail_symbols_have_guard_bars_and_digits_between_them():
    (label,) = render("[[ean13 x=4dots h=100dots: 950110153000]]")
    box = assert_holds_grid(label, grid("ean13: 950110153000"), 7).box
    below = label[box.bottom :, box.left : box.right]
    assert np.flatnonzero(below[:20].all(0)[::4]).tolist() == [0, 2, 46, 48, 92, 94]
    digits = label[box.bottom + 20 :].any(0)
    cells = [-8, *range(3, 45, 7), *range(50, 92, 7)]
    assert len(runs(digits)[0]) == len(cells)
    assert all(digits[box.left + 4 * cell :][:28].sum() > 1 for cell in cells)


def test_add_on_digits_stand_above_its_bars():
    dots = symbol("ean13 x=4dots h=160dots: 978123456789+51299")
    assert ("]E3", b"978123456789751299") in [(found.identifier, found.bytes) for found in decode(np.pad(dots, 40))]
    last_bar = dots[:, -1]
    assert not last_bar[:40].any() and last_bar[60:180].all()
    assert len(runs(dots[:45, -47 * 4 :].any(0))[0]) == 5


def test_bearer_bars_enclose_the_quiet_zone():
    bars = symbol("itf14 text=off x=4dots: 1950110153000")
    assert bars[:8].all() and bars[-8:].all() and not bars[40, :40].any() and not bars[40, -40:].any()
    box = symbol("itf14 text=off x=4dots bearer=box: 1950110153000")
    assert box[:, :8].all() and box[:, -8:].all() and not box[40, 12:52].any()
    assert texts(np.pad(box, 20)) == ["19501101530000"]


def test_an_inverted_symbol_has_a_dark_quiet_zone():
    expected = np.pad(grid("datamatrix: AB") == 0, 1, constant_values=True)
    assert np.array_equal(symbol("datamatrix invert: AB"), expected.repeat(4, 0).repeat(4, 1))


@pytest.mark.parametrize("type", ["aztec", "datamatrix", "qr"])
def test_split_parts_stand_side_by_side(type):
    message = "One message, spread over three symbols"
    (label,) = render(f"[[{type} split=3: {message}]]")
    parts = sorted((reading for reading in decode(label) if reading.part), key=lambda reading: reading.box.left)
    assert [reading.part[:2] for reading in parts] == [(1, 3), (2, 3), (3, 3)]
    assert "".join(reading.text for reading in parts) == message
    assert all(right.box.left - left.box.right >= 12 for left, right in zip(parts, parts[1:]))


@pytest.mark.parametrize("colors", [4, 8])
def test_jab_code_has_pure_colours_in_every_rotation(colors):
    modules = grid(f"jab colors={colors}: ORDER-1042")
    job = turned_job("jab", "ORDER-1042", f"colors={colors} x=9dots")
    labels = render(job, "media=Custom.30x30mm", model="generic-color-300")
    assert len(labels) == len(ROTATIONS)
    for turns, label in enumerate(labels):
        assert np.isin(label, (0, 255)).all()
        dots = np.rot90(label[ink_box((label != 255).any(2)).area], turns) // 255 @ [4, 2, 1]
        palette = np.arange(8) if colors == 8 else np.array([0, 5, 6, 3])  # black, magenta, yellow, cyan
        assert np.array_equal(dots, palette[modules].repeat(9, 0).repeat(9, 1))


@pytest.mark.parametrize("data", ["(01)09501101530003(17)270131(10)AB-123", "W" * 40, "倉庫 " * 30])
def test_a_line_under_a_2d_symbol_leaves_it_alone(data):
    directive = f"datamatrix {'gs1' if data[0] == '(' else ''} text=on: {data}"
    (label,) = render(f"[[{directive}]]")
    box = assert_holds_grid(label, grid(directive), 2).box
    assert label[box.bottom :].sum() > 20 * len(data.strip())


@pytest.mark.parametrize(
    "directive, warning",
    [
        ("upca: 36000291452", "also 036000291452 without its leading zero"),
        ("itf14: 4006381333931", "also 04006381333931 without its leading zero"),
        ("ean13 x=0.25mm: 950110153000", "outside GS1's size range"),
        ("ean13 x=0.75mm: 950110153000", "outside GS1's size range"),
        ("datamatrix gs1 x=2mm: (10)A", "outside GS1's size range"),
        ("qr x=1dots: A", "scans safely"),
        ("qr: “A”", "autocorrect"),
    ],
)
def test_doubts_are_warnings(directive, warning):
    assert warning in warnings(f"[[{directive}]]")


def test_defaults_give_no_warning():
    assert warnings("\n".join(f"[[{type}: {data}]]" for type, data, *_ in TYPES) + "[[datamatrix x=2mm: A]]") == ""


def test_a_marked_fault_is_a_crossed_box_that_holds_no_symbol():
    (label,) = render("[[ean13: 4006381333932]] [[qr: GOOD]]", "BarcodeErrors=Mark")
    assert texts(label) == ["GOOD"]
    (good,) = find_grid(label, grid("qr: GOOD"))
    box = cropped(label[:, : good.box.left])
    assert box.shape == (160, 360) and box[0].all() and box[-1].all() and box[:, 0].all() and box[:, -1].all()
    assert box[12, 28] and box[12, -29] and box[-13, 28] and box[-13, -29]
    assert len(runs(box[20:-20, 100:-100].any(1))[0]) >= 2, "the lines of the message"
