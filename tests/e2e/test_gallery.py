"""doc/gallery.md shows today's product, and the example labels scan."""

import re
import sys

import numpy as np
import pytest
from PIL import Image
from support.labels import parse_png
from support.oracles import decode
from support.programs import BUILD, SOURCE, check, dotpitch, run

DOC = SOURCE / "doc"


def differs_only_at_the_edges_of_letters(one, other):
    """Versions of FreeType round a few single dots differently. A changed module is at least two dots square."""
    if one.size != other.size:
        return False
    changed = np.asarray(one.convert("L")) != np.asarray(other.convert("L"))
    return changed.mean() < 0.002 and not (changed[1:, 1:] & changed[1:, :-1] & changed[:-1, 1:] & changed[:-1, :-1]).any()


def test_the_gallery_is_not_stale(tmp_path):
    assert run(sys.executable, DOC / "gallery.py", BUILD / "dotpitch", tmp_path).stderr == ""
    assert (tmp_path / "gallery.md").read_bytes() == (DOC / "gallery.md").read_bytes(), "run `make gallery`"
    pictures = list((tmp_path / "images").iterdir())
    assert len(pictures) > 20
    for fresh in pictures:
        kept = DOC / "images" / fresh.name
        assert differs_only_at_the_edges_of_letters(Image.open(fresh), Image.open(kept)), f"{fresh.name}: run `make gallery`"


def test_the_gallery_and_the_reference_have_every_type():
    gallery, reference = ((DOC / name).read_text(encoding="utf-8") for name in ("gallery.md", "directives.md"))
    for name in re.findall(r"^\S+", dotpitch("types").stdout.decode(), re.MULTILINE):
        assert re.search(rf"`\[\[{name}[ :]", gallery) and f"`{name}`" in reference, name


@pytest.mark.parametrize(
    "name, expected",
    [
        ("order", ["ORDER-1042"]),
        ("retail", ["9501101530003"]),
        ("medical-device", ["01095011015300031727013110AB-123\x1d21000417"]),
        (
            "parcel",
            [
                "ORDER 1042|BOX 1/3|12.4 KG|EXAMPLE STORES INC|100 EXAMPLE AVENUE|PORTLAND OR 97201",
                "42184097201\x1d4001042",
                "00395011010000010421",
            ],
        ),
    ],
)
def test_the_examples_scan(name, expected):
    label = parse_png((DOC / "images" / f"{name}.png").read_bytes())
    assert [reading.bytes.decode() for reading in decode(label)] == expected


@pytest.mark.parametrize("model, first_column", [("generic-zpl-203", 0), ("generic-color-300", 4)])
def test_the_reference_gives_the_true_module_sizes(model, first_column):
    gallery, reference = ((DOC / name).read_text(encoding="utf-8") for name in ("gallery.md", "directives.md"))
    rows = [line.split("|")[1:-1] for line in reference.splitlines() if re.fullmatch(r"\| `[^|]*(\|[ \d]*){9}", line)]
    data = dict(re.findall(r"`\[\[([\w-]+)[^:]*: (.*?)]]`", gallery)[::-1])
    for column, size in enumerate(["Normal", "Small", "Large"], 1 + first_column):
        filled = [row for row in rows if row[column].strip()]
        stated = {name: int(row[column]) for row in filled for name in re.findall("`(.*?)`", row[0])}
        assert len(stated) >= 17
        job = "\f".join(f"[[{name} rotate=90: {data[name]}]]" for name in stated)
        symbols = check(job, f"BarcodeSize={size}", model=model)["symbols"]
        assert {symbol["type"]: symbol["module_dots"] for symbol in symbols} == stated
