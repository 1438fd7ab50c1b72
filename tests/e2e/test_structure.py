"""Includes point one way, and so do calls between files. doc/architecture.md shows the layers."""

import graphlib
import re

import pytest
from support.programs import BUILD, SOURCE, run

# Each folder of filter/ and what it may include besides itself and base/. "engine" stands for the engine's headers.
MAY_USE = {
    "base": "",
    "directive": "engine",
    "page": "directive",
    "type": "",
    "symbol": "type directive engine",
    "element": "page symbol type",
    "find": "page engine",
    "job": "page symbol element directive",
    "template": "job page type directive",
    "sheet": "page symbol element find",
    "label": "page symbol element find",
    "printer": "",
    "pipeline": "job template sheet label page",
    "cups": "pipeline printer",
    "verify": "engine",
    "cli": "template pipeline printer cups verify job label page symbol directive engine",
}


def layer_of(header):
    return header.split("/")[0] if (SOURCE / "filter" / header).exists() else "engine"


def wrong_includes(folder, text):
    allowed = {folder, "base", *MAY_USE[folder].split()}
    return [header for header in re.findall(r'^#include "(.*)"', text, re.M) if layer_of(header) not in allowed]


def test_every_folder_has_its_place_and_the_layers_form_no_circle():
    assert {path.name for path in (SOURCE / "filter").iterdir() if any(path.glob("*.c"))} == set(MAY_USE)
    graphlib.TopologicalSorter({folder: uses.split() for folder, uses in MAY_USE.items()}).prepare()


@pytest.mark.parametrize("folder", MAY_USE)
def test_includes_point_one_way(folder):
    for path in (SOURCE / "filter" / folder).rglob("*.[ch]"):
        assert not wrong_includes(folder, path.read_text()), path


def test_a_wrong_include_is_noticed():
    assert wrong_includes("job", '#include "page/page.h"\n#include "label/fit.h"\n') == ["label/fit.h"]


def test_the_engine_includes_nothing_of_the_filters():
    for path in (SOURCE / "engine").rglob("*.[ch]"):
        assert {layer_of(header) for header in re.findall(r'^#include "(.*)"', path.read_text(), re.M)} <= {"engine"}


@pytest.mark.parametrize("folder", ["engine", "filter"])
def test_no_files_call_each_other_in_a_circle(folder):
    """The table of symbologies names every encoder, and they look their own rows up in it. It is the one exception."""
    objects = [path for path in (BUILD / folder).rglob("*.o")
               if (SOURCE / path.relative_to(BUILD).as_posix().replace(".libs/", "")).with_suffix(".c").exists()]  # fmt: skip
    symbols = [line.split() for line in run("nm", "--portability", "-A", *objects).stdout.decode().splitlines()]
    homes = {name: path for path, name, kind, *_ in symbols if kind == "T"}
    calls = {path: set() for path in homes.values()}
    for path, name, kind, *_ in symbols:
        if kind == "U" and name in homes and not path.endswith("/symbology.o:"):
            calls.setdefault(path, set()).add(homes[name])
    assert len(calls) > 40
    graphlib.TopologicalSorter(calls).prepare()


def test_libcups_is_shared_so_that_its_security_updates_reach_us():
    for program in "dotpitch", "jobtodotpitch", "rastertodotpitch":
        assert b"libcups.so" in run("ldd", BUILD / program).stdout
