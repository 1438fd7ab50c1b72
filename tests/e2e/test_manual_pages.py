"""The man pages and the completion keep up with the program."""

import re

import pytest
from support.programs import BUILD, SOURCE, dotpitch, ppd, run

MAN = SOURCE / "doc" / "man"


def text_of(page):
    result = run("groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=500n", MAN / page)
    assert result.stderr == ""
    return result.stdout.decode()


def words(text):
    return set(re.findall(r"[-\w]+", text))


def output(*arguments):
    return dotpitch(*arguments).stdout.decode()


def test_every_command_and_flag_of_the_help_is_described():
    usage = output("--help").split("\n\n")[0]
    wanted = set(re.findall(r"(?<![-\w])-*[a-z][-a-z]*", usage))
    assert {"attach", "--json", "svg"} <= wanted <= words(text_of("dotpitch.1"))


def test_every_type_is_listed_with_exactly_its_options():
    types, general = text_of("dotpitch-directives.7").split("\nTYPES\n")[1].split("\nOPTIONS\n")
    for name in re.findall(r"^\S+", output("types"), re.M):
        parts = output("types", name).split("General options:")
        own, shared = (re.findall(r"^  (\w+)", part, re.M) for part in parts)
        listed = re.search(rf"^ +(?:\w+, )*{name}(?:, \w+)*\s+((?:[a-z][a-z0-9]* ?)*)", types, re.M)[1]
        assert listed.split() == own, name
        assert set(shared) <= words(general)


def test_every_queue_option_is_described():
    groups = "".join(re.findall(r"^\*OpenGroup: dotpitch.*?^\*CloseGroup", ppd().read_text("latin-1"), re.M | re.S))
    assert {"Halftone"} < set(re.findall(r"\*OpenUI \*(\w+)", groups)) <= words(text_of("jobtodotpitch.8"))


def test_every_state_reason_is_described():
    reasons = re.findall(r'"([a-z-]+-error)"', (SOURCE / "filter" / "cups" / "printing.c").read_text())
    assert reasons and set(reasons) <= words(text_of("rastertodotpitch.8"))


@pytest.mark.parametrize(
    "line, offered",
    [
        ("de", ["detach"]),
        ("ppd generic-zpl-2", ["generic-zpl-203"]),
        ("types ean", ["ean13", "ean8"]),
        ("render -m dymo-lw4x", ["dymo-lw4xl"]),
        ("render --format p", ["png", "pnm", "printer"]),
        ("check --j", ["--json"]),
        ("render -o BarcodeE", ["BarcodeErrors="]),
        ("render -o BarcodeErrors =", ["Stop", "Mark"]),
        ("render -m dymo-lw450 -o Halftone = D", ["Dither"]),
        ("render label", []),
    ],
)
def test_completion(line, offered):
    script = """. "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
                _dotpitch "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    result = run("bash", "-c", script, SOURCE / "completion" / "dotpitch", BUILD / "dotpitch", *line.split())
    assert result.stdout.decode().split() == offered
