"""The command that a study gets from its fields alone, tried on the kinds that exist."""

import argparse
import json

import pytest

from phmstudio import ProjectError
from phmstudio.cli.studies import add_study_command
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import STUDIES, Allocate, Optimize, PriceAlgorithm, Sensitivity, Sweep

pytestmark = pytest.mark.usefixtures("no_cross_validation")

COST = "components.display.unit_cost"


@pytest.fixture
def asked(capsys):
    def ask(kind, *flags):
        parser = argparse.ArgumentParser()
        commands = parser.add_subparsers()
        add_study_command(commands, kind)
        ((name, command),) = commands.choices.items()
        assert command.format_help()
        example = {PriceAlgorithm: "example:pump-log", Size: "example:radar"}.get(kind, "example:display")
        arguments = parser.parse_args([name, example, "--samples", "3", "--json", *flags])
        arguments.command(arguments)
        return json.loads(capsys.readouterr().out)

    return ask


@pytest.mark.parametrize("kind", STUDIES)
def test_it_needs_no_flag(asked, kind):
    assert asked(kind)["answer"]


@pytest.mark.parametrize(
    ("kind", "flags", "expected"),
    [
        (Sensitivity, ["--change", ".1", "--inputs", COST], {"change": 0.1, "inputs": [COST]}),
        (Optimize, ["--strategy", "fixed", "--no-spares"], {"strategy": "fixed", "spares": False}),
        (Allocate, ["--method", "equal-weight"], {"method": "equal_weight"}),
        (Allocate, ["--goal", '{"improvement": 0.1}'], {"goal": {"kind": "improvement", "improvement": 0.1}}),
    ],
)
def test_flags_set_their_fields(asked, kind, flags, expected):
    assert expected.items() <= asked(kind, *flags)["study"].items()


@pytest.mark.parametrize(
    ("kind", "flags", "message"),
    [
        (Optimize, ["--availability-floor", "2"], "--availability-floor: "),
        (Sweep, ["--vary", "{"], "--vary: .* not a number or JSON"),
        (Sweep, ["--vary", json.dumps({"path": COST, "low": 2, "high": 1})], "--vary.high: the range is reversed"),
    ],
)
def test_a_fault_names_its_flag(asked, kind, flags, message):
    with pytest.raises(ProjectError, match=message):
        asked(kind, *flags)
