"""PHM is credited only with what it adds to the same strategy without monitoring."""

import json
from pathlib import Path

import pytest
from pytest import approx

import phmstudio
from phmstudio.cli.main import main
from phmstudio.engine.results.decision import Decision
from phmstudio.engine.running import run as running
from phmstudio.model.control import control_of, with_control
from phmstudio.model.data.paths import with_value
from phmstudio.model.data.plain_data import from_data
from phmstudio.present.bridge import bridge_chart
from phmstudio.present.verdict import verdict
from phmstudio.studies.common.bridge import bridge_of
from tests.builders import YEAR, both_engines, data, dist, interval, part, precursor, work
from tests.seeded_maintenance import maintained_fleet_data

FAULTS = Path(__file__).parents[1] / "faults" / "projects"
WEARING = part(dist("weibull", 3, 1000), unscheduled=work(2, 400, event_cost=300), scheduled={"event_cost": 100})


def decision_of(described, **overrides):
    return phmstudio.simulate(from_data(described | overrides), samples=2).to_json()["decision"]


def bridge(decision):
    return {one["step"]: one["amount"] for one in decision["bridge"]}


def limited(mandatory, **strategy):
    """One asset runs for 9,500 hours. A unit lasts 1,000 and is replaced at 450: 21 times, for 100 + 200 each.

    A failure costs 1,000 more than planned work, and an hour down at 500. The monitor costs 700.
    """
    limit = {"id": "limit", "name": "Limit", "kind": "replace", "interval_hours": 450, "mandatory": mandatory}
    costs = {"unscheduled": work(1, 500, event_cost=1200), "scheduled": {"event_cost": 200}}
    described = data(part(1000, tasks=[limit], **costs), hours=9500, fleet={})
    monitor = {"id": "m", "name": "M", "parts": {"part": {}}, "warning_hours": 10, "development": 700}
    dropped = {"task_changes": {"part": {"limit": {"dropped": True}}}}
    described["strategies"].append({"id": "phm", "name": "PHM", "monitors": [monitor]} | dropped | strategy)
    return described


def test_a_relaxed_mandatory_limit_is_a_step_of_its_own_and_needs_approval():
    """With the limit the monitor catches nothing. Without it there are 9 removals, not 21."""
    found = decision_of(limited(mandatory=True))
    assert (found["rival"], found["control"]) == ("base", "base")
    assert bridge(found) == approx(
        {"without_monitors": 0, "failures_caught": 0, "tasks_relaxed": 3600, "false_alarms": 0, "investment": -700}
    )
    assert (found["savings"]["mean"], found["savings_without_approval"]["mean"]) == approx((2900, -700))
    said = " ".join(verdict(phmstudio.simulate(from_data(limited(mandatory=True)), samples=2)))
    assert "it saves $2,900 on Base, but only if what is mandatory today may be relaxed." in said
    assert "needs approval: Limit of Part. Without approval, PHM loses $700." in said


@pytest.mark.parametrize(
    ("monitor", "mode"),
    [
        ({"detection_probability": 0}, {}),
        ({"warning_hours": 0}, {}),
        ({"run_on_hours": 10}, {}),
        ({}, {"monitored": False}),
        ({}, {"p_f_hours": 0}),
        ({"parts": {"lamp": {}}}, {}),
    ],
)
def test_a_monitor_that_cannot_warn_of_a_part_gets_no_credit_for_relaxing_its_limit(monitor, mode):
    described = limited(mandatory=True)
    described["components"][0] |= {"unscheduled": {}}
    described["components"][0]["failure_modes"][0] |= mode
    described["components"].append(part(1e9, "lamp"))
    described["strategies"][1]["monitors"][0] |= monitor
    found = decision_of(described)
    assert (found["rival"], found["savings"]["mean"]) == ("control", approx(-700))
    assert bridge(found)["without_monitors"] == approx(21 * 300 - 9 * 100)


def test_a_study_says_that_its_answer_assumes_an_approval():
    described = limited(mandatory=True) | {"simulation": {"samples": 2}}
    described["components"][0]["unscheduled"] = {}
    vary = {"path": "strategies.phm.monitors.m.detection_probability", "low": 0, "high": 1}
    answer = phmstudio.run_study(from_data(described), {"kind": "break_even", "strategy": "phm", "vary": vary})
    assert "at any detection above 0%, but only by relaxing what is mandatory" in answer.text
    assert answer.remarks[0].endswith("needs approval: Limit of Part. This answer assumes that approval.")


def test_a_rival_that_relaxes_a_mandatory_limit_needs_approval_too():
    """A limit of 900 hours takes 10 removals, not 21. The monitor catches a second part's 9 failures, 500 each."""
    described = limited(mandatory=True, task_changes={})
    described["components"].append(part(1000, "fan", unscheduled={"event_cost": 500}, scheduled={}, unit_cost=0))
    described["strategies"][1]["monitors"][0] |= {"parts": {"fan": {}}, "development": 2000}
    longer = {"task_changes": {"part": {"limit": {"interval_hours": 900}}}}
    described["strategies"].append({"id": "longer", "name": "Longer"} | longer)
    result = phmstudio.simulate(from_data(described), samples=2)
    found = result.to_json()["decision"]
    assert (found["savings"]["mean"], found["savings_without_approval"]["mean"]) == approx((2500 - 3300, 2500))
    assert verdict(result)[0].endswith("more than Longer, if what is mandatory today may be relaxed.")
    (caution,) = (one for one in result.cautions if one.code == "needs_approval")
    assert caution.message.startswith("Longer relaxes") and caution.amount == approx(3300)


def test_a_second_system_is_not_credited_with_what_todays_earns():
    old = {"id": "old", "name": "Old", "parts": {"part": {}}, "warning_hours": 10}
    blind = old | {"id": "new", "detection_probability": 0, "development": 70}
    described = data(WEARING, fleet={}, strategy={"monitors": [old]}, leader="more")
    described["strategies"].append({"id": "more", "name": "More", "monitors": [old, blind]})
    found = decision_of(described)
    assert (found["rival"], found["savings"]["mean"]) == ("base", approx(-70))
    described["strategies"][1]["opportunistic_window_hours"] = 5
    found = decision_of(described)
    assert (found["leader"], found["control"], found["savings_on_control"]["mean"]) == ("more", "control", approx(-70))


@pytest.mark.parametrize("alarms", [{"false_alarm_hours": 100}, {"false_alarm_removal_fraction": 1}])
def test_a_saving_that_false_alarms_cause_is_not_called_a_return(alarms):
    unit = part(dist("weibull", 4, 1000), unscheduled={"event_cost": 9000}, scheduled={})
    blind = precursor(20, detection_probability=0, false_alarms_per_1000_hours=3, false_alarm_cost=1, **alarms)
    result = phmstudio.simulate(from_data(data(unit, policy=blind, fleet={})), samples=100)
    steps = bridge(result.to_json()["decision"])
    assert steps["failures_caught"] == 0 < steps["false_alarms"]
    assert "does not earn its price" in verdict(result)[0]
    assert ("less_output" in [one.code for one in result.cautions]) == ("false_alarm_hours" in alarms)


def test_the_user_may_choose_the_control_as_the_rival_and_cash_leaves_out_downtime():
    """The control has 9 failures, at 1,800 each, of which 500 is downtime."""
    assert decision_of(limited(mandatory=False))["rival"] == "base"
    found = decision_of(limited(mandatory=False), against="control")
    assert (found["rival"], found["savings_without_approval"]) == ("control", None)
    assert (found["savings"]["mean"], found["cash_savings"]["mean"]) == approx((9 * 1500 - 700, 9 * 1000 - 700))
    assert bridge(found)["without_monitors"] == approx(21 * 300 - 9 * 1800)
    assert sum(bridge(found).values()) == approx(2900)


def test_good_units_that_false_alarms_pull_are_charged_to_false_alarms():
    alarms = {"false_alarms_per_1000_hours": 2, "false_alarm_cost": 50}
    steps = []
    for pulled in (0, 0.5):
        described = data(WEARING, policy=precursor(20, false_alarm_removal_fraction=pulled, **alarms))
        steps.append(bridge(phmstudio.simulate(from_data(described), samples=200).to_json()["decision"]))
    assert steps[1]["failures_caught"] == approx(steps[0]["failures_caught"])
    assert steps[1]["false_alarms"] < steps[0]["false_alarms"] < 0


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("form", ["system", "policy"])
def test_a_monitor_that_detects_nothing_saves_nothing_whatever_else_changes(seed, form):
    described = maintained_fleet_data(seed)
    strategy, parts = described["strategies"][-1], [one["id"] for one in described["components"]]
    kept = {key: one for key, one in strategy["policies"].items() if one["kind"] in ("fixed_interval", "inspection")}
    if form == "system":
        monitor = {"id": "m", "name": "M", "parts": {key: {} for key in parts}, "warning_hours": 20, "per_asset": 5}
        years = described["operations"]["life_years"] * (seed % 3) / 4
        strategy |= {"policies": kept, "monitors": [monitor | {"detection_probability": 0, "rollout_years": years}]}
    else:
        strategy["policies"] = kept | {parts[0]: precursor(20, detection_probability=0, investment={"annual": 5})}
    decision = Decision.of(phmstudio.simulate(from_data(described | {"leader": strategy["id"]}), samples=2))
    assert decision.is_about_phm and decision.saving.mean <= 0
    own, theirs = (one.histories for one in (decision.leader, decision.control))
    assert own["unscheduled_events"] == approx(theirs["unscheduled_events"])
    assert all(own["life_cycle_cost"] - own["investment"] >= theirs["life_cycle_cost"] - theirs["investment"] - 1e-6)


@pytest.mark.parametrize(
    ("name", "loss"), [("rival-run-to-failure-missed", 326_000), ("monitor-erases-false-alarms", 328_000)]
)
def test_a_saving_that_needs_no_monitor_is_not_credited_to_one(name, loss):
    result = phmstudio.simulate(phmstudio.load(FAULTS / f"{name}.phm"), samples=100)
    decision = Decision.of(result)
    assert decision.rival.id == "control" and list(result.strategies) == [result.baseline, "phm"]
    assert decision.saving.mean == approx(-loss, abs=4 * decision.saving.standard_error)
    assert sum(bridge_of(result).steps.values()) == approx(result.strategies["phm"].programme.savings.mean)
    assert "does not pay" in verdict(result)[0] and "can be saved with no monitor" in verdict(result)[1]
    (bars,) = bridge_chart(decision, bridge_of(result)).series
    assert bars.amounts[-1] == approx(bars.amounts[1:-1].sum())


def test_a_strategy_that_monitors_nothing_gets_no_verdict_on_phm():
    result = phmstudio.simulate(phmstudio.load(FAULTS / "phm-monitors-nothing.phm"), samples=20)
    assert result.to_json()["decision"] is None
    assert verdict(result)[0].startswith("No strategy monitors a part, so there is no verdict on PHM.")


def test_the_verdict_on_the_squadron_names_the_lost_sorties_and_the_dropped_inspection():
    said = " ".join(verdict(phmstudio.simulate(phmstudio.load("example:squadron"), samples=3)))
    assert "Degrading monitor costs less than Baseline, stock 4, but it raises the sorties" in said
    assert "most of that is spent on inspections today" in said


def test_the_bridge_sets_the_rivals_saving_apart_and_a_control_stays_the_same_rival():
    result = phmstudio.simulate(phmstudio.load("example:squadron"), samples=2)
    chart = bridge_chart(Decision.of(result), bridge_of(result))
    assert "not counted" in chart.categories[0] and not chart.series[0].texts[0].startswith("+")
    assert phmstudio.compare(result, result).notes == []


@both_engines
def test_a_control_gives_what_the_same_strategy_gives_when_the_user_adds_it(fleet):
    policy = precursor(20, investment={"per_socket": dist("uniform", 100, 900)})
    described = data(
        WEARING, part(id="b"), policy=policy, baseline_policy=interval(90), fleet=fleet, operations={"assets": 3}
    )
    described["simulation"] = {"samples": 50}
    implied = Decision.of(phmstudio.simulate(project := from_data(described)))
    stated = phmstudio.simulate(with_value(with_control(project, "other"), ("baseline",), "control"))
    assert stated.control is None and implied.rival.id == "control"
    own, theirs = implied.against_rival.strategies["other"], stated.strategies["other"]
    assert own.savings == theirs.savings and own.failure_reduction == theirs.failure_reduction
    assert vars(own.component_savings["part"]) == approx(vars(theirs.component_savings["part"]))
    for name in ("mean", "standard_error"):
        found, expected = (getattr(one.estimates["cumulative_savings"], name) for one in (own, theirs))
        assert found == approx(expected)
    assert implied.saving.p05 == approx(theirs.programme.savings.p05)


def test_at_most_one_control_is_run_and_none_if_the_project_has_it(monkeypatch):
    runs, start = [], running.Run.__init__
    monkeypatch.setattr(running.Run, "__init__", lambda self, *given: runs.append(given[0]) or start(self, *given))
    described = data(WEARING, policy=precursor(20), baseline_policy=interval(90), hours=YEAR / 4)
    stocked = {"part": {"kind": "inventory", "initial": 1, "reorder_at": 0, "order_quantity": 1, "lead_time_days": 1}}
    described["strategies"].append(described["strategies"][1] | {"id": "third", "spares": stocked})
    phmstudio.simulate(from_data(described), samples=5)
    assert [len(one.strategies) for one in runs] == [3, 1]
    described["strategies"][2] = {"id": "idle", "name": "Idle", "investment_factor": 2}
    phmstudio.simulate(from_data(described), samples=5)
    assert len(runs) == 3


@pytest.mark.parametrize(("today", "own", "expected"), [(2, 0, 0), (2, 5, 2), (5, 2, 2), (0, 5, 0)])
def test_the_control_has_the_lesser_rate_of_false_alarms(today, own, expected):
    plain = {"kind": "unscheduled", "false_alarms_per_1000_hours": today, "false_alarm_cost": 10}
    monitor = precursor(5, false_alarms_per_1000_hours=own, false_alarm_cost=10)
    project = from_data(data(policy=monitor, baseline_policy=plain))
    control = control_of(project, project.strategies[1])
    assert control.policy_for(project.components[0]).false_alarms_per_1000_hours == expected
    assert (control.id == "base") == (expected == today)


def test_a_strategy_with_the_id_control_keeps_it():
    described = data(WEARING, policy=precursor(20), baseline_policy=interval(90))
    described["strategies"][0]["id"] = "control"
    assert decision_of(described)["rival"] == "control-2"
    assert decision_of(described, against="control")["rival"] == "control"


def test_the_command_line_names_the_chosen_rival_and_refuses_an_unknown_one(capsys):
    command = ["run", str(FAULTS / "rival-run-to-failure-missed.phm"), "--samples", "5", "--against"]
    assert main([*command, "overhaul"]) == 0
    said = capsys.readouterr().out
    assert "phm against overhaul, the rival that you chose" in said and "but not through its monitoring" in said
    assert main([*command, "overhaul", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["decision"]["savings_on_control"]["mean"] < 0
    assert main([*command, "overhual"]) == 2
    assert "overhaul" in capsys.readouterr().err
