import pytest

from phmstudio.cautions.finding import before_running
from phmstudio.model.checking.checks import find_cautions
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.inputs.policies import PeriodicInspection, Precursor, Unscheduled
from phmstudio.studies.common.estimates import ComponentEstimates
from tests.builders import part, project
from tests.studies.support_projects import bases, running

FAN = ("strategies", "base", "policies", "fan")


def raised(project, code):
    return next((one for one in before_running(project) if one.code == code), None)


@pytest.mark.parametrize(
    ("policy", "place"),
    [
        (Unscheduled(), ("components", "fan", "failure_modes", "0", "hidden")),
        (PeriodicInspection(interval_hours=100, detection_probability=0), (*FAN, "detection_probability")),
        (PeriodicInspection(interval_hours=1e6), (*FAN, "interval_hours")),
        (Precursor(prognostic_distance_hours=10, detection_probability=0.9), (*FAN, "detection_probability")),
    ],
)
def test_a_hidden_failure_that_nothing_finds(policy, place):
    assert not raised(running(), "hidden_never_found")
    caution = raised(with_value(running(), FAN, policy), "hidden_never_found")
    assert caution.place == place and "for the rest of the support life" in caution.message


def test_a_hidden_failure_on_cold_standby():
    project = with_value(running(), ("components", "pump", "failure_modes", "0", "hidden"), True)
    assert not raised(project, "hidden_on_cold_standby")
    wear = ("components", "pump", "standby_wear")
    assert raised(with_value(project, wear, 0.0), "hidden_on_cold_standby").place == wear


def test_a_rival_that_stops_an_asset_between_shifts():
    caution = raised(project := running(), "removed_off_shift")
    mended = caution.fix.edit(project)
    assert caution.place == (*FAN, "wait_for_spare") and value_at(mended, caution.place)
    assert not raised(mended, "removed_off_shift")
    assert not raised(with_value(project, ("fleet", "shift"), None), "removed_off_shift")


def test_a_test_for_hidden_failures_can_stop_an_asset_between_shifts_too():
    assert (
        raised(with_value(running(), FAN, PeriodicInspection(interval_hours=100)), "removed_off_shift").place[:4] == FAN
    )


def test_a_strategy_that_says_nothing_of_a_part_is_not_credited_with_ending_its_false_alarms():
    built = project(part(1000), policy={"kind": "precursor", "prognostic_distance_hours": 50})
    (base, other), key = built.strategies, built.components[0].id
    alarms = {key: Unscheduled(false_alarms_per_1000_hours=2, false_alarm_cost=50)}
    built = with_value(built, ("strategies", base.id, "policies"), alarms)
    assert not raised(built, "false_alarms_vanish")
    silent = with_value(built, ("strategies", other.id, "policies"), {})
    mended = raised(silent, "false_alarms_vanish").fix.edit(silent)
    assert mended.strategies[1].policies == alarms and not raised(mended, "false_alarms_vanish")


@pytest.mark.parametrize(
    ("schedule", "field"),
    [
        ({"kind": "window", "operating_hours": 16}, "fix_ahead_hours"),
        ({"kind": "window", "operating_hours": 15}, None),
        ({"kind": "sorties", "flight_hours": 10}, "hours"),
        ({"kind": "sorties", "flight_hours": 9}, None),
    ],
)
def test_a_shift_that_leaves_no_time_for_planned_work(schedule, field):
    policy = {"kind": "fixed_interval", "interval_hours": 400, "fix_ahead_hours": 50}
    fleet = {"schedule": schedule, "shift": {"start_hour": 8, "hours": 8}}
    found = find_cautions(project(part(1000), use=3000, fleet=fleet, policy=policy))
    assert [one.place[-1] for one in found if "shift" in one.message] == [field] * bool(field)


def test_the_units_due_at_each_site():
    project = bases([100, 300], constant_life=True)
    due = ComponentEstimates(project, project.components[0], project.strategies[0]).units_due_at_sites
    assert due["base-1"] == pytest.approx(3 * due["base-0"])
    longer = with_value(project, ("fleet", "sites", "base-0", "shipping_days"), 36.5)
    more = ComponentEstimates(longer, project.components[0], project.strategies[0]).units_due_at_sites
    assert more["base-0"] == pytest.approx((0.2 + 0.8 * 10) * due["base-0"])


@pytest.mark.parametrize(
    ("kept", "of", "is_raised"), [(0.5, "whole_life", False), (1.0, "whole_life", True), (0.5, "last_run", True)]
)
def test_planned_repairs_that_never_bring_a_unit_back_from_its_interval(kept, of, is_raised):
    work = {"replace_fraction": 0, "repair_hours": 5, "age_kept": kept, "age_kept_of": of}
    built = project(part(1000, scheduled=work), policy={"kind": "fixed_interval", "interval_hours": 400})
    assert bool(raised(built, "repair_never_renews")) == is_raised


@pytest.mark.parametrize(("kept", "is_raised"), [(0.5, False), (1.0, True)])
def test_planned_repairs_after_a_warning_that_take_off_no_age(kept, is_raised):
    work = {"replace_fraction": 0, "repair_hours": 5, "age_kept": kept}
    built = project(part(1000, scheduled=work), policy={"kind": "precursor", "prognostic_distance_hours": 40})
    assert bool(raised(built, "repair_never_renews")) == is_raised


@pytest.mark.parametrize("field", ["joins_year", "retires_year"])
def test_a_site_that_has_no_assets_for_years(field):
    both = bases([100, 300])
    assert not raised(both, "site_without_assets")
    place = ("operations", "groups", both.operations.groups[1].id, field)
    assert raised(with_value(both, place, both.operations.life_years / 2), "site_without_assets").place == place


def test_two_sites_with_one_name():
    both, place = bases([100, 300]), ("fleet", "sites", "base-1", "name")
    assert not raised(both, "sites_named_alike")
    assert raised(with_value(both, place, both.fleet.sites[0].name), "sites_named_alike").place == place
