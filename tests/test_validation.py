"""The self-test passes on a sound engine and fails on a broken one, and the papers' other readings hold."""

import json

import pytest

from phmstudio.cli.main import main
from phmstudio.engine.accounts import pricing
from phmstudio.validation import readings, suite
from phmstudio.validation.feldman import feldman


def test_the_self_test_meets_every_published_figure(tmp_path, capsys):
    assert main(["selftest", "--json", "--out", str(tmp_path / "record.txt")]) == 0
    found = json.loads(capsys.readouterr().out)
    assert len({check["case"] for check in found["checks"] if check["passed"]}) == len(suite.CASES)
    assert f"numpy: {found['versions']['numpy']}" in (tmp_path / "record.txt").read_text("utf-8")


@pytest.mark.parametrize("discount", [lambda *_: 1.0, None], ids=["wrong numbers", "an error"])
def test_the_self_test_fails_on_a_broken_engine(tmp_path, monkeypatch, discount):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(suite, "CASES", (feldman,))
    monkeypatch.setattr(pricing.Pricing, "discount", discount)
    with pytest.raises(SystemExit, match="1"):
        main(["selftest"])
    assert (tmp_path / "phmstudio-selftest.txt").read_text("utf-8").splitlines()[1].startswith("FAIL")


def test_one_life_for_a_socket_comes_near_the_papers_scattered_costs():
    for row in readings.one_life_for_a_socket().rows:
        assert row.ours.mean < 0.92 * row.paper
        assert row.read.mean == pytest.approx(row.paper, rel=0.06)


def test_feldmans_readings_move_only_what_they_should():
    investment, roi = readings.hardware_in_spares().rows
    assert investment.read.mean == pytest.approx(700 + 90 + 155 + 450 * (1 - 1.07**-20) / 0.07)
    # Averaging each event's cost narrows the ROI, and leaves its mean.
    mean, sure = readings.average_events().rows
    assert mean.read.mean == pytest.approx(roi.read.mean, abs=4 * roi.read.standard_error)
    assert sure.ours < 1 and 2.5 < sure.read < mean.read.mean
    cost, _ = readings.two_displays().rows
    assert cost.read.mean == pytest.approx(2 * cost.ours.mean, abs=8 * cost.ours.standard_error)


@pytest.mark.usefixtures("compiled_engine")
def test_longer_lead_times_lower_the_availability_of_both_stocks():
    stocked, lean = (row for row in readings.longer_lead_times().rows if row.name.endswith("availability"))
    assert lean.read.mean < lean.ours.mean - 0.2 and lean.read.mean < stocked.read.mean < stocked.ours.mean
