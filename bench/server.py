"""Times `dotpitch serve`, beside LPrint, and loads it. Usage: server.py BUILD-DIRECTORY

Debian 12's LPrint listens on every address that it finds, so all of this runs in a network namespace that has only
loopback. Neither server has a bus to announce itself on, and neither gets a socket:// printer from PAPPL, which would
ask it for its status by SNMP.
"""

import fcntl
import http.client
import json
import os
import re
import select
import shutil
import socket
import struct
import subprocess
import sys
import tempfile
import threading
import time
import tty
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles

MODEL = "zebra-zd421-203"
PARCEL = Path(__file__).resolve().parents[1] / "doc" / "examples" / "parcel.txt"
OUR_PORT, LPRINT_PORT = 8631, 8632
ROUNDS, JOBS, CLIENTS = 40, 2000, 8

# With a state file, LPrint does not look for printers.
LPRINT_STATE = """DefaultPrinterID 1
NextPrinterID 2
<Printer id="1" name="mock" did="" uri="file://{device}" driver="zpl_4inch-203dpi-dt">
</Printer>
"""


def request(port: int, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> bytes:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
    connection.request("GET" if body is None else "POST", path, body, headers or {})
    response = connection.getresponse()
    answer = response.read()
    connection.close()
    if response.status not in (200, 202):
        sys.exit(f"{path}: {response.status} {answer!r}")
    return answer


def ipp_print(port: int, png: bytes) -> None:
    attributes = [(0x47, "attributes-charset", "utf-8"), (0x48, "attributes-natural-language", "en"),
                  (0x45, "printer-uri", f"ipp://127.0.0.1:{port}/ipp/print/mock"), (0x49, "document-format", "image/png")]  # fmt: skip
    message = struct.pack(">BBHIB", 2, 0, 2, 1, 1)
    for tag, name, value in attributes:
        message += struct.pack(f">BH{len(name)}sH{len(value)}s", tag, len(name), name.encode(), len(value), value.encode())
    if request(port, "/ipp/print/mock", message + b"\3" + png, {"Content-Type": "application/ipp"})[2] != 0:
        sys.exit(f"the server on port {port} refuses the job")


@contextmanager
def serving(command: list[str | Path], port: int, folder: Path) -> Iterator[int]:
    places = ("HOME", "SNAP_COMMON", "SNAP_DATA", "TMPDIR", "XDG_DATA_HOME", "DOTPITCH_TEMPLATES")
    environment = {**os.environ, **dict.fromkeys(places, str(folder)), "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/no-bus"}
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            while True:
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                if process.poll() is not None:
                    sys.exit(f"failed: {command}")
                time.sleep(0.05)
            yield process.pid
        finally:
            process.kill()


def show(name: str, seconds: list[float]) -> None:
    print(f"{name:<52} {1000 * median(seconds):6.1f} ms, and 9 in 10 within {1000 * quantiles(seconds, n=10)[-1]:.1f} ms")


def time_previews() -> None:
    for name, job in ("one QR Code", b"Order 1042\n[[qr: ORDER-1042]]"), ("parcel.txt, with four symbols", PARCEL.read_bytes()):
        seconds = []
        for _ in range(ROUNDS):
            start = time.perf_counter()
            request(OUR_PORT, "/api/preview", job)
            seconds.append(time.perf_counter() - start)
        show(f"preview, {name}", seconds)


def first_byte(terminal: int, send: Callable[[], object]) -> float:
    """The mock printer is a pseudo-terminal, which both servers take for a printer's device file."""
    sender = threading.Thread(target=send)
    start = time.perf_counter()
    sender.start()
    if not select.select([terminal], [], [], 30)[0]:
        sys.exit("nothing has reached the printer")
    seconds = time.perf_counter() - start
    received = b""
    while select.select([terminal], [], [], 0.3)[0]:
        received += os.read(terminal, 1 << 16)
    sender.join()
    if b"^XZ" not in received:
        sys.exit("no label has reached the printer")
    return seconds


def time_first_bytes(terminal: int, with_lprint: bool) -> None:
    png = request(OUR_PORT, "/api/preview", PARCEL.read_bytes())
    ways: dict[str, Callable[[], object]] = {
        "dotpitch by the API": lambda: request(OUR_PORT, "/api/print?printer=mock", png),
        "dotpitch by IPP": lambda: ipp_print(OUR_PORT, png),
        "dotpitch by the API, SnapBarcodes=Off": lambda: request(OUR_PORT, "/api/print?printer=mock&SnapBarcodes=Off", png),
    }
    if with_lprint:
        ways["LPrint by IPP"] = lambda: ipp_print(LPRINT_PORT, png)
    rounds = [[first_byte(terminal, send) for send in ways.values()] for _ in range(ROUNDS // 2)]
    for name, seconds in zip(ways, zip(*rounds)):
        show(f"first byte, {name}", list(seconds))


def take_jobs(listener: socket.socket, received: Counter[bytes]) -> None:
    while True:
        with listener.accept()[0] as connection, connection.makefile("rb") as stream:
            received[stream.read()] += 1


def resident_megabytes(pid: int) -> float:
    return int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1024


def load(pid: int, listener: socket.socket) -> None:
    """Each job's label differs from every other's, so a job that is lost or repeated shows in the counts."""
    received: Counter[bytes] = Counter()
    threading.Thread(target=take_jobs, args=(listener, received), daemon=True).start()
    memory = {}

    def submit(number: int) -> int:
        job = f"Parcel {number}\n[[code128: PK{number:06}]]".encode()
        answer = request(OUR_PORT, "/api/print?printer=load", job, {"Idempotency-Key": str(number)})
        if number % (JOBS // 4) == 0:
            memory[number] = resident_megabytes(pid)
        return int(json.loads(answer)["id"])

    start = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as pool:
        ids = set(pool.map(submit, range(1, JOBS + 1)))
    while any(printer["jobs"] for printer in json.loads(request(OUR_PORT, "/api/printers"))):
        time.sleep(0.1)
    seconds = time.perf_counter() - start
    states = Counter(json.loads(request(OUR_PORT, f"/api/job?id={number}"))["state"] for number in ids)
    once = sum(count == 1 and job.count(b"^XZ") == 1 for job, count in received.items())
    print(f"{JOBS} jobs from {CLIENTS} clients: {seconds:.1f} s; {once} of {received.total()} that arrived did so exactly once")
    print("the server's memory:", ", ".join(f"{size:.1f} MB at job {number}" for number, size in sorted(memory.items())))
    if not once == received.total() == states["completed"] == JOBS:
        sys.exit(f"jobs were lost or repeated: {states}")


def raise_loopback() -> None:
    set_flags, up = 0x8914, 1  # SIOCSIFFLAGS and IFF_UP
    with socket.socket() as handle:
        fcntl.ioctl(handle, set_flags, struct.pack("16sH22x", b"lo", up))


def measure(build: Path, folder: Path) -> None:
    terminal, device_fd = os.openpty()
    tty.setraw(device_fd)
    device, listener = os.ttyname(device_fd), socket.create_server(("127.0.0.1", 0))
    ours: list[str | Path] = [build / "dotpitch", "serve", "--state", folder / "state", "--printer", f"mock={MODEL},file://{device}",
                              "--printer", f"load={MODEL},socket://127.0.0.1:{listener.getsockname()[1]}"]  # fmt: skip
    with serving(ours, OUR_PORT, folder) as pid:
        time_previews()
        if shutil.which("lprint"):
            (folder / "lprint.conf").write_text(LPRINT_STATE.format(device=device))
            options = ["-o", f"server-port={LPRINT_PORT}", "-o", f"spool-directory={folder}/lprint"]
            with serving(["lprint", "server", *options], LPRINT_PORT, folder):
                time_first_bytes(terminal, True)
        else:
            print("LPrint is not installed, so there is no comparison with it.")
            time_first_bytes(terminal, False)
        load(pid, listener)


def main() -> None:
    build = Path(sys.argv[1]).resolve()
    if not (build / "dotpitch-serve").exists():
        print("The server is not built, so it is not timed.")
    elif "--isolated" not in sys.argv:
        os.execvp("unshare", ["unshare", "--map-root-user", "--net", sys.executable, "-B", *sys.argv, "--isolated"])
    elif [name for _, name in socket.if_nameindex() if not name.startswith(("lo", "sit", "tunl", "ip6tnl"))]:
        sys.exit("this network namespace has more than loopback")
    else:
        raise_loopback()
        # Not in /tmp, which may be in memory: each job waits for the disk.
        with tempfile.TemporaryDirectory(dir=build) as folder:
            measure(build, Path(folder))


if __name__ == "__main__":
    main()
