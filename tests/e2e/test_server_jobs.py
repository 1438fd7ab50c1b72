"""No job of `dotpitch serve` is lost or printed twice, whatever happens to the server or the printer."""

import json
import os
import shutil
import signal

import pytest
from support.cupsd import Printer, sample_ppd, wait_for
from support.labels import parse_png
from support.oracles import draw_zpl, texts
from support.programs import BUILD, SOURCE, dotpitch, render_bytes
from support.server import Server, SlowPrinter, zebra_status

MODEL = "generic-zpl-203"
COUNT = 60
LONG = "\f".join(f"[[qr: {number} {'abcdefghij' * 40}]]" for number in range(COUNT))


def await_stall(server, number):
    """Waits until the printer has stopped taking the job."""
    counts = [0]

    def is_stalled():
        counts.append(server.job(number)["labels"])
        return counts[-1] and len(set(counts[-6:])) == 1

    wait_for(is_stalled, "a stalled job")
    assert counts[-1] < COUNT


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_an_unreachable_printer_holds_its_jobs_across_a_restart(tmp_path, how):
    printer = SlowPrinter()
    with Server(tmp_path, dock=(MODEL, printer.uri)) as server:
        jobs = [server.submit(f"[[qr: {name}]]", printer="dock", headers={"Idempotency-Key": name}) for name in "ABC"]
        jobs.append(server.ipp("dock", "Print-Job", file="[[qr: D]]")[1][0]["job-id"])
        wait_for(lambda: server.printer("dock")["state"] == "stopped", "the printer's state")
        assert all(server.job(n)["state"] == "pending" and "cannot be reached" in server.job(n)["message"] for n in jobs)
        assert server.print("x", printer="preview")["state"] == "completed"
        assert server.post("cancel", id=jobs[1]).json["state"] == "canceled"
        server.restart(how)
        assert server.submit("[[qr: A]]", printer="dock", headers={"Idempotency-Key": "A"}) == jobs[0]
        printer.switch_on()
        assert [server.wait(number)["state"] for number in jobs] == ["completed", "canceled", "completed", "completed"]
        server.restart(how)
        assert server.print("[[qr: E]]", printer="dock")["id"] == 6
        assert server.printer("dock")["state"] == "idle"
    assert [texts(label) for label in draw_zpl(bytes(printer.received))] == [["A"], ["C"], ["D"], ["E"]]


def test_a_job_cut_off_by_kill_fails_with_its_count_and_the_next_prints(tmp_path):
    printer = SlowPrinter(allowance=8000).switch_on()
    with Server(tmp_path, dock=(MODEL, printer.uri)) as server:
        first, second = server.submit(LONG, printer="dock"), server.submit("[[qr: NEXT]]", printer="dock")
        await_stall(server, first)
        server.restart()
        printer.go_on()
        assert server.wait(second)["state"] == "completed"
        job = server.job(first)
    assert job["state"] == "failed" and f"{job['labels']} of {COUNT} labels were sent" in job["message"]
    assert printer.received.count(b"^XZ") == job["labels"] + 1
    assert printer.received.endswith(render_bytes("[[qr: NEXT]]"))


def test_a_cancel_stops_at_the_end_of_a_label(tmp_path):
    printer = SlowPrinter(allowance=8000).switch_on()
    with Server(tmp_path, dock=(MODEL, printer.uri)) as server:
        number = server.submit(LONG, printer="dock")
        await_stall(server, number)
        assert server.ipp("dock", "Cancel-Job", f"integer job-id {number}")[0] == "successful-ok"
        printer.go_on()
        job = server.wait(number)
    wait_for(lambda: not printer.connected, "the end of the connection")
    assert job["state"] == "canceled" and job["labels"] < COUNT
    assert printer.received.count(b"^XA") == printer.received.count(b"^XZ") >= job["labels"] == printer.received.count(b"^PQ")


@pytest.mark.parametrize("mishap, word", [("crash", "crashed"), ("hang up", "reach the printer")])
def test_a_mishap_fails_only_its_own_job(tmp_path, mishap, word):
    printer = SlowPrinter(allowance=8000).switch_on()
    with Server(tmp_path, dock=(MODEL, printer.uri)) as server:
        first, second = server.submit(LONG, printer="dock"), server.submit("[[qr: NEXT]]", printer="dock")
        await_stall(server, first)
        if mishap == "crash":
            os.kill(*server.children(), signal.SIGKILL)
        printer.go_on(hang_up=mishap == "hang up")
        job = server.wait(first)
        assert job["state"] == "failed" and word in job["message"] and f"{job['labels']} of {COUNT}" in job["message"]
        assert server.wait(second)["state"] == "completed"


def test_a_printer_that_hangs_up_on_a_short_job_is_no_success(tmp_path):
    printer = SlowPrinter(allowance=0)
    printer.go_on(hang_up=True)
    with Server(tmp_path, dock=(MODEL, printer.switch_on().uri)) as server:
        assert server.print(f"[[qr: {'abcdefghij' * 80}]]", printer="dock")["state"] == "failed"


def test_out_of_labels_shows_until_the_roll_is_changed(tmp_path):
    empty = [True]
    printer = Printer(zebra_status(lambda: empty[0]))
    with Server(tmp_path, dock=(MODEL, printer.uri)) as server:
        assert "out of labels" in server.print("x", printer="dock")["warnings"][-1]
        shown = server.printer("dock")
        assert (shown["state"], shown["reasons"]) == ("stopped", ["media-empty-error"]) and "out of labels" in shown["message"]
        assert server.ipp("dock", "Get-Printer-Attributes")[1][0]["printer-state-reasons"] == "media-empty-error"
        printer.take()
        empty[0] = False
        wait_for(lambda: server.printer("dock")["state"] == "idle", "the new roll")
        assert set(printer.take().split()) == {b"~HS"}
    printer.close()


def test_jobs_wait_for_a_printer_that_is_left_out_but_not_for_another_model(tmp_path):
    with Server(tmp_path, dock=(MODEL, f"file://{tmp_path}/missing/out")) as server:
        number = server.submit("x", printer="dock")
    with Server(tmp_path) as server:
        assert server.job(number)["state"] == "pending" and "no printer dock" in server.job(number)["message"]
    with Server(tmp_path, dock=("dymo-lw450", f"file://{tmp_path}/out")) as server:
        assert server.job(number)["state"] == "failed" and "another model" in server.job(number)["message"]
    assert not (tmp_path / "out").exists()


def test_a_state_folder_serves_one_server_and_a_later_format_is_left_alone(tmp_path):
    def refusal():
        return dotpitch("serve", "--listen", "127.0.0.1:0", "--state", tmp_path / "state", status=1).stderr

    with Server(tmp_path) as server:
        assert "another server" in refusal()
    assert (server.state / "format").read_text() == "dotpitch-serve 1\n"
    (server.state / "format").write_text("dotpitch-serve 2\n")
    before = sorted(server.state.rglob("*"))
    assert "format version" in refusal() and sorted(server.state.rglob("*")) == before


def test_a_damaged_record_costs_only_its_own_job(tmp_path):
    with Server(tmp_path) as server:
        first, second = (server.print(text)["id"] for text in "ab")
        (server.state / "jobs" / f"{second}.json").write_text('{"state": "pend')
        server.restart()
        assert server.job(first)["state"] == "completed" and server.print("c")["id"] == second + 1
        assert f"job {second} cannot be read" in server.log()


def test_a_state_folder_of_format_1_opens_whole(tmp_path):
    """The sample has a job of the API and one of IPP waiting, one that was being sent, and a default."""
    shutil.copytree(SOURCE / "tests" / "released" / "state-1", tmp_path / "state")
    with Server(tmp_path, dock=(MODEL, f"file://{tmp_path}/out")) as server:
        jobs = [server.wait(number) for number in (1, 2, 3, 4)]
        assert [(job["state"], job["labels"]) for job in jobs] == [("completed", 1), ("failed", 1), ("completed", 2), ("completed", 1)]
        assert texts(parse_png(server.get("label", id=1).body)) == ["KEPT"]
        assert server.submit("[[qr: API]]", printer="dock", copies=2, headers={"Idempotency-Key": "sample"}) == 3
        assert server.printer("dock")["media"] == "w144h72"
    assert [texts(label) for label in draw_zpl((tmp_path / "out").read_bytes())] == [["API"], ["IPP"]]
    assert json.loads((tmp_path / "state" / "jobs" / "3.json").read_text())["title"] == "Größe"


def test_a_queue_of_cups_is_a_printer(tmp_path, cupsd):
    queue = cupsd.add_queue(MODEL, "media=w288h144", "Darkness=7")
    with Server(tmp_path, "--queue", queue.name, env={"CUPS_SERVER": cupsd.env["CUPS_SERVER"]}) as server:
        assert (server.printer(queue.name)["kind"], server.printer(queue.name)["media"]) == ("queue", "w288h144")
        assert parse_png(server.post("preview", "x", printer=queue.name).body).shape == (406, 812)
        assert server.post("print", "[[ean13: 1]]", printer=queue.name).status == 422
        cupsd.run("cupsdisable", queue.name)
        kept, dropped = (server.submit(job, printer=queue.name, copies=2, BarcodeSize="Large") for job in ("[[qr: Q]]", "x"))
        wait_for(lambda: cupsd.connect().getJobs(), "the job in CUPS")
        wait_for(lambda: json.loads((server.state / "jobs" / f"{kept}.json").read_text())["cups_job"], "its number")
        server.post("cancel", id=dropped)
        server.restart()
        wait_for(lambda: "cupsenable" in server.job(kept)["message"], "the reason for the wait")
        cupsd.run("cupsenable", queue.name)
        job = server.wait(kept)
        assert (job["state"], job["labels"]) == ("completed", 2)
    assert queue.printer.take() == render_bytes("[[qr: Q]]", "media=w288h144", "Darkness=7", "BarcodeSize=Large", copies=2)


def test_a_queue_with_another_driver_must_be_attached(tmp_path, cupsd):
    """This driver takes grey raster, which our second filter could not read."""
    grey = sample_ppd("zebra").read_bytes().replace(b"cupsBitsPerColor 1", b"cupsBitsPerColor 8")
    (tmp_path / "grey.ppd").write_bytes(grey)
    queue, env = cupsd.add_queue(tmp_path / "grey.ppd"), {"CUPS_SERVER": cupsd.env["CUPS_SERVER"]}
    flags = ["--listen", "127.0.0.1:0", "--state", tmp_path / "state", "--queue", queue.name]
    assert "dotpitch attach" in dotpitch("serve", *flags, env=env, status=1).stderr
    cupsd.run(BUILD / "dotpitch", "attach", queue.name)
    with Server(tmp_path, "--queue", queue.name, env=env) as server:
        answers = [server.post("preview", "[[qr: A]]\f[[qr: B]]", printer=queue.name, label=n) for n in (2, 3)]
        assert texts(parse_png(answers[0].body)) == ["B"] and answers[1].status == 404
