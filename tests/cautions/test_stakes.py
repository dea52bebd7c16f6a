"""Each caution says about how much is at stake, is silent where the answer holds, and its fix gives the right value."""

import re
from pathlib import Path

import numpy as np
import pytest

import phmstudio
from phmstudio.cautions import trials
from phmstudio.cautions.caution import Caution, SuggestedFix, ranked
from phmstudio.cautions.finding import before_running
from phmstudio.engine.results.decision import Decision
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.editing.review_edits import acceptance_reason, with_acceptance, with_placeholders
from phmstudio.model.inputs.tasks import TaskChange
from phmstudio.reports.brief import recommendation
from phmstudio.reports.case import build_case
from tests.builders import YEAR, dist, interval, part, project
from tests.cautions.monitored_projects import LIMIT, monitored, relaxing

FAULTS = Path(__file__).parent.parent / "faults" / "projects"
SYSTEM = ("strategies", "other", "monitors", "hums")


@pytest.fixture
def few_histories(monkeypatch):
    monkeypatch.setattr(trials, "_MOST_HISTORIES", 30)


def fault(name, **overrides):
    return phmstudio.load(FAULTS / f"{name}.phm", overrides=overrides)


def found(subject):
    return {one.code: one for one in phmstudio.simulate(subject).cautions}


def saving(subject):
    return Decision.of(phmstudio.simulate(subject)).saving.mean


def test_cautions_are_ranked_by_what_is_at_stake():
    def caution(code, **fields):
        return Caution(code, ("name",), "", SuggestedFix(""), **fields)

    listed = [caution("none"), caution("small", amount=1), caution("accepted", amount=9), caution("large", amount=5)]
    subject = with_acceptance(project(), "accepted", "name", "Known.")
    order = [one.code for one in ranked([*listed, caution("void", voids_verdict=True)], subject)]
    assert order == ["void", "large", "small", "none", "accepted"]


def test_the_helicopters_replace_three_life_limits_and_are_short_of_spares():
    subject = fault("helicopters", **{"simulation.samples": 40})
    result = phmstudio.simulate(subject)
    first, second = sorted(result.cautions[:2], key=lambda one: one.code)
    assert (first.code, second.code) == ("monitor_replaces_task", "short_of_spares")
    assert "3 of today's life limits" in first.message
    assert Decision.of(result).saving.mean - first.amount == pytest.approx(13.4e6, abs=1.5e6)
    assert result.to_json()["cautions"][0]["amount"] == result.cautions[0].amount
    assert "placeholder_input" not in [one.code for one in result.cautions]
    assert saving(first.fix.edit(second.fix.edit(subject))) < Decision.of(result).saving.mean / 4


def test_a_limit_that_becomes_a_task_changes_no_strategy_without_phm(few_histories):
    subject = fault(
        "horizon-harvest", **{"simulation.samples": 60, "operations.start": "new", "operations.life_years": 20}
    )
    subject = subject.with_strategy(subject.strategies[0].model_copy(update={"id": "rtf", "policies": {}}))
    subject = with_value(subject, ("strategies", "phm", "policies", "a", "investment", "annual"), 1000.0)
    runs = [phmstudio.simulate(one) for one in (subject, found(subject)["monitor_replaces_task"].fix.edit(subject))]
    for key in ("tbo", "rtf"):
        assert runs[1].strategies[key].life_cycle_cost.mean == pytest.approx(
            runs[0].strategies[key].life_cycle_cost.mean
        )


def test_a_warning_before_the_defect_shows(few_histories):
    quick = {"simulation.samples": 100}
    subject = fault("monitor-tuned-past-pf", **quick, **{"strategies.phm.policies.a.prognostic_distance_hours": 870})
    caution = found(subject)["warning_beyond_defect"]
    assert saving(caution.fix.edit(subject)) == pytest.approx(-980_000, rel=0.1)
    assert caution.amount == pytest.approx(621_000 + 980_000, rel=0.15)
    assert "warning_beyond_defect" not in found(fault("monitor-tuned-past-pf", **quick))


def test_a_system_that_warns_before_the_defect_shows(few_histories):
    looking = phmstudio.load(FAULTS / "monitor-tuned-past-pf.phm").strategies[1]
    looking = looking.model_copy(update={"policies": {"part": with_value(looking.policies["a"], ("p_f_hours",), 20.0)}})
    subject = monitored({"warning_hours": 100, "run_on_hours": 50}).with_strategy(looking)
    caution = found(subject)["warning_beyond_defect"]
    assert caution.place == (*SYSTEM, "warning_hours") and saving(caution.fix.edit(subject)) < 0


def test_spares_that_are_already_owned(few_histories):
    subject = fault("owned-spares-refunded", **{"simulation.samples": 100})
    caution = found(subject)["stock_already_owned"]
    assert caution.amount == pytest.approx(11 * 100_000)
    assert saving(mended := caution.fix.edit(subject)) == pytest.approx(-377_000, rel=0.1)
    assert "stock_already_owned" not in found(mended)


def test_a_saving_from_using_up_installed_life():
    caution = found(fault("horizon-harvest"))["short_horizon"]
    yearly = re.search(r"about \$([\d,]+) a year more than tbo", caution.message)[1]
    assert float(yearly.replace(",", "")) == pytest.approx(22_000, abs=6000)
    assert "short_horizon" not in found(
        fault("horizon-harvest", **{"strategies.phm.policies.a.investment.annual": 2500})
    )


def test_a_fit_to_few_failures_gets_its_uncertainty_back():
    subject = fault("forecast-ignores-fit-error", **{"simulation.samples": 1000})
    result = phmstudio.simulate(found(subject)["fit_taken_as_exact"].fix.edit(subject))
    failures = result.strategies["rtf"].histories["unscheduled_events"] * 200
    assert np.quantile(failures, [0.05, 0.95]) == pytest.approx([6, 37], abs=5)
    assert not result.cautions
    life = ("components", "a", "failure_modes", "0", "time_to_failure", "scale")
    assert not found(with_value(subject, life, 9000.0))  # the life is no longer the fit's


def test_fewer_sorties_with_no_price(few_histories):
    short = {"simulation.samples": 4, "leader": "degrading", "against": "baseline", "operations.life_years": 15}
    subject = phmstudio.load("example:squadron", overrides=short)
    subject = with_value(subject, ("fleet", "schedule", "lost_sortie_cost"), 0.0)
    kept = tuple(one for one in subject.strategies if one.id in ("baseline", "degrading"))
    first = phmstudio.simulate(with_value(subject, ("strategies",), kept)).cautions[0]
    assert (first.code, first.path) == ("less_output", "fleet.schedule.lost_sortie_cost")


@pytest.mark.parametrize(("price", "is_raised"), [(0, True), (1, False)])
def test_lower_availability_with_no_price(price, is_raised, few_histories):
    planned = {"event_cost": 100, "replace_hours": 100, "downtime_cost_per_hour": price}
    failed = {"event_cost": 9000, "downtime_cost_per_hour": price}
    unit = part(dist("weibull", 6, 2000), unscheduled=failed, scheduled=planned)
    subject = project(unit, hours=5 * YEAR, policy=interval(1000), fleet={}, simulation={"samples": 30})
    assert ("less_output" in found(subject)) == is_raised


def test_a_saving_that_needs_approval(few_histories):
    caution = found(subject := relaxing())["needs_approval"]
    assert "Life limit of Part" in caution.message
    assert saving(subject) - caution.amount == pytest.approx(saving(caution.fix.edit(subject)))
    cheap_limit = monitored(strategy={"task_changes": {"part": {"limit": {"interval_hours": 550}}}}, tasks=[LIMIT])
    assert "needs_approval" not in found(cheap_limit)


def test_an_approval_covers_only_what_was_approved():
    place = ("strategies", "other", "task_changes", "part", "limit")
    key = ("needs_approval", ".".join(place))
    approved = with_acceptance(relaxing(), *key, "Letter 12")
    assert acceptance_reason(with_value(approved, (*SYSTEM, "development"), 1.0), *key) == "Letter 12"
    for later in (TaskChange(interval_hours=5000), TaskChange(dropped=True)):
        assert acceptance_reason(with_value(approved, place, later), *key) is None


def test_only_a_made_up_value_that_could_matter_makes_the_verdict_provisional(few_histories):
    small, large = (*SYSTEM, "false_alarm_cost"), (*SYSTEM, "development")
    subject = with_value(monitored(), ("operations", "assets"), 4)
    subject = with_placeholders(with_value(subject, large, 200_000.0), [small])
    assert [one.code for one in before_running(subject)] == ["placeholder_input"]
    assert "provisional" not in recommendation(build_case(subject, sections=[]))
    case = build_case(with_placeholders(subject, [large]), sections=[])
    (caution,) = case.cautions
    assert "provisional" in recommendation(case) and "False alarm" not in caution.message
    assert (caution.place, caution.amount) == (large, pytest.approx(2 * value_at(subject, large)))


def test_a_loss_that_is_mostly_a_made_up_price_is_provisional(few_histories):
    subject = with_placeholders(monitored({"development": 5e7}), [(*SYSTEM, "development")])
    assert found(subject)["placeholder_input"].stake == "Could add $33 million"


@pytest.mark.parametrize(
    ("system", "field"),
    [
        ({"false_alarms_per_1000_hours": 10, "false_alarm_cost": 0}, "false_alarm_hours"),
        ({"false_alarms_per_1000_hours": 0, "false_alarm_cost": 9000}, "false_alarms_per_1000_hours"),
        ({"false_alarm_cost": 0}, None),  # too few to matter
    ],
)
def test_free_false_alarms_are_a_made_up_value(system, field, few_histories):
    caution = found(monitored(system)).get("placeholder_input")
    assert (caution and caution.place) == (field and (*SYSTEM, field))


def test_the_checks_that_need_no_run_understand_a_monitoring_system():
    def codes(*system, **component):
        return {one.code: one.place for one in before_running(monitored(*system, **component))}

    assert codes() == {"no_uncertainty": (*SYSTEM, "development")}
    assert not codes({"detection_probability": dist("uniform", 0.5, 1)})
    assert "planned_work_as_dear" in codes(scheduled=None)
    assert "repair_never_renews" in codes(scheduled={"replace_fraction": 0, "age_kept": 1})
    hidden = monitored(failure_modes=[{"name": "Stuck", "time_to_failure": 1000, "hidden": True}]).with_only("other")
    assert "hidden_never_found" not in [one.code for one in before_running(hidden)]
    assert "monitor misses" in " ".join(
        one.message for one in before_running(with_value(hidden, (*SYSTEM, "detection_probability"), 0.9))
    )


def test_a_fixed_interval_is_tried_against_a_monitoring_system(few_histories):
    subject = monitored(failure_modes=[{"name": "Wear", "time_to_failure": dist("weibull", 6, 2000)}])
    caution = found(subject)["weak_baseline"]
    assert saving(subject) - caution.amount == pytest.approx(saving(caution.fix.edit(subject)), rel=0.1)
