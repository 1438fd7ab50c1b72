"""Strict decoders for the printer languages: an unknown command, or a job that breaks off, is an AssertionError.

    decoded = decode("zpl", data)
    decoded.labels    each label that would come out, copies included
    decoded.commands  all commands in order, without their bitmaps
    decoded.cuts      the numbers of the labels after which the printer cuts
"""

import base64
import binascii
import io
import re
import struct
import zlib

import numpy as np
from PIL import Image

LANGUAGES = {}


def decode(language, data, foreign=None):
    """`foreign` matches further commands, without effect on the picture, that another encoder sends."""
    decoder = LANGUAGES[language](data)
    rules = [(re.compile(rule.pattern, re.S), rule) for rule in decoder.rules()]
    rules += [(re.compile(pattern, re.S), None) for pattern in (decoder.SETTINGS, foreign) if pattern]
    while decoder.at < len(data):
        match, rule = next(((m, rule) for pattern, rule in rules if (m := pattern.match(data, decoder.at))), (None, None))
        assert match, f"unknown {language} command at byte {decoder.at}: {data[decoder.at : decoder.at + 24]}"
        decoder.at = match.end()
        decoder.commands.append(match[0])
        if rule:
            rule(decoder, *match.groups())
    assert not decoder.open, "the job leaves the printer in the middle of a label"
    return decoder


def on(pattern):
    """Makes a method the meaning of a command. It is given the pattern's groups."""

    def mark(method):
        method.pattern = pattern
        return method

    return mark


def bits(data, row_size):
    return np.unpackbits(np.frombuffer(data, np.uint8).reshape(-1, row_size), axis=1).astype(bool)


def little(data):
    return int.from_bytes(data, "little")


class Decoder:
    SETTINGS = None  # a pattern for the commands that do nothing to the picture

    def __init_subclass__(cls, name):
        LANGUAGES[name] = cls

    def __init__(self, data):
        self.data, self.at = data, 0
        self.labels, self.commands, self.cuts = [], [], []
        self.width = self.height = None
        self.clear()

    def rules(self):
        return [method for name in dir(self) if hasattr(method := getattr(type(self), name, None), "pattern")]

    def clear(self):
        self.pieces, self.y, self.open = [], 0, False

    def take(self, count, ending=b""):
        taken, self.at = self.data[self.at : self.at + count], self.at + count + len(ending)
        assert self.at <= len(self.data) and self.data.endswith(ending, 0, self.at), "a bitmap breaks off"
        return taken

    def draw(self, x, y, dots):
        self.pieces.append((int(x), int(y), dots))
        self.y, self.open = int(y) + len(dots), True

    def print(self, copies=1):
        """Without a stated size, the label is as large as what has been drawn."""
        width = max([self.width or 0] + [x + dots.shape[1] for x, _, dots in self.pieces])
        height = max([self.height or 0] + [y + len(dots) for _, y, dots in self.pieces])
        label = np.zeros((height, width), bool)
        for x, y, dots in self.pieces:
            label[y : y + len(dots), x : x + dots.shape[1]] |= dots
        kept = label[: self.height, : self.width]
        assert len(kept) == height and kept.sum() == label.sum(), "a bitmap runs off the label"
        self.labels += [kept] * int(copies)
        self.clear()

    def cut(self):
        self.cuts.append(len(self.labels))


def zpl_bitmap(text, size, row_size):
    if z64 := re.fullmatch(rb":Z64:([^:]*):([0-9A-Fa-f]{4})", text):
        assert binascii.crc_hqx(z64[1], 0) == int(z64[2], 16), "wrong CRC"
        data = zlib.decompress(base64.b64decode(z64[1], validate=True))
    else:
        digits, width, runs = bytearray(), 2 * row_size, rb"([G-Yg-z]*)([0-9A-Fa-f])|([,:])"
        assert re.fullmatch(b"(?:%s)*" % runs, text), "not run-length data"
        for letters, digit, mark in re.findall(runs, text):
            if digit:
                digits += digit * (sum(c - 70 if c < 96 else (c - 102) * 20 for c in letters) or 1)
            elif mark == b",":
                assert len(digits) % 2 == 0
                digits += b"0" * (width - len(digits) % width)
            else:
                assert digits and len(digits) % width == 0
                digits += digits[-width:]
        data = bytes.fromhex(digits.decode())
    assert len(data) == size
    return bits(data, row_size)


class Zpl(Decoder, name="zpl"):
    SETTINGS = rb"\n|~SD[0-3]\d|~TA-?\d{3}|~HS|~HQES"
    mode = None

    def __init__(self, data):
        super().__init__(data)
        self.in_format, self.stored = False, {}

    def in_order(self):
        assert self.in_format, f"{self.commands[-1]} is outside a format"

    @on(rb"\^(?:LH0,0|PMN|LRN|MCY|MD0|PR\d+,\d+,\d+|MN[YMN]|MT[DT]|LT-?\d+|JZ[YN]|PO[NI])")
    def setting(self):
        self.in_order()

    @on(rb"\^XA")
    def begin(self):
        assert not self.in_format
        self.in_format, self.open, self.copies, self.interval = True, True, 1, 1

    @on(rb"\^(PW|LL)(\d+)")
    def size(self, which, dots):
        self.in_order()
        assert not self.pieces and 1 <= int(dots) <= 32000
        setattr(self, "width" if which == b"PW" else "height", int(dots))

    @on(rb"\^MM([TPRAC])")
    def print_mode(self, mode):
        self.in_order()
        self.mode = mode

    @on(rb"\^PQ([1-9]\d*)(?:,([1-9]\d*),0,Y)?")
    def quantity(self, copies, interval):
        self.in_order()
        self.copies, self.interval = int(copies), int(interval or 1)

    @on(rb"\^FO(\d+),(\d+)\^GFA,(\d{1,5}),\3,(\d+),")
    def field(self, x, y, size, row_size):
        self.in_order()
        text = self.take(self.data.index(b"^", self.at) - self.at, b"^FS")
        self.draw(x, y, zpl_bitmap(text, int(size), int(row_size)))

    @on(rb"~DG(R:\w{1,8}\.GRF),(\d+),(\d+),\n?")
    def download(self, name, size, row_size):
        assert not self.in_format
        text = self.take(self.data.index(b"^", self.at) - self.at).removesuffix(b"\n")
        self.stored[name] = zpl_bitmap(text, int(size), int(row_size))

    @on(rb"\^FO(\d+),(\d+)\^XG([^,]+),1,1\^FS")
    def recall(self, x, y, name):
        self.draw(x, y, self.stored[name])

    @on(rb"\^ID([^^]+)\^FS")
    def delete(self, name):
        del self.stored[name]

    @on(rb"\^XZ")
    def end(self):
        self.in_order()
        if self.pieces:
            if self.mode == b"C":
                self.cuts += [len(self.labels) + n for n in range(self.interval, self.copies + 1, self.interval)]
            self.print(self.copies)
        self.in_format = self.open = False


class EscLabel(Zpl, name="esclabel"):
    @on(rb"\^S\((?:CLR,[RP],[236]00|CLM,D,[WMN]|CLM,F,(?:DL|CL|CP))")
    def format_setting(self):
        self.in_order()

    @on(rb"\^S\(CLS,([PL]),(\d+)")
    def format_size(self, which, dots):
        self.size(b"PW" if which == b"P" else b"LL", dots)

    @on(rb"~DY(R:\w{1,8}\.PNG),B,P,(\d+),0,")
    def download_png(self, name, size):
        self.stored[name] = np.asarray(Image.open(io.BytesIO(self.take(int(size)))))

    @on(rb"\^FO0,0\^IM([^^]+)\^FS")
    def recall_png(self, name):
        self.pieces = [self.stored[name]]

    def print(self, copies):
        assert self.pieces[0].shape == (self.height, self.width, 3)
        self.labels += self.pieces * copies
        self.clear()


class Epl2(Decoder, name="epl2"):
    SETTINGS = rb"(?:D(?:1[0-5]|\d)|S[0-6]|Z[TB]|JF|\^ee|)\n"
    cutter = False

    @on(rb"N\n")
    def clear_image(self):
        self.clear()

    @on(rb"O([CP]|[CP],D|D|)\n")
    def options(self, letters):
        self.cutter = b"C" in letters

    @on(rb"q(\d+)\n")
    def set_width(self, dots):
        assert not self.pieces, "q wipes the image"
        self.width = int(dots)

    @on(rb"Q(\d+),(?:\d+|B\d+\+0)\n")
    def set_length(self, dots):
        assert not self.pieces, "Q wipes the image"
        self.height = int(dots)

    @on(rb"GW(\d+),(\d+),(\d+),(\d+)\n")
    def bitmap(self, x, y, row_size, rows):
        self.draw(x, y, ~bits(self.take(int(row_size) * int(rows), b"\n"), int(row_size)))

    @on(rb"P([1-9]\d*)\n")
    def print_labels(self, copies):
        if self.cutter:
            self.cuts += [len(self.labels) + n + 1 for n in range(int(copies))]
        self.print(copies)

    @on(rb"C\n")
    def cut_now(self):
        self.cut()


class Tspl(Decoder, name="tspl"):
    SETTINGS = (
        rb"(?:(?:GAP|BLINE) \d+ mm,0 mm|GAP 0,0|DENSITY (?:1[0-5]|\d)|SPEED \d+(?:\.\d)?|SHIFT -?\d+|DIRECTION [01],0"
        rb"|OFFSET -?\d+(?:\.\d)? mm|SET (?:RIBBON|TEAR|PEEL) O(?:N|FF)|SET (?:PARTIAL_)?CUTTER (?:OFF|BATCH|[1-9]\d*)"
        rb"|\x1b!\?|REFERENCE 0,0|SIZE \d+(?:\.\d)? mm,\d+(?:\.\d)? mm)\r\n"
    )

    @on(rb"CLS\r\n")
    def clear_image(self):
        self.clear()

    @on(rb"BITMAP (\d+), ?(\d+),(\d+),(\d+),[01],")
    def bitmap(self, x, y, row_size, rows):
        size = int(row_size) * int(rows)
        ending = b"\n" if self.data.startswith(b"\n", self.at + size) else b"\r\n"
        self.draw(x, y, ~bits(self.take(size, ending), int(row_size)))

    @on(rb"PRINT 1,([1-9]\d*)\r\n")
    def print_labels(self, copies):
        self.print(copies)


class Cpcl(Decoder, name="cpcl"):
    SETTINGS = rb"\x1bh"

    @on(rb"! 0 20[03] 20[03] (\d+) ([1-9]\d*)\r\n")
    def begin(self, height, copies):
        assert not self.open and int(copies) <= 1024
        self.open, self.height, self.copies = True, int(height), copies

    @on(rb"(?:(?:GAP|BAR)-SENSE|JOURNAL|TONE \d+|SPEED [0-5]|PRESENT-AT \d+ 1|ON-OUT-OF-PAPER (?:WAIT|PURGE)|CUT|FORM)\r\n")
    def setting(self):
        assert self.open

    @on(rb"PAGE-WIDTH (\d+)\r\n")
    def set_width(self, dots):
        self.width = int(dots)

    @on(rb"CG (\d+) (\d+) (\d+) (\d+) ")
    def bitmap(self, row_size, rows, x, y):
        assert self.open
        self.draw(x, y, bits(self.take(int(row_size) * int(rows), b"\r\n"), int(row_size)))

    @on(rb"(PRINT|ABORT)\r\n")
    def end(self, word):
        assert self.open
        self.print(self.copies if word == b"PRINT" else 0)


class Dymo(Decoder, name="dymo"):
    SETTINGS = rb"\x1b+(?=\x1b)|\x1b(?:[@Acdeghi]|q[012]|L..)"
    offset = row_size = 0

    @on(rb"\x1b([BD])(.)")
    def row_format(self, which, count):
        setattr(self, "offset" if which == b"B" else "row_size", ord(count))
        assert self.offset + self.row_size <= 156

    @on(rb"\x16")
    def plain_row(self):
        self.draw(8 * self.offset, self.y, bits(self.take(self.row_size), self.row_size))

    @on(rb"\x17")
    def packed_row(self):
        dots = []
        while len(dots) < 8 * self.row_size:
            run = ord(self.take(1))
            dots += [run > 127] * (run % 128 + 1)
        assert len(dots) == 8 * self.row_size
        self.draw(8 * self.offset, self.y, np.array([dots]))

    @on(rb"\x1bf\x01(.)")
    def skip(self, rows):
        self.draw(0, self.y, np.zeros((ord(rows), 0), bool))

    @on(rb"\x1b[GE]")
    def feed(self):
        if self.pieces:
            self.print()


class Dymo550(Decoder, name="dymo550"):
    """Its commands have one order only, so `follows` lists those that may come next."""

    follows, last_number = b"A", 0

    def step(self, follows):
        assert self.commands[-1][1] in self.follows, f"{self.commands[-1]} is out of order"
        self.follows, self.open = follows, bool(follows)

    @on(rb"\x1bA([\x00-\x02])")
    def status(self, request):
        assert (request == b"\1") == (not self.labels)
        self.step({b"\1": b"AsQ", b"\2": b"AnE", b"\0": b"AE"}[request])

    @on(rb"\x1b(?:s....|[cdeghi]|T[\x10\x20]|M[\x00\x01]\x00{7}|L..)")
    def setting(self):
        self.step(b"cdeghiTMLn")

    @on(rb"\x1bn(..)")
    def number(self, number):
        assert little(number) in (self.last_number, self.last_number + 1)  # A label may be sent again.
        self.last_number = little(number)
        self.step(b"D")

    @on(rb"\x1bD\x01\x02(....)(....)")
    def bitmap(self, rows, dots):
        assert little(dots) % 8 == 0
        self.draw(0, 0, bits(self.take(little(rows) * little(dots) // 8), little(dots) // 8))
        self.step(b"G")

    @on(rb"\x1b([GEQ])")
    def feed(self, letter):
        if letter == b"G":
            self.print()
        self.step({b"G": b"A", b"E": b"Q", b"Q": b""}[letter])


class Brother(Decoder, name="brother-ql"):
    """A label is as wide as the head, and is mirrored back: the roll's offset is at its right."""

    SETTINGS = rb"\x00+|\x1bi(?:a\x01|S|M[\x00\x40]|A[^\x00]|d..)"
    packed = two_colors = False
    red_rows = ()
    ROW_SIZES = 90, 162

    @on(rb"\x1b@")
    def reset(self):
        self.clear()
        self.packed = self.two_colors = False

    @on(rb"\x1biz.[\x0a\x0b]..(....)([\x00\x01])\x00")
    def information(self, rows, later):
        assert ord(later) == bool(self.labels)
        self.height, self.open = little(rows), True

    @on(rb"\x1biK([\x00\x01\x08\x09])")
    def expanded_mode(self, flags):
        self.two_colors = ord(flags) & 1

    @on(rb"M\x02")
    def packbits(self):
        self.packed = True

    def row(self, size):
        data = self.take(ord(size))
        if self.packed:
            source, data = io.BytesIO(data), b""
            while control := source.read(1):
                assert ord(control) != 128
                data += source.read(ord(control) + 1) if ord(control) < 128 else source.read(1) * (257 - ord(control))
            assert ord(size) <= len(data) + 1 + len(data) // 128, "a packed row has grown"
        assert len(data) in self.ROW_SIZES
        self.width = 8 * len(data)
        return bits(data, len(data))[:, ::-1]

    @on(rb"g\x00(.)")
    def black_row(self, size):
        assert not self.two_colors
        self.draw(0, self.y, self.row(size))

    @on(rb"w\x01(.)")
    def two_color_row(self, size):
        assert self.two_colors
        self.draw(0, self.y, self.row(size))
        self.take(0, b"w\x02")
        self.red_rows = [*self.red_rows, self.row(self.take(1))]

    @on(rb"Z")
    def white_row(self):
        assert self.packed and not self.two_colors
        self.draw(0, self.y, np.zeros((1, 0), bool))

    @on(rb"([\x0c\x1a])")
    def print_label(self, command):
        assert self.y == self.height
        self.print()
        self.open = command == b"\x0c"


class PTouch(Brother, name="brother-pt"):
    SETTINGS = rb"\x00+|\x1bi(?:[aR]\x01|S|M[\x00\x40]|A[^\x00]|d..)"
    ROW_SIZES = 16, 70
    black_row = two_color_row = None

    @on(rb"\x1biz.\x00.\x00(....)([\x00-\x02])\x00")
    def information(self, rows, place):
        assert ord(place) in (bool(self.labels), 2)
        self.height, self.open = little(rows), True

    @on(rb"\x1biK[\x00\x04\x08\x0c]")
    def expanded_mode(self):
        pass

    @on(rb"G(.)\x00")
    def tape_row(self, size):
        self.draw(0, self.y, self.row(size))

    @on(rb"([\x0c\x1a])")
    def print_label(self, command):
        assert self.height in (self.y, None)
        self.print()
        self.open = command == b"\x0c"


class DymoTape(Decoder, name="dymo-tape"):
    """A label ends at a cut, or where the tape is fed by at least the distance from the head to the cutter."""

    SETTINGS = rb"\x00+|\x1bC\x00"
    offset = row_size = 0

    @on(rb"\x1b([BD])(.)")
    def row_format(self, which, count):
        setattr(self, "offset" if which == b"B" else "row_size", ord(count))

    @on(rb"\x16")
    def row(self):
        if self.row_size:
            assert self.offset + self.row_size <= 16
            self.draw(8 * self.offset, self.y, bits(self.take(self.row_size), self.row_size))
            return
        self.at -= 1
        rows = len(self.take(re.compile(rb"\x16+").match(self.data, self.at).end() - self.at))
        if self.pieces and rows >= 55:
            self.print()
        elif self.pieces:
            self.y += rows

    @on(rb"\x1bE")
    def cut_tape(self):
        self.cut()


class EscPos(Decoder, name="escpos"):
    """A label ends at a cut or a feed. Without one, the next runs on from it."""

    SETTINGS = rb"\x1b@|\x10\x04[\x01\x02\x04]|\x1d\(K\x02\x00(?:1[\x00-\x06\xfa-\xff]|2[\x01-\x09])"

    @on(rb"\x1dv0\x00(..)(..)")
    def band(self, row_size, rows):
        assert 0 < little(rows) <= 2303
        self.draw(0, self.y, bits(self.take(little(row_size) * little(rows)), little(row_size)))

    @on(rb"\x1d8L(....)0p0\x01\x011(..)(..)")
    def buffered_band(self, size, dots, rows):
        self.draw(0, self.y, bits(self.take(little(size) - 10, b"\x1d(L\x02\x0002"), (little(dots) + 7) // 8))
        assert len(self.pieces[-1][2]) == little(rows)

    @on(rb"\x1bJ.|\x1d\x0c|(\x1dV[AB]\x00)")
    def feed(self, cut):
        if self.pieces:
            self.print()
        if cut:
            self.cut()


class Pwg(Decoder, name="pwg"):
    @on(rb"\ARaS2")
    def signature(self):
        pass

    @on(rb"(?=PwgRaster\x00)")
    def page(self):
        assert self.commands[0] == b"RaS2"
        header = self.take(1796)
        width, height, _, *layout = struct.unpack_from(">8I", header, 372)
        assert layout == [8, 24, 3 * width, 0, 19], "not 8-bit sRGB"
        self.resolution, self.points = struct.unpack_from(">2I", header, 276), struct.unpack_from(">2I", header, 352)
        rows = []
        while len(rows) < height:
            repeats, row = ord(self.take(1)) + 1, b""
            while len(row) < 3 * width:
                control = ord(self.take(1))
                row += self.take(3) * (control + 1) if control < 128 else self.take(3 * (257 - control))
            rows += [row] * repeats
        label = np.frombuffer(b"".join(rows), np.uint8).reshape(height, width, 3)
        self.labels += [label] * max(struct.unpack_from(">I", header, 340)[0], 1)
