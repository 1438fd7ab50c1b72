"""dotpitch encode and dotpitch types."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageDraw
from support.labels import ink_box, parse_png
from support.oracles import decode, texts
from support.programs import dotpitch, grid, render

DATA = {"aztec-rune": "42", "gs1-128": "(10)AB", "codabar": "A123B", "itf14": "1950110153000", "ean13": "950110153000",
        "ean8": "9505000", "upca": "01234567890", "upce": "0123456"}  # fmt: skip
DATA |= {"databar": "09501101530003", "databar-limited": "09501101530003", "databar-expanded": "(10)A", "imb": "0" * 20}
TYPES = """aztec aztec-rune datamatrix jab qr pdf417 maxicode code128 gs1-128 code39 code93 codabar itf itf14 ean13 ean8
upca upce databar databar-limited databar-expanded microqr rmqr pdf417-compact micropdf417 imb rm4scc kix msi""".split()


def encode(format, directive, *arguments):
    return dotpitch("encode", "--format", format, *arguments, directive).stdout


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))


def paint_rectangles(svg):
    root = ElementTree.fromstring(svg)
    image = Image.new("RGB", [int(number) for number in root.get("viewBox").split()[2:]], "red")
    for rect in root.iterfind(".//{*}rect"):
        x, y, width, height = (int(rect.get(name)) for name in ("x", "y", "width", "height"))
        ImageDraw.Draw(image).rectangle((x, y, x + width - 1, y + height - 1), rect.get("fill", "black"))
    return np.asarray(image)


@pytest.mark.parametrize("type", [type for type in TYPES if type != "jab"])
def test_png_has_the_dots_of_the_label(type):
    directive = f"{type}: {DATA.get(type, '123456')}"
    picture, (label,) = parse_png(encode("png", directive)), render(f"[[{directive}]]")
    assert np.array_equal(picture[ink_box(picture).area], label[ink_box(label).area])


@pytest.mark.parametrize("type", [type for type in TYPES if type != "maxicode"])
def test_svg_has_the_modules_of_the_png(type):
    directive = f"{type} text=off: {DATA.get(type, '123456')}"
    assert np.array_equal(paint_rectangles(encode("svg", directive)), pixels(encode("png", directive)))


def test_svg_of_maxicode_has_a_hexagon_for_each_dark_module():
    root = ElementTree.fromstring(encode("svg", "maxicode: AB"))
    assert len(root.findall(".//{*}path")) == grid("maxicode: AB").sum() and len(root.findall(".//{*}ellipse")) == 6


def test_svg_keeps_data_as_text_and_states_its_size():
    data = "</text><script a='&\"'>é"
    directive = f"code128 esc x=0.5mm rotate=90: {data}\\x01"
    root = ElementTree.fromstring(encode("svg", directive))
    assert {element.tag.partition("}")[2] for element in root.iter()} == {"svg", "g", "rect", "text"}
    assert "".join(text.text for text in root.iterfind(".//{*}text")).strip() == data
    assert root.get("height") == f"{(grid(directive).size + 20) / 2:.3f}mm"


def test_matrix_is_the_default_and_the_brackets_are_optional():
    plain = dotpitch("encode", "aztec: [1,2]").stdout
    assert plain == dotpitch("encode", " [[aztec: [1,2]]]\n").stdout
    assert re.fullmatch(rb"([01]{15}\n){15}", plain)
    assert texts(np.pad(grid("aztec: [1,2]") == 1, 2).repeat(3, 0).repeat(3, 1)) == ["[1,2]"]
    assert grid("code128: AB").shape == (1, 57)
    assert set(grid("jab: AB").flat) == set(range(8))
    assert dotpitch("encode", "aztec split=3: ABCDEF").stdout.count(b"\n\n") == 2


def test_the_extension_chooses_the_format_and_dpi_the_size(tmp_path):
    dotpitch("encode", "--output", tmp_path / "a.PNG", "--dpi", "600", "qr x=20mil: A")
    picture = parse_png((tmp_path / "a.PNG").read_bytes())
    assert picture.shape == (29 * 12, 29 * 12) and decode(picture)[0].text == "A"


@pytest.mark.parametrize(
    "arguments, status, cause",
    [
        (["ean13: 4006381333932"], 1, "check digit"),
        (["nonsense: x"], 1, "dotpitch types"),
        (["code182: x"], 1, "code128"),
        (["qr: a]]b"], 1, "esc"),
        ([], 2, "one directive"),
        (["qr:", "A"], 2, "one directive"),
        (["--format", "gif", "qr: A"], 2, "gif"),
        (["--dpi", "0", "qr: A"], 2, "--dpi"),
        (["--bogus", "qr: A"], 2, "--bogus"),
    ],
)
def test_faults_write_nothing(arguments, status, cause):
    result = dotpitch("encode", *arguments, status=status)
    assert result.stdout == b"" and cause in result.stderr


def test_types_lists_the_types_and_their_options():
    assert re.findall(r"^\S+", dotpitch("types").stdout.decode(), re.MULTILINE) == TYPES
    options = dotpitch("types", "QR-Code").stdout.decode()
    assert all(f"\n  {option}" in options for option in ("ecc=", "gs1", "x=", "eci=", "split=", "hex"))
    assert "split=" not in dotpitch("types", "code128").stdout.decode()
    assert "no type" in dotpitch("types", "nonsense", status=2).stderr
