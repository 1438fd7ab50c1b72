"""Limits, and things that go wrong around a job: a clear message, the right status, and nothing left behind."""

import os
import random
import re
import signal
import subprocess
import time
from glob import glob

import pytest
from pdf_parts import bomb, page, stream
from support.cupsd import wait_for
from support.documents import make_pdf
from support.programs import BUILD, IMPATIENT, assert_sanitizers_silent, capped, dotpitch, ppd, render_bytes, run_filter

MANY = "\f".join(f"Label {n}\n" + f"{n} " * 400 + f"\n[[qr: {n}]]" for n in range(300))
LOG_LINE = re.compile(r"(ERROR|WARNING|INFO): [^\x00-\x1f]*")


def refused(job, *options, program="jobtodotpitch", **keywords):
    result = run_filter(program, job, *options, status=1, **{"preexec_fn": capped(), **keywords})
    assert result.stdout == b"" and all(map(LOG_LINE.fullmatch, result.stderr.splitlines()))
    assert result.stderr.splitlines()[-1].startswith("ERROR: ")
    return result.stderr


def start(tmp_path, job, **keywords):
    (tmp_path / "job").write_text(job)
    (tmp_path / "tmp").mkdir(exist_ok=True)
    env = {**os.environ, "PPD": str(ppd()), "TMPDIR": str(tmp_path / "tmp")}
    command = [BUILD / "jobtodotpitch", "1", "user", "title", "1", "", tmp_path / "job"]
    return subprocess.Popen(command, **{"stdout": -1, "stderr": -1, "env": env, **keywords})


def finish(process, tmp_path):
    output, log = process.communicate(timeout=120)
    assert_sanitizers_silent(log.decode())
    assert os.listdir(tmp_path / "tmp") == []
    return output, log.decode()


def test_job_size(tmp_path):
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(513 << 20)
    assert "limit of 512 MiB" in refused(tmp_path / "huge")


def test_pages():
    assert "limit of 200000 pages" in refused("x\f" * 200001, "page-ranges=999999")


def test_copies():
    assert "9999" in refused("x", copies=10000)


def test_spooled_labels():
    assert "limit of 2 MiB; print it in parts" in refused(MANY, program=IMPATIENT)


def test_postscript_time(tmp_path):
    assert "limit of 6 seconds" in refused("%!\n{} loop", program=IMPATIENT, env={"TMPDIR": str(tmp_path)})
    assert os.listdir(tmp_path) == []


def forms_within_forms():
    forms = [stream(f"/F{n + 1} Do " * 10, "/Subtype/Form/BBox[0 0 9 9]") for n in range(5, 17)]
    names = "".join(f"/F{n} {n} 0 R" for n in range(5, 18))
    return page("/F5 Do", *forms, stream("q Q " * 20000, "/Subtype/Form/BBox[0 0 9 9]"), resources=f"/XObject<<{names}>>")


@pytest.mark.parametrize("job", [forms_within_forms, bomb])
def test_page_time(job):
    assert "limit of 2 seconds" in refused(job(), program=IMPATIENT)


def test_ghostscripts_death_is_seen_though_sigchld_was_ignored():
    def start_carelessly():
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        capped(CPU=1)()

    assert "Ghostscript failed" in refused("%!\nshowpage {} loop", preexec_fn=start_carelessly)


def test_page_size():
    assert "limit" in refused(make_pdf("x", size=(20000, 20000)))


def test_label_length():
    assert "limits" in refused("x", "media=Custom.100x5000mm")


def test_directives_per_page():
    job = make_pdf(lambda canvas: [canvas.drawString(9, 9 + n * 12, f"[[qr: {n}]]") for n in range(1001)], size=(99, 13000))
    assert "limit of 1000 directives" in refused(job)


@pytest.mark.parametrize("length, phrase", [(8000, "QR Code"), (300000, "limit")])
def test_data_length(length, phrase):
    assert phrase in refused(f"[[qr: {'x' * length}]]")


@pytest.mark.parametrize("unit", ["[[", "[[qr:", "[[qr ", "]]", "[[a]"])
def test_a_megabyte_of_brackets_is_not_quadratic(unit):
    run_filter("jobtodotpitch", unit * ((1 << 20) // len(unit)), "page-ranges=9999", status=1, preexec_fn=capped())


@pytest.mark.parametrize("job", [b"", b" \n\n"])
def test_an_empty_job(job):
    assert "empty" in refused(job)


def test_wrong_arguments_and_a_missing_ppd():
    assert subprocess.run([BUILD / "jobtodotpitch"], stderr=-1).returncode == 1
    assert "PPD" in refused("x", env={"PPD": "/nonexistent.ppd"})


@pytest.mark.parametrize("hostile", ["x\nPPD: DefaultDarkness=30", "x\rSTATE: +offline", "\x1b[2J\nATTR: a=b"])
def test_nothing_in_a_job_becomes_a_line_of_the_log_protocol(hostile):
    refused(f"[[ean13 wrap=join: {hostile}]]", title=hostile)
    refused(f"[[qr {hostile}]]")
    refused("x", f"media='{hostile}'")
    refused("x", f"charset='{hostile}'")


def test_titles_and_data_never_become_printer_commands():
    hostile = "^XZ~JR^XA^JUS"
    raster = run_filter("jobtodotpitch", f"Text {hostile}\n[[qr: {hostile}]]", title=hostile).stdout
    zpl = run_filter("rastertodotpitch", raster, title=hostile).stdout
    assert b"~JR" not in zpl and b"^JUS" not in zpl and zpl.count(b"^XA") == 1


@pytest.mark.parametrize("program", ["jobtodotpitch", "rastertodotpitch", "dotpitchtops"])
def test_a_filter_gives_cupsd_a_second_to_read_its_error(program):
    began, command = time.monotonic(), [BUILD / program, "1", "user", "title", "1", "", "/nonexistent"]
    with subprocess.Popen(command, stderr=-1, env={**os.environ, "PPD": str(ppd())}) as process:
        assert process.wait(120) == 1 and time.monotonic() - began >= 1
        assert process.stderr.read().startswith(b"ERROR: ")


def test_a_full_temporary_disk(tmp_path):
    process = start(tmp_path, MANY, preexec_fn=capped(FSIZE=100000))
    output, log = finish(process, tmp_path)
    assert (process.returncode, output) == (1, b"") and "temporary file: cannot write" in log


def test_a_missing_temporary_directory():
    assert "temporary file in /nonexistent" in refused("x", env={"TMPDIR": "/nonexistent"})


@pytest.mark.parametrize("format", ["pnm", "raster", "printer"])
def test_a_full_output_disk(tmp_path, format):
    words = ["render", "--format", format, "--output"]
    assert "No space left" in dotpitch(*words, "/dev/full", "-", input="x", status=1).stderr
    (tmp_path / "job").write_text("x " * 5000)
    dotpitch(*words, tmp_path / "out", tmp_path / "job", status=1, preexec_fn=capped(FSIZE=1000))
    assert os.listdir(tmp_path) == ["job"]


def test_a_closed_pipe(tmp_path):
    process = start(tmp_path, MANY)
    process.stdout.read(100)
    process.stdout.close()
    process.stdout = None
    _, log = finish(process, tmp_path)
    assert process.returncode == 1 and "ERROR: cannot write: Broken pipe" in log


def test_sigterm_while_sending_ends_with_a_whole_label(tmp_path):
    whole = render_bytes(MANY, format="raster")
    for read in random.Random(8).sample(range(1, 2000000), 3):
        process = start(tmp_path, MANY, bufsize=0)
        head = b""
        while len(head) < read:
            head += process.stdout.read(read - len(head))
        process.send_signal(signal.SIGTERM)
        rest, log = finish(process, tmp_path)
        assert process.returncode == 1 and "cancelled" in log
        assert whole.startswith(head + rest) and len(head + rest) < len(whole)
        run_filter("rastertodotpitch", head + rest)  # which refuses a raster that is cut short


def test_sigterm_while_reading_sends_nothing(tmp_path):
    process = start(tmp_path, "[[qr: A]]\f" * 150000)
    wait_for(lambda: any("(deleted)" in os.path.realpath(fd) for fd in glob(f"/proc/{process.pid}/fd/*")), "the spool")
    process.send_signal(signal.SIGTERM)
    output, log = finish(process, tmp_path)
    assert (process.returncode, output) == (1, b"") and "cancelled" in log
