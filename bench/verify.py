"""Times `dotpitch verify` on 600 dpi colour scans of 4x6 inch labels. Usage: verify.py BUILD-DIRECTORY"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image, ImageChops, ImageFilter

EXAMPLES = Path(__file__).resolve().parents[1] / "doc" / "examples"
DPI, RUNS = 600, 3
JOBS: dict[str, list[str]] = {"parcel.txt": [], "test-label.ps": ["--test-label"]}


def scan_of(dotpitch: Path, job: Path, scratch: Path) -> Image.Image:
    """The label slightly askew on a dark ground, with blur and noise."""
    subprocess.run([dotpitch, "render", "--output", scratch / "dots.png", job], check=True, capture_output=True)
    label = Image.open(scratch / "dots.png").convert("L").resize((4 * DPI, 6 * DPI)).point(lambda grey: 50 + grey * 0.75)
    label = label.rotate(1.5, Image.Resampling.BILINEAR, expand=True, fillcolor=70).filter(ImageFilter.GaussianBlur(1))
    return Image.merge("RGB", [ImageChops.add(label, Image.effect_noise(label.size, 3), offset=-128) for _ in range(3)])


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: list[str | Path]) -> tuple[float, float, int]:
    start, used = time.perf_counter(), processor_seconds()
    report = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return time.perf_counter() - start, processor_seconds() - used, len(report["symbols"])


def main() -> None:
    dotpitch = Path(sys.argv[1]).resolve() / "dotpitch"
    print(f"{'dotpitch verify, 600 dpi, 4x6 inches':40}{'symbols':>8}{'seconds':>9}{'of CPU':>8}")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for job, flags in JOBS.items():
            scan = scan_of(dotpitch, EXAMPLES / job, scratch)
            for path in scratch / "scan.png", scratch / "scan.jpg":
                scan.save(path, dpi=(DPI, DPI), quality=90, compress_level=3)
                seconds, used, symbols = min(measure([dotpitch, "verify", "--json", *flags, path]) for _ in range(RUNS))
                print(f"{job + ' as ' + path.suffix[1:].upper():40}{symbols:8}{seconds:9.2f}{used:8.2f}")


if __name__ == "__main__":
    main()
