"""Data Matrix and QR Code from directives, as three readers see them on the label."""

import re
from pathlib import Path

import pytest
from support.oracles import decode, decode_debian
from support.programs import grid, refusal, render, render_bytes, run

DOC = Path(__file__).parents[2] / "doc" / "symbologies"
EXAMPLES = [
    example
    for page in ("datamatrix.md", "qr.md")
    for example in re.findall(r"^    (\[\[.*\]\])$", (DOC / page).read_text(), re.MULTILINE)
]


@pytest.mark.parametrize("directive", EXAMPLES)
def test_the_manuals_examples_read_back(directive):
    header, data = directive[2:-2].split(": ", 1)
    if "esc" in header:
        data = data.encode().decode("unicode_escape")
    if "gs1" in header:
        data = re.sub(r"[()]", "", data.replace("AB-123(", "AB-123\x1d"))
    (label,) = render(directive)
    readings = sorted(decode(label), key=lambda reading: reading.part or ())
    assert "".join(reading.text for reading in readings) == data


def test_options_reach_the_symbol():
    assert grid("datamatrix size=8x144: A").shape == (8, 144)
    assert grid("datamatrix shape=rect dmre: " + "12" * 17).shape == (8, 48)
    assert (grid("datamatrix invert: A") == 1 - grid("datamatrix: A")).all()
    assert (grid("qr size=29x29: A") == grid("qr version=3: A")).all()
    assert "16x16 holds 12 codewords; this data needs 15" in refusal(f"[[datamatrix size=16x16: {'12' * 15}]]")


def test_an_inverted_symbol_reads_from_the_label():
    (label,) = render("[[datamatrix invert: ORDER-1042]]")
    assert [reading.text for reading in decode(label)] == ["ORDER-1042"]


def test_older_readers_keep_what_follows_a_percent_sign():
    (label,) = render("[[qr gs1: (10)ABC%DEF]]")
    assert [result.bytes for result in decode_debian(label)] == [b"10ABC%DEF"]


@pytest.mark.parametrize("header, text", [("qr", "тест"), ("qr eci=20", "点検済み 1042")])
def test_zbar_reads_other_scripts(header, text):
    """With --raw, since zbarimg's XML garbles bytes above 127."""
    label = render_bytes(f"[[{header}: {text}]]", format="pnm")
    assert run("zbarimg", "--quiet", "--nodbus", "--raw", "-", input=label).stdout.decode() == text + "\n"
