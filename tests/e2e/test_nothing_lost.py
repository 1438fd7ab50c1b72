"""What the page shows, the label shows: a quick part of the differential test, and cases that it does not make."""

from random import Random

import numpy as np
import pytest
from corpus import forms
from corpus.symbols import from_zint
from fidelity import drawn, web
from fidelity.judge import ZPL, judge, lost_words
from pdf_parts import page, stream, text
from support.documents import make_pdf
from support.oracles import draw_zpl, texts
from support.programs import SOURCE, check, render

FAULTS = SOURCE / "tests" / "faults"
BIG = "BT /B 14 Tf 40 300 Td (Contains PEANUTS) Tj ET "
STATES = "/ExtGState<</Screen<</BM/Screen>>/Dark<</BM/Darken>>/Half<</ca .5/CA .5>>>>"


@pytest.mark.parametrize("number", range(24))
def test_generated_page_loses_nothing(number):
    verdict = judge(*drawn.page(number))
    assert verdict.words + verdict.barcodes > 0 and not verdict.lost


@pytest.mark.parametrize("engine", web.ENGINES)
def test_styled_web_page_loses_nothing(engine):
    verdicts = [judge(*single) for single in web.pages_of((SOURCE / "tests" / "fixtures" / f"styled-{engine}.pdf").read_bytes())]
    assert sum(verdict.words for verdict in verdicts) > 20 and not any(verdict.lost for verdict in verdicts)


def test_the_judge_notices_a_missing_letter():
    (single,) = web.pages_of(page(BIG))
    (label,) = render(single.pdf)
    assert lost_words(single.pdf, single.bare, label, ZPL.dpi) == (2, [])
    label[:, 330:375] = False
    assert lost_words(single.pdf, single.bare, label, ZPL.dpi) == (2, ["the word 'PEANUTS'"])


@pytest.mark.parametrize(
    "content",
    [
        ".5 0 0 rg 20 280 250 60 re f 0 g " + BIG,
        "0 0 .6 rg 20 280 250 60 re f 0 g " + BIG,
        "1 1 0 rg 20 280 250 60 re f 1 g " + BIG,
        "0 .5 0 rg 20 280 250 60 re f 1 0 0 rg " + BIG,
        "/Screen gs 0 0 1 rg " + BIG,
        "q /Dark gs 0 0 9 9 re f Q q /Half gs .2 g 20 280 m 270 280 l 270 340 l 20 350 l B Q .2 g " + BIG,
        ".8 g " + "".join(f"20 {y} 250 2 re f " for y in range(280, 340, 2)) + "0 g " + BIG,
        "1 0 0 rg BT /B 200 Tf 30 250 Td (HE) Tj ET 0 g " + BIG,
    ],
    ids=["black_on_red", "black_on_navy", "white_on_yellow", "same_grey", "blended_on_paper", "translucent_in_group",
         "on_strips", "on_a_large_letter"],
)  # fmt: skip
def test_text_is_readable_on_its_ground(content):
    job = page(content, resources=STATES)
    verdict = judge(job, page(content.replace("(Contains PEANUTS) Tj", ""), resources=STATES), ZPL, [])
    assert verdict.words >= 2 and not verdict.lost


def test_text_that_is_a_clip_for_pale_paint_is_solid():
    clipped = page("q " + BIG.replace("Tf", "Tf 7 Tr") + "1 1 0 rg 0 0 288 432 re f Q")
    assert abs(render(clipped)[0].sum() / render(page(BIG))[0].sum() - 1) < 0.25


def test_a_sliver_beside_a_shaded_cell_is_shaded_too():
    assert np.array_equal(render(page(".8 g 20 300 4 20 re f 24 300 90 20 re f")), render(page(".8 g 20 300 94 20 re f")))


def test_tinted_spaces_between_bars_are_not_printed_black():
    bars = "".join(f"0 g {20 + 6 * i} 300 3 40 re f " for i in range(9))
    spaces = "".join(f".8 g {23 + 6 * i} 300 3 40 re f " for i in range(8))
    assert np.array_equal(render(page(spaces + bars)), render(page(bars)))


def test_areas_of_one_grey_but_two_colours_keep_their_edge():
    (label,) = render(page("0 .5 0 rg 20 200 200 100 re f 1 0 0 rg 120 200 100 100 re f"))
    assert not label[400:620, 330:345].any(0).all()


def test_the_rounded_border_page_through_cupsd(cupsd):
    path = FAULTS / "web-page-with-round-border.pdf"
    job = cupsd.add_queue().print(path)
    (single,), (label,) = web.pages_of(path.read_bytes()), draw_zpl(job.output)
    assert job.state == "completed" and lost_words(single.pdf, single.bare, label, ZPL.dpi) == (9, [])


@pytest.mark.parametrize(
    "job",
    [page(".97 g 20 20 200 200 re f"), page(text("Hello", y=700)), page("1 g " + text("Hello")),
     "%!\n/Courier findfont 9 scalefont setfont 72 700 moveto (Hello) show showpage"],
    ids=["too_pale", "off_the_page", "white_text", "postscript_without_a_size"],
)  # fmt: skip
def test_a_blank_label_is_announced(job):
    (warning,) = check(job)["warnings"]
    assert "the label is blank" in warning["message"]


def test_a_blank_page_is_not_announced():
    assert not check(page("1 g 0 0 288 432 re f"))["warnings"]


# ---- Directives that cannot be seen whole ----

DIRECTIVE = text("[[code128: AB-999_12]]")
WHITE = stream(b"\xff", "/Subtype/Image/Width 1/Height 1/BitsPerComponent 8/ColorSpace/DeviceGray")
COVERS = {
    "rounded": lambda x, w: f"1 g {x} 396 m {x + w} 396 l {x + w + 1} 400 {x + w + 1} 406 {x + w} 410 c {x} 410 l f",
    "stroke": lambda x, w: f"1 G 14 w {x} 403 m {x + w} 403 l S",
    "black": lambda x, w: f"{x} 396 {w} 14 re f",
    "two_halves": lambda x, w: f"1 g {x} 396 {w} 7.5 re {x} 403 {w} 7 re f",
    "clipped": lambda x, w: f"{x} 396 m {x + w} 395 l {x + w} 411 l {x} 410 l W n 1 g 0 0 288 432 re f",
    "slanted_picture": lambda x, w: f"{w} .5 0 14 {x} 396 cm /I Do",
    "in_a_group": lambda x, w: f"/Dark gs 0 0 1 1 re f Q q 1 g {x} 396 {w} 14 re f",
}


def covered(cover):
    return page(f"{DIRECTIVE} q {cover} Q", WHITE, resources=STATES + "/XObject<</I 5 0 R>>")


@pytest.mark.parametrize("cover", COVERS)
def test_a_covered_directive_is_not_encoded(cover):
    report = check(covered(COVERS[cover](18, 130)))
    assert report["ok"] and not report["symbols"]


@pytest.mark.parametrize("cover", COVERS)
def test_a_directive_with_characters_covered_is_refused(cover):
    assert "painted over" in check(covered(COVERS[cover](88, 11)), status=1)["faults"][0]["message"]


@pytest.mark.parametrize(
    "job",
    [covered("1 g 83.7 402 3.4 1.8 re f"), page("BT /H 10 Tf 20 400 Td ([[qr: AB) Tj 1 g (99) Tj 0 g (12]]) Tj ET")],
    ids=["hyphen_patched", "white_characters"],
)
def test_a_directive_with_characters_blanked_out_is_refused(job):
    assert "blanked out" in check(job, status=1)["faults"][0]["message"]


@pytest.mark.parametrize(
    "cover", ["20 398.3 130 .8 re f", "20 402.5 130 .6 re f", "/Half gs 1 1 0 rg 18 396 130 14 re f", "10 380 200 40 re S"],
    ids=["underline", "strike", "highlight", "frame"],
)  # fmt: skip
def test_a_directive_that_can_be_read_is_encoded(cover):
    assert texts(render(covered(cover))[0]) == ["AB-999_12"]


def test_a_thick_round_border_wipes_out_no_picture_beside_it():
    def draw(canvas):
        canvas.setFillGray(0.7)
        canvas.rect(0, 200, 288, 200, stroke=0, fill=1)
        canvas.translate(20, 300)
        forms.grey_picture(canvas, from_zint("qr", "BESIDE"), (50, 50), Random(1))
        canvas.setStrokeColorRGB(0, 0, 1)
        canvas.setLineWidth(8)
        canvas.roundRect(62, -10, 60, 22, 8)

    dots = render(make_pdf(draw), "SnapBarcodes=Off")[0]
    assert 0.3 < dots[240:360, 130:190].mean() < 0.7 and dots[260:290, 420:440].any()
