"""A long PDF's later labels are made by a second process. Neither labels nor messages may show it."""

import fcntl
import os
import re
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support.cupsd import wait_for
from support.documents import make_pdf
from support.oracles import texts
from support.programs import BUILD, IMPATIENT, assert_sanitizers_silent, ppd, render, render_bytes, run_filter

pytestmark = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="there is no helper on one core")

PAGES = 243
STOCK = "media=Custom.50x40mm"
CURLY, BAD = "[[qr: \u201cA\u201d]]", "[[ean13: 4006381333932]]"  # a warning, and a fault


def job(odd_pages={}, count=PAGES):
    pages = [odd_pages.get(n, f"[[qr: P{n:03}]]") for n in range(1, count + 1)]
    return make_pdf(*pages, size=(141, 113), pageCompression=0)


def outcome(job, *options, program="jobtodotpitch", **keywords):
    result = run_filter(program, job, STOCK, *options, status=None, **keywords)
    return result.returncode, result.stderr, result.stdout


def alone(job, *options, **keywords):
    return outcome(job, *options, preexec_fn=lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]), **keywords)


def state(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(") ")[-1][0]
    except (FileNotFoundError, ProcessLookupError):
        return "Z"


class Held:
    """A filter that stands at its first message, and so on page 1, because its log is full."""

    def __init__(self, tmp_path, job, *options, program="jobtodotpitch"):
        self.path, self.scratch = tmp_path / "job", tmp_path / "tmp"
        self.path.write_bytes(job)
        self.scratch.mkdir()
        self.log, full = os.pipe()
        self.filling = os.write(full, bytes(fcntl.fcntl(full, fcntl.F_GETPIPE_SZ)))
        command = [BUILD / program, "1", "user", "title", "1", " ".join([STOCK, *options]), self.path]
        env = {**os.environ, "PPD": str(ppd()), "TMPDIR": str(self.scratch)}
        with open(tmp_path / "output", "wb") as output:
            self.process = subprocess.Popen(command, stdout=output, stderr=full, env=env)
        os.close(full)
        children = Path(f"/proc/{self.process.pid}/task/{self.process.pid}/children")
        try:
            self.helper = int(wait_for(children.read_text, "a helper"))
        except AssertionError as error:
            raise AssertionError(f"no helper was started; the filter says: {self.messages()}") from error

    def await_helper(self):
        wait_for(lambda: state(self.helper) == "Z", "the helper's end")
        return self

    def messages(self):
        """Lets the filter go on to its end."""
        with open(self.log, "rb") as log:
            return log.read()[self.filling :].decode()

    def outcome(self):
        messages = self.messages()
        assert_sanitizers_silent(messages)
        status = self.process.wait(120)
        self.await_helper()
        assert os.listdir(self.scratch) == []
        return status, messages, self.path.with_name("output").read_bytes()


def test_labels_come_in_order():
    assert [texts(label) for label in render(job(), STOCK)] == [[f"P{n:03}"] for n in range(1, PAGES + 1)]


def test_through_cupsd(cupsd):
    printed = cupsd.add_queue().print(job(), STOCK)
    assert printed.state == "completed" and printed.output == render_bytes(job(), STOCK)
    assert printed.output.count(b"^PQ1") == PAGES


def test_a_helper_inherits_no_lock_from_a_starting_thread(tmp_path):
    """A race, which shows under ASan in about one start in fifteen when the cores are busy."""
    document = job({1: CURLY}, 102)

    def run_one(number):
        (tmp_path / str(number)).mkdir()
        return Held(tmp_path / str(number), document).await_helper().outcome()[0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run_one, range(24))) == [0] * 24


def test_the_helpers_labels_are_the_ones_printed(tmp_path):
    original = job({1: CURLY})
    held = Held(tmp_path, original).await_helper()
    with open(held.path, "r+b") as file:
        file.write(original.replace(b"P200", b"X200"))
    assert held.outcome() == alone(original) != alone(held.path)


WARNINGS = {n: CURLY for n in range(1, PAGES, 7)}


@pytest.mark.parametrize(
    "odd_pages, options, status, phrase",
    [
        ({}, "outputorder=reverse", 0, "page 1:"),
        ({}, "number-up=2 media=4x6in", 0, "page 1:"),
        ({}, "number-up=4 media=4x6in page-set=odd", 0, "page 1:"),
        ({}, "page-ranges=1-3,100-130,140-201", 0, "page 1:"),
        (WARNINGS, "", 0, "35 warnings in all"),
        ({200: BAD}, "", 1, "ERROR: page 200:"),
        ({n: BAD for n in range(110, PAGES, 3)}, "", 1, "45 faults in all"),
        ({n: BAD for n in range(130, PAGES, 3)}, "BarcodeErrors=Mark", 0, "the first is on page 130"),
    ],
)
def test_the_outcome_is_that_of_one_process(tmp_path, odd_pages, options, status, phrase):
    document = job({**odd_pages, 1: CURLY})
    result = Held(tmp_path, document, options).await_helper().outcome()
    assert result == alone(document, options) and result[0] == status and phrase in result[1]


@pytest.mark.parametrize("number", [50, 122, 200, PAGES])
def test_a_damaged_page_is_refused_in_its_turn(tmp_path, number):
    document = job({1: CURLY, number: lambda canvas: canvas.addLiteral("/Lost Do"), 230: BAD})
    status, log, output = result = Held(tmp_path, document).await_helper().outcome()
    assert result == alone(document) and (status, output) == (1, b"") and f"page {number}: the PDF is damaged" in log


@pytest.mark.parametrize("count, status", [(120, 0), (PAGES, 1), (1000, 1)])
def test_the_helpers_labels_count_towards_the_spools_limit(tmp_path, count, status):
    """Of PAGES labels, each half is within the limit."""

    def busy(canvas):
        canvas.setFont("Helvetica", 8)
        for row in range(10):
            canvas.drawString(4, 8 + 10 * row, "The quick brown fox jumps over it")

    document = job({**dict.fromkeys(range(count + 1), busy), 1: CURLY}, count)
    result = Held(tmp_path, document, program=IMPATIENT).await_helper().outcome()
    assert result == alone(document, program=IMPATIENT)
    assert result[0] == status == ("limit of 2 MiB" in result[1])


def test_what_a_reader_says_once_is_said_once(tmp_path):
    def unreadable(canvas):
        canvas.addLiteral("BT /F1 10 Tf 9 50 Td /Span<</ActualText<FEFF" + "E000" * 40 + ">>>BDC (" + "i" * 40 + ")Tj EMC ET")

    document = job({1: CURLY, 150: unreadable, 200: unreadable})
    result = Held(tmp_path, document).await_helper().outcome()
    assert result == alone(document) and result[1].count("unreadable") == result[1].count("page 150") == 1


@pytest.mark.parametrize("misplaced", [2, 150])
def test_a_repair_holds_for_all_later_pages(tmp_path, misplaced):
    """One page's offset is wrong. The index that is then rebuilt has a newer page 200 than the file's own."""
    document = job({1: CURLY})
    contents = [re.search(rb"\d+ 0 obj\n<<\n/Length[^(]*\(\[\[qr: P%03d.*?endobj\n" % n, document, re.S)
                for n in (misplaced, 200)]  # fmt: skip
    newer, table = contents[1][0].replace(b"P200", b"N200"), document.rindex(b"\nxref") + 1
    index = document[table:].replace(b"%010d" % contents[0].start(), b"%010d" % (contents[0].start() + 9))
    document = document[:table] + newer + index.replace(b"startxref\n%d" % table, b"startxref\n%d" % (table + len(newer)))
    assert Held(tmp_path, document).await_helper().outcome() == alone(document)
    assert texts(render(document, STOCK)[199]) == ["N200"]


@pytest.mark.parametrize("mishap", [signal.SIGKILL, signal.SIGSTOP])
def test_the_job_does_not_depend_on_its_helper(tmp_path, mishap):
    document = job(WARNINGS, 1500)
    held = Held(tmp_path, document)
    os.kill(held.helper, mishap)
    assert held.outcome() == alone(document)


@pytest.mark.parametrize("end", [signal.SIGTERM, signal.SIGKILL])
def test_the_helper_ends_with_the_job(tmp_path, end):
    held = Held(tmp_path, job({1: CURLY}, 1500))
    wait_for(lambda: state(held.helper) == "Z" or "1000" in Path(f"/proc/{held.helper}/oom_score_adj").read_text(), "it")
    os.kill(held.helper, signal.SIGSTOP)
    held.process.send_signal(end)
    status, _, output = held.outcome()
    assert (status, output) == (1 if end == signal.SIGTERM else -end, b"")


def test_a_job_without_room_for_a_helper_prints(tmp_path):
    (tmp_path / "job").write_bytes(job())
    assert outcome(tmp_path / "job", env={"TMPDIR": "/nonexistent"}) == alone(tmp_path / "job")
