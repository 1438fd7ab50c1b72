"""Compares our labels with poppler's rendering, and fails if a word or a barcode is lost."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from . import drawn, web
from .judge import Verdict, judge

WEB_LABELS = 25  # in a document
FIXTURE_LABELS = 4


def judge_drawn(number: int) -> list[tuple[str, Verdict]]:
    return [(f"drawn page {number}", judge(*drawn.page(number)))]


def judge_web(engine: str, number: int) -> list[tuple[str, Verdict]]:
    pages = web.pages_of(web.document(engine, number, WEB_LABELS))
    return [(f"{engine} document {number}, page {i}", judge(*page)) for i, page in enumerate(pages, 1)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drawn", type=int, default=1700, help="generated pages")
    parser.add_argument("--web", type=int, default=4, help=f"documents of {WEB_LABELS} labels from each engine")
    parser.add_argument("--fixtures", type=Path, help="only write a short document from each engine to this directory")
    arguments = parser.parse_args()
    if arguments.fixtures:
        for engine in web.ENGINES:
            (arguments.fixtures / f"styled-{engine}.pdf").write_bytes(web.document(engine, 0, FIXTURE_LABELS))
        return 0
    verdicts = []
    with ProcessPoolExecutor() as pool:
        tasks = [pool.submit(judge_web, engine, number) for engine in web.ENGINES for number in range(arguments.web)]
        tasks += [pool.submit(judge_drawn, number) for number in range(arguments.drawn)]
        for task in tasks:
            for name, verdict in task.result():
                verdicts.append(verdict)
                if verdict.lost:
                    print(f"{name} lost {', '.join(verdict.lost)}", flush=True)
    words, barcodes, losing = (sum(column) for column in zip(*((v.words, v.barcodes, bool(v.lost)) for v in verdicts)))
    print(f"{len(verdicts)} pages with {words} words and {barcodes} barcodes; {losing} of the pages lost something")
    return int(losing > 0)


if __name__ == "__main__":
    sys.exit(main())
