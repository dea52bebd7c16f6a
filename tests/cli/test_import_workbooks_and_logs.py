"""Workbooks and logs as users have them give the right value, or a question whose answer leads to it."""

from pathlib import Path

import pytest
from pytest import approx

import phmstudio
from tests.files.table_files import as_xlsx

TABLES = Path(__file__).parent / "tables"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def weibull(outcome):
    found = outcome.json["fits"]["weibull"]
    return found["shape"], found["scale"]


@pytest.mark.parametrize(("name", "words"), [("error-cells", "B4 holds"), ("uncalculated-formulas", "B3 is a formula")])
def test_life_data_with_a_broken_cell_is_refused_by_name(command, name, words):
    outcome = command("fit", TABLES / f"{name}.xlsx")
    assert outcome.status == 2 and words in outcome.err


@pytest.mark.parametrize("cell", ["#REF!", "#N/A", "=B2*2"])
def test_a_parts_list_with_a_broken_cell_is_refused_by_name(command, cell):
    Path("list.xlsx").write_bytes(as_xlsx([["Name", "MTBF (h)", "Price"], ["Pump", 2000, cell]]))
    outcome = command("import-parts list.xlsx --default-repair 2")
    assert outcome.status == 2 and "cell C2" in outcome.err


def test_durations_keep_their_unit(command):
    assert weibull(command("fit --json", TABLES / "duration-life.xlsx"))[1] == approx(110.06, abs=0.01)
    command("import-parts --out p.phm", TABLES / "duration-parts.xlsx")
    (pump,) = phmstudio.load("p.phm").components
    assert (pump.unscheduled.replace_hours, pump.spares.lead_time_days) == (1.5, 3)


def test_hidden_rows_are_asked_about_and_hidden_sheets_passed_over(command):
    assert "--hidden-rows: the sheet hides rows" in command("fit", TABLES / "filtered.xlsx").err
    shown = command("fit --json --hidden-rows skip", TABLES / "filtered.xlsx")
    assert weibull(shown) == approx((10.745, 1100.6), rel=1e-4)
    assert weibull(command("fit --json", TABLES / "hidden-sheet.xlsx"))[1] < 500


def test_a_merged_value_holds_for_each_row(command):
    command("import-parts --default-repair 2 --out p.phm", TABLES / "merged-cells.xlsx")
    assert [(one.quantity, one.spares.lead_time_days) for one in phmstudio.load("p.phm").components] == [(4, 60)] * 2


def runs(command, table, flags=""):
    outcome = command(f"import-log --hours-per-unit 1 --use-lives --out p.phm {flags}", table)
    assert outcome.status == 0, outcome.err
    (policy,) = phmstudio.load("p.phm").strategies[-1].policies.values()
    return [(run.true, run.predicted) for run in policy.log.runs]


def test_the_truth_is_the_age_at_failure_less_the_age(command):
    found = command("import-log --json --use-lives --out p.phm", TABLES / "vendor-log.csv").json
    assert (found["runs"], found["error"]) == (30, approx({"bias": -66.0, "rmse": 513.06}, abs=0.05))
    assert phmstudio.load("p.phm").components[0].failure_modes[0].time_to_failure.values[0] == 6186


@pytest.mark.parametrize(
    ("name", "truths"), [("no-true-rul", [(90, 50, 0), (60, 30, 0)]), ("capped-rul", [(129, 128, 30, 0)])]
)
def test_the_truth_comes_from_the_cycle_once_failure_is_confirmed(command, name, truths):
    assert "--runs-end" in command("import-log --hours-per-unit 1", TABLES / f"{name}.csv").err
    assert [true for true, _ in runs(command, TABLES / f"{name}.csv", "--runs-end failure")] == truths


def test_mixed_units_and_letter_case_make_no_difference(command):
    assert command("import-log --json", TABLES / "log-mixed-units.csv").json["error"]["rmse"] == 0
    assert len(runs(command, TABLES / "run-case.csv")) == 1


@pytest.mark.parametrize(
    ("table", "answer"),
    [
        ("Unit,RUL,Pred A,Pred B\nA,9,1,8\nA,2,1,3", "--predicted-column D"),
        ("Unit,Cycle,Hours,Failed at,Pred\nA,1,5,10,8\nA,8,40,10,3", "--age-column B"),
        ("Unit,Age,Failed at,Pred\nA,1,10,8\nA,8,,3\nB,1,,5\nB,2,,4", "--unfailed-runs skip"),
        ("Unit,Age,Age at failure,Predicted failure age\nA,1,10,9\nA,8,10,11", "--predicts age"),
        ("Unit,RUL,Pred,Status\nA,9,8,Failed\nA,2,3,Failed\nB,4,4,Censored\nB,1,1,Censored", "--unfailed-runs skip"),
        ("Unit,Date,Failure date,Predicted RUL (days)\nA,2024-03-08,2024-03-10,3\nA,2024-03-01,2024-03-10,8", ""),
        ("Unit,RUL (days),Pred,Pred unit\nA,9,192,hours\nA,2,3,days", ""),
        ("Unit,Cycle,RUL,Pred\nA,1,9,8\nA,8,2,3", ""),
    ],
)
def test_other_layouts_give_the_same_log_after_at_most_one_question(command, table, answer):
    Path("log.csv").write_text(table)
    if answer:
        assert answer.split()[0] in command("import-log log.csv --hours-per-unit 1").err
    assert runs(command, "log.csv", answer) == [((9, 2), (8, 3))]
