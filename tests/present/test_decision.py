"""Which two strategies are compared, and that every outlet gives the same figures for them."""

import io
import re
from dataclasses import replace

import openpyxl
import pytest

import phmstudio
from phmstudio.cautions.trials import CautionTrials
from phmstudio.cli.main import main
from phmstudio.engine.results.decision import Decision, choose_pair
from phmstudio.present.changes import Comparison
from phmstudio.present.formats import money, percent
from phmstudio.present.headline import headline
from phmstudio.present.metrics import mean_money, mean_number
from phmstudio.present.verdict import verdict
from phmstudio.reports.blocks import LeadFigures, Text
from phmstudio.reports.brief import brief, recommendation
from phmstudio.reports.case import build_case
from phmstudio.reports.workbook import workbook
from tests.builders import dist, interval, part, precursor, project


def strategy(key, policy=None, investment=0):
    policies = {"part": policy} if policy else {}
    return {"id": key, "name": key.title(), "policies": policies, "programme_investment": {"non_recurring": investment}}


PLAIN, FIXED, EARLY = strategy("plain"), strategy("fixed", interval(600), 500), strategy("early", interval(350), 200)
GOOD, FAIR = strategy("good", precursor(50), 9000), strategy("fair", precursor(50, detection_probability=0.8), 7000)
POOR = strategy("poor", precursor(50, detection_probability=0.2), 3000)
DEAR = strategy("dear", precursor(50), 40_000)
# The first strategy is the baseline. The leader and the rival follow.
KINDS = {
    "both kinds": ([PLAIN, FAIR, FIXED, GOOD], "good", "fixed"),
    "PHM loses": ([PLAIN, DEAR, FIXED], "dear", "fixed"),
    "only the baseline lacks PHM": ([PLAIN, FAIR, GOOD], "good", "plain"),
    "only the baseline has PHM": ([GOOD, PLAIN, FIXED], "good", "fixed"),
    "all have PHM": ([POOR, FAIR, GOOD], "good", "good (monitors off)"),
    "all have PHM, and the baseline is cheapest": ([GOOD, POOR, FAIR], "good", "good (monitors off)"),
    "none has PHM": ([PLAIN, EARLY, FIXED], "fixed", "plain"),
    "none has PHM, and the baseline is cheapest": ([FIXED, PLAIN, EARLY], "early", "fixed"),
    "ties": ([PLAIN, GOOD | {"id": "twin", "name": "Twin"}, strategy("idle"), GOOD], "good", "plain"),
}


def three_assets(strategies):
    wearing = part(dist("weibull", 3, 1000), unscheduled={"event_cost": 1000}, scheduled={"event_cost": 100})
    operations = {"life_years": 2, "operating_hours_per_year": 4750, "assets": 3}
    return project(wearing, strategies=strategies, operations=operations, simulation={"samples": 200})


def in_headline(figures, words):
    """Return the pair, the saving, the ROI and the chance of a loss, as the window shows them."""
    (verb, amount), *_, (_, chance) = figures
    roi = dict(figures).get("ROI")
    leader, rival = re.match(r"(\w+) against ([\w ()]+)", words).groups()
    return leader, rival, {"Saves": "", "Loses": "−"}[verb] + amount, roi, chance


def in_lines(lines):
    at = next(at for at, line in enumerate(lines) if line.startswith(("Saves: ", "Loses: ")))
    return in_headline([one.split(": ") for one in lines[at].split("   ")], lines[at + 1])


def in_pdf(case):
    blocks = list(brief(case))
    at = next(at for at, block in enumerate(blocks) if isinstance(block, LeadFigures))
    figures = {one.caption: one.amount for one in blocks[at].figures}
    saving, roi, chance = (figures.get(key) for key in ("Net present value", "ROI", "Chance of a loss"))
    return *re.match(r"(\w+) against ([\w ()]+)", blocks[at + 1].text).groups(), saving, roi, chance.lower()


def in_comparison(result):
    data = Comparison(result, result).to_json()
    saving, roi, chance = (data["large_figures"][key]["after"] for key in ("savings", "roi", "probability_of_loss"))
    decision = Decision.of(result)
    pair = (result.with_control.strategies[data["after"][role]].name for role in ("leader", "rival"))
    return (
        *pair,
        mean_money(replace(decision.saving, mean=saving), "USD"),
        mean_number(replace(decision.outlook.roi, mean=roi)) if decision.is_about_phm else None,
        percent(chance, 2) if chance else "none seen",
    )


@pytest.mark.parametrize("per_asset", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_every_outlet_names_the_same_pair_and_gives_it_the_same_figures(kind, per_asset, tmp_path, capsys):
    strategies, leader, rival = KINDS[kind]
    result = phmstudio.simulate(subject := three_assets(strategies))
    costs = {one.name.lower(): one.life_cycle_cost.mean for one in result.with_control.strategies.values()}
    saving = costs[rival] - costs[leader]
    shown = in_headline(*headline(result, per_asset=per_asset)[:2])
    assert in_pdf(build_case(subject, result=result, per_asset=per_asset, sections=[])) == shown
    assert shown[:2] == (leader.title(), rival.capitalize())
    assert shown[2] in [money(saving if per_asset else 3 * saving, "USD", digits) for digits in (2, 3)]
    assert (shown[3] is None) != Decision.of(result).is_about_phm

    phmstudio.save(subject, tmp_path / "a.phm")
    assert main(["run", str(tmp_path / "a.phm"), *(["--per-asset"] if per_asset else [])]) == 0
    assert in_lines(capsys.readouterr().out.splitlines()) == shown
    book = openpyxl.load_workbook(io.BytesIO(workbook(build_case(subject, result=result, per_asset=per_asset))))
    assert in_lines([str(row[0].value) for row in book["Summary"]]) == shown
    if not per_asset:
        assert in_comparison(result) == shown


@pytest.mark.parametrize("kind", KINDS)
def test_the_cautions_and_the_verdict_speak_of_that_pair_too(kind):
    strategies, leader, rival = KINDS[kind]
    result = phmstudio.simulate(three_assets(strategies))
    trials = CautionTrials(result, lambda _: None)
    assert (trials.leader.name.lower(), trials.rival.name.lower()) == (leader, rival)
    sentence, ((_, amount), *_) = verdict(result)[0], headline(result).figures
    assert leader.title() in sentence and rival.capitalize() in sentence and amount in sentence


def test_the_brief_keeps_a_baseline_that_is_cheapest_and_names_the_runner_up():
    subject = three_assets([strategy("fixed", interval(500)), PLAIN, strategy("early", interval(200))])
    case = build_case(subject, sections=[])
    assert recommendation(case).startswith("Keep Fixed. Early costs $")
    costs = {key: 3 * one.life_cycle_cost.mean for key, one in case.result.strategies.items()}
    said = " ".join(block.text for block in brief(case) if isinstance(block, Text))
    assert f"Early is cheapest, and Plain costs {money(costs['plain'] - costs['early'], 'USD')} more." in said


@pytest.mark.parametrize(
    ("costs", "leader", "expected"),
    [
        ({"plain": 9, "fixed": 5, "early": 6, "good": 8, "fair": 7}, None, ("fair", "fixed", True)),
        ({"plain": 9, "fixed": 5, "early": 6, "good": 8, "fair": 7}, "good", ("good", "fixed", True)),
        ({"plain": 9, "fixed": 5, "early": 6, "good": 8, "fair": 7}, "early", ("early", "plain", False)),
        ({"plain": 5 + 1e-14, "fixed": 5, "good": 8}, None, ("good", "plain", True)),
        ({"plain": 9, "fixed": 5, "early": 5, "good": 8, "fair": 8}, None, ("fair", "early", True)),
        ({"plain": 9}, None, ("plain", "plain", False)),
    ],
    ids=["cheapest", "named", "named without PHM", "the baseline wins a tie", "then the first id", "alone"],
)
def test_the_pair_follows_from_mean_costs_alone(costs, leader, expected):
    assert choose_pair(three_assets([PLAIN, FIXED, EARLY, GOOD, FAIR]), costs, leader) == expected


def test_one_strategy_has_no_rival_unless_it_has_a_control():
    assert not Decision.of(phmstudio.simulate(three_assets([FIXED]))).has_rival
    assert Decision.of(phmstudio.simulate(three_assets([GOOD]))).rival.id == "control"
