"""The jobs in tests/fixtures, which real applications and libraries made."""

import json

import pytest
from support.labels import parse_pnm
from support.oracles import FORMATS, decode
from support.programs import SOURCE, job_command, refusal

FIXTURES = SOURCE / "tests" / "fixtures"
JOBS = [json.loads(line) for line in (FIXTURES / "expected.jsonl").read_text(encoding="utf-8").splitlines()]


def jobs_with(key):
    return pytest.mark.parametrize("job", [job for job in JOBS if key in job], ids=lambda job: job["file"])


@jobs_with("labels")
def test_symbols_scan_as_typed(job):
    result = job_command("render", FIXTURES / job["file"], arguments=("--format", "pnm"))
    read = [sorted((symbol.format, symbol.text) for symbol in decode(label)) for label in parse_pnm(result.stdout)]
    assert read == [sorted((FORMATS[kind], data) for kind, data in label) for label in job["labels"]]
    assert job["warning"] in result.stderr if "warning" in job else "unreadable" not in result.stderr


@jobs_with("error")
def test_doubtful_data_is_refused(job):
    assert job["error"] in refusal(FIXTURES / job["file"])
