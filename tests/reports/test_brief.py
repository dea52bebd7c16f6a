"""A reader of the business case's first page alone must not be misled."""

import io
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

import phmstudio
from phmstudio.model.data.paths import with_value
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.editing.edits import new_project
from phmstudio.model.inputs.fleet import RoutineInspection
from phmstudio.model.questions.studies import Sensitivity
from phmstudio.present.headline import headline, lead_figures
from phmstudio.present.studies.saving import with_answer
from phmstudio.present.table import Table
from phmstudio.reports import savings
from phmstudio.reports.blocks import Text
from phmstudio.reports.brief import _adverse_swings, brief, recommendation
from phmstudio.reports.case import Case, build_case
from phmstudio.reports.pages import blocks_of
from phmstudio.reports.sections import SECTIONS
from phmstudio.reports.swings import SavingSwing, SavingSwings
from phmstudio.reports.workbook import workbook
from phmstudio.studies.running import run_study
from tests.builders import data, dist, interval, part, precursor

# A failure costs 1,000 in cash and 1,000 in downtime, and planned work nothing. Units are free.
WORK = {"unit_cost": 0, "unscheduled": {"event_cost": 1000, "replace_hours": 1, "downtime_cost_per_hour": 1000}}


def three_ways(development=5000, life=8000, ids=("pump", "fan"), samples=3, only=("base", "fixed", "phm"), **more):
    """In 4 years each part fails 4 times. An interval prevents the first part's failures, and PHM every part's."""
    plain = data(*(part(life, key, scheduled={}, **WORK) for key in ids), hours=4 * 8760, **more)
    plain["operations"]["assets"] = 10
    plain["strategies"] += [
        {"id": "fixed", "name": "Fixed", "policies": {ids[0]: interval(7000)}},
        {
            "id": "phm",
            "name": "Monitor",
            "policies": dict.fromkeys(ids, precursor(10)),
            "programme_investment": {"non_recurring": development},
        },
    ]
    plain["strategies"] = [one for one in plain["strategies"] if one["id"] in only]
    return from_data(plain | {"simulation": {"samples": samples}})


def bare(project):
    return Case(project, phmstudio.simulate(project), [], [], sections=SECTIONS)


def words(blocks):
    return " ".join(block.text for block in blocks if isinstance(block, Text))


def column(blocks, heading):
    table = next(block for block in blocks if isinstance(block, Table))
    return [row[table.headings.index(heading)].value for row in table.rows]


@pytest.fixture(scope="module")
def case():
    return replace(build_case(three_ways(50_000), sections=SECTIONS), cautions=[])


def test_the_figures_are_against_the_best_strategy_without_phm(case):
    assert recommendation(case) == "Choose Monitor. It saves $30,000 compared with Fixed, for all 10 assets."
    # The fan's failures come late in each year, at 20,000 for the ten assets, so 50,000 is back after 2.5 years.
    amounts = [one.amount for one in lead_figures(case.decision).values()][:-1]
    assert amounts == ["$30,000", "−$10,000", "$50,000", "0.6", "in 2.5 years", "none seen"]
    said = words(brief(case))
    assert "of Pump and Fan worth its cost, for 10 assets over 4 years?" in said
    assert "Monitor saves $110,000 on Base, the baseline, but $80,000 can be saved with no monitor" in said
    assert "counts $40,000 for downtime avoided" in said and "In cash alone, Monitor costs $10,000 more" in said
    assert "A further $30,000 of investment, 60% more, would use up the saving." in said
    assert case.result.input_sha256[:8] not in said


def test_each_swing_is_what_a_run_of_the_changed_project_gives(case):
    found = {one.condition: one.saving for one in case.swings.found}
    assert found["the cost of an hour down is a fifth lower"] == approx(30_000 - 8000)
    assert found["the event and repair costs of a failure are a fifth higher"] == approx(30_000 + 8000)
    assert found["lives are a fifth longer"] == approx(bare(three_ways(50_000, life=9600)).decision.saving.mean)
    assert not any("use is a fifth higher" in one or "prices" in one for one in found)  # at its limit, and nil
    assert "If lives are a fifth longer, the net present value falls to about $10,000." in words(brief(case))


def test_a_cost_of_failure_does_not_move_planned_work_that_was_left_unstated():
    project = three_ways(ids=("pump",), only=("base", "phm"))
    case = build_case(with_value(project, ("components", "pump", "scheduled"), None), sections=[])
    found = {one.condition: one.saving - case.decision.saving.mean for one in case.swings.found}
    assert found["the event and repair costs of a failure are a fifth higher"] == approx(10 * 4 * 200)


def test_the_years_and_the_parts_each_add_up_to_the_net_present_value(case):
    flows = list(savings.cash_flow(case))
    assert column(flows, "Cash saved") == approx([-50_000, *[10_000] * 4, -10_000])
    assert column(flows, "Both, at present value")[-1] == approx(30_000)
    assert column(savings.savings_by_part(case), "Saving") == approx([80_000, 0, -50_000, 30_000])
    one = replace(case, per_asset=True)
    assert column(savings.cash_flow(one), "Downtime saved")[-1] == approx(4000)
    assert recommendation(one) == "Choose Monitor. It saves $3,000 compared with Fixed, for one asset."


def test_a_row_of_the_cash_flow_is_rounded_alike():
    case = build_case(three_ways(2_000_400, economics={"discount_rate": 0.07}), sections=["cash-flow"])
    (table,) = (block for block in savings.cash_flow(case) if isinstance(block, Table))
    assert all(cell.text == "0" or cell.text.endswith(",000") for row in table.rows[:-1] for cell in row[1:])


def test_payback_is_worded_as_in_the_window_and_says_if_it_rests_on_downtime(case):
    quick = bare(three_ways(10_000))
    assert lead_figures(quick.decision)["payback"].amount == "in 6 months"
    assert dict(headline(quick.run).figures)["Pays back"] == "in 6 months"
    assert "discounted, and counting downtime" in str(list(brief(case)))
    free = with_value(case.project, ("components", "fan", "unscheduled", "downtime_cost_per_hour"), 0.0)
    assert "counting downtime" not in str(
        list(brief(bare(with_value(free, ("strategies", "phm", "programme_investment", "non_recurring"), 5000.0))))
    )


def test_a_factor_of_one_is_not_called_a_time():
    assert "Investment multiplier: 1;" in str(list(blocks_of(bare(three_ways(fleet={})))))


def test_an_roi_that_is_not_shown_is_not_explained():
    case = bare(three_ways(only=("base", "fixed")))
    assert not {"roi", "payback"} & set(lead_figures(case.decision))
    assert "ROI" not in words(brief(case))


def test_the_saving_in_cash_is_discounted_as_the_project_says():
    case = build_case(three_ways(economics={"discount_rate": 0.1, "discounting": "whole_years"}), sections=[])
    assert case.decision.cash_saving.mean == approx(sum(10_000 / 1.1**year for year in range(4)) - 5000)


def test_the_hours_of_routine_inspections_are_not_cash():
    project = three_ways(only=("base", "phm"), fleet={"schedule": {"kind": "sorties", "flight_hours": 3}}, samples=2)
    project = with_value(project, ("operations", "life_years"), 0.1)
    inspection = RoutineInspection(hours=1, downtime_cost_per_hour=1000)
    project = with_value(project, ("strategies", "base", "inspection"), inspection)
    case = build_case(with_value(project, ("against",), "base"), sections=[])
    assert case.decision.saving.mean > 0 and case.decision.cash_saving.mean == approx(-5000)


def test_no_return_is_shown_beside_a_loss():
    decision = bare(three_ways(dist("discrete", [1000, 300_000], [0.5, 0.5]), samples=40)).decision
    assert decision.saving.mean < 0 < decision.outlook.roi.mean
    assert lead_figures(decision)["roi"].amount.startswith("−0.")


def test_phm_that_beats_only_the_baseline_is_not_recommended():
    case = bare(three_ways(100_000))
    assert recommendation(case).startswith("PHM is not recommended on cost. Monitor costs $20,000 more than Fixed")
    assert "the extra investment must fall by 20%, to $80,000" in words(brief(case))


def test_a_saving_within_sampling_error_is_no_recommendation():
    scattered = {"life": dist("exponential", 8000), "samples": 30}
    even = bare(three_ways(0, **scattered)).decision.saving
    case = bare(three_ways(even.mean - even.standard_error, **scattered))
    assert case.decision.saving.mean > 0
    assert recommendation(case).startswith("No recommendation yet: the difference between Monitor and ")


def test_a_likely_loss_is_part_of_the_recommendation():
    gamble = three_ways(dist("discrete", [0, 100_000], [0.6, 0.4]), samples=200)
    assert recommendation(bare(gamble)).startswith("Choose Monitor only if a ")


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"samples": 1}, "No recommendation: one simulation"),
        ({"only": ["base"]}, "No recommendation: the project has only one strategy"),
        ({"only": ["base", "fixed"]}, "No strategy monitors a part, so there is no verdict on PHM."),
        ({"only": ["base", "phm"]}, "Replacement at fixed intervals, which needs no monitor, was left out."),
        ({"ids": ["pump"], "development": 0}, "PHM is not recommended: Monitor and Fixed cost the same"),
    ],
)
def test_what_was_not_compared_is_said(changes, said):
    assert said in words(blocks_of(build_case(three_ways(**changes), sections=SECTIONS)))


def test_a_new_project_is_titled_by_its_part_and_its_answer_is_provisional():
    project = with_value(new_project(), ("simulation", "samples"), 200)
    case = build_case(with_value(project, ("components", "component-1", "name"), "Fuel pump"), sections=[])
    assert next(brief(case)) == Text("Fuel pump", "title")
    assert openpyxl.load_workbook(io.BytesIO(workbook(case)))["Summary"]["A1"].value == "Fuel pump"
    assert "provisional" in recommendation(case) and "made-up values could change the answer" in words(brief(case))


def test_a_saved_answer_is_used_only_while_it_is_current(monkeypatch):
    study = Sensitivity(name="Price", strategy="phm", metric="savings", inputs=("economics.discount_rate",))
    project, runs = three_ways(samples=1).with_studies(study), []
    project = with_answer(project, run_study(project, study))
    monkeypatch.setattr("phmstudio.reports.case.run_study", lambda *given: runs.append(given) or run_study(*given))
    assert len(build_case(project, sections=["studies"]).answers) == 1 and not runs
    build_case(with_value(project, ("economics", "discount_rate"), 0.1), sections=["studies"])
    assert len(runs) == 1


def test_risk_is_ranked_against_the_alternative_with_the_true_baseline_still_in_force():
    project = phmstudio.load("example:retrofit", overrides={"simulation.samples": 3, "operations.life_years": 9})
    decision = bare(project).decision
    again = phmstudio.simulate(decision.rebased_project).strategies["phm"].programme.savings
    assert (decision.rival.id, again.mean) == ("fixed", approx(decision.saving.mean))


@pytest.mark.parametrize(("histories", "is_in_doubt"), [(8, True), (1000, False)])
def test_a_swing_from_few_histories_needs_a_wider_margin(histories, is_in_doubt):
    project = phmstudio.load("example:pump-log", overrides={"simulation.samples": 40})
    swings = SavingSwings(histories, [SavingSwing("lives are longer", 220, 100, is_clear=True)])
    case = Case(project, phmstudio.simulate(project), [], [], swings=swings)
    (sentence,) = _adverse_swings(case, case.decision)
    assert ("in doubt" in sentence) == is_in_doubt
