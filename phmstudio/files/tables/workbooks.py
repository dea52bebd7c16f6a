"""This module reads cells from XLSX, XLS and ODS workbooks."""

import io
import zipfile
from collections.abc import Container, Mapping
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

from phmstudio.files.tables.cells import Cell, Duration, Sheet, name_key, question, require_small, tidy_text
from phmstudio.files.tables.sheet_details import SheetDetails, ods_sheets, xlsx_details, xlsx_parts, xlsx_size
from phmstudio.files.tables.xls_details import XlsBook
from phmstudio.model.faults import ProjectError, input_error, suggestion

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LARGEST_UNPACKED_BYTES = 300 * 2**20
DAMAGED = "the workbook cannot be read: it is damaged, far too large, or not XLSX, XLS or ODS"


def _cell(value: Any) -> Cell:
    if isinstance(value, timedelta):
        return Duration(value.total_seconds() / 3600)
    if isinstance(value, time):
        return Duration(value.hour + value.minute / 60 + (value.second + value.microsecond / 1e6) / 3600)
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return float(value) if type(value) in (int, float) else tidy_text(str(value))


def _choose(sizes: Mapping[str, tuple[int, int]], hidden: Container[str], wanted: str) -> Sheet:
    """Return the sheet to read, as yet without its cells."""
    filled = {name: size for name, size in sizes.items() if size[0]}
    if not filled:
        raise input_error("the workbook is empty")
    if wanted:
        if not (names := [one for one in filled if name_key(one) == name_key(wanted)]):
            raise question("sheet", f'there is no sheet "{wanted}" with anything on it; {suggestion(wanted, filled)}')
        return Sheet([], wanted if wanted in names else names[0], tuple(filled))
    if not (visible := [name for name in filled if name not in hidden]):
        raise question("sheet", f"only hidden sheets hold anything; unhide one, or name it: {', '.join(filled)}")
    # A cover sheet is seldom longer than the data, and a sheet of one column counts for half.
    name = max(visible, key=lambda name: filled[name][0] if filled[name][1] > 1 else filled[name][0] / 2)
    notes = [f'Read from the sheet "{name}", the longest of {len(visible)}.'] if len(visible) > 1 else []
    if unseen := [f'"{one}"' for one in filled if one in hidden]:
        notes.append(f"Hidden sheets, which were not read: {', '.join(unseen)}.")
    return Sheet([], name, tuple(filled), notes=tuple(notes))


def _filled(sheet: Sheet, workbook: CalamineWorkbook, found: SheetDetails) -> Sheet:
    require_small(found.height, found.width)  # before the library makes room for every cell
    cells = workbook.get_sheet_by_name(sheet.name)
    for place in (cells.end or (0, 0), *found.cells):
        found.reach(*place)
    require_small(found.height, found.width)
    rows = [[_cell(value) for value in row] for row in cells.to_python(skip_empty_area=False)]
    rows += [[] for _ in range(found.height - len(rows))]
    for (row, column), cell in found.cells.items():
        rows[row] += [""] * (found.width - len(rows[row]))
        rows[row][column] = cell
    hidden = frozenset(row + 1 for row in found.hidden_rows)
    return replace(sheet, rows=rows, hidden_rows=hidden, merged=tuple(found.merged))


def _read_ods(archive: zipfile.ZipFile, wanted: str) -> Sheet:
    """Read one sheet from a copy that holds only that one, as the library reads every sheet that it is given."""
    content, alone = archive.read("content.xml"), io.BytesIO()
    sheets = ods_sheets(content)
    sizes = {name: (one.details.height, one.details.width) for name, one in sheets.items()}
    sheet = _choose(sizes, {name for name, one in sheets.items() if one.is_hidden}, wanted)
    require_small(*sizes[sheet.name])
    chosen, (first, *_), (*_, last) = sheets[sheet.name], sheets.values(), sheets.values()
    with zipfile.ZipFile(alone, "w") as copy:
        for name in ("mimetype", "META-INF/manifest.xml"):
            copy.writestr(name, archive.read(name))
        copy.writestr("content.xml", content[: first.start] + content[chosen.start : chosen.end] + content[last.end :])
    return _filled(sheet, CalamineWorkbook.from_filelike(io.BytesIO(alone.getvalue())), chosen.details)


def _hidden(workbook: CalamineWorkbook) -> set[str]:
    return {one.name for one in workbook.sheets_metadata if one.visible != SheetVisibleEnum.Visible}


def _read_xls(content: bytes, wanted: str) -> Sheet:
    try:
        book = XlsBook(content)
    except KeyError:
        CalamineWorkbook.from_filelike(io.BytesIO(content))  # an XLSX with a password is wrapped like an XLS
        raise
    outline = CalamineWorkbook.from_filelike(io.BytesIO(book.with_only_sheet(None)))
    sizes = {name: book.size(at) for at, name in enumerate(outline.sheet_names)}
    sheet = _choose(sizes, _hidden(outline), wanted)
    require_small(*sizes[sheet.name])
    position = outline.sheet_names.index(sheet.name)
    return _filled(
        sheet, CalamineWorkbook.from_filelike(io.BytesIO(book.with_only_sheet(position))), book.details(position)
    )


def _read(content: bytes, wanted: str) -> Sheet:
    archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(SIGNATURES[0]) else None
    if archive and sum(entry.file_size for entry in archive.infolist()) > _LARGEST_UNPACKED_BYTES:
        raise input_error(f"a workbook may unpack to at most {_LARGEST_UNPACKED_BYTES // 2**20} MB")
    if archive and "content.xml" in archive.namelist():
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise PasswordError
        return _read_ods(archive, wanted)
    if not archive:
        return _read_xls(content, wanted)
    workbook, parts = CalamineWorkbook.from_filelike(io.BytesIO(content)), xlsx_parts(archive)
    sheet = _choose({name: xlsx_size(archive, part) for name, part in parts.items()}, _hidden(workbook), wanted)
    return _filled(sheet, workbook, xlsx_details(archive, parts[sheet.name]))


def read_workbook(content: bytes, wanted: str) -> Sheet:
    """Return the sheet named `wanted`, or else the longest. This can abort the process; see `workbook_process`."""
    try:
        return _read(content, wanted)
    except ProjectError:
        raise
    except PasswordError:
        raise input_error("the workbook has a password; save a copy without one") from None
    except BaseException:  # a panic in the library is not an Exception
        raise input_error(DAMAGED) from None
