"""Each caution is raised where it changes the answer, is silent where it does not, and goes once it is mended."""

import math
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import phmstudio
from phmstudio.cautions import trials
from phmstudio.cautions.finding import before_running, of_run
from phmstudio.cautions.new_fleet import steady_backorders, steady_queue
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.editing.edits import new_project
from phmstudio.model.editing.review_edits import with_acceptance, with_placeholders, without_placeholders
from phmstudio.studies.common.rivals import best_interval_hours
from tests.builders import YEAR, data, dist, interval, inventory, part, precursor, project
from tests.random_projects import fleets, projects

FOLDER = Path(__file__).parent / "projects"
WORK = {
    "unscheduled": {"replace_hours": 10, "downtime_cost_per_hour": 1000},
    "scheduled": {"replace_hours": 2, "downtime_cost_per_hour": 500},
}
RANDOM, WEARING = dist("exponential", 2000), dist("weibull", 6, 2000)
PHM = precursor(20, investment={"per_socket": 50_000})
AGAINST_FIXED = {"against": "fixed"}


def sound(life=RANDOM, policy=PHM, assets=1, **fields):
    """Ten years of one part, whose 44 failures cost 10,100 each, or 1,100 if they are foreseen."""
    plain = data(part(life, **WORK | fields), hours=10 * YEAR, policy=policy, simulation={"samples": 100})
    plain["operations"]["assets"] = assets
    return plain


def found(subject):
    subject = from_data(subject) if isinstance(subject, dict) else subject
    cautions = phmstudio.simulate(subject).cautions
    for caution in cautions:
        value_at(subject, caution.place)
        assert caution.message.endswith(".")
        assert ". " not in caution.message
    return {caution.code: caution for caution in cautions}


def mended(subject, code):
    subject = from_data(subject) if isinstance(subject, dict) else subject
    changed = found(subject)[code].fix.edit(subject)
    assert code not in found(changed)
    return changed


def costs(subject):
    return {key: one.life_cycle_cost.mean for key, one in phmstudio.simulate(subject).strategies.items()}


def test_a_sound_project_has_no_cautions():
    assert found(sound()) == {}
    assert found(sound(policy=None)) == {}


def test_sockets_that_stop_together_hide_the_cheapest_strategy():
    subject = phmstudio.load(FOLDER / "overlapping-downtime.phm")
    before, after = costs(subject), costs(mended(subject, "overlapping_downtime"))
    assert (max(before, key=before.get), before["fixed"]) == ("fixed", 12_756_000)
    assert (min(after, key=after.get), after["fixed"]) == ("fixed", 2_556_000)


@pytest.mark.parametrize("spares", [{}, inventory(1, 0, 1, 20)])
def test_sockets_that_seldom_stop_together_raise_nothing(spares):
    assert "overlapping_downtime" not in found(sound(quantity=3, spares=spares))


def test_turning_the_fleet_on_keeps_every_spare():
    stock = {"components.p.spares": inventory(2, 1, 1, 5), "operations.assets": 3}
    subject = mended(phmstudio.load(FOLDER / "overlapping-downtime.phm", overrides=stock), "overlapping_downtime")
    assert (subject.components[0].spares.initial, subject.components[0].spares.reorder_at) == (36, 35)


def test_the_overlap_caution_quotes_what_its_button_leads_to_when_policies_wait():
    slow = {"components.p.spares": inventory(0, -1, 1, 1), "simulation.samples": 40}
    subject = phmstudio.load(FOLDER / "overlapping-downtime.phm", overrides=slow)
    caution = found(subject)["overlapping_downtime"]
    fleet = caution.fix.edit(subject)
    assert all(one.policies["p"].wait_for_spare for one in fleet.strategies[1:])
    after = costs(fleet)
    quoted = re.search(
        r"waiting for their spares, phm would cost about \$([\d.]+) million more than fixed", caution.message
    )
    assert float(quoted[1]) * 1e6 == pytest.approx(after["phm"] - after["fixed"], rel=0.05)


def test_a_new_fleet_swamps_its_spares():
    cautions = found(phmstudio.load(FOLDER / "all-new-fleet.phm", overrides=AGAINST_FIXED))
    assert cautions["all_new_fleet"].path == "components.p.spares.initial"
    assert "short_of_spares" not in cautions


def test_a_new_fleet_is_mended_by_starting_it_in_service():
    subject = mended(phmstudio.load(FOLDER / "all-new-fleet.phm", overrides=AGAINST_FIXED), "all_new_fleet")
    assert subject.operations.start == "in_service"
    assert 0 < phmstudio.simulate(subject).strategies["phm"].roi.mean < 2


def test_a_wave_under_a_strategy_that_is_not_the_rival_raises_nothing():
    assert "all_new_fleet" not in found(
        phmstudio.load(FOLDER / "all-new-fleet.phm", overrides={"simulation.samples": 20})
    )


def _new_fleet(**overrides):
    settings = {"simulation.samples": 20, "strategies.phm.policies.p.investment.per_socket": 1000}
    return found(phmstudio.load(FOLDER / "all-new-fleet.phm", overrides=settings | AGAINST_FIXED | overrides))


def test_a_new_fleet_swamps_its_crews_unless_it_has_enough():
    plenty = {"components.p.spares.initial": 100}
    assert _new_fleet(**plenty)["all_new_fleet"].path == "fleet.crews"
    assert "all_new_fleet" not in _new_fleet(**plenty, **{"fleet.crews": 100})


def test_a_pool_too_small_for_steady_demand_is_not_blamed_on_the_start():
    cautions = _new_fleet(**{"components.p.spares.initial": 2, "fleet.crews": 100})
    assert "all_new_fleet" not in cautions
    assert "short_of_spares" in cautions


def test_steady_waiting_matches_closed_forms():
    assert steady_backorders(2.0, 0) == 2
    assert steady_backorders(2.0, 1) == pytest.approx(1 + math.exp(-2))
    assert steady_queue(0.5, 1) == pytest.approx(0.5**2 / 0.5)
    assert steady_queue(1.0, 2) == pytest.approx(1 / 3)


def test_a_rival_with_worse_spares_flatters_phm_unless_the_control_takes_its_place():
    plain = sound(spares=inventory(0, -1, 1, 2))
    plain["strategies"][1]["spares"] = {"part": inventory(3, 2, 1, 2)}
    assert "unequal_spares" not in found(plain)
    subject = mended(plain | {"against": "base"}, "unequal_spares")
    assert subject.strategies[0].spares == subject.strategies[1].spares != {}


def test_spares_that_suit_each_strategy_are_fair():
    plain = sound(spares=inventory(4, 3, 1, 30), scheduled={"replace_hours": 2})
    plain["strategies"][1]["spares"] = {"part": inventory(3, 2, 1, 30)}
    assert found(plain) == {}


def test_waiting_for_spares_decides_the_result_until_there_are_enough():
    subject = mended(sound(spares=inventory(0, -1, 1, 30)), "short_of_spares")
    assert subject.components[0].spares.initial == 3  # 0.36 in a lead time, and three deviations of 0.6


def test_a_wait_that_is_cheaper_than_the_spares_raises_nothing():
    assert "short_of_spares" not in found(sound(spares=inventory(0, -1, 1, 3, carrying_rate=0.5), unit_cost=1e6))


def test_a_fixed_interval_takes_the_saving_only_where_units_wear_out():
    after = costs(mended(sound(WEARING), "weak_baseline"))
    assert after["base"] - after["tuned-fixed-interval"] > (after["base"] - after["other"]) / 3
    assert "weak_baseline" not in found(sound(RANDOM))
    assert "weak_baseline" not in found(sound(WEARING, precursor(20, investment={"per_socket": 1e6})))


def test_the_tuned_interval_is_near_the_known_optimum():
    subject = from_data(sound(WEARING))
    optimum = 2000 * (1100 / (9000 * 5)) ** (1 / 6)  # for a Weibull whose units seldom reach the interval's end failed
    assert best_interval_hours(subject, subject.components[0], subject.strategies[0]) == pytest.approx(
        optimum, rel=0.15
    )


def test_planned_work_as_dear_as_a_failure():
    assert found(sound(scheduled=None))["planned_work_as_dear"].path == "components.part.scheduled"
    assert found(sound(scheduled=None, policy=interval(500))) == {}
    assert found(sound(scheduled=None) | {"fleet": {"administrative_delay_hours": 24}}) == {}


def test_one_small_part_with_dear_planned_work_raises_nothing():
    parts = [part(id=f"p{at}", **WORK) for at in range(9)] + [part(id="odd")]
    assert before_running(project(*parts, policy=PHM)) == []


@pytest.mark.parametrize(("horizon", "raised"), [(0, True), (100, True), (720, False)])
def test_a_lead_beyond_the_horizon(horizon, raised):
    policy = PHM | {"order_ahead_hours": 720, "prediction_horizon_hours": horizon}
    subject = from_data(sound(policy=policy, spares=inventory(0, -1, 1, 30)) | {"fleet": {}})
    assert [one.code for one in before_running(subject)] == ["beyond_horizon"] * raised


@pytest.mark.parametrize(
    ("plain", "raised"),
    [
        (sound(assets=100), True),
        (sound(assets=1), False),
        (sound(assets=100, unit_cost=dist("uniform", 50, 150)), False),
        (sound(dist("exponential", dist("uniform", 1000, 3000)), assets=100), False),
        (sound(assets=100, policy=precursor(20, investment={"annual": {"Data": dist("uniform", 1e3, 9e3)}})), False),
        (sound(assets=100, policy=precursor(20, investment={"per_socket": 100})), False),
    ],
)
def test_a_programme_with_nothing_uncertain(plain, raised):
    assert ("no_uncertainty" in found(plain)) == raised


def test_made_up_values_count_until_they_are_changed_or_kept():
    assert found(new_project())["placeholder_input"].amount > 0
    assert "placeholder_input" not in found(without_placeholders(new_project(), ()))
    place = ("components", "part", "unscheduled", "replace_hours")
    subject = with_placeholders(from_data(sound()), [place])
    assert found(subject)["placeholder_input"].place == place
    assert found(with_value(subject, place, 3.0)) == {}
    assert found(subject.with_only("base"))["placeholder_input"].place == place  # its cost is then the answer


def test_accepting_keeps_the_caution_and_the_hash():
    subject = from_data(sound(scheduled=None))
    accepted = with_acceptance(subject, "planned_work_as_dear", "components.part.scheduled", "Same job.")
    before, after = (phmstudio.simulate(one).to_json() for one in (subject, accepted))
    assert after["cautions"] == [before["cautions"][0] | {"accepted": "Same job."}]
    assert after | {"cautions": []} == before | {"cautions": []}


def test_trials_use_the_histories_of_the_run_and_can_be_cancelled():
    result = phmstudio.simulate(from_data(sound(WEARING)))
    tried = trials.CautionTrials(result, lambda _: None)
    assert tried.cost(result.project, "base")[:100] == pytest.approx(
        result.strategies["base"].histories["life_cycle_cost"]
    )

    def cancel(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        of_run(result, cancel)


@pytest.mark.parametrize("name", ["display", "display-inventory", "display-contract", "pump-log", "unit-2000"])
def test_an_example_does_not_drown_in_cautions(name):
    assert len(phmstudio.simulate(phmstudio.load(f"example:{name}"), samples=500).cautions) <= 2


@given(st.one_of(projects(), fleets()))
def test_any_project_can_be_judged_and_every_mend_leaves_it_sound(subject):
    for caution in phmstudio.simulate(subject, samples=4).cautions:
        value_at(subject, caution.place)
        assert "–" not in caution.message  # which stands for a number that is not finite
        assert caution.fix.edit is None or find_faults(caution.fix.edit(subject)) == []
