"""The helpers that other tests trust can tell right from wrong."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support.labels import Box, assert_holds_grid, parse_png, parse_pnm
from support.oracles import decode, decode_debian, decode_zbar, draw_zpl
from support.programs import ppd, run


def zint_grid(symbology, data):
    return parse_png(run("zint", "-b", symbology, "-d", data, "--scale=0.5", "--notext", "--direct").stdout)


def label_with(grid, across=3, down=3):
    label = np.zeros((300, 400), bool)
    dots = grid.repeat(down, 0).repeat(across, 1)
    label[40 : 40 + dots.shape[0], 50 : 50 + dots.shape[1]] = dots
    return label


def test_pnm():
    black, color = parse_pnm(b"P4\n9 1\n\x80\x80P6\n1 1\n255\n\n\x02\x03")
    assert black.tolist() == [[True] + [False] * 7 + [True]] and color.tolist() == [[[10, 2, 3]]]


def test_the_readers_agree():
    label = label_with(zint_grid("QRCODE", "A1"))
    (reading,) = decode(label)
    assert (reading.format, reading.bytes, reading.identifier, reading.part) == ("QRCode", b"A1", "]Q1", None)
    assert [result.text for result in decode_debian(label)] == ["A1"]
    assert decode_zbar(label) == [("QR-Code", b"A1")]


@pytest.mark.parametrize("turns", range(4))
def test_a_grid_is_found_in_every_rotation(turns):
    for grid, module in (zint_grid("AZTEC", "A1"), (3, 6)), (zint_grid("CODE128", "A1")[:1], (2, 50)):
        label = np.rot90(label_with(grid, *module), -turns)
        placed = assert_holds_grid(label, grid, quiet=10 if len(grid) == 1 else 2)
        assert (placed.rotation, placed.module) == (90 * turns, module[::-1] if turns % 2 else module)
        assert label[placed.box.area].sum() == label.sum()


@pytest.mark.parametrize("dot", [(45, 55), (38, 55)], ids=["in the symbol", "in the quiet zone"])
def test_one_wrong_dot_is_noticed(dot):
    grid = zint_grid("DATAMATRIX", "A1")
    label = label_with(grid)
    label[dot] ^= True
    with pytest.raises(AssertionError):
        assert_holds_grid(label, grid)


def test_zpl_is_drawn_dot_for_dot():
    (label,) = draw_zpl(b"^XA^FO10,20^GFA,2,2,1,FFFF^FS^XZ")
    assert label.shape == (1219, 812) and label[Box(10, 20, 18, 22).area].sum() == label.sum() == 16


def test_a_ppd_is_never_written_again_under_a_filter_that_reads_it():
    together = threading.Barrier(8)

    def ask(_):
        together.wait()
        path = ppd("vevor-y428bt-300")
        return path, path.stat().st_mtime_ns, path.read_bytes()

    with ThreadPoolExecutor(together.parties) as pool:
        ((path, _, _),) = set(pool.map(ask, range(together.parties)))
    os.utime(path, (0, 0))
    assert ppd(model="vevor-y428bt-300").stat().st_mtime == 0


def test_the_printer_gets_a_raw_job(cupsd):
    job = cupsd.add_queue(None).print(b"\0\1\2")
    assert (job.state, job.output, job.filters) == ("completed", b"\0\1\2", [])
