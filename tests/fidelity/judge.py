"""What poppler shows on a page and the label does not. Nothing here trusts dotpitch's own account of a label."""

import html
import io
import re
import subprocess
from typing import NamedTuple

import numpy as np
from PIL import Image
from support.labels import parse_pnm
from support.oracles import texts
from support.programs import job_command

VISIBLE = 48  # A glyph that differs from its ground by less in every channel, of 255, is not asked for.
FORMATS = "Code128,Code39,EAN13,QRCode,DataMatrix,Aztec,PDF417"
LUMA = np.array([0.3, 0.59, 0.11], np.float32)


class Stock(NamedTuple):
    model: str
    option: str
    size: tuple[float, float]  # in points
    dpi: float


ZPL = Stock("generic-zpl-203", "media=4x6in", (288, 432), 203.2)
STOCKS = [
    ZPL,
    Stock("zebra-zd621-300", "media=4x3in", (288, 216), 300),
    Stock("dymo-lw4xl", "media=4x6in", (288, 432), 300),
    Stock("dymo-lw450", "PageSize=w101h251", (101, 251), 300),
    Stock("brother-ql800", "PageSize=w176h283", (176, 283), 300),
    Stock("brother-ql800", "PageSize=w176h82", (176, 82), 300),
]


class Verdict(NamedTuple):
    words: int  # that poppler shows
    barcodes: int  # that scan from its rendering
    lost: list[str]


def _tool(*command: object, input: bytes) -> bytes:
    return subprocess.run([str(word) for word in command], input=input, check=True, capture_output=True).stdout


def poppler(pdf: bytes, dpi: float, *options: object) -> np.ndarray:
    return np.asarray(Image.open(io.BytesIO(_tool("pdftoppm", "-r", dpi, *options, input=pdf))))


def words_of(pdf: bytes) -> list[tuple[str, np.ndarray]]:
    """Each with its box in points, from the top left."""
    pattern = r'<word xMin="(\S+)" yMin="(\S+)" xMax="(\S+)" yMax="(\S+)">(.*?)</word>'
    found = re.findall(pattern, _tool("pdftotext", "-bbox", "-", "-", input=pdf).decode())
    return [(html.unescape(word), np.array(box, float)) for *box, word in found]


def grown(mask: np.ndarray, dots: int) -> np.ndarray:
    for _ in range(dots):
        wide = np.pad(mask, 1)
        mask = mask | wide[:-2, 1:-1] | wide[2:, 1:-1] | wide[1:-1, :-2] | wide[1:-1, 2:]
    return mask


def edges_of(picture: np.ndarray) -> np.ndarray:
    """Where a picture changes, once it is blurred enough to hide a dither pattern."""
    height, width = (side // 4 * 4 for side in picture.shape[:2])
    blocks = picture[:height, :width].reshape(height // 4, 4, width // 4, 4, -1).mean((1, 3), np.float32)
    change = sum(np.abs(np.gradient(blocks, axis=axis)).max(2) for axis in (0, 1))
    return np.minimum(change / (change.max() or 1) * 4, 1)


def find_shift(page: np.ndarray, label: np.ndarray) -> tuple[int, int]:
    """Roughly where the page's top left corner lies on the label, down and across."""
    a, b = edges_of(page), edges_of(label)
    shape = np.maximum(a.shape, b.shape) + 32
    match = np.fft.irfft2(np.fft.rfft2(b - b.mean(), shape) * np.fft.rfft2(a, shape).conj(), shape)
    peak = np.unravel_index(np.roll(match, (24, 24), (0, 1))[:49, :49].argmax(), (49, 49))
    return 4 * (int(peak[0]) - 24), 4 * (int(peak[1]) - 24)


class Word:
    """A word's glyphs, as the difference between poppler's renderings of the page with and without its text."""

    def __init__(self, text: str, box: np.ndarray, shown: np.ndarray, bare: np.ndarray) -> None:
        self.text = text
        left, top, right, bottom = np.rint(box).astype(int) + (-2, -2, 2, 2)
        self.top, self.left = max(top, 0), max(left, 0)
        area = np.s_[self.top : max(bottom, 0), self.left : max(right, 0)]
        self.ground = bare[area].astype(np.float32)
        change = shown[area] - self.ground
        self.strength, self.darker = np.abs(change).max(2, initial=0), -change @ LUMA
        self.height = box[3] - box[1]

    def pieces(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each stretch of about a letter that can be seen: the dots of its strokes, and those around them.

        A letter across the edge of a panel may be black on one side and white on the other, so only the side with
        more of its dots is taken.
        """
        found = []
        for columns in np.array_split(np.arange(self.strength.shape[1]), max(len(self.text) * 2 // 3, 1)):
            inside = np.zeros(self.strength.shape, bool)
            inside[:, columns] = True
            strength = self.strength * inside
            strokes = strength >= max(0.7 * strength.max(initial=0), VISIBLE)
            strokes = max(strokes & (self.darker > -8), strokes & (self.darker < -16), key=np.sum)
            if strokes.sum() < 16:
                continue
            alike = np.abs(self.ground - np.median(self.ground[strokes], 0)).max(2) < 32
            strokes &= ~grown(~alike, 2)
            around = grown(strokes, 3) & (self.strength <= 8) & alike
            if strokes.sum() >= max(16, self.height**2 / 100) and around.sum() >= 16:
                found.append((strokes, around))
        return found

    def contrast(self, label: np.ndarray, down: int, across: int, strokes: np.ndarray, around: np.ndarray) -> float:
        """From 0 to 1, on a label that has a white border of BORDER dots."""
        top, left = self.top + down + BORDER, self.left + across + BORDER
        dots = label[top : top + strokes.shape[0], left : left + strokes.shape[1]]
        return abs(dots[strokes].mean() - dots[around].mean())


BORDER = 250
NEAR = [(0, 0)] + [(y, x) for y in (-1, 0, 1) for x in (-1, 0, 1) if x or y]


def lost_words(pdf: bytes, bare_pdf: bytes, label: np.ndarray, dpi: float) -> tuple[int, list[str]]:
    shown, bare = poppler(pdf, dpi), poppler(bare_pdf, dpi)
    words = [Word(text, box * dpi / 72, shown, bare) for text, box in words_of(pdf)]
    seen = [(word, pieces) for word in words if (pieces := word.pieces())]
    padded = np.pad(label, BORDER)
    sample = [(word, piece) for word, pieces in seen for piece in pieces][::3][:16]
    down, across = find_shift(shown, label)
    shifts = [(0, 0), *((down + y, across + x) for y in range(-4, 5) for x in range(-4, 5))]
    down, across = max(shifts, key=lambda shift: sum(word.contrast(padded, *shift, *piece) for word, piece in sample))
    lost = []
    for word, pieces in seen:
        for strokes, around in pieces:
            # Large pale text is a watermark, which need only keep a third of the contrast that it has on the page.
            least = min(0.4, word.strength[strokes].mean() / 3 / 255) if word.height > 16 * dpi / 72 else 0.4
            if not any(word.contrast(padded, down + y, across + x, strokes, around) >= least for y, x in NEAR):
                lost.append(f"the word {word.text!r}")
                break
    return len(seen), lost


def scanned_on_page(pdf: bytes) -> set[str]:
    """A little noise, as any scanner has, keeps out the barcodes that are too faint to be seen."""
    grey = np.pad(np.asarray(Image.fromarray(poppler(pdf, 300)).convert("L")), 30, constant_values=255)
    noise = np.random.default_rng(0).integers(-8, 9, grey.shape, np.int16)
    return set(texts(np.clip(grey + noise, 0, 255).astype(np.uint8), formats=FORMATS))


def judge(pdf: bytes, bare_pdf: bytes, stock: Stock, data: list[str]) -> Verdict:
    """`bare_pdf` is the page without its text, and `data` what its barcodes hold."""
    result = job_command("render", pdf, stock.option, model=stock.model, arguments=("--format", "pnm"), status=None)
    if result.returncode:
        return Verdict(0, 0, [f"everything: {result.stderr.strip()}"])
    (label,) = parse_pnm(result.stdout)
    # The stated scale only says where to look. If it were wrong, no word would be found.
    scale = re.search(r"shrunk to (\S+) %", result.stderr)
    count, lost = lost_words(pdf, bare_pdf, label, stock.dpi * (float(scale[1]) / 100 if scale else 1))
    on_page, on_label = scanned_on_page(pdf) & set(data) if data else set(), set(texts(np.pad(label, 20), formats=FORMATS))
    announced = "quiet zone" in result.stderr
    lost += [f"the barcode {text!r}" for text in sorted(on_page - on_label) if not announced]
    lost += [f"WRONG DATA {text!r}" for text in sorted(on_label - set(data))]
    return Verdict(count, len(on_page), lost)
