"""From modules to a scan: heat spreads, the head and the stock have faults, and the scanner blurs and adds noise."""

import io
import json
from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage
from support.programs import dotpitch

FINE = 8  # samples to a module, before scanning


@dataclass
class Scanner:
    pixels: float = 8  # to a module
    angle: float = 0  # degrees
    blur: float = 0.08  # the standard deviation, in modules
    noise: float = 0  # the standard deviation, in grey levels
    paper: float = 0.9  # reflectances
    ink: float = 0.05
    tilt: float = 0  # the share by which a camera sees one side larger than the middle
    bend: float = 0  # modules by which curved paper bows the middle
    shade: float = 0  # the share of the light that one side lacks
    ground: float | None = None  # the reflectance around the paper, if it differs


def sheet(grid, quiet=4, height=25, fine=FINE):
    """A symbol's ink, from 0 to 1, with its quiet zone. A single row is a linear symbol."""
    linear = len(grid) == 1
    ink = np.repeat(grid, height, 0) if linear else grid
    margins = [(min(quiet, 4),) * 2, (3 * quiet if linear else quiet,) * 2] + [(0, 0)] * (grid.ndim - 2)
    return np.pad(ink.astype(np.float32), margins).repeat(fine, 0).repeat(fine, 1)


def spread(ink, growth, fine=FINE):
    """Makes dark elements `growth` modules wider, or narrower if it is negative."""
    if growth < 0:
        return 1 - spread(1 - ink, -growth, fine)
    whole, part = divmod(growth * fine / 2, 1)
    for axis in 0, 1:
        near, far = (ndimage.maximum_filter1d(ink, 2 * int(whole + more) + 1, axis) for more in (0, 1))
        ink = near + np.float32(part) * (far - near)
    return ink


def spot(ink, x, y, diameter, value, fine=FINE):
    """Paints a disc; the lengths are modules."""
    rows, columns = np.ogrid[: ink.shape[0], : ink.shape[1]]
    ink[np.hypot((columns + 0.5) / fine - x, (rows + 0.5) / fine - y) < diameter / 2] = value


def srgb(reflectance):
    return 255 * np.where(reflectance < 0.0031308, 12.92 * reflectance, 1.055 * np.abs(reflectance) ** (1 / 2.4) - 0.055)


def scan(ink, scanner, seed=0, fine=FINE):
    """The picture as 8-bit sRGB. Ink with a third axis is the cyan, magenta and yellow of a colour print."""
    rng = np.random.default_rng(seed)
    size, step, angle = np.array(ink.shape[:2]), fine / scanner.pixels, np.radians(scanner.angle)
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]], np.float32)
    shape = (np.abs(turn) @ size / step * (1 + 1.5 * scanner.tilt + (scanner.ground is not None) / 10)).astype(int)
    places = np.indices(shape, np.float32) - ((shape - 1) / 2).astype(np.float32)[:, None, None]
    slope = np.tensordot(_direction(rng), places, 1) / (shape.max() / 2)
    places = np.tensordot(turn * np.float32(step), places, 1) / (1 + scanner.tilt * slope)
    places[0] += scanner.bend * fine * (0.5 - (2 * places[1] / size[1]) ** 2)
    places += ((size - 1) / 2)[:, None, None]

    def channel(ink):
        reflectance = scanner.paper + (scanner.ink - scanner.paper) * ink
        ground = scanner.paper if scanner.ground is None else scanner.ground
        sigma = np.hypot(scanner.blur * fine, 0.29 * step)  # A pixel is a square, not a point.
        blurred = ndimage.gaussian_filter(np.pad(reflectance, 4, constant_values=ground), sigma, truncate=3)
        seen = ndimage.map_coordinates(blurred, places + 4, order=1, cval=ground)
        return srgb(seen * (1 - scanner.shade * np.clip(0.5 + slope / 2, 0, 1)))

    grey = channel(ink) if ink.ndim == 2 else np.dstack([channel(ink[..., i]) for i in range(3)])
    return np.clip(grey + scanner.noise * rng.standard_normal(grey.shape, np.float32), 0, 255).round().astype(np.uint8)


def _direction(rng):
    angle = rng.uniform(0, 2 * np.pi)
    return np.array([np.cos(angle), np.sin(angle)], np.float32)


def encoded(pixels, format="PNG", dpi=None, **keywords):
    file = io.BytesIO()
    keywords |= {"compress_level": 1} if format == "PNG" else {}
    Image.fromarray(pixels).save(file, format, **({"dpi": (dpi, dpi)} if dpi else {}), **keywords)
    return file.getvalue()


def verify(pixels, *arguments, dpi=None, status=None):
    """The report of `dotpitch verify --json` on an array or on a file's bytes."""
    file = pixels if isinstance(pixels, bytes) else encoded(pixels, dpi=dpi)
    return json.loads(dotpitch("verify", "--json", *arguments, "-", input=file, status=status).stdout)
