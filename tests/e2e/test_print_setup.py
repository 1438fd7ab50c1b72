"""`dotpitch print` and `dotpitch setup`. A mock backend stands for the printers that CUPS finds."""

import cups
import pytest
from support.cupsd import Cupsd, Printer, Queue
from support.oracles import draw_zpl, texts
from support.programs import dotpitch

DEVICES = {
    "zebra-zd421-203": "MANUFACTURER:Zebra Technologies ;COMMAND SET:ZPL;MODEL:ZTC ZD421-203dpi ZPL;",
    "zebra-zd621-300": "MFG:Zebra Technologies;CMD:ZPL,EPL;MDL:ZTC ZD621-300dpi ZPL;",
    "zebra-tlp2844-203": "MFG:Zebra;MDL:TLP2844;",
    "dymo-lw450-turbo": "MFG:DYMO;CMD: ;MDL:LabelWriter 450 Turbo;",
    "brother-ql820nwb": "MFG:Brother;CMD:PT-CBP;MDL:QL-820NWB;",
    "epson-tm-t20iii": "MFG:EPSON;CMD:ESCPOS;MDL:TM-T20III;",
    "generic-zpl-300": "MFG:Zebra Technologies;CMD:ZPL;MDL:ZTC ZT230-300dpi ZPL;",
    "generic-tspl-203": "MFG:Example;CMD:TSPL2;MDL:Label 9;",
}
LISTING = "".join(f"""echo 'direct mock:/{i} "Printer {i}" "Printer {i}" "{id}" ""'\n""" for i, id in enumerate(DEVICES.values(), 1))
MOCK = f"""#!/bin/sh\n[ $# = 0 ] || exec cat >/dev/null\necho 'network mock "Unknown" "Any mock"'\n{LISTING}sleep 0.5\n"""


@pytest.fixture(scope="module")
def server():
    with Cupsd(backends={"mock": MOCK}) as cupsd:
        yield cupsd


def command(server, *words, **keywords):
    return dotpitch(*words, env=server.env, **keywords)


def job_count(server):
    return len(server.connect().getJobs(which_jobs="all"))


def test_print_submits_and_waits(server):
    queue = server.add_queue()
    result = command(server, "print", "-d", queue.name, "-n", 2, "-o", "media=4x3in", "--wait", "-", input="[[qr: A]]\f[[qr: B]]")
    assert b"4 of 4 labels sent" in result.stdout and result.stdout.endswith(b" completed\n")
    output = queue.printer.take()
    assert [texts(label) for label in draw_zpl(output)] == [["A"], ["B"]] and b"^PQ2" in output and b"^LL609" in output


@pytest.mark.parametrize("default", ["PageSize=w144h72", "media-default=oe_2x1-label_2x1in"])
def test_print_checks_with_the_queues_own_stock_and_submits_nothing_bad(server, default):
    queue, before = server.add_queue("generic-zpl-203", default), job_count(server)
    result = command(server, "print", "-d", queue.name, "-", input="[[qr x=2mm: A]]", status=1)
    assert "does not fit" in result.stderr and job_count(server) == before
    command(server, "print", "-d", queue.name, "-o", "PageSize=w288h432", "--wait", "-", input="[[qr x=2mm: A]]")


def test_print_to_a_class_and_to_the_default_queue(server, tmp_path):
    queue = server.add_queue()
    for words in ("lpadmin", "-p", queue.name, "-c", "bench"), ("cupsenable", "bench"), ("cupsaccept", "bench"), ("lpadmin", "-d", "bench"):
        server.run(*words)
    assert "EAN" in command(server, "print", "-", input="[[ean13: 1]]", status=1).stderr
    (tmp_path / "order.txt").write_text("[[qr: C]]")
    assert b"request id is bench-" in command(server, "print", "--wait", tmp_path / "order.txt").stdout
    assert texts(draw_zpl(queue.printer.take())[0]) == ["C"]


def test_print_reports_a_job_that_fails_later():
    with Cupsd(backends={"broken": "#!/bin/sh\ncat >/dev/null\necho 'ERROR: the head is open' >&2\nsleep 1\nexit 5\n"}) as server:
        queue = server.add_queue()
        server.run("lpadmin", "-p", queue.name, "-v", "broken:/")
        result = command(server, "print", "-d", queue.name, "--wait", "-", input="x", status=1)
        assert "the head is open" in result.stderr and "failed" in result.stderr


def test_print_says_when_it_cannot_check(server):
    assert "no queue 'nowhere'" in command(server, "print", "-d", "nowhere", "-", input="x", status=1).stderr
    assert "unchecked" in command(server, "print", "-d", server.add_queue(None).name, "--wait", "-", input="x").stderr


@pytest.mark.parametrize("model", DEVICES)
def test_setup_suggests_the_model_from_the_device_id(server, model):
    uri = f"mock:/{list(DEVICES).index(model) + 1}"
    assert f"Model [{model}]" in command(server, "setup", "-p", model, uri).stdout.decode()
    assert server.connect().getPrinters()[model]["device-uri"] == uri


def test_setup_lists_the_printers_and_asks(server):
    listing = command(server, "setup", status=1).stdout.decode()
    assert listing.count("mock:/") == len(DEVICES) and "Any mock" not in listing
    number = next(line.split()[0] for line in listing.splitlines() if line.endswith("mock:/1"))
    command(server, "setup", input=f"{number}\n\n4x2in\nasked\nn\n")
    ppd = cups.PPD(str(server.root / "etc/ppd/asked.ppd"))
    assert "ZD421" in ppd.findAttr("NickName").value and ppd.findOption("PageSize").defchoice == "w288h144"


def test_setup_with_an_address_prints_the_test_label_on_that_stock(server):
    printer = Printer()
    command(server, "setup", "-p", "typed", "-m", "generic-zpl-203", "-o", "Darkness=20", "-o", "OffsetY=0.25mm", printer.uri, input="80x60mm\ny\n")
    job = Queue(server, "typed", printer).wait(max(server.connect().getJobs(which_jobs="all")))
    printer.close()
    assert job.state == "completed" and b"~SD20" in job.output and b"^LL480" in job.output and texts(draw_zpl(job.output)[0])


@pytest.mark.parametrize(
    ("words", "message"),
    [(["-m", "zd421"], "zebra-zd421-203"), (["-o", "media=A4"], "cannot take"), (["-o", "Darknes=3"], "Darknes"), (["-p", "a b"], "name")],
)
def test_setup_makes_no_queue_from_a_bad_answer(server, words, message):
    before = set(server.connect().getPrinters())
    assert message in command(server, "setup", *words, "mock:/1", status=1).stderr and set(server.connect().getPrinters()) == before


def test_setup_leaves_an_existing_queue_alone(server):
    queue = server.add_queue()
    assert "already" in command(server, "setup", "-p", queue.name, "mock:/1", status=1).stderr
    assert queue.attributes()["device-uri"].startswith("socket:")


@pytest.mark.parametrize(("typed", "meant"), [("zd421", "zebra-zd421-203"), ("QL-800", "brother-ql800"), ("zebra-zd412-203", "zebra-zd421-203")])
def test_an_unknown_model_gets_the_nearest_ids(typed, meant):
    assert f"did you mean {meant}" in dotpitch("check", "-m", typed, "-", input="x", status=2).stderr
