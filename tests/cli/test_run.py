import subprocess
import sys

import pytest

import phmstudio
from phmstudio.cli import output, window


def test_run_prints_every_metric_and_where_it_came_from(command):
    data = command("run example:display --json --samples 300 --seed 4 --threads 1").json
    phm = phmstudio.simulate(phmstudio.load("example:display"), samples=300, seed=4).strategies["phm"]
    assert (data["version"], data["seed"], data["samples"], len(data["input_sha256"])) == (
        phmstudio.__version__,
        4,
        300,
        64,
    )
    for metric in [
        "life_cycle_cost",
        "investment",
        "availability",
        "unscheduled_events",
        "scheduled_events",
        "false_alarms",
        "spares_bought",
        "savings",
        "roi",
    ]:
        assert data["strategies"]["phm"][metric] == vars(getattr(phm, metric))
    assert data["strategies"]["phm"]["probability_of_saving"] == phm.probability_of_saving
    assert data["strategies"]["fixed"]["roi"] is None
    assert "savings" not in data["strategies"]["unscheduled"]


def test_run_prints_a_verdict_and_a_table_between_the_markings(command):
    status, out, err = command("run example:display --set marking=RESTRICTED")
    lines = out.splitlines()
    assert (status, err, lines[0], lines[-1]) == (0, "", "RESTRICTED", "RESTRICTED")
    assert "Fixed interval is cheapest" in out
    assert "Life cycle cost (USD)" in out


def test_set_changes_an_input_and_the_hash(command):
    plain = command("run example:display --json --samples 1").json
    short = command(
        "run example:display --json --samples 1 --set operations.life_years=1 --set components.display.unit_cost=7"
    ).json
    assert short["strategies"]["fixed"]["life_cycle_cost"]["mean"] == 7
    assert short["input_sha256"] != plain["input_sha256"]


def test_check_lists_every_fault_with_its_path(command):
    outcome = command("check example:display --json --set operations.assets=0 --set baseline=x")
    assert outcome.status == 2
    assert [fault["path"] for fault in outcome.json["faults"]] == ["operations.assets", "baseline"]
    assert command("check example:display --json").json["faults"] == []


def test_check_finds_a_project_in_which_time_never_advances(command):
    changes = (
        "--set components.display.scheduled={} --set strategies.phm.policies.display.prognostic_distance_hours=1e6"
    )
    status, _, err = command(f"check example:display {changes}")
    assert status == 2
    assert "prognostic_distance_hours: time never advances" in err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run missing.phm", "cannot be read"),
        ("run example:dispaly", 'did you mean "display"'),
        ("run example:display --samples 0", "simulation.samples"),
        ("run example:display --set nonsense", "PATH=JSON"),
        ("run example:display --set strategies.phn.name=x", 'did you mean "phm"'),
        ("run example:display --set operations.life_years={", "not JSON"),
        ("rnu", "invalid choice"),
    ],
)
def test_bad_input_gives_status_2_and_its_cause(command, line, cause):
    status, out, err = command(line)
    assert (status, out) == (2, "")
    assert cause in err


def test_a_long_run_shows_progress_on_standard_error(command, monkeypatch):
    monkeypatch.setattr(output, "QUIET_SECONDS", 0)
    outcome = command("run example:display --json")
    assert outcome.json["samples"] == 5000
    assert outcome.err.startswith("[")


def test_the_library_and_the_command_line_load_no_qt():
    script = "import sys; from phmstudio.cli.main import main\n"
    script += "sys.exit(main(['run', 'example:display']) or 'PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks system libraries")
def test_a_missing_system_library_is_named_with_its_package(command, monkeypatch):
    monkeypatch.setitem(window.QT_LIBRARIES, "libabsent.so.1", ("libabsent1", "absent-libs"))
    status, _, err = command("")
    assert status == 1
    assert "apt install libabsent1" in err


@pytest.mark.parametrize(
    ("example", "metric", "target"), [("display", "life_cycle_cost", 100), ("radar", "critical_availability", 1e-4)]
)
def test_a_run_until_a_standard_error_equals_a_plain_run_of_that_many(command, example, metric, target):
    found = command(f"run example:{example} --json --samples 20 --metric {metric} --standard-error {target}").json
    assert 0.8 * target < max(one[metric]["standard_error"] for one in found["strategies"].values()) < target
    plain = command(f"run example:{example} --json --samples {found['samples']}").json
    assert (plain["input_sha256"], plain["strategies"]["phm"]["roi"]) == (
        found["input_sha256"],
        found["strategies"]["phm"]["roi"],
    )
    assert found["strategies"]["phm"]["series"]["cost"][1] == pytest.approx(
        plain["strategies"]["phm"]["series"]["cost"][1]
    )


def test_a_standard_error_out_of_reach_is_said_to_be(command, monkeypatch):
    monkeypatch.setattr("phmstudio.engine.running.precision.most_samples", lambda _: 500)
    outcome = command("run example:display --json --samples 20 --standard-error 1e-9")
    assert (outcome.json["samples"], "the standard error is still" in outcome.err) == (500, True)
    assert command("run example:display --standard-error 0").status == 2


def test_an_override_can_be_a_time_with_its_unit(command):
    checked = command(
        "check example:display --set", "strategies.phm.policies.display.prognostic_distance_hours=2 months"
    )
    assert checked.status == 0
    assert "2 months was taken as 1103.67 operating hours" in checked.err
