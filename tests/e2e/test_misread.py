"""Jobs and options that are easily taken for something else, and the inputs in tests/faults/."""

import json
import zlib

import pytest
from fidelity import web
from fidelity.judge import ZPL, lost_words
from pdf_parts import data_of, page, stream, text
from support.documents import make_pdf
from support.labels import parse_pnm
from support.oracles import decode, texts
from support.programs import SOURCE, check, job_command, refusal, render, render_bytes, run

FAULTS = SOURCE / "tests" / "faults"
CASES = [json.loads(line) for line in (FAULTS / "expected.jsonl").read_text().splitlines()]


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join([case["file"], *case.get("args", [])[-1:]]))
def test_fault_is_mended(case):
    path, arguments = FAULTS / case["file"], case.get("args", [])
    form = "printer" if case.get("passes_unchanged") else "pnm"
    result = job_command("render", path, arguments=(*arguments, "--format", form), status=None)
    if result.returncode or case.get("refused"):
        assert result.returncode == 1 and not result.stdout and (case.get("refused") or case.get("or_refused"))
    elif form == "printer":
        assert result.stdout == path.read_bytes()
    else:
        labels = parse_pnm(result.stdout)
        readings = [reading for label in labels for reading in decode(label)]
        assert [reading.text for reading in readings] == case.get("scans", [reading.text for reading in readings])
        if case.get("words"):
            (single,) = web.pages_of(path.read_bytes())
            count, lost = lost_words(single.pdf, single.bare, labels[0], ZPL.dpi)
            assert count and not lost
        if "least_bar_mm" in case:
            assert labels[0][:200].any(1).sum() >= case["least_bar_mm"] * 300 / 25.4
        if "on_grid" in case:
            assert len(readings) == sum(note["snapped"] for note in check(path)["drawn"]) == case["on_grid"]


FORMAT = "^XA\n^FO40,40^A0N,40^FDExample Stores^FS\n^XZ\n"
XPML = "<xpml><page quantity='1' pitch='25.0 mm'></xpml>{}<xpml></page></xpml><xpml><end/></xpml>"


@pytest.mark.parametrize(
    "language, job",
    [
        *(("zpl", f"{remark}\n{FORMAT}") for remark in ("// Order 1042", "# label", "; made by a shop", "Order 1042")),
        ("zpl", FORMAT.replace("^XA\n", "^XA\n\n// the sender\n")),
        ("zpl", "\\r\\n" + FORMAT.replace("\n", "\\r\\n")),
        ("zpl", '"' + FORMAT.replace("\n", "\\n") + '"'),
        ("zpl", XPML.format(FORMAT)),
        ("epl2", XPML.format('N\nA50,50,0,3,1,1,N,"Hello, world"\nP1\n')),
        ("tspl", 'SIZE 4,6\nTEXT 9,9,"3",0,1,1,"Box 3, aisle 4"\nPRINT 1\n'),
        ("tspl", "SIZE 100 mm, 150 mm\r\nGAP 3 mm, 0 mm\r\n"),
        ("cpcl", "! 0 200 200 210 1\r\nTEXT 4 0 30 40 Hello\r\nFORM\r\nPRINT\r\n"),
        ("cpcl", '! U1 setvar "media.type" "label"\r\n'),
    ],
)
def test_printer_code_is_recognised(language, job):
    assert render_bytes(job, model=f"generic-{language}-203") == job.encode()
    assert language.upper() in refusal(job, model="dymo-lw450")


@pytest.mark.parametrize(
    "job",
    [
        "Size XL\nBox 3, aisle 4, bay 2\n",
        "SIZE 42\nBOX 1,2,3,4\nSPEED 3\n",
        "Size 10\nText 1, 2, or 3 to vote\nPrint 2\n",
        'Download "our app", today\n',
        "Gap 2, left side\nSize 3\n",
        "N\nA1,2,3,4 Vase\nP1\n",
        "X1,2,3,4,5\nS2\n",
        "! 1 2 3 4 5\nCounting is fun\n",
        "To test the printer, send it these lines and see whether a label comes out:\n^XA^FDx^FS^XZ\n",
        f"[[qr: A]]\n{FORMAT}",
    ],
)
def test_text_like_printer_code_is_text(job):
    assert not check(job, model="generic-tspl-203")["ready_made"]


def test_cups_commands_are_never_printed(cupsd):
    queue = cupsd.add_queue()
    asked, ordered = queue.print("#CUPS-COMMAND\nReportLevels\n"), queue.print("#CUPS-COMMAND\nClean all\n")
    assert (asked.state, asked.output, ordered.output) == ("completed", b"", b"") and "'Clean'" in ordered.status


def postscript(setup="", pages="A", comments="", place="20 380"):
    body = "".join(f"/Helvetica findfont 10 scalefont setfont {place} moveto ([[qr: {data}]]) show showpage\n" for data in pages)
    return f"%!PS-Adobe-3.0\n{comments}\n%%EndComments\n{setup}\n{body}%%Trailer\n"


def printed(job, *options, **keywords):
    return "".join(text for label in render(job, *options, **keywords) for text in texts(label))


@pytest.mark.parametrize("setup", ["<< /NumCopies 2 >> setpagedevice", "/#copies 2 def",
                                   "<< /NumCopies 2 /EndPage {exch pop 2 ne} >> setpagedevice",
                                   "/showpage systemdict /showpage get def /#copies 2 def"])  # fmt: skip
def test_postscript_copies_are_printed(setup):
    job = postscript(setup, "AB")
    assert [printed(job, copies=copies) for copies in (1, 2, 3)] == ["AABB", "AABB", "AAAAAABBBBBB"]


def test_postscript_copies_may_be_collated_or_change():
    assert printed(postscript("<< /NumCopies 2 /Collate true >> setpagedevice", "AB")) == "ABAB"
    assert printed(postscript(pages="AB").replace("([[qr: B]])", "/#copies 3 def ([[qr: B]])")) == "ABBB"
    assert "over the limit of 9999" in refusal(postscript("/#copies 5000 def"), copies=3)


@pytest.mark.parametrize("comment", ["%%DocumentMedia: (Plain A4) 595 842 0 () ()", "%%DocumentPaperSizes: a4",
                                     "%%BoundingBox: 24 24 571 818", "%%PageBoundingBox: 0 0 612 792"])  # fmt: skip
def test_a_page_size_in_comments_is_honoured(comment):
    assert printed(postscript(comments=comment, place="30 750")) == "A"


def test_a_bounding_box_inside_the_label_changes_nothing():
    assert (render(postscript(comments="%%BoundingBox: 20 370 90 390"))[0] == render(postscript())[0]).all()


@pytest.mark.parametrize("command", ["a2ps -q -B -1 --borders=no -o -", "enscript -q -B -o -"])
@pytest.mark.parametrize("as_pdf", [False, True])
def test_typed_characters_survive_postscript_encodings(command, as_pdf):
    job = run(*command.split(), input="[[code128: AB-12'3`4]]\n").stdout
    job = run("ps2pdf", "-sPAPERSIZE=a4", "-", "-", input=job).stdout if as_pdf else job
    assert data_of(job) == ["AB-12'3`4"]


@pytest.mark.parametrize("job, warned", [("[Ref [[code128: 123]]]", True), ("[[code128: a[1]]]", False), ("[[qr esc: 1\\]]]", False)])
def test_an_unbalanced_bracket_gets_a_warning(job, warned):
    assert any("] that has no [" in warning["message"] for warning in check(job)["warnings"]) == warned


def with_flate(content=lambda data: data, picture=lambda data: data):
    entries = "/Subtype/Image/BitsPerComponent 8/ColorSpace/DeviceGray/Width 64/Height 64/Filter/FlateDecode"
    pixels = stream(picture(zlib.compress(bytes(i * i % 251 for i in range(4096)))), entries)
    operators = stream(content(zlib.compress((text("[[qr: A]]") + "99 0 0 99 9 9 cm /I Do").encode())), "/Filter/FlateDecode")
    return page(operators, pixels, resources="/XObject<</I 5 0 R>>")


@pytest.mark.parametrize("part", ["content", "picture"])
def test_a_short_checksum_is_forgiven_and_short_data_is_not(part):
    for missing in 1, 4:
        assert (render(with_flate(**{part: lambda data: data[:-missing]}))[0] == render(with_flate())[0]).all()
    assert "damaged or cut short" in refusal(with_flate(**{part: lambda data: data[:-12]}))
    assert "damaged or cut short" in refusal(with_flate(content=lambda data: data[:-3] + b"??"))


@pytest.mark.parametrize("option", ["scaling=50", "natural-scaling=200", "page-border=single", "position=top-left"])
def test_an_option_that_we_lack_gets_a_warning(option):
    assert option.split("=")[0] in check("A", option)["warnings"][0]["message"]


@pytest.mark.parametrize("option", ["page-ranges=2", "page-set=odd", "outputorder=reverse", "number-up=2", "OffsetX=1mm"])
def test_an_option_for_pages_gets_a_warning_on_printer_code(option):
    assert option.split("=")[0] in check(FORMAT, option)["warnings"][0]["message"]


@pytest.mark.parametrize("job", ["A", FORMAT])
def test_the_defaults_that_dialogs_send_get_no_warning(job):
    assert not check(job, "scaling=100", "page-border=none", "number-up=1", "number-up-layout=lrtb", "page-set=all")["warnings"]


@pytest.mark.parametrize("layout, order", {"lrtb": "ABCD", "lrbt": "CDAB", "rltb": "BADC", "rlbt": "DCBA",
                                           "tblr": "ACBD", "tbrl": "CADB", "btlr": "BDAC", "btrl": "DBCA"}.items())  # fmt: skip
def test_number_up_layout(layout, order):
    (label,) = render(make_pdf(*(f"[[qr: {letter}]]" for letter in "ABCD")), "number-up=4", f"number-up-layout={layout}")
    assert "".join(reading.text for reading in sorted(decode(label), key=lambda r: (r.box.top // 600, r.box.left))) == order
