"""Cautions and their reasons reach the command line and the reports."""

import json
import subprocess
import sys

import openpyxl
import pytest

import phmstudio
from phmstudio.cli.main import main
from phmstudio.files.project_file import save
from phmstudio.model.editing.review_edits import with_acceptance
from phmstudio.reports.case import build_case
from phmstudio.reports.pages import Text, blocks_of
from tests.builders import dist, part, precursor, project

WORK = {"unscheduled": {"replace_hours": 10, "downtime_cost_per_hour": 1000}, "scheduled": {}}


@pytest.fixture
def file(tmp_path):
    """Raises `weak_baseline`, which is accepted, and `no_uncertainty`, and has redundancy that does nothing."""
    wearing = part(dist("weibull", 6, 2000), quantity=2, required=1, **WORK)
    subject = project(
        wearing,
        policy=precursor(20, investment={"per_socket": 10_000}),
        operations={"life_years": 1, "operating_hours_per_year": 8760, "assets": 10},
        simulation={"samples": 50},
    )
    save(with_acceptance(subject, "weak_baseline", "baseline", "=Forbidden by the contract."), tmp_path / "a.phm")
    return str(tmp_path / "a.phm")


def test_check_gives_those_that_need_no_run(file, capsys):
    main(["check", file, "--json"])
    assert [one["code"] for one in json.loads(capsys.readouterr().out)["cautions"]] == [
        "doubtful_input",
        "no_uncertainty",
    ]


def test_run_gives_them_all_as_python_does(file, capsys):
    main(["run", file, "--json"])
    cautions = json.loads(capsys.readouterr().out)["cautions"]
    assert [(one["code"], one["accepted"]) for one in cautions] == [
        ("no_uncertainty", None),
        ("weak_baseline", "=Forbidden by the contract."),
    ]
    assert cautions == phmstudio.simulate(phmstudio.load(file)).to_json()["cautions"]
    main(["run", file])
    assert f"Accepted caution: {cautions[1]['message']} Reason: =Forbidden" in capsys.readouterr().out


def test_reports_print_the_reason_even_if_it_came_after_the_run(file, tmp_path):
    subject = phmstudio.load(file)
    case = build_case(subject, result=phmstudio.simulate(subject.without_review()))
    main(["report", file, "--out", str(tmp_path / "a.xlsx")])
    cells = [str(row[0].value) for row in openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"]]
    for lines in (cells, [block[0] for block in blocks_of(case) if isinstance(block, Text)]):
        assert any(line.endswith("Reason: =Forbidden by the contract.") for line in lines)
        assert any(line.startswith("Caution: No price") for line in lines)
        assert any(line.startswith("Caution in Part › Required") for line in lines)


def test_the_cautions_of_a_plain_run_load_no_scipy():
    run = "phmstudio.simulate(phmstudio.load('example:display')).cautions"
    script = f"import phmstudio, sys; {run}; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
