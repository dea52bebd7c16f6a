import re

import pytest
from pytest import approx

DISTANCE = "strategies.phm.policies.display.prognostic_distance_hours"


def test_sweep(command):
    points = command(f"sweep example:display --vary {DISTANCE} --range 0 940 --points 3 --samples 200 --json").json[
        "points"
    ]
    run = command("run example:display --samples 200 --json").json
    assert [point["value"] for point in points] == [0, 470, 940]
    assert points[1]["strategies"]["phm"]["roi"] == approx(run["strategies"]["phm"]["roi"])


def test_optimize(command):
    best = command(
        f"optimize example:display --strategy phm --vary {DISTANCE} --range 0 2000 --samples 500 --json"
    ).json["best"]
    run = command(f"run example:display --samples 500 --json --set {DISTANCE}={best['value']}").json
    assert 350 < best["value"] < 550
    assert best["life_cycle_cost"] == approx(run["strategies"]["phm"]["life_cycle_cost"])


def test_require(command):
    data = command(
        "require example:display-contract --strategy unscheduled --availability 0.95 --solve ttf --samples 5 --json"
    ).json
    assert (data["required"]["mean"], data["check"]) == (
        approx(4494, abs=0.5),
        {"answer_meets_share": 1, "meets_share": 1, "worse_fails_share": 1},
    )


def test_allocate(command):
    line = (
        "allocate example:radar-allocation --method equal-weight --improvement "
        "0.15 --inefficiency 0.05 --feasible antenna=0.5 --json"
    )
    antenna = command(line).json["components"]["antenna"]
    assert (antenna["coverage"], antenna["new_mtbf_hours"], antenna["feasible"]) == (
        approx(0.797, abs=5e-4),
        approx(14_405, abs=1),
        False,
    )


def test_a_saved_study_prints_its_answer_and_table(command):
    status, out, _ = command("study example:display annual --samples 500")
    assert (status, "pays for itself" in out, "Savings, all 502 assets (USD)" in out) == (0, True, True)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"sweep --vary {DISTANCE} --range 5 5", "--range: the range is empty"),
        (f"sweep --vary {DISTANCE} --range 9 5", "--range: the range is reversed"),
        (f"sweep --vary {DISTANCE} --range -1 5", "--range: must be at least 0"),
        (f"sweep --vary {DISTANCE} --range 0 nan", "finite"),
        ("sweep --vary name --range 1 2", '--vary: "name" is not a number'),
        ("sweep --vary operations.life_year", 'did you mean "life_years"'),
        ("sweep --vary components.display.failure_modes.0.time_to_failure", "one of its parts: shape, scale, location"),
        ("sweep --vary strategies.phm.policies.display.error_hours.min --range 0 900", "at 900, .*below the minimum"),
        ("optimize --strategy unscheduled", "nothing to tune"),
        (f"optimize --strategy fixed --vary {DISTANCE}", "belongs to another strategy"),
        ("require --strategy phn --availability 0.9", '--strategy: .*did you mean "phm"'),
        ("require --availability 95", r"--availability: must be at most 1"),
        ("allocate --inefficiency 1", "--inefficiency: must be under 100%"),
        ("allocate --weight display=2", "only with --method weights"),
        ("allocate --method weights --weight pump=1", 'no part "pump"'),
        ("sensitivity --strategy fixed --metric roi", "ROI is undefined"),
        ("study anual", 'did you mean "annual"'),
    ],
)
def test_a_bad_question_gets_a_clear_message(command, line, cause):
    name, _, options = line.partition(" ")
    status, _, err = command(f"{name} example:display {options} --samples 5")
    assert status == 2
    assert re.search(cause, err)


def test_a_contract_is_judged_within_each_period_when_asked(command):
    line = "require example:display-contract --strategy unscheduled --availability 0.95 --samples 5"
    assert "from the start of life" in command(f"{line} --period 1 --json").json["answer"]
    assert "within each year" in command(f"{line} --period 1 --judged each-period --json").json["answer"]
    status, _, error = command(f"{line} --judged each-period")
    assert (status != 0, "--judged: each-period needs --period" in error) == (True, True)
