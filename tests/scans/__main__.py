"""Reads many degraded symbols, beside zxing-cpp. Fails if any is misread, or if zxing-cpp reads a type more often."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from .cases import KINDS, make_case, ours, zxings
from .model import encoded

parser = argparse.ArgumentParser(prog="python3 -m scans", description=__doc__)
parser.add_argument("--count", type=int, default=2200)
parser.add_argument("--first", type=int, default=0, help="the first seed")
parser.add_argument("--kinds", default=",".join(KINDS))
parser.add_argument("--photographs", action="store_true", help="add perspective, curved paper and uneven light")
parser.add_argument("--keep", type=Path, help="list the pictures that only zxing-cpp reads, and write them here")
arguments = parser.parse_args()

kinds = arguments.kinds.split(",")
counts = Counter()
for seed in range(arguments.first, arguments.first + arguments.count):
    if KINDS[seed % len(KINDS)] not in kinds:
        continue
    case = make_case(seed, arguments.photographs)
    we, they = ours(case), zxings(case)
    counts.update([(case.kind, "all"), (case.kind, "we", we), (case.kind, "they", they)])
    if we == "wrong" or (arguments.keep and we != "read" and (they == "read" or case.kind == "jab")):
        print(f"{seed} {we}: {case.description}", flush=True)
        if arguments.keep:
            (arguments.keep / f"{seed}.png").write_bytes(encoded(case.pixels))

print(f"{'':12}{'symbols':>8}{'read':>8}{'misread':>8}{'zxing':>8}{'misread':>8}")
for kind in kinds:
    columns = [("all",), ("we", "read"), ("we", "wrong"), ("they", "read"), ("they", "wrong")]
    print(f"{kind:12}" + "".join(f"{counts[kind, *column]:8}" for column in columns))
sys.exit(any(counts[k, "we", "wrong"] or counts[k, "we", "read"] < counts[k, "they", "read"] for k in kinds))
