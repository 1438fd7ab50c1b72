"""What a print dialog sends by itself never stops a job. What a person mistyped still does."""

import numpy as np
import pytest
from support.documents import make_pdf
from support.oracles import texts
from support.programs import check, refusal, render

JOB = "[[qr: hello]]"
OFFICE_SIZES = ["PageSize=Custom.595.28x841.89", "PageSize=A4", "media=iso_a4", "PageSize=Custom.210.00x297.00mm", "media=na_letter",
                "media=na_letter_8.5x11in,stationery", "PageSize=Letter.Borderless", "PageSize=Custom.792x612", "media=A5"]  # fmt: skip
UNCHOSEN = ["MediaType=", "OffsetX=Custom", "OffsetY=Custom.", "CropBox=Custom", "SheetGrid=Custom.", "PageSize=Custom", "media=", "Darkness=",
            "MediaType=Labels", "MediaType=Unknown", "MediaType=stationery", "InputSlot=Tray1", "media=auto", "page-ranges=", "BarcodeSize="]  # fmt: skip


@pytest.mark.parametrize("model", ["zebra-zd421-203", "dymo-lw450", "brother-ql800"])
@pytest.mark.parametrize("option", OFFICE_SIZES)
def test_an_office_size_means_the_queues_own_label(option, model):
    assert np.array_equal(render(JOB, option, model=model), render(JOB, model=model))
    assert "paper, which this printer cannot take" in check(JOB, option, model=model)["notes"][0]["message"]


@pytest.mark.parametrize("option", UNCHOSEN)
def test_a_field_that_was_not_filled_in_changes_nothing(option):
    assert np.array_equal(render(JOB, option, model="zebra-zd421-203"), render(JOB, model="zebra-zd421-203"))


@pytest.mark.parametrize(
    "options",
    ["media=4x2.Borderless", "PageSize=Custom.4x2", "PageSize=w288h144.Fullbleed", "media=oe_4x2-label_4x2in,labels-glossy,main-roll",
     "media=4x2in PageSize=A4", "media=A4 PageSize=w288h144", "PageSize=Custom.4x2in.Borderless"],
)  # fmt: skip
def test_other_spellings_of_a_label_size(options):
    assert render(JOB, options)[0].shape == (406, 812)


@pytest.mark.parametrize("option", ["media=4x6,lables", "media=A44", "media=200x100mm", "MediaType=Thermol", "OffsetX=Custom.x", "MediaType=ContinuousLabel"])
def test_a_mistyped_value_is_refused(option):
    assert refusal(JOB, option, model="zebra-zd421-203")


@pytest.mark.parametrize("default", ["PageSize=w288h144", "PageSize=Custom.4x2in"])
def test_a_browsers_job_on_a_small_queue(cupsd, default):
    queue, job = cupsd.add_queue("zebra-zd421-203", default), make_pdf(JOB, size=(288, 144))
    plain, sent = queue.print(job), queue.print(job, "PageSize=Custom.595.28x841.89", "MediaType=", "OffsetX=Custom")
    assert sent.state == "completed" and sent.output == plain.output and b"^LL406" in sent.output


def test_text_from_another_machines_texttopdf(cupsd):
    pdf = cupsd.run("cupsfilter", "-i", "text/plain", "-m", "application/pdf", "-", input="Order 7\n[[qr: Caf\u00e9 - 7; [x] y]]\n").stdout
    assert texts(render(pdf)[0]) == ["Caf\u00e9 - 7; [x] y"]
