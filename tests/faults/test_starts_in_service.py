"""A fleet in service starts with its standby units, its repairs and its depot as they are in the long run."""

import json
from pathlib import Path

import pytest
from pytest import approx

from phmstudio import load
from phmstudio.cli.main import main
from phmstudio.engine.forecast.periods import forecast

FAULTS = Path(__file__).parent / "projects"
pytestmark = pytest.mark.usefixtures("compiled_engine")


def answer(capsys, command, name, *flags):
    main([command, str(FAULTS / f"{name}.phm"), *flags, "--json"])
    return json.loads(capsys.readouterr().out)


def yearly_failures(name):
    return forecast(load(FAULTS / f"{name}.phm"), "rtf").programme.periods["failures"].mean


def test_a_cold_standby_does_not_start_worn(capsys):
    assert yearly_failures("standby-starts-worn") == approx([22.4] * 5, abs=0.7)
    saving = answer(capsys, "run", "standby-starts-worn")["decision"]["savings"]
    assert saving["mean"] == approx(-89_000, abs=4 * saving["standard_error"])


def test_earlier_repairs_are_not_forgotten():
    assert yearly_failures("in-service-forgets-repairs")[0] == approx(43.7, abs=1.5)


def test_the_depot_does_not_start_empty(capsys):
    availability = answer(capsys, "run", "in-service-empty-depot")["strategies"]["rtf"]["availability"]
    assert availability["mean"] == approx(0.837, abs=4 * availability["standard_error"])
    sized = answer(capsys, "size", "in-service-empty-depot", "--availability", "0.95")
    assert sized["components"]["a"]["initial"] == 18
