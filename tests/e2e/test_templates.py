"""Fields, filters, rows and copies."""

import os
import pty
import re
import subprocess

import numpy as np
import pytest
from support.oracles import decode, texts
from support.programs import BUILD, check, refusal, render
from support.templates import as_file, check_merge, merge, merge_refusal, values

SMALL = "media=2x1in"


def quoted(value):
    return 'v\n"' + value.replace('"', '""') + '"\n'


def test_each_row_makes_the_label_that_its_text_would():
    labels = merge("Item {{ NAME }} {{row}}/{{rows}}\n[[code128: {{Stock Code}}]]", "name,stock code\nTea,A-1\nRye,B-2\n")
    typed = render("Item Tea 1/2\n[[code128: A-1]]\fItem Rye 2/2\n[[code128: B-2]]")
    assert np.array_equal(labels, typed) and [texts(label) for label in labels] == [["A-1"], ["B-2"]]


def test_fields_mean_nothing_outside_a_template():
    assert texts(render("[[qr: {{name}}]]")[0]) == ["{{name}}"]


@pytest.mark.parametrize(
    "field, cell, expected",
    [
        ("today", "x", "2027-01-31"), ("now", "x", "2027-01-31T14:05:09"), ("today+14d|%d.%m.%Y", "x", "14.02.2027"),
        ("today+1m", "x", "2027-02-28"), ("today + 1y + 1m", "x", "2028-02-29"), ("today-2w|%a %-d %b|upper", "x", "SUN 17 JAN"),
        ("now|%H:%M day %j", "x", "14:05 day 031"), ("today+20y", "x", "2047-01-31"), ("row|pad 3", "x", "001"),
        ("v|pad 5", "42", "00042"), ("v|pad 2", "12345", "12345"), ("v|pad 4", "-5", "-005"), ("v|upper", "straße é", "STRASSE É"),
        ("v|decimals 2", "2.675", "2.68"), ("v|decimals 0", "-0.4", "0"), ("v|decimals 1", "9.96", "10.0"),
        ("v|decimals 2", "1,5", "1.50"), ("v|decimals 2|comma", "1.5", "1,50"), ("v|decimals 2", "1.234,5", "1234.50"), ("v|decimals 1", "1,234.56", "1234.6"),
        ("v|decimals 3|pad 7", "1.5", "001.500"), ("v|%y%m%d", "2027-04-03", "270403"), ("v|%y%m%d", "25/04/2027", "270425"),
        ("v|%y%m%d", "4/25/2027 1:05 PM", "270425"), ("v|%y%m%d", "03.04.2027", "270403"), ("v|%y%m%d", "04/04/2027", "270404"),
        ("v|%y%m%d", "April 3rd, 2027", "270403"), ("v|%y%m%d", "03-Apr-27", "270403"), ("v+1w", "20270403", "2027-04-10"),
        ("v|%H", "2027-04-03T23:00:00+02:00", "23"),
    ],
)  # fmt: skip
def test_field(field, cell, expected):
    assert values("{{" + field + "}}", quoted(cell)) == [expected]


def test_an_empty_cell_stays_empty_under_every_filter():
    assert values("<{{v|pad 3}}{{v|decimals 2}}{{v+1d|%Y}}>", "v,w\n,x\n") == ["<>"]
    assert len(merge("{{v}}", "v,w\n,x\n,y\n", SMALL)) == 2


def test_a_column_comes_before_a_name_of_ours_or_a_shift():
    assert values("{{row}} {{serial}} {{size-2m}}", "Row,Serial,Size-2m\nC,S7,L\n") == ["C S7 L"]


@pytest.mark.parametrize("value", ["a]]b", "{{v}}", "x: y", "a\fb", "[[qr: B]]", "a\\nb\\", "line\nline", "]"])
@pytest.mark.parametrize("option", ["", "esc"])
def test_a_value_stays_data_in_a_directive(value, option):
    (label,) = merge(f"[[qr {option}: {{{{v}}}}]]", quoted(value), SMALL)
    assert [reading.bytes.decode() for reading in decode(label)] == [value]


@pytest.mark.parametrize("template, value", [("{{v}}", "[[qr: B]]"), ("[[{{v}}: B]]", "qr"), ("{{v}}", "a\fb"), ("[{{v}}", "[qr: B]]")])
def test_a_value_stays_text_outside_one(template, value):
    report = check_merge(template, quoted(value))
    assert (report["labels"], report["symbols"]) == (1, [])


def test_braces_of_json_can_stand_beside_a_field():
    assert texts(merge('[[qr: {"a":{"b":{{v}}}}]]', "v\n7\n", SMALL)[0]) == ['{"a":{"b":7}}']


@pytest.mark.parametrize("data", ["(01)09501101530003(10){{v}}(21)7", "[01]09501101530003[10]{{v}}[21]7"])
def test_a_value_cannot_start_an_application_identifier(data):
    (reading,) = decode(merge(f"[[datamatrix gs1: {data}]]", "v\nA(17)270131\n")[0])
    assert reading.bytes == b"010950110153000310A(17)270131\x1d217"


@pytest.mark.parametrize(
    "template, cell, words",
    [
        ("{{colour}}", "x", "no column 'colour'; its columns are: v"),
        ("[[text: {{colour}}]]", "x", "no column 'colour'"),
        ("{{v", "x", "not closed"), ("{{}}", "x", "no name"), ("{{v|padd 3}}", "x", "no filter 'padd 3'"),
        ("{{v|%Q}}", "x", "no format of a date"), ("{{serial}}", "x", "serial=FIRST..LAST"),
        ("[[qr id={{v}}: A]]", "x", "among the options"), ("[[qr esc: \\x{{v}}]]", "41", "cannot complete an escape"),
        ("[[gs1-128: {{v}}]]", "(01)09501101530003", "cannot start a GS1"), ("[[gs1-128: (10)A({{v}})1]]", "21", "cannot start a GS1"),
        ("[[gs1-128: [10]{{v}}]]", "A[21]1", "square bracket"),
        ("[[code128: {{v}}]]", "9.5011E+12", "row 1 (row 2 of the file).*column 'v' has 9.5011E\\+12.*as text"),
        ("[[code128: {{v|pad 13}}]]", "9,5011E+12", "scientific"), ("[[qr: {{v}}]]", "#N/A", "spreadsheet's error"),
        ("[[upca: {{v}}]]", "36000291452", "one digit short.*pad 12"),
        ("[[ean13: {{v}}]]", "614141000036", "one digit short.*pad 13"), ("[[itf14: {{v}}]]", "9501101530003", "pad 14"),
        ("{{v|%y}}", "03/04/2027", "column 'v' has 03/04/2027.*date-order="), ("{{v|%y}}", "25/04/27", "date-order="),
        ("{{v|%y}}", "31/02/2027", "no date"), ("{{v|%y}}", "46000", "no date"),
        ("{{v|decimals 2}}", "1,234", "decimals or thousands"), ("{{v|decimals 2}}", "12 kg", "no number"),
    ],
)  # fmt: skip
def test_refusal(template, cell, words):
    assert re.search(words.replace("(", r"\(").replace(")", r"\)"), merge_refusal(template, quoted(cell)))


def test_a_barcode_without_any_value_is_refused():
    assert "row 2 (row 3 of the file): [[qr: A-{{v}}]]: column 'v' is empty" in merge_refusal("[[qr: A-{{v}}]]", "v,w\n1,x\n,y\n")


def test_a_short_number_prints_if_it_is_padded_or_cannot_have_lost_a_zero():
    labels = merge("[[upca: {{a|pad 12}}]]\f[[ean13: {{b}}]]\f[[code128: {{c}}]]", "a,b,c\n36000291452,950110153000,4E21\n")
    assert [texts(label)[0][-12:] for label in labels] == ["036000291452", "501101530003", "4E21"]


def test_a_column_or_the_option_settles_the_order_of_its_dates():
    assert values("{{d|%F}}", "d\n03/04/2027\n25/04/2027\n") == ["2027-04-03", "2027-04-25"]
    assert values("{{d|%F}}", "d\n03/04/2027\n04/25/2027\n") == ["2027-03-04", "2027-04-25"]
    assert values("{{d|%F}}", "d\n03/04/2027\n2027-01-02\n", "date-order=mdy") == ["2027-03-04", "2027-01-02"]
    assert "row 1 " in merge_refusal("{{d|%F}}", "d\n03/04/2027\n25/04/2027\n04/25/2027\n")
    assert "order of date-order=" in merge_refusal("{{d|%F}}", "d\n25/04/2027\n", "date-order=mdy")


def test_a_column_settles_its_decimal_mark():
    assert values("{{n|decimals 1}}", "n;m\n1,234;x\n2,5;x\n3;x\n") == ["1.2", "2.5", "3.0"]
    assert values("{{n|decimals 1}}", "n,m\n1.234,x\n") == ["1.2"]
    assert "decimals or thousands" in merge_refusal("{{n|decimals 1}}", "n;m\n1.234;x\n")


def test_a_bad_row_is_marked_in_its_place_if_the_queue_says_so():
    labels = merge("{{d|%F}}\n[[qr: {{row}}]]", "d\n2027-01-02\nsoon\n", "BarcodeErrors=Mark")
    assert [texts(label) for label in labels] == [["1"], ["2"]] and labels[1].sum() > 2 * labels[0].sum()


@pytest.mark.parametrize(
    "serial, expected",
    [("A0098..A0100", "A0098 A0099 A0100"), ("2027-9x..2027-10x", "2027-9x 2027-10x"), ("7..7", "7"),
     ("9" * 20 + "08.." + "9" * 20 + "09", "9" * 20 + "08 " + "9" * 20 + "09")],
)  # fmt: skip
def test_a_job_with_serial_numbers_is_its_own_template(serial, expected):
    assert [texts(label)[0] for label in render("[[qr: {{serial}}]]", f"serial={serial}", SMALL)] == expected.split()


@pytest.mark.parametrize(
    "serial, words",
    [("A..B", "no number"), ("A1..B2", "differ"), ("5..1", "ends before"), ("001..20", "widths"), ("1..9999999", "limit")],
)
def test_bad_serial_numbers(serial, words):
    assert words in refusal("{{serial}}", f"serial={serial}")


def test_serial_numbers_are_not_dropped_in_silence():
    assert "no field {{serial}}" in refusal("[[qr: A]]", "serial=1..2")
    assert "has run out" in merge_refusal("{{serial}}", "v\na\nb\nc\n", "serial=1..2")


def test_copies_come_from_a_column_and_zero_skips_a_row():
    template, data = "[[qr: {{v}} {{row}} {{serial}}]]", "v,Qty\na,2\n,0\nc,1.0\n"
    labels = merge(template, data, "copies-from=qty", "serial=S1", SMALL, copies=2)
    assert [texts(label)[0] for label in labels] == ["a 1 S1"] * 4 + ["c 3 S2"] * 2
    shared = merge(template, data, "copies-from=qty", "serial=S1", "number-up=2")
    assert [sorted(texts(label)) for label in shared] == [["a 1 S1", "a 1 S1"], ["c 3 S2"]]


@pytest.mark.parametrize("count, words", [("", "whole number"), ("-1", "whole number"), ("1.5", "whole number"), ("1.000", "whole number"),
                                          ("10000", "0 to 9999"), ("0", "every row")])  # fmt: skip
def test_bad_copies(count, words):
    assert words in merge_refusal("{{v}}", f"v,qty\na,{count}\n", "copies-from=qty")


def test_copies_from_needs_its_column_and_a_template():
    assert "no column 'n'; its columns are: v" in merge_refusal("{{v}}", "v\na\n", "copies-from=n")
    assert "template=NAME" in refusal("v,n\na,1\n", "copies-from=n")


def test_a_long_row_runs_on_with_a_warning_and_is_never_cut():
    report = check_merge("{{v}} [[qr: end]]", quoted("word " * 120), SMALL, "wrap=false")
    assert report["labels"] > 1 and "row 1 is too long" in report["warnings"][0]["message"]
    assert [(symbol["row"], symbol["data"]) for symbol in report["symbols"]] == [(1, "end")]


def test_the_report_counts_rows_only_in_a_template():
    assert (check_merge("{{v}}\f{{v}}", "v\na\nb\n")["rows"], check("a")["rows"]) == (2, 0)


def test_a_terminal_gets_a_progress_bar_on_a_long_job():
    """The job waits for its output to be read, so the test is not a race."""
    leader, follower = pty.openpty()
    command = [BUILD / "dotpitch", "render", "--format", "pnm", "-o", "serial=1..40", as_file("{{serial}}")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=follower) as process:
        os.close(follower)
        process.stdout.read(1)
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.4)
        process.stdout.read()
    shown = os.read(leader, 1 << 16)
    os.close(leader)
    assert re.search(rb"\r\w+ \[#*-+\] \d+ of 40", shown) and shown.endswith(b"\r\x1b[K")
