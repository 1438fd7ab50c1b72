"""A private cupsd with printers on the loopback interface. The `cupsd` fixture is one:

    queue = cupsd.add_queue("generic-zpl-203")
    job = queue.print("[[qr: A]]", "media=4x6in", copies=2)
    assert job.state == "completed" and job.output.startswith(b"^XA")
"""

import functools
import itertools
import os
import re
import shutil
import socket
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

import cups

from .programs import BUILD, DEFAULT_MODEL, SOURCE, TIMEOUT, assert_sanitizers_silent, made_once, ppd, run

ENDED = {cups.IPP_JOB_STOPPED: "stopped", cups.IPP_JOB_CANCELED: "canceled", cups.IPP_JOB_ABORTED: "aborted",
         cups.IPP_JOB_COMPLETED: "completed"}  # fmt: skip
PATH = os.environ["PATH"] + ":/usr/sbin"

CUPSD_CONF = """
Listen {root}/socket
Browsing No
WebInterface No
LogLevel debug
MaxLogSize 0
ErrorPolicy abort-job
DirtyCleanInterval 3600
<Policy default>
  JobPrivateValues none
  <Limit All>
    Order deny,allow
  </Limit>
</Policy>
"""

CUPS_FILES_CONF = """
ServerRoot {root}/etc
ServerBin {root}/bin
DataDir {root}/share
RequestRoot {root}/spool
TempDir {root}/spool/tmp
CacheDir {root}/cache
StateDir {root}/state
AccessLog {root}/access_log
ErrorLog {root}/error_log
PageLog {root}/page_log
Printcap {root}/printcap
PassEnv ASAN_OPTIONS UBSAN_OPTIONS LSAN_OPTIONS
"""


def wait_for(condition, what):
    """Returns the first true value of condition()."""
    deadline, pause = time.monotonic() + TIMEOUT, 0.02
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)
        pause = min(pause * 1.3, 0.2)
    return value


@functools.cache
def cups_directory(which):
    return Path(run("cups-config", f"--{which}").stdout.decode().strip())


def sample_ppd(name):
    """The path of one of CUPS' own PPDs, such as "zebra"."""
    source = cups_directory("datadir") / "drv" / "sample.drv"
    return made_once("samples", lambda path: run("ppdc", "-l", "en,de", "-d", path, source)) / f"{name}.ppd"


class Printer:
    """Keeps what it is sent. `answer(received)` sees all of the connection's bytes so far and may return a reply."""

    def __init__(self, answer=None):
        self.answer = answer
        self.received = bytearray()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.uri = f"socket://127.0.0.1:{self._listener.getsockname()[1]}/?snmp=false"
        self._busy = threading.Lock()
        threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self):
        while True:
            try:
                connection, _ = self._listener.accept()
            except OSError:
                return
            with self._busy, connection:
                self._converse(connection)

    def _converse(self, connection):
        start = len(self.received)
        try:
            while chunk := connection.recv(1 << 16):
                self.received += chunk
                if self.answer and (reply := self.answer(bytes(self.received[start:]))):
                    connection.sendall(reply)
        except ConnectionError:
            pass  # the backend of a cancelled job

    def take(self):
        """Returns and forgets what has been received, once the connection has closed."""
        with self._busy:
            received, self.received = bytes(self.received), bytearray()
        return received

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()


class Job(NamedTuple):
    state: str  # "completed", "canceled" (also if refused), "stopped" (the printer failed) or "aborted"
    output: bytes  # what the printer got
    filters: list  # the names of those that ran, in order
    status: str  # what `lpstat -l -o` showed of it
    log: str  # its lines of error_log
    attributes: dict


class Queue:
    def __init__(self, cupsd, name, printer):
        self.cupsd, self.name, self.printer = cupsd, name, printer
        self.ppd = cupsd.root / "etc" / "ppd" / f"{name}.ppd"

    def submit(self, job, *options, copies=None, arguments=()):
        """Runs `lp` on a Path, or with str or bytes on its standard input. Returns the job's number."""
        words = ["lp", "-d", self.name, *arguments, *(["-n", copies] if copies else [])]
        words += [word for option in options for word in ("-o", option)]
        result = self.cupsd.run(*words, job) if isinstance(job, Path) else self.cupsd.run(*words, input=job)
        return int(re.search(rb"-(\d+) \(", result.stdout)[1])

    def wait(self, number):
        """Waits for a job to end, and takes it off the queue."""
        server = self.cupsd.connect()
        wait_for(lambda: server.getJobAttributes(number, ["job-state"])["job-state"] in ENDED, f"job {number}")
        queue_state = functools.partial(server.getPrinterAttributes, self.name, requested_attributes=["printer-state"])
        wait_for(lambda: queue_state()["printer-state"] != cups.IPP_PRINTER_PROCESSING, "an idle queue")
        attributes = server.getJobAttributes(number)
        state, status = ENDED[attributes["job-state"]], ""
        if state != "completed":
            status = self.cupsd.run("lpstat", "-l", "-W", "all", "-o", self.name).stdout.decode()
            status = re.search(rf"^{self.name}-{number} .*\n(\t.*\n)*", status, re.M)[0]
        if state == "stopped":
            server.cancelJob(number)
        log = "".join(re.findall(rf"\[Job {number}\] (.*\n)", self.cupsd.log()))
        assert_sanitizers_silent(log)
        filters = re.findall(r"^Started filter \S*/(\S+)", log, re.M)
        return Job(state, self.printer.take(), filters, status, log, attributes)

    def print(self, job, *options, **keywords):
        return self.wait(self.submit(job, *options, **keywords))

    def attributes(self):
        """The queue's IPP attributes, such as "printer-state-reasons"."""
        return self.cupsd.connect().getPrinterAttributes(self.name)


class Cupsd:
    """Has the machine's filters and MIME rules, as a real one would, and `filters`, `mime` and `models` besides."""

    FILTERS = (*BUILD.glob("*todotpitch"), *BUILD.glob("dotpitchtops"))
    MIME = (SOURCE / "ppd" / "dotpitch.types", SOURCE / "ppd" / "dotpitch.convs")

    def __init__(self, filters=FILTERS, mime=MIME, models=None, settings="", backends=None):
        """`settings` are further lines of cupsd.conf. `backends` gives further ones, as scripts by name."""
        # Not under pytest's own directory: filters run as `lp`, which cannot enter it.
        self.root = Path(tempfile.mkdtemp(prefix="dotpitch-cupsd-"))
        self.root.chmod(0o755)
        self.env = {"CUPS_SERVER": str(self.root / "socket"), "PATH": PATH, "LC_ALL": "C.UTF-8", "HOME": str(self.root)}
        self._numbers = itertools.count(1)
        self._printers = []
        self._lay_out(filters, mime, settings)
        for name, script in (backends or {}).items():
            (self.root / "bin/backend" / name).write_text(script)
            (self.root / "bin/backend" / name).chmod(0o755)
        if models:
            shutil.copytree(models, self.root / "share" / "model", dirs_exist_ok=True)
        etc = self.root / "etc"
        command = ["cupsd", "-f", "-c", etc / "cupsd.conf", "-s", etc / "cups-files.conf"]
        self._process = subprocess.Popen(command, env={**os.environ, **self.env})
        wait_for(lambda: self._is_listening() or self._process.poll() is not None, "cupsd")
        assert self._process.poll() is None, self.log()

    def _is_listening(self):
        """The socket's file is there a moment earlier."""
        with socket.socket(socket.AF_UNIX) as client:
            return client.connect_ex(self.env["CUPS_SERVER"]) == 0

    def _lay_out(self, filters, mime, settings):
        for name in "etc bin/filter bin/backend bin/driver share/mime share/model spool/tmp cache state".split():
            (self.root / name).mkdir(0o755, parents=True)
        programs, data = cups_directory("serverbin"), cups_directory("datadir")
        for base, into, patterns in (
            (programs, "bin", ("daemon", "backend/socket", "filter/*")),
            (data, "share", ("mime/*", "banners", "charsets", "data", "ppdc")),
        ):
            for path in itertools.chain.from_iterable(map(base.glob, patterns)):
                if "dotpitch" not in path.name:
                    (self.root / into / path.relative_to(base)).symlink_to(path)
        for path in filters:
            Path(shutil.copy(path, self.root / "bin" / "filter")).chmod(0o755)
        for path in mime:
            shutil.copy(path, self.root / "share" / "mime")
        (self.root / "etc" / "cupsd.conf").write_text(CUPSD_CONF.format(root=self.root) + settings)
        (self.root / "etc" / "cups-files.conf").write_text(CUPS_FILES_CONF.format(root=self.root))

    def run(self, *command, **keywords):
        """Runs lp, lpadmin, cancel or any other client against this server."""
        return run(*command, env=self.env, **keywords)

    def connect(self):
        return cups.Connection(self.env["CUPS_SERVER"])

    def add_queue(self, model=DEFAULT_MODEL, *defaults, answer=None):
        """A new queue with its own Printer. `model` is one of ours, a PPD's Path, or None for a raw queue."""
        queue = Queue(self, f"queue{next(self._numbers)}", Printer(answer))
        self._printers.append(queue.printer)
        words = ["-P", model if isinstance(model, Path) else ppd(model)] if model else []
        words += [word for default in defaults for word in ("-o", default)]
        self.run("lpadmin", "-p", queue.name, "-E", "-v", queue.printer.uri, *words)
        return queue

    def log(self):
        return (self.root / "error_log").read_text(errors="replace")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._process.terminate()
        self._process.wait(TIMEOUT)
        for printer in self._printers:
            printer.close()
        shutil.rmtree(self.root)
