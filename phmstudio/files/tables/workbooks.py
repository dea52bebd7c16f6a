"""Cells from XLSX, XLS and ODS workbooks."""

import io
import multiprocessing
import os
import zipfile
from datetime import timedelta
from multiprocessing.connection import Connection
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError

from phmstudio.files.tables.cells import Cell, Sheet, question, require_small, tidy
from phmstudio.model.faults import ProjectError, refusal, suggestion

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LARGEST_UNPACKED_BYTES = 300 * 2**20
_LONGEST_SECONDS = 60
_DAMAGED = "the workbook cannot be read: it is damaged, far too large, or not XLSX, XLS or ODS"


def _cell(value: Any) -> Cell:
    if isinstance(value, timedelta):
        return value.total_seconds() / 3600
    return float(value) if type(value) in (int, float) else tidy(str(value))


def _read(content: bytes, wanted: str) -> Sheet:
    if content.startswith(SIGNATURES[0]):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _LARGEST_UNPACKED_BYTES:
                raise refusal(f"a workbook may unpack to at most {_LARGEST_UNPACKED_BYTES // 2**20} MB")
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    filled = {name: sheet for name in workbook.sheet_names if (sheet := workbook.get_sheet_by_name(name)).height}
    if not filled:
        raise refusal("the workbook is empty")
    # A cover sheet is seldom longer than the data.
    name = max(filled, key=lambda name: filled[name].height * (filled[name].width > 1 or 0.5))
    notes = (f'Read from the sheet "{name}", the longest of {len(filled)}.',) if len(filled) > 1 and not wanted else ()
    if wanted and not (name := next((one for one in filled if one.strip().lower() == wanted.strip().lower()), "")):
        raise question("sheet", f'there is no sheet "{wanted}" with anything on it; {suggestion(wanted, filled)}')
    sheet = filled[name]
    require_small(*(last + 1 for last in sheet.end or (0, 0)))
    rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    return Sheet(rows, name, tuple(filled), notes=notes)


def _read_and_send(pipe: Connection, content: bytes, wanted: str) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # the library prints its own last words
    answer: Sheet | ProjectError
    try:
        answer = _read(content, wanted)
    except ProjectError as error:
        answer = error
    except PasswordError:
        answer = refusal("the workbook has a password; save a copy without one")
    except BaseException:  # a panic in the library is not an Exception
        answer = refusal(_DAMAGED)
    pipe.send(answer)


def workbook_sheet(content: bytes, wanted: str) -> Sheet:
    """Read in a process of its own: one stray cell far away makes the library abort, and unsaved work would go too."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    reader = context.Process(target=_read_and_send, args=(theirs, content, wanted), daemon=True)
    reader.start()
    theirs.close()
    try:
        answer: Sheet | ProjectError = ours.recv() if ours.poll(_LONGEST_SECONDS) else refusal(_DAMAGED)
    except EOFError:
        answer = refusal(_DAMAGED)
    finally:
        reader.kill()
        reader.join()
        ours.close()
    if isinstance(answer, ProjectError):
        raise answer
    return answer
