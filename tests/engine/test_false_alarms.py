"""False alarms come at their rate, have their costs, and can remove a good unit."""

from tests.builders import YEAR, assert_mean, both_engines, part, precursor, run, run_fleet, sorties, work

SAMPLES = 20_000


def test_false_alarms_and_monitor_failures_accrue_in_operating_hours():
    policy = precursor(0, false_alarms_per_1000_hours=3, false_alarm_cost=5, monitor_failures_per_1000_hours=0.5)
    found = run(part(1e9), hours=8000, use=YEAR / 2, policy=policy, samples=SAMPLES)
    assert_mean(found.false_alarms, 12)
    assert_mean(found.unscheduled_events, 2)
    assert_mean(found.life_cycle_cost, 100 + 12 * 5 + 2 * 100)


def test_false_alarms_keep_their_rate_in_flying_hours():
    found = run_fleet(
        part(1e9), hours=240, fleet=sorties(), policy=precursor(0, false_alarms_per_1000_hours=500), samples=2000
    )
    assert_mean(found.false_alarms, 20)


@both_engines
def test_a_share_of_false_alarms_pull_a_good_unit(fleet):
    policy = precursor(1, false_alarms_per_1000_hours=4, false_alarm_removal_fraction=0.25, false_alarm_cost=3)
    found = run(part(1e9, scheduled=work(0, event_cost=20)), hours=5000, fleet=fleet, policy=policy, samples=4000)
    assert_mean(found.false_alarms, 20)
    assert_mean(found.spares_bought, 5)
    assert_mean(found.life_cycle_cost, 100 + 20 * 3 + 5 * 120)
    assert found.scheduled_events.mean == 0


@both_engines
def test_a_baseline_can_have_false_alarms(fleet):
    policy = {"kind": "unscheduled", "false_alarms_per_1000_hours": 2, "false_alarm_cost": 50}
    assert_mean(run(part(1e9), hours=5000, fleet=fleet, policy=policy, samples=2000).life_cycle_cost, 100 + 10 * 50)
