"""The `dotpitch` command: its formats, its report and its exit status."""

import json
import os
import pty
import subprocess

import numpy as np
import pytest
from PIL import Image
from support.labels import parse_png, parse_pnm
from support.oracles import draw_zpl
from support.programs import BUILD, check, dotpitch, ppd, render, render_bytes, run_filter

TWO = "Order 1\n[[aztec: ONE]]\fOrder 2\n[[datamatrix x=0.75mm: TWO]]"


def test_help_and_version():
    assert b"dotpitch render" in dotpitch("--help").stdout == dotpitch("render", "--help").stdout
    assert dotpitch("--version").stdout.startswith(b"dotpitch 1.")


@pytest.mark.parametrize(
    "words, phrase",
    [
        ("", "a command is needed"),
        ("draw", "no command 'draw'"),
        ("render", "one file"),
        ("render a b", "one file"),
        ("render --colour -", "no option --colour"),
        ("render -x -", "no option -x"),
        ("render - -m", "-m needs a value"),
        ("render -m zebra -", "no model 'zebra'"),
        ("render -m generic-zpl-203 --ppd x -", "not both"),
        ("render -n 0 -", "copies"),
        ("render --format gif -", "'gif' is no format"),
        ("render --output label.gif -", "'gif' is no format"),
        ("render --format png -", "put %d"),
        ("check --format png -", "belong to render"),
        ("ppd", "one model"),
        ("ppd ../ppd/generic-zpl-203", "no model"),
    ],
)
def test_wrong_usage(words, phrase):
    result = dotpitch(*words.split(), input=TWO, status=2)
    assert phrase in result.stderr and result.stdout == b""


def test_a_missing_file_is_a_bad_job(tmp_path):
    assert "No such file" in dotpitch("render", tmp_path / "none.txt", status=1).stderr
    assert "No such file" in dotpitch("render", "--ppd", tmp_path / "none.ppd", "-", status=1).stderr
    assert "directory" in dotpitch("render", tmp_path, status=1).stderr


def test_every_format_holds_the_same_labels(tmp_path):
    labels = render(TWO)
    for name in ("a.pbm", "a.zpl", "a-%02d.png"):
        dotpitch("render", "--output", tmp_path / name, "-", input=TWO)
    for others in (
        parse_pnm((tmp_path / "a.pbm").read_bytes()),
        draw_zpl((tmp_path / "a.zpl").read_bytes()),
        [parse_png((tmp_path / f"a-0{n}.png").read_bytes()) for n in (1, 2)],
    ):
        assert np.array_equal(others, labels)
    assert Image.open(tmp_path / "a-01.png").info["dpi"] == pytest.approx((203.2, 203.2))


def test_the_command_and_the_filters_are_one_pipeline():
    raster = run_filter("jobtodotpitch", TWO, copies=2).stdout
    assert raster == render_bytes(TWO, format="raster", copies=2)
    assert run_filter("rastertodotpitch", raster, copies=2).stdout == render_bytes(TWO, copies=2)


def test_a_ppd_file_serves_as_the_model():
    result = dotpitch("render", "--ppd", ppd("generic-zpl-300"), "--format", "pnm", "-", input=TWO)
    assert np.array_equal(parse_pnm(result.stdout), render(TWO, model="generic-zpl-300"))


def test_a_bad_job_leaves_the_output_file_alone(tmp_path):
    path = tmp_path / "kept.zpl"
    path.write_text("earlier")
    dotpitch("render", "--output", path, "-", input="[[ean13: 1]]", status=1)
    assert path.read_text() == "earlier"


def test_binary_formats_do_not_go_to_a_terminal():
    terminal, program = pty.openpty()
    result = subprocess.run([BUILD / "dotpitch", "render", "--format", "pnm", "-"], input=b"x", stdout=program, stderr=-1)
    os.close(program)
    os.close(terminal)
    assert result.returncode == 2 and b"terminal" in result.stderr


def test_models_lists_ids_first():
    ids = [line.split()[0] for line in dotpitch("models").stdout.decode().splitlines()]
    assert {"generic-zpl-203", "zebra-zd421-203", "dymo-lw450", "brother-ql800"} <= set(ids)
    assert dotpitch("ppd", "dotpitch/dymo-lw450.ppd").stdout.startswith(b"*PPD-Adobe")


def test_check_for_people():
    lines = dotpitch("check", "-", input=TWO).stdout.decode().splitlines()
    assert lines[1].startswith('page 2: datamatrix "TWO"') and lines[1].endswith("module 6 dots (0.750 mm)")
    assert lines[2] == "2 labels, 2 symbols, 0 faults"


def test_check_knows_the_printers_options():
    assert "Darkness=99" in dotpitch("check", "-o", "Darkness=99", "-", input=TWO, status=1).stderr


def test_check_as_json():
    report = check(TWO + "\f[[ean13: 4006381333932]]", status=1)
    assert [(s["page"], s["type"], s["data"], s["module_dots"], s["module_mm"]) for s in report["symbols"]] == [
        (1, "aztec", "ONE", 4, 0.5),
        (2, "datamatrix", "TWO", 6, 0.75),
    ]
    assert report["faults"] == [
        {"page": 3, "directive": "[[ean13: 4006381333932]]", "message": "the check digit should be 1, not 2"}
    ]
    assert (report["labels"], report["ok"]) == (3, False)


def test_data_cannot_break_the_json():
    assert check(r'[[qr esc: "}],\\ \x1b[2J\n é]]')["symbols"][0]["data"] == '"}],\\ \x1b[2J\n é'
    broken = dotpitch("check", "--json", "-", input=b"%PDF-1.4\n\xff\"", status=1)
    assert json.loads(broken.stdout)["faults"]
