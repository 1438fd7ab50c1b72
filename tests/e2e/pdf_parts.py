"""PDFs put together operator by operator, for what no library writes on request."""

import zlib

from reportlab.pdfbase.pdfmetrics import stringWidth
from support.programs import check

FONTS = "".join(
    f"/{key}<</Type/Font/Subtype/Type1/BaseFont/{name}/Encoding/WinAnsiEncoding>>"
    for key, name in (("H", "Helvetica"), ("B", "Helvetica-Bold"), ("C", "Courier"))
)


def stream(data, entries=""):
    data = data.encode("latin-1") if isinstance(data, str) else data
    return f"<<{entries}/Length {len(data)}>>\nstream\n".encode() + data + b"\nendstream"


def assemble(objects, shift=0):
    """The first object is the catalogue. `shift` makes the offsets of the cross-reference table wrong."""
    file, offsets = b"%PDF-1.7\n", []
    for number, body in enumerate(objects, 1):
        offsets.append(len(file) + (shift if number > 3 else 0))
        file += b"%d 0 obj\n%s\nendobj\n" % (number, body.encode("latin-1") if isinstance(body, str) else body)
    table = "".join(f"{offset:010} 00000 n \n" for offset in offsets)
    size = len(objects) + 1
    trailer = f"trailer\n<</Size {size}/Root 1 0 R>>\nstartxref\n{len(file)}\n%%EOF\n"
    return file + f"xref\n0 {size}\n0000000000 65535 f \n{table}{trailer}".encode()


def page(content, *objects, fonts="", resources="", entries="", catalogue="", box="0 0 288 432", shift=0):
    """A PDF of one page. Further `objects` are numbered from 5."""
    resources = f"/Resources<</Font<<{FONTS}{fonts}>>{resources}>>"
    return assemble(
        [
            f"<</Type/Catalog/Pages 2 0 R{catalogue}>>",
            "<</Type/Pages/Kids[3 0 R]/Count 1>>",
            f"<</Type/Page/Parent 2 0 R/MediaBox[{box}]/Contents 4 0 R{resources}{entries}>>",
            content if isinstance(content, bytes) else stream(content),
            *objects,
        ],
        shift,
    )


def bomb():
    """A page whose content unpacks to 30 GiB of spaces."""
    packer = zlib.compressobj()
    start = packer.compress(b" " * 2**20) + packer.flush(zlib.Z_FULL_FLUSH)
    mebibyte = packer.compress(b" " * 2**20) + packer.flush(zlib.Z_FULL_FLUSH)
    return page(stream(zlib.compress(start + mebibyte * 30000, 1), "/Filter[/FlateDecode/FlateDecode]"))


def text(string, x=20, y=400, font="H", state="", size=10):
    return f"q BT /{font} {size} Tf {state} {x} {y} Td ({string}) Tj ET Q\n"


def operators(body, x=20, y=400, font="H"):
    return f"BT /{font} 10 Tf {x} {y} Td {body} ET\n"


def width(string, font="Helvetica"):
    return stringWidth(string, font, 10)


def data_of(job, *options):
    """The data of a good job's symbols."""
    return [symbol["data"] for symbol in check(job, *options)["symbols"]]
