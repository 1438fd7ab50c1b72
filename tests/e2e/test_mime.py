"""Whatever cupsd takes a file for, it reaches jobtodotpitch on our queues, and other queues notice nothing."""

import io
import random
import re

import pytest
from support.cupsd import Cupsd, cups_directory, sample_ppd
from support.documents import make_pdf
from support.labels import picture
from support.oracles import draw_zpl, texts
from support.programs import JOBS, render, render_bytes, run

OUR_CHAIN = ["jobtodotpitch", "rastertodotpitch"]
TEXT = "Größe\n[[qr: 5 €]]\n"
JUNK = b"\0\1" + random.Random(1).randbytes(3000)
ZPL = b"^XA^FO20,20^A0N,30^FDReady^FS^XZ\n"
POSTSCRIPT = "/Courier 10 selectfont 20 200 moveto ([[qr: PS]]) show showpage\n"


@pytest.fixture(scope="module")
def queue(cupsd):
    return cupsd.add_queue("generic-zpl-203")


def assert_ours(queue, job, model=None):
    printed = queue.print(job)
    assert (printed.state, printed.filters) == ("completed", OUR_CHAIN), printed.log
    assert printed.output == render_bytes(job, model=model)
    return printed


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"])
def test_text_on_standard_input(queue, encoding):
    assert texts(*draw_zpl(assert_ours(queue, TEXT.encode(encoding)).output)) == ["5 €"]


@pytest.mark.parametrize("suffix", ["", ".txt", ".c", ".doc", ".html", ".pdf", ".png", ".ps"])
def test_text_of_any_name(queue, tmp_path, suffix):
    path = tmp_path / f"label{suffix}"
    path.write_text(TEXT, "utf-16")
    assert_ours(queue, path)


@pytest.mark.parametrize("start", ["P1 shelf", "P4", "#!/bin/sh", "// bin", "#define", "<html>", "GIF89a", "No XPM"])
def test_text_that_cupsd_takes_for_something_else(queue, start):
    assert_ours(queue, f"{start}\n{TEXT}")


@pytest.mark.parametrize(
    "job",
    [
        make_pdf("[[qr: PS]]"),
        "%!PS\n" + POSTSCRIPT,
        "%!PS-Adobe-3.0\n%%Creator: Adobe Acrobat\n" + POSTSCRIPT,
        "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 288 432\n" + POSTSCRIPT,
    ],
    ids=["pdf", "postscript", "acrobat", "eps"],
)
def test_documents(queue, job):
    assert texts(*draw_zpl(assert_ours(queue, job).output)) == ["PS"]


@pytest.mark.parametrize("format", ["PNG", "JPEG"])
def test_pictures(queue, format):
    file = io.BytesIO()
    picture(*render("[[qr: PICTURE]]")).save(file, format)
    assert texts(*draw_zpl(assert_ours(queue, file.getvalue()).output)) == ["PICTURE"]


@pytest.mark.parametrize("device", ["cups", "pwgraster", "appleraster"])
def test_rasters(queue, device):
    bar = "<</PageSize [288 432]>> setpagedevice 20 20 200 100 rectfill showpage"
    command = ["gs", "-q", f"-sDEVICE={device}", "-r203", "-dcupsColorSpace=18", "-dcupsBitsPerColor=8", "-o", "-"]
    (label,) = draw_zpl(assert_ours(queue, run(*command, "-c", bar).stdout).output)
    assert label.sum() == pytest.approx(200 * 100 * (203.2 / 72) ** 2, rel=0.02)


@pytest.mark.parametrize(
    "model, job",
    [
        ("generic-zpl-203", ZPL),
        ("generic-epl2-203", b'\nN\nA20,20,0,3,1,1,N,"Ready"\nGW0,0,1,2,\0\xff\nP1\n'),
        ("generic-tspl-203", b"SIZE 4,6\r\nCLS\r\nBITMAP 0,0,1,2,0,\0\xff\r\nPRINT 1\r\n"),
    ],
    ids=["zpl", "epl2", "tspl"],
)
def test_ready_made_jobs_pass_unchanged(cupsd, model, job):
    assert assert_ours(cupsd.add_queue(model), job, model).output == job


def test_no_type_has_another_way(cupsd, queue):
    """Asks cupsfilter, which chooses a chain as cupsd does, about every type that this machine knows."""
    rules = "".join(path.read_text() for path in (cupsd.root / "share" / "mime").glob("*.types"))
    types = set(re.findall(r"^[a-z]+/[-+.\w]+", rules, re.M))
    types -= {"application/vnd.cups-raw", "application/vnd.cups-pdf-banner", "application/vnd.dotpitch-raster"}
    assert len(types) > 30
    for kind in types:
        command = ["cupsfilter", "--list-filters", "-c", cupsd.root / "etc" / "cups-files.conf", "-e", "-p", queue.ppd]
        chain = cupsd.run(*command, "-i", kind, "-m", "printer/queue", JOBS / "plain.txt").stdout.decode().split()
        assert [name for name in chain if name != "-"] == OUR_CHAIN, kind


def test_junk_goes_to_the_printer_only_when_raw_is_asked_for(queue):
    refused = queue.print(JUNK)
    assert (refused.state, refused.filters, refused.output) == ("canceled", OUR_CHAIN, b"")
    raw = queue.print(JUNK, "raw")
    assert (raw.filters, raw.output) == ([], JUNK)


def test_the_test_page_of_cups_is_still_made_by_cups(queue):
    job = queue.print(cups_directory("datadir") / "data" / "testprint")
    assert (job.state, job.filters) == ("completed", ["bannertopdf", *OUR_CHAIN]), job.log


def test_other_queues_are_as_they_would_be_without_us(cupsd):
    jobs = [TEXT.encode("utf-16"), JUNK, ZPL]

    def behaviour(server):
        raster, postscript, raw = map(server.add_queue, (sample_ppd("zebra"), sample_ppd("generic"), None))
        printed = [queue.print(job) for queue in (raster, raw) for job in jobs]
        assert all(job.state == "completed" and job.output for job in printed)
        formats = [sorted(queue.attributes()["document-format-supported"]) for queue in (raster, postscript)]
        return formats, [(job.filters, job.output, job.attributes.get("document-format-detected")) for job in printed]

    with Cupsd(filters=(), mime=()) as without_us:
        assert behaviour(cupsd) == behaviour(without_us)
