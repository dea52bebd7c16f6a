"""These helpers write rows as each kind of workbook, and read a table back."""

import io

import openpyxl
import xlwt
from odf import opendocument, table, text

from phmstudio.files.tables.cells import Choices, TableSource
from phmstudio.files.tables.table import read_table


def read(content, **choices):
    return read_table(TableSource("table", content), Choices(**choices))


def as_xlsx(*sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def as_xls(rows):
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("S")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    book.save(out)
    return out.getvalue()


def as_ods(rows):
    book, sheet, out = opendocument.OpenDocumentSpreadsheet(), table.Table(name="S"), io.BytesIO()
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for cell in row:
            kind = {"valuetype": "string"} if isinstance(cell, str) else {"valuetype": "float", "value": cell}
            line.addElement(made := table.TableCell(**kind))
            made.addElement(text.P(text=str(cell)))
    book.spreadsheet.addElement(sheet)
    book.write(out)
    return out.getvalue()
