"""Every way of saving a table gives the same numbers, or a message that names the cause."""

import csv
import io

import openpyxl
import pytest

from phmstudio import ProjectError
from phmstudio.files.tables.cells import LARGEST_TABLE_BYTES, MOST_ROWS
from tests.files.table_files import as_ods, as_xls, as_xlsx, read

ROWS = [["Name", "Hours"], ["Pompe à eau", 1200.5], ["Valve, main", 34.25], ["Fan", 1250000]]
HOURS = [1200.5, 34.25, 1250000]


def as_text(separator=",", ending="\n", number=str, rows=ROWS):
    out = io.StringIO()
    written = ([cell if isinstance(cell, str) else number(cell) for cell in row] for row in rows)
    csv.writer(out, delimiter=separator, lineterminator=ending).writerows(written)
    return out.getvalue()


def german(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


TITLED = [["Removals, 2026"], [], ["Printed", "today"], [], [*ROWS[0], "Note"], *ROWS[1:3], [], ROWS[3], []]
FORMS = {
    **{name: as_text().encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "crlf": as_text(ending="\r\n"),
    "cr": as_text(ending="\r"),
    "tabs": as_text("\t"),
    "semicolons and decimal commas": as_text(";", number=lambda one: str(one).replace(".", ",")),
    "declared separator": "sep=;\n" + as_text(";"),
    "thousands": as_text(number="{:,}".format),
    "german": as_text(";", number=german),
    "french": as_text("\t", number=lambda one: german(one).replace(".", "\u202f") + " €"),
    "dollars": as_text(number="${:,.2f}".format),
    "spaces": as_text(number=" {} ".format).replace("Hours", "  Hours "),
    "titles": as_text(rows=TITLED),
    "xlsx": as_xlsx([["Cover"]], TITLED),
    "numbers as text": as_xlsx([[str(cell) for cell in row] for row in ROWS]),
    "xls": as_xls(ROWS),
    "ods": as_ods(ROWS),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_table(form):
    found = read(FORMS[form])
    assert found.headings[:2] == ROWS[0]
    assert (found.texts(0), found.numbers(1)) == ([row[0] for row in ROWS[1:]], HOURS)


def test_one_column_with_decimal_commas_is_not_two_columns():
    assert read("Hours\n1,5\n2,25\n").numbers(0) == [1.5, 2.25]


def test_a_doubtful_number_is_settled_by_its_column_or_else_asked():
    assert read("a;b\nx;1,200\ny;3,5").numbers(1) == [1.2, 3.5]
    assert read("a;b\nx;1,200\ny;3,500.5").numbers(1) == [1200, 3500.5]
    with pytest.raises(ProjectError, match=r'decimal: row 2, column "b": "1,200" could be 1200 or 1.2'):
        read("a;b\nx;1,200\ny;3,500").numbers(1)
    assert read("a;b\nx;1,200\ny;3,500", decimal="comma").numbers(1) == [1.2, 3.5]


def test_another_script_is_asked_about():
    content = "Имя,Часы\nНасос,5\n".encode("cp1251")
    with pytest.raises(ProjectError, match="encoding: line 1"):
        read(content)
    assert read(content, encoding="cp1251").texts(0) == ["Насос"]


def test_every_row_that_is_left_out_is_named():
    found = read("Title\na,b\n1,2\na,b\n3,4\nTotal,6\n", skip_rows="6")
    assert (found.row_numbers, found.numbers(1)) == ([3, 5], [2, 4])
    assert [note.rpartition(" ")[2] for note in found.notes] == ["6.", "1.", "4."]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("a,b\n", "no numbers"),
        ("a,b\n1,2\n3,many\n", 'row 3, column "b": "many" is not a number'),
        ("a,b\n1,2\n3,1,200\n", "row 3 has more cells"),
        ('a,b\n1,2\n"3,4\n5,6\n7,8\n', "row 3 opens a quotation"),
        ("a;b\n1;1.5\n2;2,5\n", "mixes decimal points and commas"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a table"),
        (as_xlsx(ROWS)[:-200], "damaged"),
        (b"1" * (LARGEST_TABLE_BYTES + 1), "at most 20 MB"),
        ("1\n" * (MOST_ROWS + 5), "at most 200,000 rows"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_a_bad_table_is_refused_with_its_cause(content, message):
    with pytest.raises(ProjectError, match=message):
        read(content).numbers(1)


def test_a_stray_cell_in_the_far_corner_of_a_workbook_is_refused():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = 1, 2
    book.save(out)
    with pytest.raises(ProjectError, match=r"too large|at most"):
        read(out.getvalue())


def test_a_sheet_can_be_chosen():
    content = as_xlsx(ROWS, [["Hours"], [7]])
    assert read(content, sheet="s1").numbers(0) == [7]
    with pytest.raises(ProjectError, match='sheet: there is no sheet "S9"'):
        read(content, sheet="S9")


def test_a_row_of_units_joins_the_headings():
    found = read("Name,MTBF\n-,[years]\nPump,５\n")
    assert (found.headings, found.numbers(1)) == (["Name", "MTBF [years]"], [5])


def test_one_stray_byte_does_not_turn_utf_8_into_western_text():
    with pytest.raises(ProjectError, match="line 3 is not UTF-8, though the rest is"):
        read("Name,Hours\nPompe à eau,5\n".encode() + b"Fan\xff,6\n")
