"""What a workbook holds beside plain values is read rightly, refused by name, or asked about."""

import ctypes
import io
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from phmstudio import ProjectError
from phmstudio.files.tables import memory
from tests.files.table_files import as_xlsx, read


def saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()


def ods(*sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for number, rows in enumerate(sheets):
        book.spreadsheet.addElement(sheet := table.Table(name=f"S{number}"))
        for settings, *cells in rows:
            sheet.addElement(line := table.TableRow(**settings))
            for cell in cells:
                plain = {"valuetype": "string"} if isinstance(cell, str) else {"valuetype": "float", "value": cell}
                line.addElement(made := table.TableCell(**(cell if isinstance(cell, dict) else plain)))
                if isinstance(cell, str):
                    made.addElement(text.P(text=cell))
    book.write(out := io.BytesIO())
    return out.getvalue()


def test_an_ods_keeps_durations_merges_hidden_rows_and_formulas_and_another_sheet_is_not_read():
    merged = {"valuetype": "float", "value": 4, "numberrowsspanned": 2}
    rows = [
        [{}, "Life (days)", "Count", "Sum"],
        [{}, {"valuetype": "time", "timevalue": "PT36H00M00S"}, merged, 1],
        [{"visibility": "filter"}, {"valuetype": "time", "timevalue": "P2DT6H"}, {}, {"formula": "of:=1+1"}],
    ]
    far = [[{}, 1], [{"numberrowsrepeated": 900_000}, {}], [{}, {"numbercolumnsrepeated": 9000}, 1]]
    found = read(ods(far, rows), sheet="S1")
    assert (found.numbers(0), found.numbers(1), found.hidden_rows) == ([1.5, 2.25], [4, 4], [3])
    with pytest.raises(ProjectError, match="C3 is a formula with no value"):
        found.numbers(2)


def test_an_xls_keeps_errors_merges_and_hidden_rows():
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for column, heading in enumerate(["Hours", "Count", "Error", "Sum"]):
        sheet.write(0, column, heading)
    sheet.write(1, 0, 10)
    sheet.write(2, 0, 20)
    sheet.write_merge(1, 2, 1, 1, 4)
    sheet.row(1).set_cell_error(2, "#REF!")
    sheet.write(2, 3, xlwt.Formula("A2+1"))
    sheet.row(2).hidden = True
    found = read(saved(book))
    assert (found.numbers(1), found.hidden_rows) == ([4, 4], [3])
    for column, message in ((2, "C2 holds the error #REF!"), (3, "D3 is a formula")):
        with pytest.raises(ProjectError, match=message):
            found.numbers(column)


def test_a_zero_that_stands_in_for_a_formulas_value_is_refused():
    def written(*value):
        with xlsxwriter.Workbook(out := io.BytesIO()) as book:
            sheet = book.add_worksheet()
            sheet.write_column(0, 0, ["Hours", 5])
            sheet.write_formula(2, 0, "=A2+1", None, *value)
        return read(out.getvalue())

    assert written(6).numbers(0) == [5, 6]
    with pytest.raises(ProjectError, match="A3 is a formula"):
        written().numbers(0)


def test_an_error_matters_only_in_a_column_that_is_read_and_is_never_a_blank():
    found = read(as_xlsx([["Hours", "Note"], [5, "#N/A"], [6, 1]]))
    assert found.numbers(0) == [5, 6]
    with pytest.raises(ProjectError, match="B2 holds the error #N/A"):
        found.numbers(1)


def test_a_merged_title_is_no_heading_and_dates_are_iso():
    book = openpyxl.Workbook()
    for row in (["Removals"], ["Hours", "Fitted"], [5, datetime(2024, 2, 1)], [6, datetime(2024, 1, 2, 8, 30)]):
        book.active.append(row)
    book.active.merge_cells("A1:D1")
    found = read(saved(book))
    assert (found.headings, found.texts(1)) == (["Hours", "Fitted"], ["2024-02-01", "2024-01-02 08:30:00"])


def test_only_the_chosen_sheet_is_read_whatever_the_case_or_form_of_its_name():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = 1, 2
    sheet = book.create_sheet("Données")
    sheet["A1"], sheet["A2"] = "Hours", 7
    assert read(saved(book), sheet="DONNE\u0301ES").numbers(0) == [7]


def test_only_the_chosen_sheet_of_an_xls_is_laid_out():
    book = xlwt.Workbook()
    for name in "ABC":  # laid out, each would take half of the memory that a reader may have
        far = book.add_sheet(name)
        far.write(0, 0, 1)
        far.write(65_535, 255, 2)
    sheet = book.add_sheet("Data")
    for row, cells in enumerate([("Hours", "Count"), (7, 2)]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    assert read(saved(book), sheet="Data").rows == [[7, 2]]


IS_WINDOWS = sys.platform == "win32" and not hasattr(ctypes.CDLL("ntdll"), "wine_get_version")


@pytest.mark.skipif(sys.platform != "linux" and not IS_WINDOWS, reason="Wine ignores the cap, and others have none")
def test_a_capped_process_gets_only_so_much_memory():
    script = "assert cap_memory(50 * 2**20); bytearray(10 * 2**20); print('some'); bytearray(200 * 2**20)"
    done = subprocess.run(
        [sys.executable, "-c", f"{Path(memory.__file__).read_text(encoding='utf-8')}\n{script}"],
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.stdout.strip() == "some" and "MemoryError" in done.stderr
