"""Data files as programs and people save them."""

import csv
import datetime
import io
import json
import zipfile

import openpyxl
import pytest
import xlsxwriter
from odf import opendocument, table, text
from support.programs import SOURCE, capped, refusal
from support.templates import check_merge, merge_refusal, values

FIXTURES = SOURCE / "tests" / "fixtures" / "templates"
HEADER = ["Name", "Größe", "Code"]
ROWS = [["Crème, brûlée; 2", '5" tin', "007"], ["Two\nlines", "", "€1"]]
FIELDS = "{{name}}|{{GRÖßE}}|{{code}}"
EXPECTED = ["|".join(row) for row in ROWS]


def separated(rows=(HEADER, *ROWS), **dialect):
    output = io.StringIO()
    csv.writer(output, **dialect).writerows(rows)
    return output.getvalue()


def with_openpyxl(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Tab {chr(65 + number)}")
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def with_xlsxwriter(rows, **options):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"default_date_format": "dd/mm/yy", **options}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number + 2, 1, row)
    return output.getvalue()


def with_odfpy(*sheets, repeat=1):
    book = opendocument.OpenDocumentSpreadsheet()
    for number, rows in enumerate(sheets):
        book.spreadsheet.addElement(sheet := table.Table(name=f"Tab {chr(65 + number)}"))
        for index, row in enumerate(rows):
            sheet.addElement(cells := table.TableRow(numberrowsrepeated=repeat if index else 1))
            for value in row:
                cells.addElement(cell := table.TableCell())
                for line in value.splitlines():
                    cell.addElement(text.P(text=line))
    return saved(book)


OBJECTS = [dict(zip(HEADER, row)) for row in ROWS]
SAVED_AS = {
    "commas": separated(), "semicolons": separated(delimiter=";"), "tabs": separated(delimiter="\t"), "bars": separated(delimiter="|"),
    "all quoted": separated(quoting=csv.QUOTE_ALL), "sep=": "sep=:\r\n" + separated(delimiter=":"),
    "old Mac": separated(lineterminator="\n").replace("\n", "\r"), "no last line end": separated().rstrip(), "DOS": separated() + "\x1a",
    "mark": separated().encode("utf-8-sig"), "UTF-16": separated(delimiter="\t").encode("utf-16"),
    "UTF-16 without mark": separated().encode("utf-16-be"), "Windows-1252": separated().encode("cp1252"),
    "blank rows": separated([[], HEADER, ["", "", ""], ROWS[0], [], [" "], ROWS[1], ["", "", ""]]),
    "title": "Stock, week 12\nName\n\n" + separated(delimiter=";"),
    "spaces": separated([[f"\u00a0 {cell} " for cell in row] for row in (HEADER, *ROWS)]),
    "spaces outside quotes": separated(quoting=csv.QUOTE_ALL).replace('","', '" , "'),
    "separator at the end": separated([HEADER, *(row + [""] for row in ROWS)]),
    "inch mark without quotes": separated().replace('"5"" tin"', '5" tin'), "formula for zeros": separated().replace("007", '="007"'),
    "decomposed header": separated().replace("ö", "o\u0308"),
    "JSON": json.dumps(OBJECTS, indent=2), "JSON in UTF-16": json.dumps(OBJECTS).encode("utf-16"),
    "JSON Lines": json.dumps(OBJECTS[0]) + "\n\n" + json.dumps({"Code": "€1", "more": [{}], "Name": "Two\nlines", "Größe": None}),
    "openpyxl": saved(with_openpyxl([["Stock"], [], HEADER, *ROWS])), "XlsxWriter": with_xlsxwriter([HEADER, *ROWS]),
    "inline strings": with_xlsxwriter([HEADER, *ROWS], constant_memory=True), "odfpy": with_odfpy([HEADER, *ROWS]),
}  # fmt: skip


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_way_of_saving_gives_the_same_values(form):
    assert values(FIELDS, SAVED_AS[form]) == EXPECTED


def test_one_column_has_no_separator_and_databases_write_tabs_without_quotes():
    assert values("{{name}}", "name\nSmith, J; Esq.\n1,5\n") == ["Smith, J; Esq.", "1,5"]
    assert values("{{a}}|{{b}}", 'a\tb\n"Big" apple\t1\n') == ['"Big" apple|1']


@pytest.mark.parametrize("name", ["formats.xlsx", "formats-calc.xlsx", "formats.ods"])
def test_a_cell_gives_what_libreoffice_shows(name):
    with open(FIXTURES / "formats.csv", newline="", encoding="utf-8") as file:
        shown = [row["cell"].strip() for row in csv.DictReader(file)]
    assert len(shown) > 30 and [value.replace(" ", "") for value in values("{{cell}}", FIXTURES / name)] == [cell.replace(" ", "") for cell in shown]


@pytest.mark.parametrize("from_1904", [False, True])
def test_a_date_cell_needs_no_order_and_a_number_is_rounded_from_its_value(from_1904):
    data = with_xlsxwriter([["d", "n"], [datetime.date(2027, 4, 3), 2.675]], date_1904=from_1904)
    assert values("{{d}} {{d|%F}} {{n|decimals 2}}", data) == ["03/04/27 2027-04-03 2.68"]


def test_the_short_date_is_written_in_the_stated_order():
    book = with_openpyxl([["d"], [datetime.date(2027, 4, 3)]])
    book.active["A2"].number_format = "mm-dd-yy"  # openpyxl's name for the built-in short date
    assert [values("{{d}}", saved(book), *option)[0] for option in ((), ["date-order=dmy"])] == ["2027-04-03", "03/04/2027"]


@pytest.mark.parametrize("make", [lambda *sheets: saved(with_openpyxl(*sheets)), with_odfpy])
def test_sheets(make):
    data = make([["v"], ["first"]], [["v"], ["second"]])
    assert [values("{{v}}", data, *option)[0] for option in ((), ["sheet='tab b'"], ["sheet=2"])] == ["first", "second", "second"]
    assert "its sheets are: Tab A, Tab B" in merge_refusal("{{v}}", data, "sheet=Stock")


def test_hidden_sheets_are_passed_over_and_hidden_rows_print_with_a_warning():
    book = with_openpyxl([["v"], ["secret"]], [["v"], ["a"], ["b"]])
    book.active = 1
    book["Tab A"].sheet_state = "hidden"
    book["Tab B"].row_dimensions[2].hidden = True
    report = check_merge("[[text: {{v}}]]", saved(book))
    assert [element["text"] for element in report["elements"]] == ["a", "b"] and "hides" in report["warnings"][0]["message"]


def test_a_long_number_is_whole_in_a_barcode_and_digits_stored_as_text_get_their_check_digit():
    report = check_merge("[[ean13: {{a}}]] [[ean13: {{b}}]]", saved(with_openpyxl([["a", "b"], [9501101530003, "950110153000"]])))
    assert [symbol["data"] for symbol in report["symbols"]] == ["9501101530003", "950110153000"]


@pytest.mark.parametrize(
    "directive, value, words",
    [("code128", 1234567890123456, "more than 15 digits"), ("ean13", 950110153000, "one digit short"), ("upce", 1234565, "pad 8"),
     ("qr", "=1+1", "without a saved result"), ("qr", "#REF!", "shows the error #REF!")],
)  # fmt: skip
def test_doubtful_cells_are_refused_with_row_and_column(directive, value, words):
    message = merge_refusal(f"[[{directive}: {{{{gtin}}}}]]", saved(with_openpyxl([["Title"], ["GTIN", "x"], [value, 1]])))
    assert words in message and "row 1 (row 3 of the file)" in message and "'GTIN'" in message
    if isinstance(value, int):
        assert words in merge_refusal(f"[[{directive}: {{{{gtin}}}}]]", json.dumps([{"gtin": value}]))


def packed(**parts):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(f"{name}.xml", content)
    return output.getvalue()


def with_stated_size(archive, size):
    at = archive.index(b"PK\1\2") + 24
    return archive[:at] + size.to_bytes(4, "little") + archive[at + 4 :]


BAD_FILES = {
    "row 2 (row 3 of the file) has 3 cells and the header has 2": lambda: "v,w\na,1\nSmith, J,2\n",
    "row 2 (row 3 of the file) has 4 cells": lambda: "v,w,note\na,1,\nSmith, J,2,\n",
    "row 2 of the file: a quotation mark": lambda: 'v,w\n"Big" apple,1\n"c",2\n',
    "row 3 of the file: a quotation mark": lambda: 'v,w\na,1\n"b,2\nc,3\n',
    "both named 'v'": lambda: "v,V\na,b\n", "no rows below its header": lambda: "v,w\n",
    "row 2: it is not valid JSON": lambda: '[{"v": 1}, {"v": ]', "row 2: it is not": lambda: '[{"v": 1}, 2]',
    "row 2: ": lambda: '{"v": 1}\n{"v": 2', "the key 'v' twice": lambda: '{"v": 1, "v": 2}', "a list or an object": lambda: '{"v": [1]}',
    "NUL": lambda: '{"v": "a\\u0000"}', "levels of nesting": lambda: '{"v": ' + "[" * 100000,
    "old Excel file": lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "a document or a picture": lambda: FIXTURES / "writer.pdf",
    "damaged": lambda: SAVED_AS["openpyxl"][:-200], "no spreadsheet": lambda: packed(other="<a/>"),
    "document type": lambda: packed(content='<!DOCTYPE a [<!ENTITY e SYSTEM "file:///dev/zero">]><a>&e;</a>'),
    "limit of 200000 rows": lambda: "v\n" + "a\n" * 200001, "over the limit of 200000 rows": lambda: with_odfpy([["v"], ["a"]], repeat=10**9),
    "limit of 1024 columns": lambda: "v" + ",a" * 1024 + "\n1\n", "limit of 64 KiB": lambda: "v\n" + "a" * 3000000,
    "value is over the limit of 64 KiB": lambda: '{"v": "' + "a" * 3000000 + '"}',
    "512 MiB when unpacked": lambda: with_stated_size(packed(content="<a/>"), 1 << 30),
    "data is over the limit of 512 MiB": lambda: with_odfpy([["v"], ["a" * 60000]], repeat=100000),
    "tag that is over the limit": lambda: packed(content='<a b="' + "c" * 5000000 + '"/>'),
    "nested too deeply": lambda: packed(content="<a>" * 100000),
}  # fmt: skip


@pytest.mark.parametrize("words", BAD_FILES)
def test_bad_files_are_refused_under_the_memory_cap(words):
    assert words in merge_refusal("{{v}}", BAD_FILES[words](), preexec_fn=capped())


def test_a_row_that_ends_early_gets_a_warning_only_if_the_template_misses_a_cell():
    assert check_merge("{{a}}", "a,b\n1,2\n3\n")["warnings"] == []
    assert "row 2 (row 3 of the file) ends before column 'b'" in check_merge("{{b}}", "a,b\n1,2\n3\n")["warnings"][0]["message"]


def test_a_spreadsheet_without_a_template_gets_the_cure():
    assert "template=NAME" in refusal(SAVED_AS["openpyxl"])


def test_rows_and_strings_come_back_from_the_temporary_file():
    rows = [[f"{number:04} " + "x " * 700, int(number % 1000 == 499)] for number in range(2000)]
    shown = values("{{row}} {{v}}", with_xlsxwriter([["v", "n"], *rows]), "copies-from=n")
    assert shown == [f"{number + 1} {rows[number][0].strip()}" for number in (499, 1499)]
