"""Times whole jobs beside CUPS' own chain of filters. Usage: pipeline.py BUILD-DIRECTORY"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from jobs import write_pdf, write_sheet, write_text

MODEL = "zebra-zd421-203"
Command = Sequence[str | Path]


class Chain(NamedTuple):
    commands: list[Command]
    ppd: Path


class Run(NamedTuple):
    seconds: float
    first_byte: float
    size: int


def run_once(chain: Chain) -> Run:
    environment = {**os.environ, "PPD": str(chain.ppd), "CONTENT_TYPE": "application/pdf",
                   "FINAL_CONTENT_TYPE": "application/vnd.cups-raster"}  # fmt: skip
    processes: list[subprocess.Popen[bytes]] = []
    start = time.perf_counter()
    for command in chain.commands:
        source = processes[-1].stdout if processes else None
        processes.append(
            subprocess.Popen(command, stdin=source, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment)
        )
        if source:
            source.close()
    output = processes[-1].stdout
    assert output
    size = len(output.read(1))
    first_byte = time.perf_counter() - start
    while block := output.read(1 << 16):
        size += len(block)
    if any([process.wait() for process in processes]) or not size:
        sys.exit(f"failed: {chain.commands}")
    return Run(time.perf_counter() - start, first_byte, size)


def best(chain: Chain, runs: int) -> Run:
    return min(run_once(chain) for _ in range(runs))


def filters(programs: list[Path], job: Path, ppd: Path) -> Chain:
    arguments = ["1", "user", "title", "1", "PageSize=w288h432"]
    return Chain([[program, *arguments, *([job] if i == 0 else [])] for i, program in enumerate(programs)], ppd)


class Bench:
    def __init__(self, build: Path, scratch: Path) -> None:
        self.build, self.scratch, self.ppd = build, scratch, build / "ppd" / f"{MODEL}.ppd"
        self.cups_filters = Path(subprocess.check_output(["cups-config", "--serverbin"], text=True).strip(), "filter")
        data = subprocess.check_output(["cups-config", "--datadir"], text=True).strip()
        subprocess.run(["ppdc", "-d", scratch, f"{data}/drv/sample.drv"], check=True)

    def peer(self, job: Path) -> Chain:
        programs = [self.cups_filters / name for name in ("pdftopdf", "gstoraster", "rastertolabel")]
        return filters(programs, job, self.scratch / "zebra.ppd")

    def piped(self, job: Path) -> Chain:
        return filters([self.build / "jobtodotpitch", self.build / "rastertodotpitch"], job, self.ppd)

    def rendered(self, job: Path, *before: str | Path, options: Sequence[str] = ()) -> Chain:
        words = ["render", "-m", MODEL, *options, "--format", "printer"]
        return Chain([[*before, self.build / "dotpitch", *words, job]], self.ppd)

    def compare(self, jobs: dict[str, Path], drawn: Path, rounds: int) -> tuple[Run, Run]:
        """The sides take turns, so that a busy spell of the machine falls on both. Returns our first, and the peer."""
        chains = {f"{title}, {way}": chain for title, job in jobs.items()
                  for way, chain in (("filters", self.piped(job)), ("render", self.rendered(job)))}  # fmt: skip
        results = [[run_once(self.peer(drawn)), *map(run_once, chains.values())] for _ in range(rounds)]
        peer, *all_ours = [min(row[i] for row in results) for i in range(len(chains) + 1)]
        for title, ours in zip(chains, all_ours):
            print(f"{title:36} {ours.seconds:9.4f} s {peer.seconds:9.4f} s "
                  f"{peer.seconds / ours.seconds:7.1f}x {ours.first_byte:9.3f} s {peer.first_byte:9.3f} s")  # fmt: skip
        return all_ours[0], peer

    def speed(self) -> None:
        print(f"{'Job':36} {'dotpitch':>11} {'peer':>11} {'ratio':>8} {'first byte':>11} {'peer':>11}")
        one, drawn = write_pdf(self.scratch / "one.pdf", 1), write_pdf(self.scratch / "drawn.pdf", 1, drawn=True)
        self.compare({"1 label": one}, drawn, 25)
        many, drawn = write_pdf(self.scratch / "many.pdf", 1000), write_pdf(drawn, 1000, drawn=True)
        found = subprocess.check_output([self.build / "dotpitch", "check", "-m", MODEL, drawn], text=True)
        if found.count("snapped to") != 1000:
            sys.exit("the drawn barcodes were not all snapped")
        ours, peer = self.compare({"1000 labels": many, "1000 labels to snap": drawn}, drawn, 7)
        reused = run_once(self.rendered(many, options=("-o", "ReuseBackground=On")))
        for title, size in (("Bytes a label", ours.size), ("The same, ReuseBackground=On", reused.size)):
            print(f"{title:36} {size / 1000:11.0f} {peer.size / 1000:11.0f} {peer.size / size:7.1f}x")

    def growth(self) -> None:
        print(f"\n{'Job, render':36} {'a label':>11} {'memory':>11} {'first byte':>11}")
        for kind, counts in (("PDF", (1000, 10000)), ("text", (1000, 10000, 100000))):
            for count in counts:
                path = self.scratch / "job"
                job, memory = write_pdf(path, count) if kind == "PDF" else write_text(path, count), self.scratch / "memory"
                run = best(self.rendered(job, "time", "-f", "%M", "-o", memory), 3 if count < 100000 else 1)
                print(f"{f'{count} {kind} labels':36} {run.seconds / count * 1000:8.3f} ms "
                      f"{int(memory.read_text()) / 1024:8.1f} MB {run.first_byte:9.3f} s")  # fmt: skip

    def sheets(self) -> None:
        print(f"\n{'Sheet, render':36} {'the page':>11} {'a label':>11}")
        for rows in (7, 14, 27):
            job = write_sheet(self.scratch / "sheet.pdf", rows)
            command: Command = [self.build / "dotpitch", "render", "-m", "dymo-lw450", "-o", "media=19x51mm", job]
            seconds = best(Chain([command], self.ppd), 5).seconds
            print(f"{f'{7 * rows} labels':36} {seconds:9.3f} s {seconds / rows / 7 * 1000:8.3f} ms")


def main() -> None:
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])  # Both sides inherit the one core.
    with tempfile.TemporaryDirectory(prefix="dotpitch-bench-") as scratch:
        bench = Bench(Path(sys.argv[1]).resolve(), Path(scratch))
        bench.speed()
        bench.growth()
        bench.sheets()


if __name__ == "__main__":
    main()
