"""Labels as numpy arrays, [y, x]: bool with True for black, or uint8 with a third axis for sRGB."""

import io
import re
from typing import NamedTuple

import numpy as np
from PIL import Image


class Box(NamedTuple):
    """In dots; right and bottom are outside. label[box.area] is its content."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def area(self):
        return np.s_[self.top : self.bottom, self.left : self.right]


class Placed(NamedTuple):
    box: Box  # without the quiet zone
    module: tuple  # dots across and down
    rotation: int  # clockwise, in degrees


def parse_pnm(data):
    """The labels in concatenated P4 or P6 pictures."""
    header = re.compile(rb"P4\s+(\d+)\s+(\d+)\s|P6\s+(\d+)\s+(\d+)\s+255\s")
    labels, offset = [], 0
    while offset < len(data):
        match = header.match(data, offset)
        assert match, f"no PNM header at byte {offset}"
        width, height = (int(number) for number in match.groups() if number)
        row_size = (width + 7) // 8 if match[1] else width * 3
        rows = np.frombuffer(data, np.uint8, row_size * height, match.end()).reshape(height, row_size)
        labels.append(np.unpackbits(rows, 1, width).astype(bool) if match[1] else rows.reshape(height, width, 3))
        offset = match.end() + rows.size
    return labels


def parse_png(data):
    """A PNG as a black-and-white label."""
    return np.asarray(Image.open(io.BytesIO(data)).convert("L")) < 128


def picture(label):
    """A label as a PIL image: picture(label).save("label.png") to look at it."""
    return Image.fromarray(np.where(label, np.uint8(0), np.uint8(255)) if label.dtype == bool else label)


def ink_box(label):
    """The box around all black dots, or None."""
    columns, rows = np.flatnonzero(label.any(0)), np.flatnonzero(label.any(1))
    return Box(int(columns[0]), int(rows[0]), int(columns[-1]) + 1, int(rows[-1]) + 1) if rows.size else None


def _occurrences(label, grid, across):
    """The top left corners from which the grid's busiest row is found, and that row's number."""
    key = int(np.argmax((grid[:, 1:] != grid[:, :-1]).sum(1)))
    wanted = np.repeat(grid[key], across).tobytes()
    dots, width = label.tobytes(), label.shape[1]
    offset = dots.find(wanted)
    while offset >= 0:
        y, x = divmod(offset, width)
        if y == 0 or not dots.startswith(wanted, offset - width):
            down = 1
            while dots.startswith(wanted, offset + down * width):
                down += 1
            yield x, y, key, down
        offset = dots.find(wanted, offset + 1)


def _find_upright(label, grid):
    rows, columns = grid.shape
    for across in range(1, min(label.shape[1] // columns, 64) + 1):
        for x, y, key, run in _occurrences(label, grid, across):
            # The run spans as many rows of modules as equal the key row.
            alike = next((n for n in range(1, rows - key) if (grid[key + n] != grid[key]).any()), rows - key)
            down = run // alike
            box = Box(x, y - key * down, x + columns * across, y + (rows - key) * down)
            if down and box.top >= 0 and np.array_equal(label[box.area], grid.repeat(down, 0).repeat(across, 1)):
                yield box, (across, down)


def find_grid(label, grid):
    """Every place where a black-and-white label holds the grid, enlarged by whole numbers and in any rotation.

    A linear symbol's one row is as high as its bars.
    """
    found = {}
    height, width = label.shape
    for turns in range(4):
        for (left, top, right, bottom), module in _find_upright(np.rot90(label, turns).copy(), grid.astype(bool)):
            box = [
                Box(left, top, right, bottom),
                Box(width - bottom, left, width - top, right),
                Box(width - right, height - bottom, width - left, height - top),
                Box(top, height - right, bottom, height - left),
            ][turns]
            found.setdefault(box, Placed(box, module[::-1] if turns % 2 else module, 90 * turns))
    return list(found.values())


def assert_holds_grid(label, grid, quiet=1):
    """The label holds the grid once, dot for dot, with `quiet` white modules around it (beside it, if linear)."""
    found = find_grid(label, grid)
    assert len(found) == 1, f"the grid of {grid.shape} modules is on the label {len(found)} times"
    (left, top, right, bottom), (across, down), rotation = found[0]
    dx, dy = quiet * across, quiet * down
    if len(grid) == 1:
        dx, dy = (0, dy) if rotation % 180 else (dx, 0)
    zone = Box(left - dx, top - dy, right + dx, bottom + dy)
    assert min(zone) >= 0 and zone.right <= label.shape[1] and zone.bottom <= label.shape[0], "quiet zone cut off"
    assert label[zone.area].sum() == label[found[0].box.area].sum(), "the quiet zone is not white"
    return found[0]


def share_without_match(label, other, reach):
    """The share of a label's black dots that have none of the other's within `reach` dots."""
    height, width = np.maximum(label.shape, other.shape)
    label, other = (np.pad(dots, ((0, height - dots.shape[0]), (0, width - dots.shape[1]))) for dots in (label, other))
    padded = np.pad(other, reach)
    near = np.any([padded[y : y + height, x : x + width] for y in range(2 * reach + 1) for x in range(2 * reach + 1)], 0)
    return (label & ~near).sum() / label.sum()
