"""Other people's barcode readers, encoder and ZPL renderer. A missing one is an error."""

import atexit
import functools
import json
import subprocess
from base64 import b64decode
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import zxingcpp

from .labels import Box, parse_png, picture
from .programs import run

# zxing-wasm's names for our types. It reports the GS1 and 14-digit variants as their base types.
FORMATS = {
    "aztec": "Aztec", "datamatrix": "DataMatrix", "qr": "QRCode", "pdf417": "PDF417", "maxicode": "MaxiCode",
    "code128": "Code128", "gs1-128": "Code128", "code39": "Code39", "code93": "Code93", "codabar": "Codabar",
    "itf": "ITF", "itf14": "ITF", "ean13": "EAN13", "ean8": "EAN8", "upca": "UPCA", "upce": "UPCE",
}  # fmt: skip


class Reading(NamedTuple):
    format: str
    bytes: bytes  # without ECIs; a separating FNC1 is GS
    eci_bytes: bytes  # as a scanner sends them: the identifier, then the bytes with \nnnnnn at each ECI
    text: str
    identifier: str
    part: tuple  # Structured Append: (index from 1, count, id), or None
    reader_init: bool
    extra: dict
    rotation: int
    box: Box


@functools.cache
def _node():
    process = subprocess.Popen(["node", Path(__file__).with_name("oracle.js")], stdin=-1, stdout=-1)
    atexit.register(process.communicate)
    return process


def _ask(request, body, fields):
    """oracle.js describes the protocol."""
    node = _node()
    node.stdin.write(f"{len(body)} {request}\n".encode() + body)
    node.stdin.flush()
    count = node.stdout.readline()
    if not count:
        _node.cache_clear()
        raise RuntimeError("oracle.js failed: see its standard error")
    return [[bytes.fromhex(node.stdout.readline().decode()) for _ in range(fields)] for _ in range(int(count))]


def _reading(format, data, eci_bytes, text, identifier, index, count, part_id, init, extra, rotation, corners):
    numbers = [int(number) for number in corners.split()]
    xs, ys = numbers[::2], numbers[1::2]
    part = (int(index), int(count), part_id.decode()) if int(index) else None
    box = Box(min(xs), min(ys), max(xs) + 1, max(ys) + 1)
    return Reading(format.decode(), data, eci_bytes, text.decode(), identifier.decode(), part, init == b"1",
                   json.loads(extra or "{}"), int(rotation), box)  # fmt: skip


def decode(label, formats="All", pure=False):
    """What current zxing-cpp (zxing-wasm) reads on a label or an array of greys, from top to bottom.

    `formats` is like "Aztec,QRCode". `pure` is for a picture of one upright symbol alone.
    """
    grey = picture(label).convert("L")
    rows = _ask(f"read {grey.width} {grey.height} {'pure' if pure else 'search'} {formats}", grey.tobytes(), 12)
    return sorted((_reading(*row) for row in rows), key=lambda reading: (reading.box.top, reading.box.left))


def texts(label, **keywords):
    return [reading.text for reading in decode(label, **keywords)]


def decode_debian(label, **keywords):
    """The results of Debian's older zxing-cpp, each with .format, .text and .position."""
    return zxingcpp.read_barcodes(np.asarray(picture(label).convert("L")), **keywords)


def decode_zbar(label, *settings):
    """What zbar reads, as (type, bytes): ("CODE-128", b"AB"). A setting is like "ean5.enable".

    For ASCII data only: zbar's XML garbles other bytes.
    """
    grey = picture(label).convert("L")
    pgm = b"P5 %d %d 255\n" % grey.size + grey.tobytes()
    result = run("zbarimg", "--quiet", "--nodbus", "--xml", *(f"-S{s}" for s in settings), "-", input=pgm, status=None)
    assert result.returncode in (0, 4), result.stderr  # 4: nothing found
    found = []
    for symbol in ElementTree.fromstring(result.stdout).iterfind(".//{*}symbol"):
        data = symbol.find("{*}data")
        found.append((symbol.get("type"), b64decode(data.text) if data.get("format") else data.text.encode()))
    return found


def bwip(encoder, text, **options):
    """What bwip-js makes of the text: its bars or modules, or {"error": ...}."""
    ((answer,),) = _ask("bwip", json.dumps({"bcid": encoder, "text": text, **options}).encode(), 1)
    return json.loads(answer)


def draw_zpl(zpl, width=812, height=1219):
    """The labels that zpl-renderer-js draws, on stock of that many dots. It ignores ^PQ."""
    return [parse_png(png) for (png,) in _ask(f"zpl {width / 8} {height / 8} 8", zpl, 1)]
