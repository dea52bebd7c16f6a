"""The large figures that lead the results."""

import pytest

import phmstudio
from phmstudio.cli.main import main
from phmstudio.present.headline import headline
from tests.builders import dist, interval, part, precursor, project

PLAIN = {"id": "base", "name": "Base"}
FIXED = {"id": "fixed", "name": "Fixed", "policies": {"part": interval(900)}}


def phm(distance, per_socket, id="phm"):
    policy = precursor(distance, investment={"per_socket": per_socket})
    return {"id": id, "name": id.upper(), "policies": {"part": policy}}


def run(*strategies, life=1000, samples=2):
    """Ten assets for 9,500 hours. A unit costs 100, and a failure 1,000 more, and a planned removal 200 more."""
    costs = {"unscheduled": {"event_cost": 1000}, "scheduled": {"event_cost": 200}}
    operations = {"life_years": 2, "operating_hours_per_year": 4750, "assets": 10}
    made = project(part(life, **costs), strategies=list(strategies), operations=operations)
    return phmstudio.simulate(made, samples=samples)


def test_the_cheapest_phm_is_measured_against_the_cheapest_strategy_without_it():
    """The fixed interval makes ten removals at 300 each and PHM nine, so PHM gains 300 an asset, less its 100.

    The two have last made equally many removals at the end of month 18.
    """
    result = run(PLAIN, phm(10, 250, "dear"), FIXED, phm(10, 100))
    figures, words, doubts = headline(result)
    assert [amount for _, amount in figures] == ["$2,000", "$2,000", "2", "in 1.5 years", "none seen"]
    assert words.startswith("PHM against Fixed, the best strategy here without PHM; for all 10 assets") and not doubts
    assert headline(result, per_asset=True).figures[0] == ("Saves", "$200")


def test_a_loss_never_stands_beside_a_positive_roi():
    """PHM avoids 300 an asset, and costs 20 or 780: the ROIs are 14 and −0.6, but the mean saving is −100."""
    price = {"dist": "discrete", "values": [20, 780], "probabilities": [0.5, 0.5]}
    figures = dict(headline(run(PLAIN, FIXED, phm(10, price), samples=400)).figures)
    assert "Loses" in figures and "ROI" not in figures
    assert float(figures["ROI of the means"].replace("−", "-")) == pytest.approx(-0.25, abs=0.15)


def test_phm_that_beats_only_the_baseline_is_shown_to_lose():
    figures = dict(headline(run(PLAIN, FIXED, phm(10, 400))).figures)
    assert figures == {
        "Loses": "$1,000",
        "In cash": "−$1,000",
        "ROI": "−0.25",
        "Pays back": "never",
        "Chance of a loss": "100%",
    }


@pytest.mark.parametrize(
    ("strategies", "opening"),
    [
        ([PLAIN], "Base, the baseline;"),
        ([PLAIN, FIXED], "Fixed against Base, the baseline;"),
        ([phm(10, 100), PLAIN], "PHM against Base, its control, and the only strategy here without PHM;"),
        ([phm(10, 100), phm(10, 250, "dear")], "PHM against PHM (monitors off), its control, and the only"),
    ],
)
def test_it_says_what_it_is_measured_against(strategies, opening):
    assert headline(run(*strategies)).words.startswith(opening)


def test_a_saving_that_may_be_chance_is_said_to_be():
    life = dist("weibull", 2, 1000)
    saved = run(PLAIN, phm(10, 0), life=life, samples=20).strategies["phm"].savings.mean
    result = run(PLAIN, phm(10, saved - 1), life=life, samples=20)
    assert "The saving is within sampling error." in headline(result).doubts


def test_the_command_line_leads_with_them_too(tmp_path, capsys):
    phmstudio.save(run(PLAIN, FIXED, phm(10, 400)).project, tmp_path / "a.phm")
    assert main(["run", str(tmp_path / "a.phm")]) == 0
    assert capsys.readouterr().out.splitlines()[2].startswith("Loses: $1,000   In cash: −$1,000   ROI: ")
