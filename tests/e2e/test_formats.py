"""PostScript, pictures, raster and ready-made jobs."""

import io
import os
import signal
import struct
import subprocess
import time

import numpy as np
import pytest
from pdf_parts import bomb, data_of
from PIL import Image, ImageOps
from support.labels import ink_box
from support.programs import BUILD, JOBS, check, job_command, refusal, render, render_bytes, run, run_filter

SHOW = "/Helvetica findfont 10 scalefont setfont 20 100 moveto ([[qr: A]]) show showpage\n"
DOTS = np.random.default_rng(4).random((1219, 812)) < 0.5


def test_postscript_without_a_page_size_gets_the_labels():
    box = ink_box(render("%!\n0 0 moveto 72 0 lineto 72 72 lineto fill showpage", "media=Custom.80x50mm")[0])
    assert abs(box.right - 203) <= 2 and abs(box.bottom - 400) <= 2 and abs(box.top - 197) <= 2


@pytest.mark.parametrize("start", ["%!\n", "\x04%!PS\n", "\x1b%-12345X@PJL ENTER LANGUAGE=POSTSCRIPT\n%!PS\n"])
def test_postscript_is_recognised(start):
    assert data_of(start + SHOW * 2) == ["A", "A"]


def test_eps_is_cut_to_its_bounding_box_and_needs_no_showpage():
    eps = b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 100 100 388 532\n100 460 72 72 rectfill\n"
    previewed = b"\xc5\xd0\xd3\xc6" + struct.pack("<6IH", 30, len(eps), 0, 0, 30 + len(eps), 4, 0xFFFF) + eps + b"II*\0"
    for job in (eps, previewed):
        assert [tuple(ink_box(label)) for label in render(job)] == [(0, 0, 203, 203)]


@pytest.mark.parametrize(
    "job, message",
    [
        (f"%!\n{SHOW} nonsense", "/undefined in nonsense"),
        (f"%!\n{SHOW} 9 9 moveto (half) show", "last page has no showpage"),
        ("%!\n% nothing", "has no page"),
        (f"%!PS-Adobe-3.0\n%%Pages: 2\n%%EndComments\n{SHOW}", "fewer pages"),
        ((JOBS / "enscript.ps").read_bytes().split(b"%%Trailer")[0], "trailer is missing"),
    ],
    ids=["error", "half_a_page", "no_page", "page_missing", "no_trailer"],
)
def test_faulty_postscript_is_refused(job, message):
    assert message in refusal(job)


def test_postscript_reaches_neither_files_nor_the_filter_log(tmp_path):
    target, scratch = tmp_path / "written", tmp_path / "scratch"
    scratch.mkdir()
    job = f"%!\n(PPD: a\\n) print (%stderr) (w) file (ATTR: b\\n) writestring ({target}) (w) file"
    log = run_filter("jobtodotpitch", job, status=1, env={"TMPDIR": str(scratch)}).stderr
    assert "invalidfileaccess" in log and "PPD:" not in log and "ATTR:" not in log
    assert not target.exists() and not any(scratch.iterdir())


def cancel(job, tmp_path, is_working):
    """Sends SIGTERM once the job is under way, and returns the messages."""
    path, scratch = tmp_path / "job", tmp_path / "scratch"
    path.write_bytes(job)
    scratch.mkdir()
    command = [BUILD / "dotpitch", "check", path]
    with subprocess.Popen(command, stdout=-1, stderr=-1, env={**os.environ, "TMPDIR": str(scratch)}) as process:
        while process.poll() is None and not is_working(process, scratch):
            time.sleep(0.02)
        time.sleep(0.1)
        process.send_signal(signal.SIGTERM)
        messages = process.communicate(timeout=15)[1]
    assert process.returncode == 1 and not any(scratch.iterdir())
    return messages


def test_cancel_ends_ghostscript(tmp_path):
    assert b"cancelled" in cancel(b"%!\n{} loop", tmp_path, lambda _, scratch: any(scratch.glob("*/*")))


def test_cancel_ends_a_decompression_bomb(tmp_path):
    assert b"cancelled" in cancel(bomb(), tmp_path, lambda process, _: len(os.listdir(f"/proc/{process.pid}/task")) > 1)


def saved(image, kind, **keywords):
    file = io.BytesIO()
    image.save(file, kind, **keywords)
    return file.getvalue()


@pytest.mark.parametrize(
    "kind, mode, keywords",
    [
        ("PNG", "1", {}),
        ("PNG", "L", {"dpi": (72, 72)}),
        ("PNG", "P", {"dpi": (203, 203)}),
        ("PNG", "RGB", {"compress_level": 1}),
        ("GIF", "L", {}),
        ("BMP", "1", {}),
        ("TIFF", "1", {}),
        ("PPM", "1", {}),
    ],
)
def test_picture_of_the_heads_size_is_dot_for_dot(kind, mode, keywords):
    assert (render(saved(Image.fromarray(~DOTS).convert(mode), kind, **keywords))[0] == DOTS).all()


def test_transparent_pixels_are_white():
    pixels = np.zeros((*DOTS.shape, 2), np.uint8)
    pixels[DOTS, 1] = 255
    assert (render(saved(Image.fromarray(pixels, "LA"), "PNG"))[0] == DOTS).all()


def test_stated_resolution_gives_the_size():
    image = ImageOps.expand(Image.new("L", (96, 96)), (0, 0, 288, 480), 255)
    for kind in ("PNG", "JPEG"):
        box = ink_box(render(saved(image, kind, dpi=(96, 96)), "print-scaling=none")[0])
        assert abs(box.right - 203) <= 1 and abs(box.bottom - 203) <= 1


@pytest.mark.parametrize("orientation", range(1, 9))
def test_jpeg_is_shown_as_exif_says(orientation):
    image = Image.new("L", (812, 1219) if orientation < 5 else (1219, 812), 255)
    image.paste(0, (16, 32, 208, 96))
    exif = Image.Exif()
    exif[0x0112] = orientation
    job = saved(image, "JPEG", exif=exif)
    assert (render(job)[0] == (np.asarray(ImageOps.exif_transpose(Image.open(io.BytesIO(job)))) < 128)).all()


def test_damaged_picture_is_refused():
    image = Image.fromarray(~DOTS[:99, :99]).convert("L")
    png, jpeg = saved(image, "PNG"), saved(image, "JPEG")
    for job in (png[:-20], png[:99] + bytes([png[99] ^ 1]) + png[100:], jpeg[:-999], jpeg[:50]):
        assert "damaged or cut short" in refusal(job)
    assert "several pictures" in refusal(saved(image, "TIFF", save_all=True, append_images=[image]))


def ghostscript_raster(device, *settings, pages=1):
    job = "%!\n" + "36 360 72 36 rectfill showpage\n" * pages
    size = ("-r203", "-dDEVICEWIDTHPOINTS=288", "-dDEVICEHEIGHTPOINTS=432")
    return run("gs", "-q", f"-sDEVICE={device}", *size, *settings, "-o", "-", "-_", input=job.encode()).stdout


@pytest.mark.parametrize(
    "device, space, bits",
    [("cups", 3, 1), ("cups", 0, 2), ("cups", 6, 8), ("pwgraster", 18, 16), ("pwgraster", 19, 8), ("appleraster", 18, 8)],
)
def test_raster_prints(device, space, bits):
    (label,) = render(ghostscript_raster(device, f"-dcupsColorSpace={space}", f"-dcupsBitsPerColor={bits}"))
    box = ink_box(label)
    assert np.allclose(box, (102, 102, 305, 203), atol=1) and label[box.area].mean() > 0.95


def test_our_own_raster_comes_back_dot_for_dot():
    assert (render(render_bytes(saved(Image.fromarray(~DOTS), "PNG"), format="raster"))[0] == DOTS).all()


@pytest.mark.parametrize("device", ["cups", "pwgraster"])
def test_raster_cut_short_is_refused(device):
    job = ghostscript_raster(device, "-dcupsColorSpace=3", "-dcupsBitsPerColor=1", pages=2)
    second = 4 + (len(job) - 4) // 2
    assert len(render(job)) == 2 and len(render(job, "page-ranges=2")) == 1
    for length in (20, 900, second - 1, second + 1, second + 900, len(job) - 1):
        assert "cut short" in refusal(job[:length])
    if device == "pwgraster":
        total_page_count = 4 + 452
        assert "cut short" in refusal(job[:total_page_count] + struct.pack(">I", 3) + job[total_page_count + 4 :])


READY_MADE = [
    ("zpl", b"^XA^FO50,50^A0N,30^FDHello^FS^XZ"),
    ("zpl", b"\xef\xbb\xbf\r\n\r\n^xa\r\n^fo9,9^fd[[qr: A]]^fs\r\n^xz\r\n"),
    ("zpl", b"\x10CT~~CD,~CC^~CT~\n^XA~TA000~JSN^XZ"),
    ("zpl", b"~DYR:LOGO,B,G,4,1,\x00\xff\x89\x01^XA^XGR:LOGO.GRF^XZ"),
    ("zpl", b"^FX a comment\n^XA\n^XZ"),
    ("zpl", b"~SD20\n^XA^XZ"),
    ("zpl", b"~JC"),
    ("epl2", b'\r\nN\r\nq812\r\nQ1218,24\r\nA50,50,0,3,1,1,N,"Hello"\r\nP1\r\n'),
    ("epl2", b'I8,A,001\nOD\nS4\nD10\nZT\nN\nB9,9,0,1,2,4,80,B,"12"\nP1\n'),
    ("epl2", b"N\nGW0,0,2,2,\x00\xff\n\x80\nP1\n"),
    ("tspl", b'SIZE 4,6\r\nGAP 0.12,0\r\nCLS\r\nTEXT 9,9,"3",0,1,1,"Hello"\r\nPRINT 1\r\n'),
    ("tspl", b"\x00\x00\r\nSIZE 100 mm, 150 mm\r\nSET TEAR ON\r\nCLS\r\nBITMAP 0,0,1,2,0,\x00\xff\r\nPRINT 1,1\r\n"),
]


@pytest.mark.parametrize("language, job", READY_MADE)
def test_ready_made_job_passes_unchanged(language, job):
    assert render_bytes(job, model=f"generic-{language}-203") == job


@pytest.mark.parametrize("language", ["zpl", "epl2", "tspl"])
def test_our_own_output_is_a_ready_made_job(language):
    model = f"generic-{language}-203"
    job = render_bytes("[[qr: A]]", model=model)
    assert render_bytes(job, model=model) == job
    assert language.upper() in refusal(job, model="generic-color-300")


@pytest.mark.parametrize(
    "job",
    [
        "^XA starts a label and ^XZ ends it",
        "Send ^XA^FDx^FS^XZ to test",
        "~20 kg\n",
        "~DO NOT BEND~",
        "^^^ THIS SIDE UP ^^^",
        "N\nS\nP1\n",
        "A1,2,3,4\nB2\n",
        "SIZE 42\nPRINT 2\nSET 3\n",
        "BOX 1,2,3\nKitchen\nFragile\n",
        "SIZE 10, 12\nGAP jeans\n",
        "BMW parts\n",
        "P4\n12 boxes\n",
        "RaSt 12\n",
        "Files start with %PDF-1.7\n",
    ],
)
def test_ordinary_text_is_text(job):
    report = check(job)
    assert not report["ready_made"] and report["labels"] == 1
