"""`dotpitch serve` on loopback, with mock printers. Every answer of the API is checked against the OpenAPI file.

    with Server(tmp_path, dock=("zebra-zd421-203", printer.uri)) as server:
        job = server.print("[[qr: A]]", printer="dock")
"""

import functools
import http.client
import json
import os
import plistlib
import re
import signal
import socket
import subprocess
import threading
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import jsonschema
import yaml

from .cupsd import wait_for
from .programs import BUILD, SOURCE, TIMEOUT, assert_sanitizers_silent, run

ENDED = ("completed", "canceled", "failed")


@functools.cache
def openapi():
    return yaml.load((SOURCE / "doc" / "openapi.yaml").read_text(), yaml.CSafeLoader)


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


def assert_as_described(method, path, answer):
    responses = openapi()["paths"][path][method.lower()]["responses"]
    assert str(answer.status) in responses, f"{path} does not describe {answer.status}: {answer.body}"
    response = responses[str(answer.status)]
    if "$ref" in response:
        response = openapi()["components"]["responses"][response["$ref"].split("/")[-1]]
    content = response["content"][answer.headers["Content-Type"]]
    assert all(name in answer.headers for name in response.get("headers", ()))
    if "schema" in content:
        jsonschema.Draft202012Validator({**content["schema"], "components": openapi()["components"]}).validate(answer.json)


class Server:
    def __init__(self, folder, *flags, env=None, program=BUILD / "dotpitch", **printers):
        self.folder, self.state = Path(folder), Path(folder) / "state"
        self.command = [program, "serve", "--listen", "127.0.0.1:0", "--state", self.state, *flags]
        for name, (model, uri) in printers.items():
            self.command += ["--printer", f"{name}={model},{uri}"]
        # With no bus to reach Avahi by, nothing could be announced even by mistake.
        self.env = {**os.environ, "DOTPITCH_TEMPLATES": str(self.folder / "templates"),
                    "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={self.folder}/no-bus", **(env or {})}  # fmt: skip
        self.headers = {}
        self.start()

    def start(self):
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen(self.command, env=self.env, stdout=subprocess.PIPE, stderr=log)
        found = re.search(rb"http://127\.0\.0\.1:(\d+)/", self.process.stdout.readline())
        assert found, self.log()
        self.port = int(found[1])
        self.url = f"http://127.0.0.1:{self.port}"

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        status = self.process.wait(TIMEOUT)
        self.process.stdout.close()
        assert_sanitizers_silent(self.log())
        assert status == (-how if how == signal.SIGKILL else 0), self.log()

    def restart(self, how=signal.SIGKILL):
        self.stop(how)
        self.start()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.stop()

    def log(self):
        return (self.folder / "log").read_text()

    def children(self):
        """The ids of the server's own child processes."""
        found = []
        for path in Path(f"/proc/{self.process.pid}/task").glob("*/children"):
            try:
                found += map(int, path.read_text().split())
            except (FileNotFoundError, ProcessLookupError):
                pass  # the thread has ended
        return found

    def request(self, method, path, body=None, headers=None, connection=None, **query):
        """A body is a Path, str or bytes. In the query's names, an underscore stands for a hyphen."""
        body = body.read_bytes() if isinstance(body, Path) else body.encode() if isinstance(body, str) else body
        query = urlencode({name.replace("_", "-"): value for name, value in query.items()})
        connection = connection or http.client.HTTPConnection("127.0.0.1", self.port, timeout=TIMEOUT)
        try:
            connection.request(method, f"{path}?{query}" if query else path, body, {**self.headers, **(headers or {})})
            response = connection.getresponse()
            answer = Answer(response.status, response.headers, response.read())
        finally:
            connection.close()
        if method.lower() in openapi()["paths"].get(path, ()):
            assert_as_described(method, path, answer)
        return answer

    def get(self, route, **keywords):
        return self.request("GET", f"/api/{route}", **keywords)

    def post(self, route, body=b"", **keywords):
        return self.request("POST", f"/api/{route}", body, **keywords)

    def submit(self, job, **keywords):
        answer = self.post("print", job, **keywords)
        assert answer.status == 202, answer.body
        return answer.json["id"]

    def job(self, number):
        return self.get("job", id=number).json

    def wait(self, number):
        return wait_for(lambda: (job := self.job(number))["state"] in ENDED and job, f"job {number}")

    def print(self, job, **keywords):
        return self.wait(self.submit(job, **keywords))

    def printer(self, name):
        return next(printer for printer in self.get("printers").json if printer["name"] == name)

    def ipp_uri(self, printer, scheme="ipp"):
        return f"{scheme}://127.0.0.1:{self.port}/ipp/print/{printer}"

    def ipp(self, printer, operation, *attributes, file=None, uri=None):
        """Sends one request with ipptool. Returns the status and the groups of attributes, without the operation's."""
        lines = [f"OPERATION {operation}", "GROUP operation", "ATTR charset attributes-charset utf-8",
                 "ATTR language attributes-natural-language en", "ATTR uri printer-uri $uri",
                 *(line if line.startswith(("GROUP", "COMPRESSION")) else f"ATTR {line}" for line in attributes)]  # fmt: skip
        if file is not None and not isinstance(file, Path):
            (self.folder / "document").write_bytes(file.encode() if isinstance(file, str) else file)
            file = self.folder / "document"
        (self.folder / "request.test").write_text("\n".join(["{", *lines, f'FILE "{file}"' if file else "", "}"]))
        result = run("ipptool", "-X", "-T", 30, uri or self.ipp_uri(printer), self.folder / "request.test",
                     status=None, env={"HOME": str(self.folder)})  # fmt: skip
        (test,) = plistlib.loads(result.stdout[: result.stdout.index(b"</plist>") + 8])["Tests"]
        return test["StatusCode"], test["ResponseAttributes"][1:]

    def ipp_print(self, printer, file, *attributes):
        status, groups = self.ipp(printer, "Print-Job", *attributes, file=file)
        assert status == "successful-ok"
        return self.wait(groups[0]["job-id"])


class SlowPrinter:
    """A printer that refuses connections until it is switched on, and takes only as many bytes as it is allowed."""

    def __init__(self, allowance=1 << 40):
        self.received, self.allowance = bytearray(), allowance
        self.connected = False
        self._listener = socket.socket()
        self._listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        self._listener.bind(("127.0.0.1", 0))
        self._allowed = threading.Event()
        self.uri = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"

    def switch_on(self):
        self._listener.listen()
        threading.Thread(target=self._serve, daemon=True).start()
        return self

    def go_on(self, hang_up=False):
        self.allowance = 0 if hang_up else 1 << 40
        self._allowed.set()

    def _serve(self):
        while True:
            with self._listener.accept()[0] as connection:
                self.connected = True
                try:
                    while chunk := connection.recv(1024):
                        self.received += chunk
                        if len(self.received) > self.allowance and self._allowed.wait() and not self.allowance:
                            self.allowance = 1 << 40
                            break
                except ConnectionError:
                    pass
            self.connected = False


def zebra_status(out_of_labels):
    """An `answer` for a Printer, as a Zebra replies to ~HS. `out_of_labels()` is asked each time."""
    answered = [0, b""]

    def answer(received):
        answered[0] = answered[0] if received.startswith(answered[1]) and received != answered[1] else 0
        count, answered[:] = received.count(b"~HS") - answered[0], (received.count(b"~HS"), received)
        first = b"030,%d,0,1245,000,0,0,0,000,0,0,0" % out_of_labels()
        return b"".join(b"\x02%s\x03\r\n" % line for line in (first, b"000,0,0,0,0,2,4,0,00000000,1,000", b"1234,0")) * count

    return answer
