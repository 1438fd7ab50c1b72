"""Installed templates, and the examples through a real cupsd."""

import json
import os
import shutil

import numpy as np
import pytest
from support.cupsd import Cupsd
from support.labels import parse_pnm
from support.oracles import decode, draw_zpl, texts
from support.programs import SOURCE, dotpitch, refusal, render
from support.templates import EPOCH

EXAMPLES = SOURCE / "doc" / "examples"


@pytest.fixture
def store(tmp_path):
    return {"DOTPITCH_TEMPLATES": str(tmp_path / "var" / "templates")}


def test_add_list_use_and_remove(store, tmp_path):
    assert json.loads(dotpitch("template", "list", "--json", env=store).stdout) == []
    dotpitch("template", "add", "tag", "-", input="old {{x}}", env=store, preexec_fn=lambda: os.umask(0o77))
    dotpitch("template", "add", "tag", "-", input="{{Name}} {{name|upper}} {{today}} [[qr: {{serial}}{{d+1d|%y}}]]", env=store)
    dotpitch("template", "add", "logo", EXAMPLES / "flask.png", env=store)
    assert json.loads(dotpitch("template", "list", "--json", env=store).stdout) == [
        {"name": "logo", "kind": "picture", "fields": [], "serial": False},
        {"name": "tag", "kind": "text", "fields": ["Name", "d"], "serial": True},
    ]
    folder = tmp_path / "var" / "templates"
    assert {path.name: path.stat().st_mode & 0o777 for path in (folder.parent, folder, *folder.iterdir())} == {
        "var": 0o755, "templates": 0o755, ".format": 0o644, "tag": 0o644, "logo": 0o644}  # fmt: skip
    assert texts(render("name,d\na,2027-04-03\n", "template=tag", "serial=7", env=store)[0]) == ["727"]
    assert render("[[image w=9mm: logo]]", env=store)[0].any()
    dotpitch("template", "remove", "tag", env=store)
    assert "no template 'tag' is installed" in refusal("name\na\n", "template=tag", env=store)
    assert "no template or picture" in dotpitch("template", "remove", "tag", env=store, status=1).stderr


@pytest.mark.parametrize("name", ["../tag", "/tmp/tag", ".format", "..", "a b", "-a", "a" * 65])
def test_a_job_can_name_no_path(store, name):
    for message in refusal("v\na\n", f"template='{name}'", env=store), dotpitch("template", "add", name, "-", input="a", env=store, status=1).stderr:
        assert "is a path" in message or "is not a name" in message


@pytest.mark.parametrize("content, words", [("{{a|nope}}", "no filter"), (" \n", "empty"), (b"%PDF-1.4\n", "damaged"),
                                            ("^XA^FD{{a}}^FS^XZ", "printer's own language")])  # fmt: skip
def test_a_bad_template_is_not_installed(store, content, words):
    assert words in dotpitch("template", "add", "tag", "-", input=content, env=store, status=1).stderr
    assert not os.path.exists(store["DOTPITCH_TEMPLATES"])


def test_the_folder_of_version_1_opens_and_a_later_one_is_not_guessed_at(tmp_path):
    folder = shutil.copytree(SOURCE / "tests" / "released" / "templates-1", tmp_path / "templates")
    folder.chmod(0o755)
    env = {"DOTPITCH_TEMPLATES": str(folder)}
    assert [entry["name"] for entry in json.loads(dotpitch("template", "list", "--json", env=env).stdout)] == ["asset", "flask.png", "food", "shelf"]
    assert texts(render(EXAMPLES / "shelf.xlsx", "template=shelf", env=env)[0]) == ["20004125"]
    assert texts(render(EXAMPLES / "food.csv", "template=food", env=env)[0]) == ["2001234000017"]
    assert texts(render("\n", "template=asset", "serial=7", env=env)[0]) == ["https://example.org/a/7"]
    (folder / ".format").unlink()
    (folder / ".format").write_text("2\n")
    assert "later dotpitch" in refusal("v\na\n", "template=food", env=env)


class TemplateCupsd(Cupsd):
    def _lay_out(self, *arguments):
        super()._lay_out(*arguments)
        with open(self.root / "etc" / "cups-files.conf", "a") as file:
            file.write(f"SetEnv DOTPITCH_TEMPLATES {self.root}/templates\nSetEnv SOURCE_DATE_EPOCH {EPOCH['SOURCE_DATE_EPOCH']}\n")


@pytest.fixture(scope="module")
def server():
    with TemplateCupsd() as cupsd:
        cupsd.env["DOTPITCH_TEMPLATES"] = str(cupsd.root / "templates")
        for path in [*(EXAMPLES / "templates").glob("*.[tp]??"), EXAMPLES / "flask.png"]:
            dotpitch("template", "add", path.name if path.suffix == ".png" else path.stem, path, env=cupsd.env)
        yield cupsd


PALLETS = [["02195212340000103748", "1527063010L2641", "00395212340000001011"], ["02195212340000343772", "1527040310L2643", "00395212340000001028"]]


@pytest.mark.parametrize(
    "job, expected",
    [("shelf.xlsx", [["20004125"], ["20077303"], ["00000581"]]), ("food.csv", [["2001234000017"], ["2001234000024"], ["2001234000031"]]),
     ("asset.txt", [[f"https://example.org/a/A000{n}"] for n in (1, 2, 3)]), ("pallet.xlsx", PALLETS)],
)  # fmt: skip
def test_the_examples_print_through_cupsd_as_they_render(server, job, expected):
    name = job.split(".")[0]
    arguments = (EXAMPLES / f"{name}.options").read_text().split()
    rendered = dotpitch("render", *arguments, "--format", "pnm", EXAMPLES / job, cwd=SOURCE, env=EPOCH)
    labels = parse_pnm(rendered.stdout)
    options = [word for word in arguments if "=" in word] + ([f"template={name}"] if "--template" in arguments else [])
    printed = server.add_queue().print(EXAMPLES / job, *options)
    drawn = draw_zpl(printed.output, *labels[0].shape[::-1])
    assert (printed.state, rendered.stderr) == ("completed", "")
    assert [[reading.bytes.decode() for reading in decode(label)] for label in drawn] == expected
    assert all(np.array_equal(ours[:-2, :-2], theirs[: ours.shape[0] - 2, : ours.shape[1] - 2]) for ours, theirs in zip(labels, drawn))


def test_a_queue_refuses_a_path_and_a_bad_row_and_can_have_a_default_template(server):
    queue = server.add_queue("generic-zpl-203", "template-default=food")
    assert queue.print(EXAMPLES / "food.csv").output.count(b"^XA") >= 3
    for job, options, words in [("v\na\n", [f"template={EXAMPLES}/asset.txt"], "is a path"),
                                ((EXAMPLES / "food.csv").read_text().replace("2001234000024", "2.0012E+12"), [], "row 2 ")]:  # fmt: skip
        refused = queue.print(job, *options)
        assert (refused.state, refused.output) == ("canceled", b"") and words in refused.log


@pytest.mark.parametrize("template", ["food", EXAMPLES / "templates" / "food.txt"], ids=["name", "path"])
def test_print_takes_a_template_by_name_or_by_path(server, template):
    queue = server.add_queue()
    sent = dotpitch("print", "-d", queue.name, "-n", 2, "-o", "OffsetX=1mm", "--template", template, EXAMPLES / "food.csv", env={**server.env, **EPOCH})
    direct = dotpitch("render", "-n", 2, "-o", "OffsetX=1mm", "--template", template, EXAMPLES / "food.csv", env={**server.env, **EPOCH})
    assert queue.wait(int(sent.stdout.split(b"-")[-1])).output == direct.stdout


def test_print_needs_no_file_for_serial_numbers(server):
    queue = server.add_queue()
    dotpitch("template", "add", "asset", EXAMPLES / "asset.txt", env=server.env)
    sent = dotpitch("print", "-d", queue.name, "-o", "serial=8..9", "--template", "asset", env=server.env)
    assert [texts(label)[0][-1] for label in draw_zpl(queue.wait(int(sent.stdout.split(b"-")[-1])).output)] == ["8", "9"]
