"""Printers that drop labels: a job ends well only when each label is confirmed, and otherwise says how many were."""

import os
import re
import threading
import time

import numpy as np
import pytest
from printer_decoders import decode
from printer_jobs import assert_labels, language, raster
from test_printer_filter import Mock, brother_status, dymo550_status

LABELS = [np.ones((6 + i, 40), bool) for i in range(3)]
EVERY_LABEL = pytest.mark.parametrize("at", range(len(LABELS)))


def start(model):
    return Mock(model, raster(model, *LABELS))


def with_byte(reply, place, value):
    return reply[:place] + bytes([value]) + reply[place + 1 :]


DYMO = {"dymo-lw450": b"\3", "dymo-lw550": dymo550_status()}
DYMO_TROUBLES = [
    ("dymo-lw450", b"\xa0"), ("dymo-lw450", b"\xc0"), ("dymo-lw550", dymo550_status(roll=2)),
    ("dymo-lw550", dymo550_status(roll=9)), ("dymo-lw550", with_byte(dymo550_status(), 8, 1)),
]  # fmt: skip


@EVERY_LABEL
@pytest.mark.parametrize(("model", "trouble"), DYMO_TROUBLES, ids=["450 empty", "450 jam", "550 empty", "550 jam", "550 hot"])
def test_a_dymo_gets_the_spoilt_label_once_more(model, trouble, at):
    with start(model) as mock:
        assert mock.serve(b"\x1bA", [DYMO[model]] * (at + 1) + [trouble, trouble, DYMO[model]]) == 0
        assert_labels(model, decode(language(model), mock.received).labels, LABELS[: at + 1] + LABELS[at:])
        assert f"sending label {at + 1} again" in mock.log and not mock.reasons()


def test_a_dymo_that_is_empty_from_the_start_gets_each_label_once():
    with start("dymo-lw450") as mock:
        assert mock.serve(b"\x1bA", [b"\xa0", b"\xa0", b"\3"]) == 0
        assert_labels("dymo-lw450", decode("dymo", mock.received).labels, LABELS)


@EVERY_LABEL
def test_a_job_that_is_stopped_at_a_dymo_says_how_far_it_got(at):
    with start("dymo-lw550") as mock:
        assert mock.serve(b"\x1bA", [dymo550_status()] * (at + 1) + [dymo550_status(state=3)]) == 1
        assert re.search(rf"ERROR: .*stopped at the printer.* confirmed {at} label", mock.log) and mock.received.endswith(b"\x1bQ")


def answer_queries(mock, reply, count, delay=0.0):
    for number in range(1, count + 1):
        while mock.received.count(b"\x1bA") < number:
            assert mock.read()
        time.sleep(delay if number > 1 else 0)
        os.write(mock.back, reply)


def disconnect(mock):
    with open(os.devnull) as null:
        os.dup2(null.fileno(), mock.back)


@EVERY_LABEL
@pytest.mark.parametrize("model", DYMO)
def test_a_dymo_that_disconnects(model, at):
    with start(model) as mock:
        answer_queries(mock, DYMO[model], at + 1)
        disconnect(mock)
        assert mock.serve() == 1 and re.search(rf"ERROR: .*connection.* confirmed {at} label", mock.log)


@pytest.mark.parametrize("model", DYMO)
def test_a_dymo_that_answers_late(model):
    with start(model) as mock:
        answer_queries(mock, DYMO[model], len(LABELS) + 1, 0.5)
        assert mock.serve() == 0 and len(decode(language(model), mock.received).labels) == len(LABELS)


BROTHERS = {"brother-ql800": brother_status(), "brother-ptp700": brother_status(width=12, kind=1)}


def brother_job(model, reports, then=None):
    """The printer answers the query, takes the job, and only then sends its reports, a little apart."""
    with start(model) as mock:
        os.write(mock.back, BROTHERS[model])

        def report():
            for reply in reports:
                time.sleep(0.3 if reply is reports[0] else 0.01)
                assert mock.process.poll() is None, "the filter did not wait"
                os.write(mock.back, reply)
            if then:
                then(mock)

        (thread := threading.Thread(target=report)).start()
        status = mock.serve()
        thread.join()
        return status, mock.log


def printed(model):
    return with_byte(BROTHERS[model], 18, 1)


@pytest.mark.parametrize("model", BROTHERS)
def test_a_brother_job_waits_for_every_label_even_while_the_head_cools(model):
    cooling = with_byte(with_byte(BROTHERS[model], 18, 5), 22, 3)
    status, log = brother_job(model, [printed(model), cooling, with_byte(cooling, 22, 4), printed(model), printed(model)])
    assert status == 0 and "too hot" in log


@EVERY_LABEL
@pytest.mark.parametrize("model", BROTHERS)
@pytest.mark.parametrize(("place", "bit", "words"), [(8, 2, "out of labels"), (8, 4, "jammed"), (9, 0x80, "an error"), (9, 2, "an error")])
def test_a_brother_in_trouble_says_how_many_labels_it_printed(model, place, bit, words, at):
    error = with_byte(with_byte(BROTHERS[model], place, bit), 18, 2)
    status, log = brother_job(model, [printed(model)] * at + [error + BROTHERS[model]])
    assert status == 1 and re.search(rf"ERROR: .*{words}.* confirmed {at} label", log)


@EVERY_LABEL
def test_a_brother_that_disconnects(at):
    status, log = brother_job("brother-ql800", [printed("brother-ql800")] * at, disconnect)
    assert status == 1 and re.search(rf"ERROR: .*connection.* confirmed {at} label", log)


def test_the_black_and_red_roll_is_named_when_a_black_job_is_refused():
    status, log = brother_job("brother-ql800", [with_byte(brother_status(second=1), 18, 2)])
    assert status == 1 and "MediaType=BlackRed" in log
