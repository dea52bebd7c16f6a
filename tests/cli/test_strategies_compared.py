"""These tests cover which strategy a command takes, and what it sets that strategy against."""

import pytest

import phmstudio
from phmstudio.model.data.plain_data import from_data, to_data
from tests.builders import dist, interval, part, precursor, project
from tests.studies.helpers import DEAR, with_strategy

PRICE = "components.part.unit_cost"


def with_rival():
    """Return a project in which Fixed beats the baseline, and Lite, though listed after Gold, costs less."""
    base = project(part(**DEAR), simulation={"samples": 60})
    base = with_strategy(base, "fixed", {"part": interval(900)})
    for key, annual in (("gold", dist("uniform", 400, 600)), ("lite", 10)):
        base = with_strategy(base, key, {"part": precursor(50) | {"investment": {"annual": annual}}})
    return base


@pytest.fixture
def file(tmp_path):
    phmstudio.save(with_rival(), path := tmp_path / "rival.phm")
    return path


def test_risk_is_against_the_rival_and_names_it(command, file):
    ranking = command("risk --strategy gold --json", file).json["strategies"]["gold"]
    assert (ranking["baseline"], ranking["rival"]) == ("base", "fixed")
    assert "under Gold, against Fixed." in command("risk --strategy gold", file).out


@pytest.mark.parametrize(
    ("flag", "words"),
    [("", "ROI of Gold"), ("--strategy gold", "ROI of Gold"), ("--strategy lite", "life cycle cost of Lite")],
)
def test_the_defaults_of_sensitivity_do_not_turn_on_costs(command, file, flag, words):
    assert words in command(f"sensitivity --vary {PRICE} {flag}", file).out


def test_a_strategy_without_phm_is_not_the_default_beside_one_with_it(command, tmp_path):
    base = project(part(**DEAR), policy=interval(900) | {"investment": {"annual": 5}}, simulation={"samples": 5})
    phmstudio.save(with_strategy(base, "free", {"part": precursor(50)}), path := tmp_path / "free.phm")
    assert "life cycle cost of Free" in command(f"sensitivity --vary {PRICE}", path).out


def test_sensitivity_says_when_its_baseline_is_not_the_rival(command, file):
    said = command(f"sensitivity --vary {PRICE}", file).out
    assert "against Fixed (the best strategy without PHM)." in said


def test_break_even_leads_with_the_rival(command):
    said = command("break-even example:display --samples 200 --vary components.display.unit_cost").out
    assert said.index("Against Fixed interval (the best strategy without PHM)") < said.index("Against the baseline")


def test_the_first_log_is_priced_though_a_later_one_costs_less(command, tmp_path):
    plain = to_data(phmstudio.load("example:pump-log", overrides={"simulation.samples": 5}))
    base, cheap = plain["strategies"]
    dear = cheap | {"id": "dear", "name": "Dear", "programme_investment": {"non_recurring": 1e6}}
    phmstudio.save(from_data(plain | {"strategies": [base, dear, cheap]}), path := tmp_path / "logs.phm")
    assert "Dear is worth" in command("price-algorithm", path).out
