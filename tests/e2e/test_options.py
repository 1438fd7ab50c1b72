"""The options of `lp`, through `dotpitch render` and through cupsd alike."""

import re

import numpy as np
import pytest
from support.documents import make_pdf
from support.labels import assert_holds_grid, ink_box
from support.oracles import decode, draw_zpl, texts
from support.programs import check, grid, refusal, render, render_bytes

MM = 72 / 25.4
FIVE_TEXT = "\f".join(f"[[qr: P{n}]]" for n in range(1, 6))
FIVE_PDF = make_pdf(*(f"[[qr: P{n}]]" for n in range(1, 6)))


def framed(size, text="[[qr: FRAMED]]"):
    """A page with a frame 10 points inside its edges, which shows its scale and turn."""

    def draw(canvas):
        canvas.rect(10, 10, size[0] - 20, size[1] - 20)
        canvas.drawString(20, size[1] - 30, text)

    return make_pdf(draw, size=size)


def ink_size(label):
    box = ink_box(label)
    return box.right - box.left, box.bottom - box.top


def pages(labels):
    return "".join(text[1:] for label in labels for text in texts(label, formats="QRCode"))


ORDERS = [
    ([], 1, "12345"),
    (["page-ranges=1-2"], 3, "111222"),
    (["page-ranges=1-2", "Collate=True"], 3, "121212"),
    (["page-ranges=4-5", "multiple-document-handling=separate-documents-collated-copies"], 2, "4545"),
    (["page-ranges=2"], 4, "2222"),
    (["page-ranges=1,3-4"], 1, "134"),
    (["page-ranges=4-"], 1, "45"),
    (["page-set=odd"], 1, "135"),
    (["page-set=even", "outputorder=reverse", "Collate=True"], 2, "4242"),
    (["outputorder=reverse"], 1, "54321"),
]


@pytest.mark.parametrize("job", [FIVE_TEXT, FIVE_PDF], ids=["text", "pdf"])
@pytest.mark.parametrize("options, copies, expected", ORDERS)
def test_copies_and_order(job, options, copies, expected):
    plain = render(job)
    assert [label.tobytes() for label in render(job, *options, copies=copies)] == [
        plain[int(page) - 1].tobytes() for page in expected
    ]


def test_pages_come_in_order():
    assert pages(render(FIVE_TEXT)) == pages(render(FIVE_PDF)) == "12345"


def test_a_long_job_has_the_same_labels_as_short_ones():
    """From the ninth on, labels are finished on a second thread."""
    parts = [f"{n}\n" * n + f"[[qr: {n}]]" for n in range(1, 15)]
    options = ("zeMediaTracking=Continuous", "mirror")
    alone = b"".join(render_bytes(part, *options, format="pnm") for part in parts)
    assert render_bytes("\f".join(parts), *options, format="pnm") == alone


def test_reverse_order_of_a_job_that_spools_to_disk():
    job = "\f".join(f"{n} " * 1000 for n in range(100, 160))
    forwards, backwards = (render_bytes(job, *o, format="pnm") for o in ([], ["outputorder=reverse"]))
    assert len(forwards) == len(backwards)
    assert forwards.split(b"P4\n812 1219\n")[:0:-1] == backwards.split(b"P4\n812 1219\n")[1:]


@pytest.mark.parametrize(
    "options, copies",
    [(options, copies) for options, copies, _ in ORDERS[1:]]
    + [
        (options.split(), 1)
        for options in (
            "landscape", "orientation-requested=5", "orientation-requested=6", "mirror", "number-up=4",
            "media=Custom.80x50mm", "media=Custom.51x25mm", "media=4x3in", "PageSize=w216h144",
            "media=na_index-3x5_3x5in", "media=3x5in print-scaling=none", "media=4x8in fit-to-page",
            "OffsetX=2mm OffsetY=-1mm", "zeMediaTracking=Continuous",
        )
    ],
)  # fmt: skip
def test_cupsd_sends_what_render_does(cupsd, options, copies):
    job = cupsd.add_queue("generic-zpl-203").print(FIVE_PDF, *options, copies=copies)
    assert job.state == "completed", job.status
    assert job.output == render_bytes(FIVE_PDF, *options, copies=copies)


def test_copies_through_cupsd_are_exactly_n(cupsd):
    job = cupsd.add_queue("generic-zpl-203").print(FIVE_TEXT, "page-ranges=1-2", copies=3)
    assert pages(draw_zpl(job.output)) == "12"
    assert re.findall(rb"\^PQ(\d+)", job.output) == [b"3", b"3"]


def test_an_unknown_size_stops_the_job_in_cupsd(cupsd):
    job = cupsd.add_queue("generic-zpl-203").print(FIVE_TEXT, "media=banana")
    assert job.output == b"" and "banana" in job.status


@pytest.mark.parametrize(
    "option, shape",
    [
        ("media=4x6in", (1219, 812)),
        ("media=w288h432", (1219, 812)),
        ("PageSize=W144H72", (203, 406)),
        ("media=w200h100", (282, 564)),
        ("media=Custom.80x50mm", (400, 640)),
        ("PageSize=Custom.8x5cm", (400, 640)),
        ("PageSize=Custom.144x72", (203, 406)),
        ("media=62mmx29mm", (232, 496)),
        ("media=na_index-4x6_4x6in", (1219, 812)),
        ("media=om_label_100x150mm", (1200, 800)),
        ("media=A7", (840, 592)),
        ("media=4x2in,Direct", (406, 812)),
    ],
)
def test_label_sizes(option, shape):
    assert render("x", option)[0].shape == shape


@pytest.mark.parametrize(
    "option, phrase",
    [
        ("media=banana", "unknown label size 'banana'"),
        ("PageSize=4x6yards", "unknown label size"),
        ("media=Custom.80xmm", "unknown label size"),
        ("media=Custom.0x0mm", "label size"),
        ("media=Custom.900x50mm", "outside this printer's limits"),
        ("media=Custom.50x90000mm", "outside this printer's limits"),
        ("page-ranges=3-1", "page-ranges=3-1"),
        ("page-ranges=9", "has 5 pages"),
        ("page-set=some", "page-set=some"),
        ("number-up=3", "1, 2, 4, 6, 9 or 16"),
        ("orientation-requested=9", "orientation-requested=9"),
        ("print-scaling=big", "print-scaling=big"),
        ("BarcodeErrors=Ignore", "Stop or Mark"),
        ("OffsetX=3", "a length"),
        ("OffsetY=5m", "a length"),
        ("cpi=0", "cpi=0"),
        ("copies=10000", "9999"),
    ],
)
def test_a_value_that_is_not_understood_is_refused(option, phrase):
    assert phrase in refusal(FIVE_TEXT, option)


@pytest.mark.parametrize("size", [(288, 432), (100 * MM, 151 * MM), (103 * MM, 154 * MM)])
@pytest.mark.parametrize("options", [[], ["fit-to-page"], ["print-scaling=fill"]])
def test_a_page_that_matches_is_not_scaled(size, options):
    (label,) = render(framed(size), *options)
    assert ink_size(label) == pytest.approx([(side - 19) * 203.2 / 72 for side in size], abs=2)


@pytest.mark.parametrize("options", [[], ["landscape"], ["orientation-requested=4"]])
def test_a_wide_page_on_a_wide_label_is_not_turned(options):
    (label,) = render(framed((80 * MM, 50 * MM)), "media=Custom.80x50mm", *options)
    assert assert_holds_grid(label, grid("qr: FRAMED"), 4).rotation == 0


@pytest.mark.parametrize(
    "size, options, scale, rotation",
    [
        ((432, 288), [], 1, 270),
        ((576, 864), [], 0.5, 0),
        ((864, 576), [], 0.5, 270),
        ((864, 576), ["orientation-requested=3"], 1 / 3, 0),
        ((864, 576), ["orientation-requested=5"], 0.5, 90),
        ((288, 432), ["orientation-requested=6"], 1, 180),
        ((288, 432), ["landscape"], 2 / 3, 270),
        ((144, 216), [], 1, 0),
        ((144, 216), ["fit-to-page"], 2, 0),
        ((216, 144), ["print-scaling=fit"], 2, 270),
    ],
)
def test_other_pages_are_turned_and_scaled_and_their_symbols_stay_on_the_grid(size, options, scale, rotation):
    (label,) = render(framed(size), *options, "CropToLabel=Off")
    placed = assert_holds_grid(label, grid("qr: FRAMED"), 4)
    assert (placed.module, placed.rotation) == ((4, 4), rotation)
    sides = size[::-1] if rotation % 180 else size
    assert ink_size(label) == pytest.approx([(side - 19) * scale * 203.2 / 72 for side in sides], abs=3)


def test_scaling_none_keeps_the_top_left_of_a_large_page():
    (label,) = render(framed((576, 864)), "print-scaling=none")
    assert ink_box(label) == pytest.approx((27, 27, 812, 1219), abs=1)


@pytest.mark.parametrize("option, turns", [("landscape", 1), ("orientation-requested=5", 3), ("orientation-requested=6", 2)])
def test_text_is_laid_out_for_the_turned_label(option, turns):
    job = "Part 7\n[[aztec: TURNED]] [[qr at=30mm,20mm: AT]]"
    (upright,) = render(job, "media=Custom.80x80mm")
    (turned,) = render(job, "media=Custom.80x80mm", option)
    assert np.array_equal(turned, np.rot90(upright, turns))


def test_mirror():
    assert np.array_equal(render(FIVE_PDF, "mirror")[0], render(FIVE_PDF)[0][:, ::-1])


@pytest.mark.parametrize("job", [FIVE_TEXT, FIVE_PDF], ids=["text", "pdf"])
@pytest.mark.parametrize("count, expected", [(2, ["12", "34", "5"]), (4, ["1234", "5"]), (6, ["12345"])])
def test_number_up(job, count, expected):
    labels = render(job, f"number-up={count}")
    assert ["".join(sorted(pages([label]))) for label in labels] == expected
    assert_holds_grid(labels[0], grid("qr: P2"), 4)


def test_page_ranges_count_labels():
    assert sorted(pages(render(FIVE_PDF, "number-up=2", "page-ranges=2"))) == ["3", "4"]


def test_a_fault_outside_the_page_ranges_does_not_count():
    assert len(render("[[qr: A]]\f[[ean13: 1]]", "page-ranges=1")) == 1


def test_continuous_media_takes_its_length_from_the_content():
    short, long = (render("line\n" * lines + "[[qr: END]]", "zeMediaTracking=Continuous") for lines in (3, 60))
    assert len(short) == len(long) == 1 and len(short[0]) < 400 and len(long[0]) > 1600
    assert_holds_grid(long[0], grid("qr: END"), 4)

    assert render(framed((288, 144)), "zeMediaTracking=Continuous")[0].shape == (406, 812)
    (letter,) = render(make_pdf("[[qr: END]]", size=(612, 792)), "zeMediaTracking=Continuous")
    assert len(letter) < 300
    assert_holds_grid(letter, grid("qr: END"), 4)

    (banner,) = render("Shelf 12 [[qr: END]]", "zeMediaTracking=Continuous", "landscape")
    assert len(banner) < 600 and assert_holds_grid(banner, grid("qr: END"), 4).rotation == 270


def test_a_symbol_lengthens_a_piece_of_a_roll():
    (label,) = render(make_pdf("[[qr x=1mm: END]]", size=(288, 50)), "zeMediaTracking=Continuous")
    assert_holds_grid(label, grid("qr: END"), 4)


@pytest.mark.parametrize("options, shift", [(["OffsetX=2mm"], (0, 16)), (["OffsetX=-3dots", "OffsetY=0,5mm"], (4, -3))])
def test_offsets_shift_the_label(options, shift):
    job = framed((288, 432))
    assert np.array_equal(render(job, *options)[0], np.roll(render(job)[0], shift, (0, 1)))


def test_an_offset_that_would_cut_a_symbol_is_refused():
    assert "OffsetX" in refusal("[[qr: EDGE]]", "OffsetX=-10mm")


def test_a_queue_keeps_a_custom_offset(cupsd):
    queue = cupsd.add_queue("generic-zpl-203")
    cupsd.run("lpadmin", "-p", queue.name, "-o", "OffsetX=Custom.1.25mm")
    assert queue.print(FIVE_PDF).output == render_bytes(FIVE_PDF, "OffsetX=10dots")


def test_directives_off_prints_them_as_text():
    job = make_pdf("[[qr: A]] [[ean13: 1]]")
    (label,) = render(job, "BarcodeDirectives=Off")
    assert label.any() and not decode(label) and check(job, "BarcodeDirectives=Off")["symbols"] == []
