"""A damaged or hostile PDF is refused whole; one that is merely sloppy prints."""

import io
import random
import re
import zlib

import pytest
from pdf_parts import assemble, data_of, page, stream, text
from PIL import Image
from support.documents import make_pdf
from support.programs import JOBS, SOURCE, capped, job_command, refusal, render, run_filter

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


def with_font(entries, *objects):
    return page(text("A", font="F"), *objects, fonts=f"/F<</Type/Font{entries}>>")


def with_type3(procedure):
    metrics = "/FontBBox[0 0 9 9]/FontMatrix[.1 0 0 .1 0 0]/FirstChar 65/LastChar 65/Widths[9]"
    return with_font(f"/Subtype/Type3{metrics}/Encoding<</Differences[65/A]>>/CharProcs<</A 5 0 R>>", procedure)


def picture(kind, **keywords):
    file = io.BytesIO()
    Image.frombytes("L", (64, 64), random.Random(1).randbytes(4096)).save(file, kind, **keywords)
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
    "jpeg_cut": with_image(picture("JPEG")[:1500], "/Width 64/Height 64/Filter/DCTDecode"),
    "jpeg_corrupt": with_image(picture("JPEG")[:700] + b"\xff\xd3" + picture("JPEG")[700:], "/Width 64/Height 64/Filter/DCTDecode"),
    "nested_arrays": page("[" * 100000),
    "nested_forms": nested_forms(300, 1),
}


@pytest.mark.parametrize("name", DAMAGED)
def test_damaged_file_is_refused(name):
    assert "damaged or cut short" in refusal(DAMAGED[name])


SQUARE, DCT = "/Width 10/Height 10", "/Width 64/Height 64/Filter/DCTDecode"
CMAP = stream("1 begincodespacerange <00> <ff> endcodespacerange 1 begincidrange <01> <02> 1 endcidrange")
CID_FONT = "/Subtype/CIDFontType2/BaseFont/Helvetica/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>"

# For each of the warnings that filter/job/drawing/mupdf.c takes for a loss, a file that has no other sign of it.
ONLY_WARNED = {
    "premature end": picture("BMP")[:3000],
    "truncated": DAMAGED["picture_cut"],
    "read error": page(stream(b"\x20q Q", "/Filter/RunLengthDecode")),
    "zlib error": DAMAGED["content_checksum"],
    "png predictor": with_image(zlib.compress(b"\x09" * 110), SQUARE + "/Filter/FlateDecode/DecodeParms<</Predictor 12/Columns 10>>"),
    "content stream": page(b"<</Length 0>>"),
    "unknown filter": page(stream("q Q", "/Filter/Squeeze")),
    "embedded font": with_font("/Subtype/TrueType/BaseFont/X/FontDescriptor<</Flags 4/FontName/X/FontFile2 5 0 R>>", stream("rubbish")),
    "cannot render glyph": with_type3("<</Not/Stream>>"),
    "cannot load object": DAMAGED["content_lost"],
    "cannot draw text": page("BT (A) Tj ET"),
    "cannot encode character": with_font(
        f"/Subtype/Type0/BaseFont/X/Encoding 5 0 R/DescendantFonts[<<{CID_FONT}/FontDescriptor<</Flags 32/FontName/Helvetica>>>>]", CMAP
    ),
    "invalid character in hex": page("BT /H 9 Tf <4x1> Tj ET"),
    "cannot create appearance": page("", "<</Subtype/Widget/FT/Zz/T(f)/V(A)/F 4/Rect[20 380 200 400]>>", entries="/Annots[5 0 R]"),
    "jbig2dec error": with_image(b"\0\0\0\0\x26" + b"\xff" * 40, SQUARE + "/Filter/JBIG2Decode"),
}  # fmt: skip


@pytest.mark.parametrize("warning", ONLY_WARNED)
def test_a_warning_of_loss_is_a_refusal(warning):
    assert "damaged or cut short" in refusal(ONLY_WARNED[warning])


def test_every_warning_of_loss_has_its_case():
    source = (SOURCE / "filter" / "job" / "drawing" / "mupdf.c").read_text()
    assert set(re.findall(r'"(.*?)"', re.search(r"signs_of_loss\[\] = {(.*?)}", source, re.S)[1])) == set(ONLY_WARNED)


@pytest.mark.parametrize(
    "job",
    [
        with_image(picture("JPEG", progressive=True)[:1500], DCT),
        with_image(picture("JPEG2000")[:900], "/Width 64/Height 64/Filter/JPXDecode"),
        page(stream(b"\x80\x0c\x3f\xff\xff", "/Filter/LZWDecode")),
        with_type3(stream("9 0 d0 /Lost Do")),
        with_type3(stream(b"x\x9c" + b"\xff" * 9, "/Filter/FlateDecode")),
    ],
    ids=["jpeg_scans_missing", "jpeg2000_cut", "lzw_bad_code", "glyph_part_lost", "glyph_corrupt"],
)
def test_damage_is_noticed_without_a_warnings_words(job):
    assert "damaged or cut short" in refusal(job)


def test_a_jpeg_that_lacks_only_its_end_marker_prints():
    assert (render(with_image(picture("JPEG")[:-2], DCT))[0] == render(with_image(picture("JPEG"), DCT))[0]).all()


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
    [page("/x#0APPD:#20y Do"), with_image(picture("JPEG")[:700] + b"\xff\xd3" + picture("JPEG")[700:], "/Width 64/Height 64/Filter/DCTDecode")],
    ids=["name", "jpeg"],
)
def test_libraries_write_nothing_to_the_filter_log(job):
    log = run_filter("jobtodotpitch", job, status=None).stderr
    assert all(line.startswith(("ERROR: ", "INFO: ", "DEBUG: ")) for line in log.splitlines())
