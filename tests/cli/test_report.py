import csv
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pypdf
import pytest
from hypothesis import given
from pytest import approx

import phmstudio
from phmstudio.model.inputs.values import DISTRIBUTIONS
from phmstudio.model.questions.variables import list_variables
from phmstudio.reports.inputs import list_inputs
from tests.builders import part, project
from tests.random_projects import fleets

NAMES = {"marking": "SECRET & <i>", "strategies.phm.name": "=1+1", "components.display.name": "<b>Bold"}
SETTINGS = [word for path, name in NAMES.items() for word in ("--set", f'{path}="{name}"')] + ["--samples", "200"]


@pytest.fixture(scope="module")
def result():
    return phmstudio.simulate(phmstudio.load("example:display", overrides=NAMES), samples=200)


def test_the_pdf_needs_no_display_and_marks_every_page(tmp_path, result):
    bare = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "QT_QPA_PLATFORM")}
    line = [sys.executable, "-m", "phmstudio", "report", "example:display", "--out", tmp_path / "a.pdf", *SETTINGS]
    subprocess.run(line, env=bare, check=True, cwd=Path(__file__).parents[2])
    pages = [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(tmp_path / "a.pdf").pages]
    assert len(pages) > 5 and all(page.count("SECRET & <i>") >= 2 for page in pages)
    for words in (
        "is cheapest",
        "=1+1 saves",
        "<b>Bold",
        result.input_sha256,
        "470 operating hours",
        "PHM is not recommended on cost. =1+1 costs",
        "What moves ROI",
    ):
        assert words in " ".join(pages)


def test_the_workbook_holds_numbers_that_add_up_and_no_formula(command, tmp_path, result):
    assert command("report example:display --out", tmp_path / "a.xlsx", *SETTINGS).status == 0
    book, cost = openpyxl.load_workbook(tmp_path / "a.xlsx"), result.strategies["phm"].life_cycle_cost.mean
    assert len(book.sheetnames) == 8 + 3
    for sheet in book:
        assert sheet["A1"].value == sheet.cell(sheet.max_row, 1).value == "SECRET & <i>"
        assert "f" not in {cell.data_type for row in sheet.rows for cell in row}
    assert next(row for row in book["Summary"].values if row[0] == "Life cycle cost (USD)")[5] == approx(502 * cost)
    assert sum(row[2] for row in book["Yearly costs"].values if row[0] == "=1+1") == approx(cost)
    assert sum(row[3] for row in book["Breakdown"].values if row[0] == "=1+1") == approx(cost)
    assert ("Money", "Discount rate", 7, "% per year") in list(book["Inputs"].values)


def test_the_csv_holds_every_history(command, tmp_path, result):
    command("report example:display --out", tmp_path / "a.csv", *SETTINGS)
    first, headings, *rows, last = csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert first == last == ["SECRET & <i>"] and len(rows) == 600
    found = [float(row[headings.index("ROI")]) for row in rows if row[0] == "'=1+1"]
    assert found == approx(result.strategies["phm"].histories["roi"])


def test_a_broken_study_is_reported_and_stops_nothing(command, tmp_path):
    command("report example:pump-log --samples 20 --set studies.price.strategy=gone --out", tmp_path / "a.xlsx")
    assert (
        openpyxl.load_workbook(tmp_path / "a.xlsx")["Study Price the algorithm"]["A2"].value
        == "This study could not be run."
    )


@pytest.mark.parametrize("name", ["a.docx", "nowhere/a.pdf"])
def test_a_bad_destination_is_refused_before_the_run(command, tmp_path, name):
    outcome = command("report example:display --out", tmp_path / name)
    assert (outcome.status, "--out" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "flags", "cause"),
    [
        ("a.pdf", ["--sections", "cashflow"], 'did you mean "cash-flow"?'),
        ("a.xlsx", ["--sections", "all"], "only a PDF"),
        ("a.xlsx", ["--set", f"marking={'N' * 260}"], "marking: is too long"),
    ],
)
def test_what_cannot_be_written_is_refused_before_the_run(command, tmp_path, monkeypatch, name, flags, cause):
    monkeypatch.delattr("phmstudio.cli.report.build_case")
    outcome = command("report example:squadron --out", tmp_path / name, *flags)
    assert (outcome.status, cause in outcome.err, list(tmp_path.iterdir())) == (2, True, [])


@given(fleets())
def test_every_number_of_a_project_is_listed(project):
    listed = {(one.labels[-1], one.value) for one in list_inputs(project)}
    for variable in list_variables(project):
        label, factor = variable.label.rpartition(" › ")[2], 100 if variable.spec.unit.is_share else 1
        if isinstance(variable.value, DISTRIBUTIONS):
            assert any(one == label and str(value).startswith(variable.value.title) for one, value in listed)
        elif isinstance(variable.value, int | float) and not (variable.is_width or variable.is_every_monitor):
            assert (label, float(f"{variable.value * factor:.15g}")) in listed


@pytest.mark.skipif(sys.platform != "linux", reason="it hides the fonts through fontconfig")
def test_with_no_fonts_no_blank_pdf_is_written(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    line = [sys.executable, "-m", "phmstudio", "report", "example:radar", "--samples", "2", "--out", tmp_path / "a.pdf"]
    environment = os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    outcome = subprocess.run(line, env=environment, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    assert (outcome.returncode, "no fonts" in outcome.stderr, (tmp_path / "a.pdf").exists()) == (1, True, False)


def test_two_components_of_one_name_are_listed_apart():
    twins = project(part(id="left", name="Pump"), part(id="right", name="Pump"))
    names = {one.labels[1] for one in list_inputs(twins) if one.labels[0] == "Parts"}
    assert names == {"Pump (left)", "Pump (right)"}
