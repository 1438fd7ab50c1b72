"""The text, image and box directives."""

import base64
import io

import numpy as np
import pytest
from PIL import Image
from support.documents import make_pdf
from support.labels import Box, ink_box, parse_png, share_without_match
from support.oracles import texts
from support.programs import check, refusal, render, run
from support.templates import merge, merge_refusal

WORDS = "Roasted hazelnut and dark chocolate granola with coconut flakes"


def mm(*lengths):
    return Box(*(round(8 * length) for length in lengths))


def inside(inner, outer, slack=1):
    return min(inner.left - outer.left, inner.top - outer.top, outer.right - inner.right, outer.bottom - inner.bottom) >= -slack


def size_of(job, *options):
    return check(job, *options)["elements"][0]["size_pt"]


def cropped(label):
    return label[ink_box(label).area]


def picture_data(picture):
    output = io.BytesIO()
    picture.save(output, "PNG")
    return base64.b64encode(output.getvalue()).decode()


CORNER = Image.fromarray(np.uint8([[0, 0, 0, 0], [0, 255, 255, 255]]).repeat(20, 0).repeat(20, 1))


@pytest.mark.parametrize("job", ["[[text: x]]", "[[Image:a.png]]", "[[box: 12]]", "[[text of the law: x]]", "[[text size=large: x]]", "[[text bold]]"])
def test_without_a_valid_option_they_print_as_they_stand(job):
    assert np.array_equal(render(job), render(job, "BarcodeDirectives=Off"))


@pytest.mark.parametrize(
    "family, words",
    [("Liberation Sans", "AVATAR office To fit"), ("Noto Naskh Arabic", "السلام عليكم ورحمة الله"), ("Noto Sans Hebrew", "שָׁלוֹם עולם"),
     ("Noto Sans Devanagari", "हिन्दी किताब क्षत्रिय"), ("DejaVu Sans", "מחיר (12.50) ABC שקל")],
)  # fmt: skip
def test_text_is_shaped_and_ordered_as_pango_does(family, words, tmp_path):
    run("pango-view", "-q", "--dpi=203", "--hinting=none", f"--font={family} 24", f"--text={words}", "-o", tmp_path / "pango.png")
    reference = cropped(parse_png((tmp_path / "pango.png").read_bytes()))
    ours = cropped(render(f'[[text size=24pt lines=1 font="{family}": {words}]]')[0])
    assert share_without_match(ours, reference, 3) < 0.01 and share_without_match(reference, ours, 3) < 0.01
    backwards = cropped(render(f'[[text size=24pt lines=1 font="{family}": {words[::-1]}]]')[0])
    assert share_without_match(backwards, reference, 3) > 0.05


def test_the_built_in_fonts_serve_a_machine_that_has_none(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    report = check("[[text font=Serif: السلام שלום हिन्दी 日本語 abc]]", env={"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")})
    assert report["ok"] and report["elements"][0]["width"] > 200


def test_text_wraps_and_then_shrinks_inside_its_box():
    boxes = [f"[[text size=14 w=50mm h={height}mm at=10mm,10mm: {WORDS}]]" for height in (40, 12, 5)]
    sizes = [size_of(job) for job in boxes]
    assert sizes[0] == 14 > sizes[1] > sizes[2] >= 5
    for job, height in zip(boxes, (40, 12, 5)):
        assert inside(ink_box(render(job)[0]), mm(10, 10, 60, 10 + height))
    assert size_of(f"[[text size=14 lines=2 w=50mm: {WORDS}]]") < 14


@pytest.mark.parametrize("options", ["w=20mm h=3mm", "w=50mm h=12mm size=14 least=13", "w=30mm lines=1", "w=3mm"])
def test_text_that_does_not_fit_is_an_error(options):
    assert "does not fit" in refusal(f"[[text {options}: {WORDS}]]")


def test_alignment_and_turn():
    left, centre, right = (ink_box(render(f"[[text w=60mm at=10mm,10mm align={side}: HH]]")[0]) for side in ("left", "center", "right"))
    assert abs(left.left - 80) <= 3 and abs(centre.left + centre.right - 640) <= 3 and abs(right.right - 560) <= 3
    assert abs(ink_box(render("[[text w=60mm at=10mm,10mm: שלום]]")[0]).right - 560) <= 3
    upright, turned = (cropped(render(f"[[text size=20 rotate={turn}: Fragile]]")[0]) for turn in (0, 90))
    assert share_without_match(np.rot90(turned), upright, 1) == 0


def test_styles_differ_and_a_missing_font_is_told_once():
    plain, bold, italic = (cropped(render(f"[[text size=20 {style}: Hill]]")[0]) for style in ("", "bold", "italic"))
    assert bold.sum() > 1.3 * plain.sum() and italic[-2].argmax() < italic[1].argmax() - 4
    (warning,) = check("[[text font=NoSuchFamily: a]] [[text font=NoSuchFamily: b]] [[text font=Arial: c]]")["warnings"]
    assert "'NoSuchFamily' is not installed" in warning["message"]
    assert "U+10FFFD" in refusal("[[text bold: \U0010fffd]]")


def test_inverted_text_and_text_on_a_filled_box_are_white():
    plain = cropped(render("[[text size=20 at=12mm,12mm: Lot 7]]")[0])
    for job in "[[text size=20 invert w=40mm h=12mm at=10mm,10mm: Lot 7]]", "[[text size=20 at=12mm,12mm: Lot 7]][[box w=40mm h=12mm at=10mm,10mm:]]":
        (label,) = render(job)
        assert ink_box(label) == mm(10, 10, 50, 22) and share_without_match(cropped(~cropped(label)), plain, 1) == 0


def test_text_stays_on_its_box_and_clear_of_barcodes_and_other_text():
    (label,) = render(f"[[box w=40mm h=20mm at=10mm,10mm:]][[text at=12mm,12mm: {WORDS}]]")
    assert ink_box(label) == mm(10, 10, 50, 30)
    report = check(f"[[text size=14 at=5mm,5mm: {WORDS}]][[qr at=50mm,3mm: A]]")
    assert report["symbols"][0]["module_dots"] == 4 and report["elements"][0]["x"] + report["elements"][0]["width"] <= 400
    assert "would cover other text" in refusal("[[text at=5mm,5mm: one]][[text at=5mm,5mm: two]]")
    assert "would cover text" in refusal("Hello\n[[box w=40mm h=20mm at=0mm,0mm:]]")


@pytest.mark.parametrize(
    "options, outer, black",
    [("w=20mm h=10mm", (5, 5, 25, 15), 160 * 80), ("w=20mm h=10mm line=1mm", (5, 5, 25, 15), 160 * 80 - 144 * 64),
     ("w=20mm h=10mm line=9mm", (5, 5, 25, 15), 160 * 80), ("w=20mm", (5, 5, 25, 5.25), 320), ("h=10mm line=0.5mm", (5, 5, 5.5, 15), 320)],
)  # fmt: skip
def test_box(options, outer, black):
    (label,) = render(f"[[box {options} at=5mm,5mm:]]")
    assert (ink_box(label), label.sum()) == (mm(*outer), black)


@pytest.mark.parametrize(
    "job, words",
    [("[[box w=200mm h=5mm at=1mm,1mm:]]", "does not fit"), ("[[box w=5mm: x]]", "nothing after"), ("[[text bold x=1mm: a]]", "no option 'x'"),
     ("[[image w=9mm: ../logo.png]]", "is a path"), ("[[image w=9mm: /dev/null]]", "is a path"), ("[[image w=9mm: absent]]", "template add"),
     ("[[image base64: aGVsbG8=]]", "not a picture")],
)  # fmt: skip
def test_refusal(job, words):
    assert words in refusal(job)


def test_a_picture_keeps_its_shape_and_its_way_up():
    data = picture_data(CORNER)
    assert np.array_equal(cropped(render(f"[[image base64: {data}]]")[0]), np.asarray(CORNER) < 128)
    assert ink_box(render(f"[[image base64 w=40mm h=10mm align=right at=5mm,5mm: {data}]]")[0]) == mm(25, 5, 45, 15)
    turned = cropped(render(f"[[image base64 w=20mm rotate=90: {data}]]")[0])
    assert turned.shape == (160, 80) and share_without_match(np.rot90(turned), np.asarray(CORNER.resize((160, 80))) < 128, 1) == 0


def test_a_row_names_a_picture_beside_its_template_but_nowhere_else(tmp_path):
    (folder := tmp_path / "labels").mkdir()
    (template := folder / "label.txt").write_text("[[image h=5mm: {{logo}}]]")
    for number in range(8):
        Image.new("L", (10 + 10 * number, 10)).save(folder / f"{number}.png")
    CORNER.save(tmp_path / "outside.png")
    labels = merge(template, "logo\n" + "".join(f"{number % 8}.png\n" for number in range(10)))
    assert [cropped(label).shape for label in labels] == [(40, 40 + 40 * (number % 8)) for number in range(10)]
    assert "is a path" in merge_refusal(template, "logo\n../outside.png\n")


def test_they_work_in_a_pdf_and_text_keeps_to_its_cell():
    def page(canvas):
        canvas.rect(10, 300, 150, 100)
        canvas.setFontSize(3)
        canvas.drawString(14, 390, f"[[text size=12: {WORDS}]]")
        canvas.drawString(14, 200, "[[box w=20mm h=10mm:]]")
        canvas.drawString(150, 200, "[[qr: A]]")

    words, box = check(make_pdf(page))["elements"]
    assert words["size_pt"] == 12 and words["x"] + words["width"] < 160 * 203.2 / 72 and (box["width"], box["height"]) == (160, 80)
    assert texts(render(make_pdf(page))[0]) == ["A"]


@pytest.mark.parametrize("options", [("landscape",), ("zeMediaTracking=Continuous",), ("number-up=2",)])
def test_the_whole_text_is_on_a_turned_a_continuous_or_a_shared_label(options):
    job = f"[[text size=14 w=50mm: {WORDS}]]\n[[qr: A]]"
    (label,) = render(job, *options)
    assert texts(label) == ["A"] and check(job, *options)["elements"][0]["size_pt"] >= 8
