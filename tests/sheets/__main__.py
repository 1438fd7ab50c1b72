"""Judges the generated sheets. Fails if any page loses something, or if fewer than 95 % come out right."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor

from .judge import judge
from .pages import page


def outcome(number: int) -> tuple[bool, bool]:
    sheet = page(number)
    lost, wrong, _ = judge(sheet)
    if lost or wrong:
        print(f"{sheet.name}: {'; '.join([*(f'lost {what}' for what in lost[:3]), *wrong[:3]])}", flush=True)
    return bool(lost), not (lost or wrong)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=500)
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        losing, right = (sum(column) for column in zip(*pool.map(outcome, range(arguments.first, arguments.first + arguments.count))))
    print(f"{arguments.count} pages; {right} came out whole, upright and at full size; {losing} lost something")
    return int(losing > 0 or right < 0.95 * arguments.count)


if __name__ == "__main__":
    sys.exit(main())
