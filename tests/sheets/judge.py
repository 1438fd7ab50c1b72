"""Compares the labels of a sheet with poppler's rendering of it.

The report of `dotpitch check` only says where to look. A piece of the page counts as printed once its ink has been found
on a label, at the reported turn and scale.
"""

import functools
import json
from typing import NamedTuple

import numpy as np
from corpus.pages import rasterised
from fidelity.judge import grown
from PIL import Image
from support.labels import parse_pnm
from support.oracles import texts
from support.programs import job_command

from .pen import Barcode, Box, Part

PIXELS = 5  # to the millimetre
SPECK = 12  # pixels, which is less than a small letter has


class Sheet(NamedTuple):
    name: str
    job: bytes
    pdf: bytes  # the same page, for poppler
    stock: tuple[str, ...]
    parts: list[Part]  # none for a document
    barcodes: list[Barcode]


class Verdict(NamedTuple):
    lost: list[str]
    wrong: list[str]
    labels: list[np.ndarray]


def area(box: Box | np.ndarray, margin: float = 0) -> tuple[slice, slice]:
    left, top, right, bottom = np.maximum(np.rint((np.array(box) + (-margin, -margin, margin, margin)) * PIXELS), 0).astype(int)
    return np.s_[top:bottom, left:right]


def extent(ink: np.ndarray) -> np.ndarray:
    """The height and width of the ink, in millimetres."""
    return np.array([np.ptp(np.flatnonzero(ink.any(axis))) + 1 for axis in (1, 0)]) / PIXELS


def dots_per_mm(stock: tuple[str, ...]) -> float:
    return 8 if stock[1].endswith("203") else 300 / 25.4


@functools.cache
def printable(stock: tuple[str, ...]) -> np.ndarray:
    (label,) = parse_pnm(job_command("render", "x", arguments=(*stock, "--format", "pnm")).stdout)
    return np.array(label.shape) / dots_per_mm(stock)


def found_on(label: np.ndarray, ink: np.ndarray, pixels_per_dot: float) -> np.ndarray:
    """Those pixels of `ink` that have print near them on the label, where the two fit best."""
    size = np.maximum(np.rint(np.array(label.shape[::-1]) * pixels_per_dot), 1).astype(int)
    cover = np.asarray(Image.fromarray(label.astype(np.uint8) * 255).resize(tuple(size), Image.BILINEAR)) > 20
    shape = (np.maximum(cover.shape, ink.shape) + 63) // 32 * 32
    near = np.zeros(shape, bool)
    near[: cover.shape[0], : cover.shape[1]] = cover
    near = np.roll(near, (4, 4), (0, 1))
    near, exact = grown(near, 3), near
    match = np.fft.irfft2(np.fft.rfft2(near + exact / 8) * np.fft.rfft2(ink, shape).conj(), shape)
    down, across = np.unravel_index(match.argmax(), match.shape)
    return (ink > 0) & np.roll(near, (-down, -across), (0, 1))[: ink.shape[0], : ink.shape[1]]


def page_ink(sheet: Sheet) -> np.ndarray:
    """Snapping moves a barcode's bars and its ends, so a faint square in its middle stands for it."""
    ink = (np.asarray(rasterised(sheet.pdf, round(PIXELS * 25.4))) < 150).astype(np.float32)
    for code in sheet.barcodes:
        ink[area(code.box, 0.4)] = 0
        x, y = (code.box[0] + code.box[2]) / 2, (code.box[1] + code.box[3]) / 2
        ink[area((x, y, x, y), 1.5)] = 0.02
    return ink


def judge(sheet: Sheet, may_add: int = 1) -> Verdict:
    report = json.loads(job_command("check", sheet.job, arguments=(*sheet.stock, "--json")).stdout)
    labels = parse_pnm(job_command("render", sheet.job, arguments=(*sheet.stock, "--format", "pnm")).stdout)
    ink, whole = page_ink(sheet), np.asarray(rasterised(sheet.pdf, round(PIXELS * 25.4))) < 240
    expected = sheet.parts or [Part((0, 0, 999, 999), 0)]
    printed_on, lost, wrong = np.full(ink.shape, -1, np.int16), [], []
    unscanned = list(sheet.barcodes)
    for index, (label, part) in enumerate(zip(labels, report["parts"], strict=True)):
        # A picture of 200 dpi keeps a dot for each pixel at 203.2 dpi.
        stretch = 1.0 if sheet.job == sheet.pdf else 1.016
        turns = part["turn"] // 90
        where = np.s_[:, :] if len(labels) == 1 and not report["left_out"] else area(part["box"], 0.3)
        piece = np.rot90(ink[where], -turns)
        tries = [found_on(label, piece, PIXELS / dots_per_mm(sheet.stock) / part["scale"] * factor) for factor in sorted({1.0, stretch})]
        printed_on[where][np.rot90(max(tries, key=np.sum), turns)] = index
        read = texts(np.pad(label, 20)) if sheet.barcodes else []
        lost += [f"WRONG DATA {text!r}" for text in set(read) - {code.data for code in sheet.barcodes}]
        unscanned = [code for code in unscanned if code.data not in read]
    for code in sheet.barcodes:
        if code in unscanned and (printed_on[area(code.box)] >= 0).sum() < 100:
            lost.append(f"the barcode {code.data}")
        ink[area(code.box)] = 0
    if unscanned and not report["warnings"]:
        wrong.append(f"{len(unscanned)} barcodes do not scan, and there is no warning")
    if not len(expected) <= len(labels) <= len(expected) + (may_add if sheet.parts else 0):
        wrong.append(f"{len(labels)} labels instead of {len(expected)}")
    room = printable(sheet.stock)
    for index, (box, turn) in enumerate(expected):
        mine = printed_on[area(box)][ink[area(box)] > 0]
        if (mine < 0).sum() > SPECK:
            lost.append(f"{(mine < 0).sum()} pixels of part {index + 1}")
        elif wrong:
            continue
        elif (mine != index).sum() > SPECK:
            wrong.append(f"part {index + 1} is not whole on label {index + 1}")
        else:
            size, part = extent(np.rot90(whole[area(box)], turn // 90)), report["parts"][index]
            standing, lying = min(1, *room / size), min(1, *room / size[::-1])
            if part["turn"] != turn and not ((part["turn"] - turn) % 180 and size[1] > size[0] and standing < 1):
                wrong.append(f"part {index + 1} is turned by {part['turn']} instead of {turn}")
            if part["scale"] < 0.9 * max(standing, lying):
                wrong.append(f"part {index + 1} is at {part['scale']:.0%} where {max(standing, lying):.0%} fits")
    return Verdict(lost, wrong, labels)
