import pytest

import phmstudio


def test_the_display_case_can_be_built_from_new_saved_and_reopened(user, tmp_path):
    user.click("Start by hand", within=user.window.start)
    assert user.settle().strategies["phm"].roi is not None

    user.window.answers.set_automatic(False)
    user.fill({"life_years": "20", "operating_hours_per_year": "6622", "assets": "502"})
    user.go("Money")
    user.fill({"discount_rate": "7%", "discounting": "Whole years"})
    user.go("Part 1")
    user.fill({"name": "Multifunction display", "id": "display", "unit_cost": "$25k"})
    user.fill({"shape": "1,1", "scale": "1 200", "location": "25,000"})
    user.fill({"unscheduled.replace_hours": "1"})
    user.fill({"unscheduled.downtime_cost_per_hour": "Discrete"})
    user.pick(user.field("unscheduled.downtime_cost_per_hour").meaning, "Varies each time")
    user.click("Add value")
    user.click("Add value")
    for position, (rate, chance) in enumerate([("2880", "19%"), ("5092", "61%"), ("500", "20%")]):
        user.fill({f"values.{position}": rate, f"probabilities.{position}": chance})
    user.fill({"scheduled.replace_fraction": "70%", "scheduled.replace_hours": "0.7", "scheduled.repair_hours": "4"})
    user.fill({"scheduled.repair_cost": "350"})
    user.go("PHM offer")
    user.click("Remove")
    user.switch_fleet()
    user.menu("Add strategy")
    user.fill({"name": "PHM", "id": "phm", "policies.display": "Warning before failure", "error_hours": "Triangular"})
    user.fill({"error_hours.min": "-500", "error_hours.mode": "0", "error_hours.max": "500"})
    user.fill(
        {
            "prognostic_distance_hours": "470",
            "detection_probability": "100%",
            "non_recurring": "=700*502",
            "per_socket": "90",
            "per_unit": "155",
            "investment.annual": "450",
        }
    )
    user.menu("Add strategy")
    user.fill(
        {"name": "Fixed interval", "id": "fixed", "policies.display": "Fixed interval", "interval_hours": "2.5e4"}
    )
    user.menu("Run")
    built = user.settle()

    expected = phmstudio.simulate(phmstudio.load("example:display"))
    for key, strategy in expected.strategies.items():
        assert built.strategies[key].life_cycle_cost.mean == pytest.approx(strategy.life_cycle_cost.mean, rel=1e-12)
    assert built.strategies["phm"].life_cycle_cost.mean == pytest.approx(77_338, rel=0.02)
    user.go("Summary")
    user.settle()
    shown = user.text(user.window.results)
    assert "PHM does not pay" in shown and "more than Fixed interval" in shown

    user.will_answer(tmp_path / "mine")
    user.menu("Save")
    user.menu("New")
    user.will_answer(tmp_path / "mine.phm")
    user.menu("Open…")
    user.menu("Run")
    assert user.settle().to_json() == built.to_json()
    user.go("Summary")
    user.settle()
    assert user.text(user.window.results) == shown
