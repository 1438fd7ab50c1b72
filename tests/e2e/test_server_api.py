"""The HTTP API of `dotpitch serve`. Server.request() also holds each answer to doc/openapi.yaml."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support.cupsd import Printer
from support.labels import parse_png
from support.oracles import draw_zpl, texts
from support.programs import BUILD, SOURCE, check, dotpitch, render, render_bytes, run
from support.server import Server, openapi, zebra_status

MODEL = "zebra-zd421-203"
SHEET = SOURCE / "tests" / "sheets" / "samples" / "label-beside-receipt.pdf"
TWO = "One [[qr: A]]\fTwo [[code128: B-2]]"


@pytest.fixture(scope="module")
def dock():
    printer = Printer(zebra_status(lambda: False))
    yield printer
    printer.close()


@pytest.fixture(scope="module")
def server(tmp_path_factory, dock):
    with Server(tmp_path_factory.mktemp("api"), dock=(MODEL, dock.uri)) as running:
        yield running


def test_the_description_has_exactly_the_routes(server):
    routes = re.findall(r'\{"(GET|POST)", "(/api/\w+)"', (SOURCE / "server" / "http" / "routes.c").read_text())
    assert set(routes) == {(method.upper(), path) for path, methods in openapi()["paths"].items() for method in methods}
    assert server.get("openapi.yaml").body == (SOURCE / "doc" / "openapi.yaml").read_bytes()
    assert server.get("nothing").status == 404
    assert (server.get("print").status, server.post("printers").status) == (405, 405)


def test_printers_and_models_are_listed(server):
    dock, preview = server.get("printers").json
    assert (dock["name"], dock["model"], dock["state"], dock["media"]) == ("dock", MODEL, "idle", "w288h432")
    assert (preview["name"], preview["uri"]) == ("preview", server.ipp_uri("preview"))
    assert set(dock) == set(openapi()["components"]["schemas"]["Printer"]["properties"])
    assert {"name": "w288h216", "text": "4 x 3 in", "width_mm": 101.6, "length_mm": 76.2, "continuous": False} in dock["stock"]
    assert {"Darkness": "-1", "Halftone": "Auto"}.items() < {each["name"]: each["default"] for each in dock["options"]}.items()
    listed = [line.split()[0] for line in dotpitch("models").stdout.decode().splitlines()]
    assert [model["id"] for model in json.loads(server.request("GET", "/api/models").body)] == listed


@pytest.mark.parametrize("job", [TWO, SHEET, "[[ean13: 12]]"], ids=["text", "sheet", "fault"])
def test_check_answers_as_the_command_does(server, job):
    answer = server.post("check", job, printer="dock", BarcodeSize="Large")
    assert (answer.status, answer.json) == (200, check(job, "BarcodeSize=Large", model=MODEL, status=None))


def test_a_preview_is_the_label_dot_for_dot(server):
    labels = render(TWO, "media=2x1in", model="generic-zpl-300")
    for number, label in enumerate(labels, 1):
        answer = server.post("preview", TWO, model="generic-zpl-300", media="2x1in", label=number, copies=3)
        assert np.array_equal(parse_png(answer.body), label)
    assert server.post("preview", TWO).body == render_bytes("One [[qr: A]]", format="png", model=MODEL)
    assert [server.post("preview", TWO, label=label).status for label in (3, 0, "x")] == [404, 400, 400]


@pytest.mark.parametrize("job", [TWO, SHEET, "^XA^FO9,9^A0N,30^FDready^FS^XZ\n"], ids=["text", "sheet", "zpl"])
def test_the_printer_gets_the_bytes_of_the_filters(server, dock, job):
    done = server.print(job, printer="dock", copies=2, Darkness=20)
    assert done["state"] == "completed"
    assert dock.take() == render_bytes(job, "Darkness=20", model=MODEL, copies=2)


def test_a_job_counts_its_labels_and_keeps_its_warnings(server, dock):
    done = server.print(TWO, printer="dock", copies=3, gamma=2000, title="Parcel 7")
    assert (done["labels"], done["total"], done["title"], done["message"]) == (6, 6, "Parcel 7", "")
    assert len(done["warnings"]) == 1 and "gamma" in done["warnings"][0]
    assert texts(draw_zpl(dock.take())[-1]) == ["B-2"]
    assert server.get("jobs", printer="dock").json[0] == done == server.get("jobs").json[0]
    assert server.post("cancel", id=done["id"]).status == 409


@pytest.mark.parametrize(
    "job, query, status, word",
    [
        ("[[qr: fine]]\f[[ean13: 5901234123450]]", {}, 422, "check digit"),
        (b"%PDF-1.4\n1 0 obj\n", {}, 422, "PDF"),
        ("x", {"Darkness": "99"}, 422, "Darkness"),
        ("x", {"media": "4x6in Darkness=30"}, 422, "label size"),
        ("x", {"media": '4x6in" Darkness="30'}, 422, "label size"),
        ("x", {"copeis": "2"}, 400, "copeis"),
        ("x", {"copies": "0"}, 400, "copies"),
        ("x", {"copies": "10000"}, 400, "9999"),
        ("--x\r\n\r\nx\r\n--x--", {"headers": {"Content-Type": "multipart/form-data; boundary=x"}}, 400, "--data-binary"),
        ("x", {"model": MODEL}, 400, "printer="),
        ("x", {"printer": "none"}, 404, "none"),
    ],
)
def test_a_refused_job_prints_nothing(server, dock, job, query, status, word):
    before = server.get("jobs").json
    answer = server.post("print", job, **{"printer": "dock", **query})
    assert answer.status == status and word in answer.json["error"]
    assert status != 422 or word in answer.json["faults"][0]["message"]
    assert (server.get("jobs").json, dock.take()) == (before, b"")


def test_with_several_printers_one_must_be_named(server):
    assert server.post("print", "x").status == 400
    assert server.post("check", "x", model="zebra-zd42").status == 404
    assert [server.get("job", id=number).status for number in ("x", "", 99999)] == [400, 400, 404]


def test_the_same_key_prints_once_even_at_the_same_moment(server, dock):
    key = {"Idempotency-Key": "order 1042/../x"}
    with ThreadPoolExecutor(4) as pool:
        (number,) = set(pool.map(lambda _: server.submit("[[qr: ONCE]]", printer="dock", headers=key), range(4)))
    assert server.wait(number)["state"] == "completed"
    assert server.submit("[[qr: ONCE]]", printer="dock", headers=key) == number
    assert server.post("print", "[[qr: OTHER]]", printer="dock", headers=key).status == 409
    assert server.post("print", "[[qr: ONCE]]", printer="dock", copies=2, headers=key).status == 409
    assert dock.take().count(b"^XZ") == 1


def test_a_refused_job_does_not_use_its_key_up(server):
    key = {"Idempotency-Key": "corrected"}
    assert server.post("print", "[[ean13: 1]]", printer="preview", headers=key).status == 422
    assert server.print("[[ean13: 590123412345]]", printer="preview", headers=key)["state"] == "completed"


def test_the_preview_printer_keeps_its_labels_up_to_a_limit(server):
    first = server.print(TWO, printer="preview", copies=2)
    kept = [parse_png(server.get("label", id=first["id"], label=number).body) for number in range(1, 5)]
    assert all(map(np.array_equal, kept, render(TWO, copies=2)))
    assert server.get("label", id=first["id"], label=5).status == 404
    assert server.post("print", "x", printer="preview", copies=1001).status == 413
    assert server.print("x", printer="preview", copies=1000, media="1x0.5in")["labels"] == 1000
    assert len(list((server.state / "previews").iterdir())) == 1000
    assert server.get("label", id=first["id"]).status == 404


def test_titles_and_data_stay_text(server):
    title = '"}<img src=x>\n\x1b[2Jdotpitch: job 0 %s %n'
    done = server.print("x", printer="preview", title=title)
    assert done["title"] == title.replace("\n", " ").replace("\x1b", " ")
    failed = server.ipp_print("preview", "[[ean13: \x1b[2J\u2028]]")
    assert failed["state"] == "failed" and "\x1b" not in server.log() and "\u2028" not in server.log()
    assert all(line.startswith("dotpitch: job ") for line in server.log().splitlines())


def test_the_server_has_no_mupdf_and_the_filters_no_pappl():
    assert b"fz_new_context" not in (BUILD / "dotpitch-serve").read_bytes()
    assert b"libpappl" in run("ldd", BUILD / "dotpitch-serve").stdout
    for program in "jobtodotpitch", "rastertodotpitch":
        assert not re.search(b"pappl|microhttpd", run("ldd", BUILD / program).stdout)


@pytest.mark.parametrize(
    "flags, status, word",
    [
        (["--listen", "8631"], 2, "ADDRESS:PORT"),
        (["--printer", "dock"], 2, "NAME=MODEL,URI"),
        (["--printer", f"../x={MODEL},file:///dev/null"], 2, "letters"),
        (["--printer", f"a={MODEL},preview:"] * 2, 2, "taken"),
        (["--allow-origin", "*"], 2, "origin"),
        (["--colour"], 2, "--colour"),
        (["--printer", "a=zebra-zd42,file:///dev/null"], 1, "did you mean"),
        (["--printer", f"a={MODEL},lpd://127.0.0.1/queue"], 1, "--queue"),
        (["--token-file", "/dev/null"], 1, "empty"),
    ],
)
def test_wrong_flags_are_explained(tmp_path, flags, status, word):
    assert word in dotpitch("serve", "--listen", "127.0.0.1:0", "--state", tmp_path, *flags, status=status).stderr


def test_a_template_is_stored_listed_and_filled_in(server, dock):
    template, rows = "{{name}} {{serial}}\n[[ean13: {{gtin}}]]", "name,gtin,qty\nTea,5901234123457,2\nRice,4006381333931,1\n"
    assert server.post("template", template, name="shelf").status == 201
    assert server.get("templates").json == [{"name": "shelf", "kind": "text", "fields": ["name", "gtin"], "serial": True}]
    query = {"printer": "dock", "template": "shelf", "serial": "A1..A2", "copies_from": "qty"}
    assert [symbol["row"] for symbol in server.post("check", rows, **query).json["symbols"]] == [1, 2]
    assert texts(parse_png(server.post("preview", rows, label=2, **query).body)) == ["4006381333931"]
    assert server.post("print", rows.replace("931", "930"), **query).json["faults"][0]["row"] == 2
    assert server.print(rows, **query)["labels"] == 3
    assert [texts(label) for label in draw_zpl(dock.take())] == [["5901234123457"], ["4006381333931"]]


def test_a_template_is_a_name_and_never_a_path(server, tmp_path):
    (tmp_path / "private").write_text("{{a}}")
    for name in "../outside", str(tmp_path / "private"), "--help", "a b", "":
        assert server.post("template", "{{a}}", name=name).status in (400, 422)
        assert not name or server.post("preview", "a\n1\n", template=name).status == 422
    assert server.post("template", "{{a|nonsense}}", name="bad").status == 422
    assert not (server.folder / "outside").exists() and "bad" not in str(server.get("templates").json)


def test_a_job_cannot_name_a_picture_that_lies_beside_it(server):
    job, png = "{{serial}} [[image w=20mm: beside.png]]", render_bytes("x", "media=1x1in", format="png")
    (server.state / "run" / "beside.png").write_bytes(png)
    assert not server.post("check", job, serial="1..2").json["ok"]
    assert server.post("preview", job, serial="1..2").status == 422
    assert server.post("template", png, name="beside.png").status == 201
    assert server.post("check", job, serial="1..2").json["ok"]
