"""`dotpitch attach` and `detach`, with CUPS' own label driver and Debian's DYMO and P-touch drivers."""

import numpy as np
import printer_decoders
import pytest
from support.cupsd import Cupsd, cups_directory, sample_ppd
from support.labels import assert_holds_grid
from support.oracles import texts
from support.programs import BUILD, dotpitch, grid, made_once, run

DIRECTIVE = "datamatrix x=0.5mm: LOT-1042"
JOB = f"Lot\n[[{DIRECTIVE}]]\n"
ZEBRA_FILTER = b'*cupsFilter: "application/vnd.cups-raster 50 rastertolabel"'


def vendor_ppd(uri):
    if ":" not in uri:
        return sample_ppd(uri)
    driver = cups_directory("serverbin") / "driver" / uri.split(":")[0]
    return made_once(uri.rsplit("/")[-1], lambda path: path.write_bytes(run(driver, "cat", uri).stdout))


def dymo_status(received):
    """DYMO's filter waits to hear that the printer is ready."""
    return b"\3" if received.endswith(b"\x1bA") else None


LW450 = "dymo:0/cups/model/lw450.ppd"
QL800 = "ptouch:0/ppd/ptouch-driver/Brother-QL-800-ptouch-ql.ppd"
QL500 = "ptouch:0/ppd/ptouch-driver/Brother-QL-500-ptouch-ql.ppd"  # its one resolution is not an option
# The PPD, job options, the filters after ours, the language, commands that our drivers lack, dots a module.
DRIVERS = {
    "zpl": ("zebra", [], ["rastertolabel"], "zpl", None, (4, 4)),
    "epl2": ("zebraep2", [], ["rastertolabel"], "epl2", None, (4, 4)),
    "dymo": (LW450, [], ["raster2dymolw"], "dymo", rb"\x1bQ\0\0", (6, 6)),
    "dymo-600": (LW450, ["DymoPrintQuality=Graphics", "Resolution=300x600dpi", "DymoHalftoning=Default"],
                 ["raster2dymolw"], "dymo", rb"\x1bQ\0\0", (6, 12)),
    "ptouch": (QL800, ["media=62x29mm"], ["dotpitchtops", "foomatic-rip"], "brother-ql", rb"\x1bi(?:!\x01|A\0)", (6, 6)),
    "ptouch-500": (QL500, [], ["dotpitchtops", "foomatic-rip"], "brother-ql", None, (6, 6)),
}  # fmt: skip


def change(queue, command, status=0):
    """Runs attach or detach, and returns what it says."""
    result = queue.cupsd.run(BUILD / "dotpitch", command, queue.name, status=status)
    return result.stdout.decode() + result.stderr


def attached(cupsd, ppd, **keywords):
    queue = cupsd.add_queue(ppd, **keywords)
    change(queue, "attach")
    return queue


def zebra_with(tmp_path, old, new):
    text = vendor_ppd("zebra").read_bytes()
    assert old in text
    (tmp_path / "changed.ppd").write_bytes(text.replace(old, new))
    return tmp_path / "changed.ppd"


@pytest.mark.parametrize("driver", DRIVERS)
def test_the_vendors_filter_prints_our_dots_and_copies(cupsd, driver):
    ppd, options, filters, language, foreign, module = DRIVERS[driver]
    queue = attached(cupsd, vendor_ppd(ppd), answer=dymo_status if ppd == LW450 else None)
    job = queue.print(JOB + "\f[[qr: second]]", *options, copies=3)
    assert (job.state, job.filters) == ("completed", ["jobtodotpitch", *filters]), job.log
    # These filters leave out white margins, which a quiet zone needs.
    labels = [np.pad(label, 24) for label in printer_decoders.decode(language, job.output, foreign).labels]
    assert sorted(text for label in labels for text in texts(label)) == ["LOT-1042"] * 3 + ["second"] * 3
    assert assert_holds_grid(labels[0], grid(DIRECTIVE)).module == module


@pytest.mark.parametrize("ppd", ["zebra", LW450, QL800])
def test_detach_restores_the_ppd_byte_for_byte(cupsd, ppd):
    queue = cupsd.add_queue(vendor_ppd(ppd))
    before = queue.ppd.read_bytes()
    change(queue, "attach")
    once = queue.ppd.read_bytes()
    assert "already" in change(queue, "attach") and queue.ppd.read_bytes() == once != before
    change(queue, "detach")
    assert queue.ppd.read_bytes() == before
    assert "not attached" in change(queue, "detach", status=1)


@pytest.mark.parametrize(
    "old, new",
    [
        (b"\n", b"\r\n"),
        (b"\n", b"\r"),
        (b" bytes.\n", b" bytes."),
        (b" bytes.\n", b" bytes.\n\x1a"),
        (ZEBRA_FILTER, b'*cupsFilter2: "application/vnd.cups-raster text/x-zpl 50 rastertolabel"'),
        (ZEBRA_FILTER, ZEBRA_FILTER + b'\n*cupsFilter: "text/plain 0 -"\n*cupsPreFilter: "text/plain 0 gziptoany"'),
        (b"Darkness", b"Halftone"),
    ],
    ids=["CR LF", "CR", "no last line end", "Ctrl-Z", "cupsFilter2", "other filters", "an option of our name"],
)
def test_odd_ppds(cupsd, tmp_path, old, new):
    queue, ppd = cupsd.add_queue(vendor_ppd("zebra")), zebra_with(tmp_path, old, new)
    cupsd.connect().addPrinter(queue.name, filename=str(ppd))  # lpadmin would tidy it
    change(queue, "attach")
    job = queue.print(JOB.encode("utf-16" if b"text/plain" not in new else "utf-8"))
    assert (job.state, job.filters) == ("completed", ["jobtodotpitch", "rastertolabel"]), job.log
    change(queue, "detach")
    assert queue.ppd.read_bytes() == ppd.read_bytes()


def test_administrators_can_set_our_options_and_keep_the_vendors(cupsd):
    queue, untouched = attached(cupsd, vendor_ppd("zebra")), cupsd.add_queue(vendor_ppd("zebra"))
    run("cupstestppd", queue.ppd)
    refused = queue.print("[[ean13: 1]]")
    assert refused.output == b"" and "page 1: [[ean13: 1]]" in refused.status
    cupsd.run("lpadmin", "-p", queue.name, "-o", "BarcodeErrors=Mark", "-o", "OffsetX=Custom.7mm", "-o", "Darkness=20")
    assert b"~SD20" in queue.print("[[ean13: 1]]").output
    assert b"*DefaultOffsetX: Custom.7mm" in queue.ppd.read_bytes()
    change(queue, "detach")
    cupsd.run("lpadmin", "-p", untouched.name, "-o", "Darkness=20")
    assert queue.ppd.read_bytes() == untouched.ppd.read_bytes()


def test_queues_that_we_cannot_serve_are_left_alone(cupsd, tmp_path):
    def refusal(ppd):
        queue = cupsd.add_queue(ppd)
        before = ppd and queue.ppd.read_bytes()
        message = change(queue, "attach", status=1)
        assert before == (ppd and queue.ppd.read_bytes())
        return message

    assert "raw queue" in refusal(None)
    assert "has a dotpitch driver" in refusal("generic-zpl-203")
    assert "not CUPS raster" in refusal(vendor_ppd("generic"))
    assert "driverless" in refusal(zebra_with(tmp_path, ZEBRA_FILTER, b'*cupsFilter2: "image/urf image/urf 0 -"'))
    assert "colour space 16" in refusal(zebra_with(tmp_path, b"/cupsColorSpace 3", b"/cupsColorSpace 16"))


def test_names_that_are_not_queues(cupsd):
    cupsd.run("lpadmin", "-p", cupsd.add_queue(vendor_ppd("zebra")).name, "-c", "labellers")
    for name, reason in ("labellers", "is a class"), ("nowhere", "no such queue"), ("a/b", "no such queue"):
        assert reason in cupsd.run(BUILD / "dotpitch", "attach", name, status=1).stderr
    assert "is it running" in dotpitch("attach", "q", status=1, env={"CUPS_SERVER": str(cupsd.root / "none")}).stderr
    assert "one queue" in dotpitch("detach", status=2).stderr


def test_a_cupsd_that_has_not_read_our_mime_files_keeps_its_queue_working():
    with Cupsd(mime=()) as server:
        queue = server.add_queue(vendor_ppd("zebra"))
        before = queue.ppd.read_bytes()
        assert "restart CUPS" in change(queue, "attach", status=1)
        assert queue.ppd.read_bytes() == before
