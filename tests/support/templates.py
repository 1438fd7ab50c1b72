"""Running templates. A template or its data is a Path, or its content as str or bytes."""

import hashlib
import json
from pathlib import Path

from .labels import parse_pnm
from .programs import job_command, made_once

EPOCH = {"SOURCE_DATE_EPOCH": "1801404309"}  # Sunday 31 January 2027, 14:05:09 UTC


def as_file(content):
    if isinstance(content, Path):
        return content
    data = content.encode() if isinstance(content, str) else content
    return made_once(f"template-{hashlib.sha256(data).hexdigest()}", lambda path: path.write_bytes(data))


def _run(command, flags, template, data, options, env=None, **keywords):
    arguments = (*flags, "--template", as_file(template))
    return job_command(command, data, *options, arguments=arguments, env={**EPOCH, **(env or {})}, **keywords)


def merge(template, data, *options, **keywords):
    """The labels."""
    return parse_pnm(_run("render", ("--format", "pnm"), template, data, options, **keywords).stdout)


def check_merge(template, data, *options, **keywords):
    return json.loads(_run("check", ("--json",), template, data, options, **keywords).stdout)


def merge_refusal(template, data, *options, **keywords):
    result = _run("render", ("--format", "printer"), template, data, options, status=1, **keywords)
    assert result.stdout == b""
    return result.stderr


def values(fields, data, *options, **keywords):
    """What the fields come to in each row, as words."""
    return [element["text"] for element in check_merge(f"[[text: {fields}]]", data, *options, **keywords)["elements"]]
