"""Runs `dotpitch` and the filters from the build directory: $DOTPITCH_BUILD, or else build/."""

import functools
import json
import os
import resource
import subprocess
import tempfile
import threading
from pathlib import Path

import numpy as np

from .labels import parse_pnm

SOURCE = Path(__file__).resolve().parents[2]
SHARED = SOURCE.parent / "shared"  # reference material, which may be absent
JOBS = SOURCE / "tests" / "jobs"
BUILD = Path(os.environ.get("DOTPITCH_BUILD", SOURCE / "build")).resolve()
IMPATIENT = "tests/e2e/impatient"  # jobtodotpitch with a tenth of the time limits, and a spool of 2 MiB
DEFAULT_MODEL = "generic-zpl-203"
TIMEOUT = 120  # seconds: only so that a hang ends

_scratch = tempfile.TemporaryDirectory(prefix="dotpitch-test-")
_making = threading.Lock()


def made_once(name, make):
    """A path that lasts as long as the test run. Others may be reading it, so only the first call runs make(path)."""
    path = Path(_scratch.name, name)
    with _making:
        if not path.exists():
            make(path)
    return path


def assert_sanitizers_silent(log):
    assert "Sanitizer" not in log and "runtime error:" not in log, log


@functools.cache
def _has_asan():
    return b"__asan_init" in (BUILD / "jobtodotpitch").read_bytes()


def capped(**limits):
    """At most 1 GiB and 30 s of CPU. ASan reserves terabytes of address space, so it has no memory cap."""
    sanitized = _has_asan()

    def apply():
        for name, value in {"CPU": 30, **({} if sanitized else {"AS": 1 << 30}), **limits}.items():
            resource.setrlimit(getattr(resource, f"RLIMIT_{name}"), (value, value))

    return apply


def run(*command, input=b"", status=0, env=None, **keywords):
    """Returns the finished process: stdout is bytes, stderr text. `status=None` accepts any exit but a crash."""
    result = subprocess.run(
        [str(word) for word in command],
        input=input.encode() if isinstance(input, str) else input,
        capture_output=True,
        env={**os.environ, **(env or {})},
        timeout=TIMEOUT,
        **keywords,
    )
    result.stderr = result.stderr.decode(errors="replace")
    assert_sanitizers_silent(result.stderr)
    assert result.returncode >= 0 and status in (None, result.returncode), f"exit {result.returncode}: {result.stderr}"
    return result


def dotpitch(*arguments, **keywords):
    return run(BUILD / "dotpitch", *arguments, **keywords)


def job_command(command, job, *options, model=None, copies=None, arguments=(), **keywords):
    """Runs `render` or `check`. A job is a Path, or its content as str or bytes; options are "NAME=VALUE"."""
    words = [*arguments, *(["-m", model] if model else []), *(["-n", copies] if copies else [])]
    words += [word for option in options for word in ("-o", option)]
    if isinstance(job, Path):
        return dotpitch(command, *words, job, **keywords)
    return dotpitch(command, *words, "-", input=job, **keywords)


def render_bytes(job, *options, format="printer", **keywords):
    return job_command("render", job, *options, arguments=("--format", format), **keywords).stdout


def render(job, *options, **keywords):
    """The labels of a job: render("[[qr: A]]", "media=4x6in", model="generic-zpl-300", copies=2)."""
    return parse_pnm(render_bytes(job, *options, format="pnm", **keywords))


def refusal(job, *options, **keywords):
    """The messages for a job that must fail and print nothing."""
    result = job_command("render", job, *options, arguments=("--format", "printer"), status=1, **keywords)
    assert result.stdout == b""
    return result.stderr


def check(job, *options, **keywords):
    """The report of `dotpitch check --json`."""
    return json.loads(job_command("check", job, *options, arguments=("--json",), **keywords).stdout)


def grid(directive):
    """The engine's modules for "aztec ecc=30: DATA", as an array of rows."""
    rows = dotpitch("encode", "--format", "matrix", directive).stdout.split()
    return np.array([list(row) for row in rows], np.uint8) - ord("0")


def ppd(model=DEFAULT_MODEL):
    """The path of a model's PPD."""
    return made_once(f"{model}.ppd", lambda path: path.write_bytes(dotpitch("ppd", model).stdout))


def run_filter(name, job, *options, model=DEFAULT_MODEL, copies=1, title="title", env=None, **keywords):
    """Runs one of our filters, or another by its absolute path, as cupsd would. `model` may be a PPD's Path."""
    command = [BUILD / name, 1, "user", title, copies, " ".join(options)]
    env = {"PPD": str(model if isinstance(model, Path) else ppd(model)), **(env or {})}
    if isinstance(job, Path):
        return run(*command, job, env=env, **keywords)
    return run(*command, input=job, env=env, **keywords)
