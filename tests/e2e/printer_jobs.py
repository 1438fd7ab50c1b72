"""Rasters for rastertodotpitch, and what its tests share."""

import functools
import re
import struct

import numpy as np
from printer_decoders import decode
from support.programs import BUILD, run_filter

MODELS = sorted(path.stem for path in (BUILD / "ppd").glob("*.ppd"))

TAPE_FAMILIES = ["brother-ptp700", "dymo-lm450"]

# A model for each way of sending a bitmap.
FAMILIES = [
    "generic-zpl-203", "zebra-zd421-203", "generic-epl2-203", "generic-tspl-203", "generic-cpcl-203", "dymo-lw450",
    "dymo-lw550", "brother-ql800", "brother-ql820nwb", "generic-escpos-203", "epson-cw-c4000", "generic-color-300",
    *TAPE_FAMILIES,
]  # fmt: skip

BROTHER_62MM_OFFSET = 12


def ppd_path(model):
    return BUILD / "ppd" / f"{model}.ppd"


@functools.cache
def attribute(model, name):
    return re.search(rf'^\*{name}: "?([^"\n]*)', ppd_path(model).read_text(), re.M)[1]


def language(model):
    return attribute(model, "dotpitchLanguage")


def resolution(model):
    return (int(attribute(model, "DefaultResolution").removesuffix("dpi")),) * 2


def noise(width, height, seed=1):
    """Rows of every kind: blank, solid, repeated, and of short and long runs."""
    random = np.random.default_rng(seed)
    change = random.choice([0, 0.003, 0.05, 0.5], (height, 1))
    label = np.cumsum(random.random((height, width)) < change, axis=1) % 2 != (random.random((height, 1)) < 0.3)
    return label[np.sort(random.integers(0, height, height))]


def suited(model, label):
    """A black-and-white label in the model's own format."""
    if label.dtype != bool or attribute(model, "ColorDevice") != "True":
        return label
    return np.where(label[..., None], np.uint8([200, 0, 30]), np.uint8(255))


def page(label, dpi=(203, 203), copies=1, **changes):
    """A page of uncompressed CUPS raster. The spare bits of its rows are black, and must not be printed."""
    height, width = label.shape[:2]
    black = label.dtype == bool
    rows = ~np.packbits(~label, axis=1) if black else label.reshape(height, -1)
    fields = dict(width=width, height=height, media_type=0, bits=1 if black else 8, dot_bits=1 if black else 24,
                  row_size=rows.shape[1], order=0, space=3 if black else 19) | changes  # fmt: skip
    header = bytearray(1796)
    struct.pack_into("<2I", header, 276, *dpi)
    struct.pack_into("<I", header, 340, copies)
    struct.pack_into("<2I", header, 352, width * 72 // dpi[0], height * 72 // dpi[1])
    struct.pack_into("<8I", header, 372, *fields.values())
    return bytes(header) + rows.tobytes()


def raster(model, *labels, copies=1, dpi=None):
    return b"3SaR" + b"".join(page(suited(model, label), dpi or resolution(model), copies) for label in labels)


def to_printer(model, job, *options, **keywords):
    return run_filter("rastertodotpitch", job, *options, model=ppd_path(model), **keywords)


def printed(model, job, *options):
    return decode(language(model), to_printer(model, job, *options).stdout)


def padded(label, shape):
    return np.pad(label, [(0, want - have) for want, have in zip(shape, label.shape)])


def assert_same_dots(got, wanted):
    """Blank rows and columns at the end do not count."""
    shape = np.maximum(got.shape, wanted.shape)
    assert np.array_equal(padded(got, shape), padded(wanted, shape))


def assert_labels(model, got, wanted, offset=BROTHER_62MM_OFFSET):
    """The same dots, and the same length where the language states one."""
    wanted = [suited(model, label) for label in wanted]
    if language(model) == "escpos" and wanted:
        width = max(label.shape[1] for label in got)
        got, wanted = ([np.vstack([padded(one, (len(one), width)) for one in labels])] for labels in (got, wanted))
    assert len(got) == len(wanted)
    for one, other in zip(got, wanted):
        assert len(one) == len(other) or language(model) == "epl2"
        if language(model) in ("brother-pt", "dymo-tape"):
            offset = int(attribute(model, f"dotpitchRoll {attribute(model, 'DefaultPageSize')}").split()[2])
        if language(model) == "dymo-tape":
            other = np.pad(other, ((0, 0), (offset, 0)))
        if language(model).startswith("brother"):
            one, other = one[:, ::-1], np.pad(other[:, ::-1], ((0, 0), (offset, 0)))
        assert_same_dots(one, other)
