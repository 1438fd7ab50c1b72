"""rastertodotpitch with bad input, and with a mock printer that answers, stays silent or stalls."""

import fcntl
import os
import re
import select
import signal
import struct
import subprocess
import tempfile
import termios

import numpy as np
import pytest
from printer_decoders import decode
from printer_jobs import FAMILIES, TAPE_FAMILIES, assert_labels, language, noise, page, ppd_path, raster, to_printer
from support.cupsd import wait_for
from support.programs import BUILD, TIMEOUT, assert_sanitizers_silent, run, run_filter

ZPL = "generic-zpl-203"
LABEL = noise(40, 6)
PLAIN = np.ones((6, 40), bool)  # no status query can be mistaken for a part of it


def test_empty_input_is_passed_over_in_silence():
    result = to_printer(ZPL, b"")
    assert (result.stdout, result.stderr) == (b"", "")


def test_file_argument(tmp_path):
    (tmp_path / "job").write_bytes(raster(ZPL, LABEL))
    assert to_printer(ZPL, tmp_path / "job").stdout == to_printer(ZPL, raster(ZPL, LABEL)).stdout
    assert "ERROR: cannot open" in to_printer(ZPL, tmp_path / "absent", status=1).stderr


def test_usage():
    assert run(BUILD / "rastertodotpitch", status=1).stderr.startswith("Usage: ")


def test_ppd_of_another_driver(tmp_path):
    (tmp_path / "other.ppd").write_text(ppd_path(ZPL).read_text().replace("dotpitchLanguage", "otherLanguage"))
    result = run_filter("rastertodotpitch", raster(ZPL, LABEL), model=tmp_path / "other.ppd", status=1)
    assert "no printer language" in result.stderr


def test_links_neither_mupdf_nor_the_engine():
    program = (BUILD / "rastertodotpitch").read_bytes()
    assert not re.search(rb"fz_new_context|dotpitch_encode|libmupdf|libdotpitch", program)


def test_ready_made_job_is_copied(tmp_path):
    job = np.random.default_rng(1).bytes(100000)
    (tmp_path / "job").write_bytes(b"DpRm" + job)
    assert to_printer(ZPL, b"DpRm" + job).stdout == to_printer(ZPL, tmp_path / "job").stdout == job


BAD_PAGES = {
    "header cut": (page(LABEL)[:900], "cut short"),
    "one byte of header": (b"\0", "cut short"),
    "pixels cut": (page(LABEL)[:-1], "cut short"),
    "junk": (b"\xff" * 2000, "corrupt"),
    "row size": (page(LABEL, row_size=6), "corrupt"),
    "no rows": (page(LABEL, height=0), "corrupt"),
    "grey": (page(LABEL, bits=8, dot_bits=8, row_size=40, space=18), "must be 1-bit K"),
    "white is one": (page(LABEL, space=0), "must be 1-bit K"),
    "colour": (page(np.zeros((2, 2, 3), np.uint8)), "1-bit black raster only"),
    "wide": (page(noise(833, 2)), "833 dots wide, but the printer has 832"),
    "long": (page(LABEL, height=8000), "8000 dots long, but the printer stops at 7920"),
    "huge": (page(LABEL, height=2**31 - 1), "over the limit"),
    "copies": (page(LABEL, copies=10000), "10000 copies is over the limit of 9999"),
    "resolution": (page(LABEL, (300, 300)), "300x300 dpi, but the printer 203x203"),
}


@pytest.mark.parametrize("name", BAD_PAGES)
def test_bad_page(name):
    bad, message = BAD_PAGES[name]
    result = to_printer(ZPL, b"3SaR" + bad, status=1)
    assert result.stdout == b"" and re.fullmatch(rf"ERROR: page 1: .*{message}.*\n", result.stderr)


@pytest.mark.parametrize("job, message", [(b"%PDF-1.4", "not CUPS raster"), (b"3S", "cut short")])
def test_not_a_raster(job, message):
    result = to_printer(ZPL, job, status=1)
    assert result.stdout == b"" and message in result.stderr


def test_compressed_raster_cut_anywhere():
    one = page(PLAIN)[:1796] + b"\5\4\xff"
    assert_labels(ZPL, decode("zpl", to_printer(ZPL, b"2SaR" + one * 2).stdout).labels, [PLAIN] * 2)
    for length in (1, 15, 16, 1000, 1781, 1795, 1796, 1798):
        result = to_printer(ZPL, b"2SaR" + one + one[:length], status=1)
        assert "ERROR: page 2: the raster is cut short" in result.stderr
        assert_labels(ZPL, decode("zpl", result.stdout).labels, [PLAIN])


@pytest.mark.parametrize("model", FAMILIES)
def test_a_job_that_breaks_off_ends_after_its_whole_labels(model):
    result = to_printer(model, raster(model, LABEL, LABEL, LABEL)[:-3], status=1)
    assert_labels(model, decode(language(model), result.stdout).labels, [LABEL] * 2)
    assert "ERROR: page 3" in result.stderr


class Mock:
    """The filter between pipes, as under cupsd, with this end in the printer's place."""

    def __init__(self, model, job, *options):
        self.received, self.answered, self.log_file = b"", 0, tempfile.TemporaryFile()
        back, self.back = os.pipe()
        self.output, output = os.pipe()
        fcntl.fcntl(output, fcntl.F_SETPIPE_SZ, 4096)
        command = [BUILD / "rastertodotpitch", "1", "user", "title", "1", " ".join(options)]
        with tempfile.TemporaryFile() as file:
            file.write(job or b"")
            file.seek(0)
            self.process = subprocess.Popen(
                ["bash", "-c", f'exec "$@" 3<&{back}', "bash", *command], pass_fds=[back], stdout=output,
                stdin=file if job else subprocess.PIPE, stderr=self.log_file, env={**os.environ, "PPD": ppd_path(model)},
            )  # fmt: skip
        os.close(back)
        os.close(output)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        with self.process:
            self.process.kill()
        os.close(self.back)
        os.close(self.output)
        assert_sanitizers_silent(self.log)
        self.log_file.close()

    @property
    def log(self):
        return os.pread(self.log_file.fileno(), 1 << 20, 0).decode()

    def read(self):
        assert select.select([self.output], [], [], TIMEOUT)[0], "the filter hangs"
        chunk = os.read(self.output, 1 << 16)
        self.received += chunk
        return chunk

    def read_until(self, condition):
        def met():
            while select.select([self.output], [], [], 0)[0] and self.read():
                pass
            return condition()

        wait_for(met, "the filter")

    def wait_until_stalled(self):
        wait_for(lambda: struct.unpack("i", fcntl.ioctl(self.output, termios.FIONREAD, bytes(4)))[0], "output")

    def serve(self, query=None, replies=()):
        """Takes the rest of the job, and returns the exit status. The last of the replies is repeated."""
        while self.read():
            while replies and self.answered < self.received.count(query):
                os.write(self.back, replies[min(self.answered, len(replies) - 1)])
                self.answered += 1
        return self.process.wait(TIMEOUT)

    def reasons(self):
        """What cupsd would show now."""
        signs = {reason: sign for sign, reason in re.findall(r"^STATE: ([-+])(\S+)-error$", self.log, re.M)}
        return {reason for reason, sign in signs.items() if sign == "+"}


def host_status(paper_out=0, head_open=0, ribbon_out=0, transfer=0):
    lines = [f"030,{paper_out},0,1245,000,0,0,0,000,0,0,0", f"001,0,{head_open},{ribbon_out},{transfer},2,4,0,00000000,1,000"]
    return "".join(f"\2{line}\3\r\n" for line in (*lines, "1234,0")).encode()


def zebra_errors(word):
    return b"\2\r\n  PRINTER STATUS\r\n   ERRORS:   1 00000000 %08X\r\n   WARNINGS: 0 00000000 00000000\r\n\3\r\n" % word


def brother_status(first=0, second=0, width=62, kind=0x4A, length=0):
    return b"\x80\x20\x42" + bytes([0] * 5 + [first, second, width, kind] + [0] * 5 + [length] + [0] * 14)


def dymo550_status(roll=8, state=0):
    return bytes([state] + [0] * 9 + [roll] + [0] * 21)


QUERIES = {
    "generic-zpl-203": b"~HS", "zebra-zd421-203": b"~HQES", "generic-epl2-203": b"^ee\n", "generic-tspl-203": b"\x1b!?",
    "generic-cpcl-203": b"\x1bh", "dymo-lw450": b"\x1bA", "brother-ql800": b"\x1biS", "generic-escpos-203": b"\x10\4\4",
}  # fmt: skip
REPLIES = {
    "generic-zpl-203": {
        host_status(): None, host_status(ribbon_out=1): None, host_status(paper_out=1): "media-empty",
        b"junk" + host_status(head_open=1): "cover-open", host_status(ribbon_out=1, transfer=1): "marker-supply-empty",
    },
    "zebra-zd421-203": {
        zebra_errors(0x10000): None, zebra_errors(1): "media-empty", zebra_errors(2): "marker-supply-empty",
        zebra_errors(4): "cover-open", zebra_errors(8): "media-jam",
    },
    "generic-epl2-203": {
        b"00\r\n": None, b"07\r\n": "media-empty", b"11\r\n": "cover-open", b"81\r\n": "media-jam",
        b"84\r\n": "media-needed",
    },
    "generic-tspl-203": {
        b"\x20": None, b"\1": "cover-open", b"\2": "media-jam", b"\4": "media-empty", b"\x08": "marker-supply-empty",
    },
    "generic-cpcl-203": {b"\1": None, b"\2": "media-empty", b"\4": "cover-open"},
    "brother-ql800": {
        brother_status(first=1, width=0): "media-empty", brother_status(first=4): "media-jam",
        brother_status(second=0x10): "cover-open", brother_status(second=1): "media-needed",
        brother_status(width=29): "media-needed", b"\x80" + brother_status(kind=0x4B, length=100): "media-needed",
    },
    "generic-escpos-203": {b"\x12\x1e": None, b"\x16\x12": "cover-open", b"\x32\x7e": "media-empty"},
}  # fmt: skip


@pytest.mark.parametrize("model", REPLIES)
def test_status(model):
    """The label is too big for the pipe, so the reply is there before the job's end however slow this test is."""
    label = np.random.default_rng(4).random((150, 570)) < 0.5
    for reply, reason in REPLIES[model].items():
        with Mock(model, raster(model, label)) as mock:
            mock.wait_until_stalled()
            os.write(mock.back, reply)
            status = mock.serve()
            assert any(QUERIES[model] in command for command in decode(language(model), mock.received).commands)
            assert mock.reasons() == ({reason} if reason else set())
            assert ("WARNING: the printer" in mock.log) == bool(reason)
            assert reason or "STATE: -media-empty-error" in mock.log, "an earlier job's reason stays"
            # A Brother throws away what it cannot print.
            assert status == int(bool(reason) and language(model) == "brother-ql")


@pytest.mark.parametrize("model", QUERIES)
def test_a_silent_printer_is_asked_once_and_gets_the_whole_job(model):
    with Mock(model, raster(model, PLAIN, PLAIN)) as mock:
        assert mock.serve() == 0 and mock.received == to_printer(model, raster(model, PLAIN, PLAIN)).stdout
        assert mock.received.count(QUERIES[model]) == 1 and mock.log == "PAGE: 1 1\nPAGE: 2 1\n"
        assert_labels(model, decode(language(model), mock.received).labels, [PLAIN] * 2)
    with Mock(model, raster(model, PLAIN), "PrinterStatus=Off") as mock:
        assert mock.serve() == 0 and QUERIES[model] not in mock.received


def test_a_stalled_printer_is_heard_and_so_is_its_recovery():
    model = "generic-tspl-203"
    with Mock(model, raster(model, np.ones((1000, 800), bool))) as mock:
        mock.wait_until_stalled()
        os.write(mock.back, b"\4")
        wait_for(lambda: mock.reasons() == {"media-empty"}, "the reason")
        os.write(mock.back, b"\0")
        wait_for(lambda: not mock.reasons(), "its end")
        assert mock.serve() == 0


def test_a_printer_that_answers_is_asked_again_in_a_long_job():
    model, query = "generic-tspl-203", QUERIES["generic-tspl-203"]
    with Mock(model, None) as mock:
        os.write(mock.process.stdin.fileno(), raster(model, PLAIN))
        mock.read()
        os.write(mock.back, b"\0")

        def asked_again():
            os.write(mock.process.stdin.fileno(), page(PLAIN))
            return mock.received.count(query) == 2

        mock.read_until(asked_again)
        os.write(mock.back, b"\4")
        mock.process.stdin.close()
        assert mock.serve() == 0 and mock.reasons() == {"media-empty"}


def test_noise_on_the_back_channel_does_no_harm():
    """A DYMO 450 has one byte of status, so to it all noise is news."""
    for model in set(QUERIES) - {"dymo-lw450"}:
        with Mock(model, raster(model, PLAIN)) as mock:
            os.write(mock.back, b"\2" + b"1" * 2000 + np.random.default_rng(3).bytes(20000))
            assert mock.serve() == 0
            assert_labels(model, decode(language(model), mock.received).labels, [PLAIN])


def requests(mock):
    return [command[2] for command in decode("dymo550", mock.received).commands if command.startswith(b"\x1bA")]


def test_dymo550_handshake():
    replies = [dymo550_status(state=5), dymo550_status(), dymo550_status(roll=2), dymo550_status(state=1)]
    with Mock("dymo-lw550", raster("dymo-lw550", PLAIN, PLAIN)) as mock:
        assert mock.serve(b"\x1bA", replies) == 0
        assert requests(mock) == [1, 1, 2, 2, 2, 0]
        assert "another job" in mock.log and "STATE: +media-empty-error" in mock.log and not mock.reasons()
        assert_labels("dymo-lw550", decode("dymo550", mock.received).labels, [PLAIN] * 3)


def test_dymo550_waits_for_the_right_roll_until_cancelled():
    with Mock("dymo-lw550", raster("dymo-lw550", PLAIN)) as mock:
        mock.read()
        os.write(mock.back, dymo550_status(roll=10))
        wait_for(lambda: mock.reasons() == {"media-needed"}, "the reason")
        mock.process.terminate()
        assert mock.serve() == 1 and re.fullmatch(rb"(\x1bA\x01)+\x1bQ", mock.received)


def test_dymo550_that_never_answers():
    with Mock("dymo-lw550", raster("dymo-lw550", PLAIN)) as mock:
        assert mock.serve() == 1 and mock.received == b"\x1bA\1\x1bQ"
        assert "ERROR: page 1: the LabelWriter does not answer" in mock.log


@pytest.mark.parametrize("model", FAMILIES)
def test_cancel_inside_a_bitmap(model):
    label = np.random.default_rng(4).random((2000, 70) if model in TAPE_FAMILIES else (150, 570)) < 0.5
    with Mock(model, raster(model, label, label, copies=2), "PrinterStatus=Off") as mock:
        if language(model) == "dymo550":
            mock.read()
            os.write(mock.back, dymo550_status())
        mock.wait_until_stalled()
        mock.process.send_signal(signal.SIGTERM)
        if language(model) == "dymo550":
            os.write(mock.back, dymo550_status()[:5])
        assert mock.serve() == 1 and "the job was cancelled" in mock.log and "ERROR" not in mock.log
        # Where the language can drop the label it does; the decoder insists that none is left open.
        count = {"zpl": 2, "esclabel": 2, "dymo": 1, "dymo550": 1, "escpos": 1, "pwg": 1, "dymo-tape": 1, "brother-pt": 1}.get(language(model), 0)
        assert_labels(model, decode(language(model), mock.received).labels, [label] * count)


@pytest.mark.parametrize("model", ["generic-zpl-203", "dymo-lw450", "brother-ql800"])
def test_cancel_while_waiting_for_input(model):
    with Mock(model, None) as mock:
        os.write(mock.process.stdin.fileno(), raster(model, PLAIN, PLAIN)[:-3])
        mock.read_until(lambda: "PAGE: 1 1" in mock.log)
        mock.process.terminate()
        assert mock.serve() == 1
        count = int(model != "brother-ql800")
        assert_labels(model, decode(language(model), mock.received).labels, [PLAIN] * count)


@pytest.mark.parametrize("model", ["generic-zpl-203", "generic-epl2-203", "generic-tspl-203"])
def test_cancelled_ready_made_job_stops_between_labels(model):
    label = noise(800, 200)
    job = to_printer(model, raster(model, *[label] * 20)).stdout
    with Mock(model, b"DpRm" + job) as mock:
        mock.wait_until_stalled()
        mock.process.terminate()
        assert mock.serve() == 1 and job.startswith(mock.received)
        assert 0 < len(decode(language(model), mock.received).labels) < 20


@pytest.mark.parametrize("job", [raster(ZPL, LABEL), b"DpRm^XA^XZ"], ids=["raster", "ready-made"])
def test_closed_pipe(job):
    reader, writer = os.pipe()
    os.close(reader)
    command = ["bash", "-c", f'"$0" 1 user title 1 "" >&{writer}', BUILD / "rastertodotpitch"]
    result = run(*command, input=job, env={"PPD": str(ppd_path(ZPL))}, pass_fds=[writer], status=1)
    os.close(writer)
    assert re.fullmatch(r"ERROR: .*did not all reach the printer.*Broken pipe\n", result.stderr)
