"""This case checks what could differ on one machine: saving files, reading a workbook, fitting, and threads."""

import io
import tempfile
from pathlib import Path

import numpy as np
import xlsxwriter

from phmstudio.engine.running.run import simulate
from phmstudio.files import manual
from phmstudio.files.examples import EXAMPLE_PREFIX, example_names
from phmstudio.files.project_file import load, save
from phmstudio.files.tables.cells import Choices, TableSource
from phmstudio.files.tables.meanings import Columns
from phmstudio.files.tables.table import read_table
from phmstudio.fitting.fits import fit_all
from phmstudio.fitting.life_data import LIFE_MEANINGS, read_life_data
from phmstudio.validation.checks import CaseResult, Check, holds, within_share

_INTRODUCTION = """\
The life data is five failures at ages 1 to 5 and a hundred suspensions at 6, written to a workbook and read back. The
expected fit is SciPy's."""


def _workbook() -> bytes:
    content, rows = io.BytesIO(), [("Age", "Status", "Count"), *((age, "F", 1) for age in range(1, 6)), (6, "S", 100)]
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return content.getvalue()


def _all_hold(name: str, outcomes: list[bool]) -> Check:
    return holds(name, f"all {len(outcomes)}", str(sum(outcomes)), bool(outcomes) and all(outcomes))


def _threads_agree(example: str) -> bool:
    one, two = (
        simulate(load(EXAMPLE_PREFIX + example), samples=20_000, threads=count).strategies["phm"] for count in (1, 2)
    )
    return np.array_equal(one.histories["life_cycle_cost"], two.histories["life_cycle_cost"])


def this_machine() -> CaseResult:
    """Check that workbooks, fits, project files, threads and the manual work on this machine."""
    table = read_table(TableSource("life.xlsx", _workbook()), Choices())
    fit = fit_all(read_life_data(Columns(table, LIFE_MEANINGS, Choices()))).named("weibull").parameters
    with tempfile.TemporaryDirectory(prefix="phmstudio-") as folder:
        file, reopened = Path(folder, "projet d’essai.phm"), []
        for name in example_names():
            save(project := load(EXAMPLE_PREFIX + name), file)
            reopened.append(load(file) == project)
    agreeing = [_threads_agree(example) for example in ("display", "radar")]
    pages = [(manual.folder() / f"{page}.md").is_file() for page in manual.PAGES]
    checks = [
        within_share("Weibull shape", 1.215545, fit["shape"], 1e-5),
        within_share("Weibull scale", 71.8322, fit["scale"], 1e-5),
        _all_hold("Examples that are saved and open again whole", reopened),
        _all_hold("Engines whose histories do not depend on threads", agreeing),
        _all_hold("Pages of the manual that are present", pages),
    ]
    return CaseResult("Files, fitting and threads", _INTRODUCTION, checks)
