"""The business case lists today's maintenance, and never takes a rare consequence for cash."""

import io

import openpyxl
import pytest

import phmstudio
from phmstudio.engine.results.decision import Decision
from phmstudio.model.data.paths import with_value
from phmstudio.reports.blocks import Text
from phmstudio.reports.case import build_case
from phmstudio.reports.inputs import list_inputs
from phmstudio.reports.pages import blocks_of
from phmstudio.reports.workbook import workbook
from tests.studies.maintained_projects import helicopters

CHANGES = {"gearbox": {"limit": {"interval_hours": 4500}}, "bearing": {"look": {"dropped": True}}}
PHASE = ("operations", "visits", "phase")


def _cash_saved(project):
    return Decision.of(phmstudio.simulate(with_value(project, ("against",), project.baseline_id))).cash_saving.mean


def test_only_a_visits_own_cost_is_cash():
    base = helicopters(samples=30, visit_changes={"phase": {"every_hours": 600}})
    dearer_hours = with_value(base, (*PHASE, "downtime_cost_per_hour"), 9000.0)
    dearer_loss = with_value(base, ("components", "gearbox", "failure_modes", "0", "consequence", "cost"), 9e9)
    cash = _cash_saved(base)
    assert _cash_saved(dearer_hours) == _cash_saved(dearer_loss) == cash
    # Each of 8 aircraft makes about 5 visits fewer.
    assert _cash_saved(with_value(base, (*PHASE, "cost"), 9000.0)) - cash == pytest.approx(40_000, rel=0.1)


def test_the_report_and_the_workbook_list_the_maintenance():
    case = build_case(helicopters(samples=4, task_changes=CHANGES))
    words = " ".join(block.text for block in blocks_of(case) if isinstance(block, Text))
    assert "needs approval: Life limit of Gearbox" in words
    assert "Maintenance today" in words and "Loss of aircraft, expected" in words
    book = openpyxl.load_workbook(io.BytesIO(workbook(case)))
    assert "Dropped." in [cell.value for row in book["What each strategy changes"] for cell in row]
    assert "Visits" in [row[2].value for row in book["Breakdown"]]


def test_the_inputs_hold_only_what_a_change_states():
    inputs = {one.labels: one.value for one in list_inputs(helicopters(task_changes=CHANGES))}
    assert {labels[3:]: value for labels, value in inputs.items() if "Task changes" in labels} == {
        ("Gearbox", "Life limit", "Operating interval"): 4500,
        ("Bearing", "Check", "Dropped"): "yes",
    }
    assert "Loss of aircraft" in inputs.values()
