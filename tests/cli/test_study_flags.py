"""Each study's command has flags that are made from its fields."""

import pytest

from phmstudio.model.questions.studies import STUDIES, kind_of

COST = "components.display.unit_cost"
ANNUAL = "strategies.phm.policies.display.investment.annual"
DISTANCE = "strategies.phm.policies.display.prognostic_distance_hours"
ALLOCATE = "allocate example:radar-allocation"
REQUIRE = "require example:display-contract --strategy phm --availability .95"


@pytest.mark.parametrize("kind", STUDIES)
def test_every_kind_has_a_command_with_help(command, kind):
    shown = command(f"{kind_of(kind).replace('_', '-')} --help")
    assert (shown.status, "--samples" in shown.out) == (0, True)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (f"sensitivity example:display --change .1 --vary {COST}", {"change": 0.1, "inputs": [COST]}),
        ("optimize example:display --strategy fixed --no-spares", {"strategy": "fixed", "spares": False}),
        ("optimize example:display --strategy fixed --availability .5", {"availability_floor": 0.5}),
        (
            f"sweep example:display --vary {DISTANCE} --range 0 9 --vary {COST} --range 1 5 --points 2 --values 4 6",
            {
                "vary": {"path": DISTANCE, "low": 0, "high": 9, "points": 2, "values": [4, 6]},
                "second": {"path": COST, "low": 1, "high": 5, "points": 2, "values": []},
            },
        ),
        (f"{REQUIRE} --period 1 --range 100 90000", {"contract_period_years": 1, "low": 100, "high": 90000}),
        (f"{ALLOCATE} --method equal-weight --warning-hours 5", {"method": "equal_weight", "warning_hours": 5}),
        (f"{ALLOCATE} --mtbcf 900", {"goal": {"kind": "mtbcf", "mtbcf_hours": 900}}),
        (
            f"{ALLOCATE} --false-alarms .1",
            {"parts": {"missed_failures": 0, "false_alarms": 0.1, "monitor_failures": 0}},
        ),
    ],
)
def test_flags_set_their_fields(command, line, expected):
    assert expected.items() <= command(f"{line} --samples 3 --json").json["study"].items()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("select example:display", {"fixed_interval_rival": False, "tune": False}),
        ("size example:radar --budget 9000", {"name": "Study"}),
        ("optimize example:display", {"spares": False, "vary": []}),
        (f"break-even example:display --vary {ANNUAL}", {"strategy": "phm", "target_roi": 0}),
        (ALLOCATE, {"goal": {"kind": "improvement", "improvement": 0.15}, "method": "equal_coverage"}),
        ("sensitivity example:display", {"strategy": "phm", "metric": "roi", "change": 0.2}),
        ("sensitivity example:display --strategy fixed", {"metric": "life_cycle_cost"}),
        ("price-algorithm example:pump-log", {"kind": "price_algorithm", "name": "Study"}),
        (
            f"{REQUIRE} --across {DISTANCE} 0 900",
            {
                "solve": "components.display.failure_modes",
                "judged": "cumulative",
                "across": {"path": DISTANCE, "low": 0, "high": 900, "points": 9, "values": []},
            },
        ),
    ],
)
def test_a_flag_that_is_left_out_has_its_released_default(command, line, expected):
    found = command(f"{line} --samples 3 --json").json
    assert found["answer"]
    assert expected.items() <= found["study"].items()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sweep example:display", "required: --vary"),
        ("optimize example:display --availability 2", "--availability: must be at most 1"),
        ("optimize example:display --range 0 1", "--vary: give at most 20, and either one --range for each or none"),
        (f"sweep example:display --vary {COST} --range 2 1", "--range: the range is reversed"),
        (f"sweep example:display --vary {COST} --values 3 -1", "--values: must be at least 0"),
        (f"sweep example:display --vary {COST} --vary {COST}", "--vary: must differ from the first input"),
        ("require example:display --availability {", '--availability: "{" is not a number or JSON'),
        ('require example:display --availability {"dist":"uniform","min":0.5,"max":2}', "--availability max: must"),
        (f"{REQUIRE} --period 0", "--period: must be at least"),
        (f"{REQUIRE} --across {DISTANCE} 9 1", "--across: the range is reversed"),
        (f"{REQUIRE} --across {DISTANCE} 1 9 --points 1", "--points: must be at least 2"),
        (f"{ALLOCATE} --improvement .1 --mtbcf 900", "--mtbcf: give only one goal"),
        (f"{ALLOCATE} --inefficiency .1 --false-alarms .1", "--inefficiency: give either this or its parts"),
        (f"{ALLOCATE} --false-alarms .6 --monitor-failures .6", "--false-alarms: must be under 100%"),
        (f"{ALLOCATE} --feasible antenna=2", "--feasible antenna: must be at most 1"),
        (f"{ALLOCATE} --feasible pump=1", '--feasible pump: there is no part "pump"'),
    ],
)
def test_a_fault_names_its_flag(command, line, message):
    refused = command(f"{line} --samples 3")
    assert refused.status == 2
    assert message in refused.err
