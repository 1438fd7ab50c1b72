"""A damaged or hostile PDF is refused whole; one that is merely sloppy prints."""

import io
import random
import zlib

import pytest
from pdf_parts import assemble, data_of, page, stream, text
from PIL import Image
from support.documents import make_pdf
from support.programs import JOBS, capped, job_command, refusal, render, run_filter

CONTENT = text("[[qr: A]]") + "100 100 50 50 re f"
GOOD = page(CONTENT)
PACKED = zlib.compress((CONTENT + "\n" + "".join(f"{i} 9 1 1 re f\n" for i in range(200))).encode())
GREY = "/Subtype/Image/BitsPerComponent 8/ColorSpace/DeviceGray"


def flate(data):
    return stream(data, "/Filter/FlateDecode")


def with_image(data, entries):
    return page("99 0 0 99 9 9 cm /I Do", stream(data, GREY + entries), resources="/XObject<</I 5 0 R>>")


def tree(kids, count):
    leaf = "<</Type/Page/Parent 2 0 R/MediaBox[0 0 288 432]>>"
    return assemble(["<</Type/Catalog/Pages 2 0 R>>", f"<</Type/Pages/Kids[{kids}]/Count {count}>>", leaf, leaf])


def jpeg():
    file = io.BytesIO()
    Image.frombytes("L", (64, 64), random.Random(1).randbytes(4096)).save(file, "JPEG")
    return file.getvalue()


def nested_forms(depth, calls):
    forms = [
        stream("/X Do " * calls, f"/Subtype/Form/BBox[0 0 9 9]/Resources<</XObject<</X {6 + level} 0 R>>>>")
        for level in range(depth)
    ]
    return page("/X Do", *forms, stream("0 0 1 1 re f", "/Subtype/Form/BBox[0 0 9 9]"), resources="/XObject<</X 5 0 R>>")


SLOPPY = {
    "wrong_offsets": page(CONTENT, shift=7),
    "wrong_startxref": GOOD.replace(b"startxref\n", b"startxref\n1"),
    "wrong_length": GOOD.replace(b"/Length %d" % len(CONTENT), b"/Length %d" % (len(CONTENT) - 9)),
    "no_eof_marker": GOOD.replace(b"%%EOF\n", b""),
    "stray_output_around": b"<br>Notice: undefined index\n" + GOOD + b"<html></html>",
    "padded": GOOD + bytes(40000),
    "surplus_restore": page("Q Q " + CONTENT),
    "missing_graphics_state": page("/G gs " + CONTENT),
    "unused_missing_font": page("BT /Z 9 Tf ET " + CONTENT),
    "script": page(CONTENT, catalogue="/OpenAction<</S/JavaScript/JS(for(;;);)>>"),
}


@pytest.mark.parametrize("name", SLOPPY)
def test_sloppy_file_prints_in_silence(name):
    result = job_command("render", SLOPPY[name], arguments=("--format", "pnm"))
    assert result.stdout == job_command("render", GOOD, arguments=("--format", "pnm")).stdout
    assert result.stderr == ""


DAMAGED = {
    "update_cut_short": GOOD + b"4 0 obj\n<</Length 99>>\nstream\nBT",
    "page_lost": tree("3 0 R 9 0 R", 2),
    "fewer_pages_than_counted": tree("3 0 R", 2),
    "circular_tree": tree("2 0 R 2 0 R", 2),
    "content_lost": GOOD.replace(b"/Contents 4", b"/Contents 9"),
    "content_cut": page(flate(PACKED[:-40])),
    "content_checksum": page(flate(PACKED[:-1] + b"?")),
    "content_garbled": page(CONTENT + " \x81\x82 xyzzy"),
    "font_lost": page(text("A", font="Z")),
    "picture_lost": page("/I Do"),
    "picture_cut": with_image(bytes(50), "/Width 10/Height 10"),
    "jpeg_cut": with_image(jpeg()[:1500], "/Width 64/Height 64/Filter/DCTDecode"),
    "jpeg_corrupt": with_image(jpeg()[:700] + b"\xff\xd3" + jpeg()[700:], "/Width 64/Height 64/Filter/DCTDecode"),
    "nested_arrays": page("[" * 100000),
    "nested_forms": nested_forms(300, 1),
}


@pytest.mark.parametrize("name", DAMAGED)
def test_damaged_file_is_refused(name):
    assert "damaged or cut short" in refusal(DAMAGED[name])


def test_every_page_of_the_tree_prints_whatever_its_count():
    assert len(render(tree("3 0 R 4 0 R", 1))) == 2


def test_long_job_keeps_its_pages_in_order():
    numbers = [str(number) for number in range(600)]
    assert data_of(make_pdf(*(f"[[aztec: {number}]]" for number in numbers))) == numbers


def test_no_truncation_gives_a_shorter_job():
    job = make_pdf("[[qr: 1]]", "[[qr: 2]]", "[[qr: 3]]")
    for length in range(9, job.rindex(b"startxref"), 131):
        assert "cut short" in refusal(job[:length])


def test_no_flipped_byte_gives_other_data():
    job, rng = (JOBS / "browser-wide.pdf").read_bytes(), random.Random(8)
    for _ in range(25):
        at = rng.randrange(8, len(job))
        result = job_command("check", job[:at] + bytes([job[at] ^ 0x55]) + job[at + 1 :], status=None)
        assert result.returncode == 1 or "unreadable" in result.stderr or b'"BIN-0014"' in result.stdout, at


def test_a_forms_scripts_never_run():
    script = "<</S/JavaScript/JS(event.value='[[qr: B]]')>>"
    widget = f"<</Subtype/Widget/FT/Tx/T(f)/V([[qr: A]])/DA(/H 10 Tf)/F 4/Rect[20 380 200 400]/AA<</C{script}/F{script}>>>>"
    form = f"/AcroForm<</Fields[5 0 R]/CO[5 0 R]/NeedAppearances true>>/Names<</JavaScript<</Names[(a){script}]>>>>"
    assert data_of(page("", widget, entries=f"/Annots[5 0 R]/AA<</O{script}>>", catalogue=form)) == ["A"]


def test_passwords():
    from reportlab.lib.pdfencrypt import StandardEncryption

    assert data_of(make_pdf("[[qr: A]]", encrypt=StandardEncryption("", "owner", strength=128))) == ["A"]
    assert "locked with a password" in refusal(make_pdf("[[qr: A]]", encrypt="user"))


@pytest.mark.parametrize(
    "job, limit",
    [
        (page("", box="0 0 288 99999"), "5080 mm"),
        (with_image(b"", "/Width 60000/Height 60000"), "100 million"),
        (page(flate(zlib.compress(b"0 0 1 1 re " * 1100000 + b"f", 1))), "1000000 glyphs and shapes"),
    ],
    ids=["page", "picture", "shapes"],
)
def test_limits(job, limit):
    assert limit in refusal(job, preexec_fn=capped())


@pytest.mark.parametrize(
    "job",
    [page("/x#0APPD:#20y Do"), with_image(jpeg()[:700] + b"\xff\xd3" + jpeg()[700:], "/Width 64/Height 64/Filter/DCTDecode")],
    ids=["name", "jpeg"],
)
def test_libraries_write_nothing_to_the_filter_log(job):
    log = run_filter("jobtodotpitch", job, status=None).stderr
    assert all(line.startswith(("ERROR: ", "INFO: ", "DEBUG: ")) for line in log.splitlines())
