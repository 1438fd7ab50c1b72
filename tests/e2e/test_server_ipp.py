"""`dotpitch serve` as an IPP Everywhere printer, tried with ipptool and with a desktop's CUPS."""

import functools
import io
import re
import shutil
from collections import Counter

import numpy as np
import pytest
from reportlab.graphics.barcode.code128 import Code128
from reportlab.pdfgen.canvas import Canvas
from support.cupsd import Cupsd, cups_directory, wait_for
from support.labels import parse_png, picture
from support.oracles import texts
from support.programs import check, dotpitch, render, render_bytes, run
from support.server import Server

MODEL = "zebra-zd421-203"
POSTSCRIPT = "%!PS\n<</PageSize [288 432]>> setpagedevice /Courier 12 selectfont 20 380 moveto ([[qr: IPP-1]]) show showpage\n"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ipp")
    with Server(folder, dock=(MODEL, f"file://{folder}/out"), bench=(MODEL, f"file://{folder}/out")) as running:
        yield running


def taken(server):
    """Returns and forgets what the printers have been sent."""
    data = (server.folder / "out").read_bytes()
    (server.folder / "out").unlink()
    return data


def kept(server, job, label=1):
    assert job["state"] == "completed", job
    return parse_png(server.get("label", id=job["id"], label=label).body)


@functools.cache
def pdf():
    return run("gs", "-q", "-sDEVICE=pdfwrite", "-o", "-", "-", input=POSTSCRIPT).stdout


def carriers_sheet(size, turned):
    """A framed label of 95 x 140 mm in a corner of an office page."""
    data = io.BytesIO()
    page = Canvas(data, size)
    page.translate(*((450, size[1] - 320) if turned else (40, size[1] - 440)))
    page.rotate(90 * turned)
    page.rect(0, 0, 270, 397)
    for line, words in enumerate(["Ship to: Dock 4", "12 Harbour Road", "Example Town 40210"]):
        page.drawString(20, 360 - 20 * line, words)
    Code128("1Z999AA10123456784", barWidth=1.06, barHeight=70).drawOn(page, 10, 60)
    page.save()
    return data.getvalue()


@functools.cache
def as_picture(format):
    data = io.BytesIO()
    picture(render("[[qr: IPP-1]]")[0]).save(data, format, dpi=(203, 203))
    return data.getvalue()


@functools.cache
def as_raster(device):
    """Ghostscript draws the symbol at a resolution that is not the printer's."""
    return run("gs", "-q", f"-sDEVICE={device}", "-r300", "-dcupsColorSpace=18", "-dcupsBitsPerColor=8", "-o", "-", "-",
               input=as_picture("PDF")).stdout  # fmt: skip


@pytest.mark.parametrize(
    "format, make",
    [
        ("application/pdf", pdf),
        ("application/postscript", lambda: POSTSCRIPT),
        ("text/plain", lambda: "[[qr: IPP-1]]"),
        ("application/octet-stream", lambda: "[[qr: IPP-1]]".encode("utf-16")),
        ("image/png", lambda: as_picture("PNG")),
        ("image/jpeg", lambda: as_picture("JPEG")),
        ("image/pwg-raster", lambda: as_raster("pwgraster")),
        ("image/urf", lambda: as_raster("urf")),
    ],
)
def test_every_format_prints_as_the_command_draws_it(server, format, make):
    document = make()
    label = kept(server, server.ipp_print("preview", document, f"mimeMediaType document-format {format}"))
    assert texts(label) == ["IPP-1"] and np.array_equal(label, render(document)[0])
    assert format in server.ipp("preview", "Get-Printer-Attributes")[1][0]["document-format-supported"]
    if format in ("image/pwg-raster", "image/urf"):
        assert check(document)["drawn"][0]["snapped"]


@pytest.mark.parametrize(
    "attributes, options",
    [
        (["keyword media oe_w144h72_2x1in"], ["media=2x1in"]),
        (["keyword media iso_a4_210x297mm", "keyword sides two-sided-long-edge", "enum print-quality 5"], []),
        (["collection media-col { MEMBER collection media-size { MEMBER integer x-dimension 8000 MEMBER integer y-dimension 4500 } }"],
         ["media=80x45mm"]),
        (["integer print-darkness 50", "integer print-speed 10160"], ["Darkness=30", "zePrintRate=4"]),
        (["integer print-darkness -100", "enum orientation-requested 4"], ["Darkness=1", "orientation-requested=4"]),
        (["integer print-darkness 0", "keyword BarcodeSize Large", "rangeOfInteger page-ranges 2-2"], ["BarcodeSize=Large", "page-ranges=2"]),
        (["integer copies 2", "keyword multiple-document-handling separate-documents-collated-copies"], ["copies=2", "Collate=True"]),
    ],
)  # fmt: skip
def test_ipps_attributes_are_our_options(server, attributes, options):
    job = "A [[qr: A]]\fB [[qr: B]]"
    assert server.ipp_print("dock", job, "GROUP job", *attributes)["state"] == "completed"
    assert taken(server) == render_bytes(job, *options, model=MODEL)


@pytest.mark.parametrize("compression", ["gzip", "deflate"])
def test_a_document_may_be_compressed(server, compression):
    job = server.ipp_print("preview", "[[qr: packed]]" + " " * 70000, f"keyword compression {compression}", f"COMPRESSION {compression}")
    assert texts(kept(server, job)) == ["packed"]
    assert server.ipp("preview", "Print-Job", f"keyword compression {compression}", file="\xff plain")[0] == "client-error-compression-error"


def test_a_bad_job_is_aborted_with_its_reason(server):
    number = server.ipp_print("dock", "[[ean13: 5901234123450]]")["id"]
    (job,) = server.ipp("dock", "Get-Job-Attributes", f"integer job-id {number}")[1]
    assert job["job-state"] == 8 and "check digit" in job["job-state-message"] and not (server.folder / "out").exists()


def test_a_held_job_and_a_paused_printer_wait(server):
    held = server.ipp("dock", "Print-Job", "GROUP job", "keyword job-hold-until indefinite", file="held")[1][0]["job-id"]
    assert server.ipp("dock", "Pause-Printer")[0] == "successful-ok"
    second = server.submit("second", printer="dock")
    assert [job["job-id"] for job in server.ipp("dock", "Get-Jobs")[1]] == [held, second]
    server.ipp("dock", "Resume-Printer")
    assert (server.wait(second)["state"], server.job(held)["state"]) == ("completed", "held")
    server.ipp("dock", "Release-Job", f"integer job-id {held}")
    server.wait(held)
    assert taken(server) == render_bytes("second", model=MODEL) + render_bytes("held", model=MODEL)


def test_defaults_are_set_by_ipp_and_on_the_printers_page_and_outlast_a_restart(server):
    def set_defaults(*attributes):
        return server.ipp("bench", "Set-Printer-Attributes", "GROUP printer", *attributes)[0]

    assert set_defaults("keyword media-default oe_w288h216_4x3in", "keyword BarcodeSize-default Small",
                        "integer printer-darkness-configured 100", "integer print-speed-default 5080") == "successful-ok"  # fmt: skip
    assert set_defaults("keyword Halftone-default Sepia") == "client-error-attributes-or-values-not-supported"
    session = re.search(rb'name="session" value="(\w+)"', server.request("GET", "/bench/printing").body)[1].decode()
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert b"Changes saved" in server.request("POST", "/bench/printing", f"session={session}&OffsetX=1.25mm", form).body
    server.restart()
    (printer,) = server.ipp("bench", "Get-Printer-Attributes")[1]
    shown = [printer[name] for name in ("media-default", "BarcodeSize-default", "Halftone-default", "OffsetX-default")]
    assert shown == ["oe_w288h216_4x3in", "Small", "Auto", "1.25mm"]
    defaults = ["media=4x3in", "BarcodeSize=Small", "Darkness=30", "zePrintRate=2", "OffsetX=1.25mm"]
    server.ipp_print("bench", "[[qr: A]]", "GROUP job", "keyword media na_letter_8.5x11in")
    assert taken(server) == render_bytes("[[qr: A]]", *defaults, model=MODEL)
    server.print("[[qr: A]]", printer="bench", Darkness=3, PageSize="w144h72")
    assert taken(server) == render_bytes("[[qr: A]]", *defaults[1:], "Darkness=3", "media=2x1in", model=MODEL)


def test_every_model_is_a_printer(tmp_path):
    """PAPPL refuses driver data only in its log, and a printer without any has no media."""
    models = [line.split()[0] for line in dotpitch("models").stdout.decode().splitlines()]
    with Server(tmp_path, **{model: (model, "preview:") for model in models}) as server:
        status, printers = server.ipp("preview", "CUPS-Get-Printers", "keyword requested-attributes printer-name,media-default,media-supported")
        assert status == "successful-ok" and [printer["printer-name"] for printer in printers] == [*models, "preview"]
        assert all(printer["media-default"] in printer["media-supported"] for printer in printers)
        for model in "dymo-lw450", "brother-ql800", "brother-ptp700", "epson-tm-t88v":
            media = printers[models.index(model)]["media-default"]
            label = kept(server, server.ipp_print(model, "[[qr: A]]", "GROUP job", f"keyword media {media}"))
            assert np.array_equal(label, render("[[qr: A]]", model=model)[0])


def test_a_desktops_driverless_queue_prints_directives_and_a_sheet_at_full_size(server):
    with Cupsd(filters=(), mime=()) as desktop:
        (desktop.root / "bin/backend/ipp").symlink_to(cups_directory("serverbin") / "backend" / "ipp")
        desktop.run("lpadmin", "-p", "labels", "-E", "-v", server.ipp_uri("preview"), "-m", "everywhere")
        wait_for((desktop.root / "etc/ppd/labels.ppd").exists, "the queue's PPD")

        def through_desktop(document, *words):
            before = server.get("jobs").json[:1]
            desktop.run("lp", "-d", "labels", *words, input=document)
            return server.wait(wait_for(lambda: (now := server.get("jobs").json[:1]) != before and now, "the job")[0]["id"])

        job = through_desktop(pdf(), "-n", 2)
        assert job["labels"] == 2 and np.array_equal(kept(server, job), render(pdf())[0])
        two = run("gs", "-q", "-sDEVICE=pdfwrite", "-o", "-", "-", input=POSTSCRIPT + POSTSCRIPT.replace("IPP-1", "2")).stdout
        job = through_desktop(two, "-P", 2, "-o", "BarcodeSize=Large", "-o", "PageSize=4x8", "-o", "InputSlot=MainRoll")
        assert job["labels"] == 1
        assert np.array_equal(kept(server, job), render(two, "page-ranges=2", "BarcodeSize=Large", "media=4x8in")[0])
        for size, turned in ((595, 842), False), ((612, 792), True), ((842, 595), False):
            sheet = carriers_sheet(size, turned)
            assert check(sheet)["parts"][0]["scale"] == 1
            assert np.array_equal(kept(server, through_desktop(sheet)), render(sheet)[0]), (size, turned)


def test_ipptools_suites_pass(server, tmp_path):
    """Debian ships the suites without their documents, so the same small ones stand in under each of their names."""
    suites = [cups_directory("datadir") / "ipptool" / f"ipp-{name}.test" for name in ("1.1", "2.0", "everywhere")]
    documents = {"pdf": pdf(), "ps": POSTSCRIPT.encode(), "jpg": as_picture("JPEG"), "pwg": as_raster("pwgraster")}
    for suite in suites:
        shutil.copy(suite, tmp_path)
        for name in set(re.findall(r"^\s*FILE ([^$\s]+)", suite.read_text(), re.M)):
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(documents[name.rsplit(".")[-1]])
    result = run("ipptool", "-tI", "-f", "document-a4.pdf", server.ipp_uri("preview"), "ipp-everywhere.test", cwd=tmp_path, status=None)
    verdicts = Counter(re.findall(r"\[(PASS|FAIL|SKIP)\]", result.stdout.decode()))
    assert verdicts["FAIL"] == 0 and verdicts["PASS"] >= 40 and result.stderr == "", result.stdout.decode()
