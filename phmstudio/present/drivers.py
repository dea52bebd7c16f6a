"""This module shows what drives the risk, as sentences, a chart and a table."""

import math

import numpy as np

from phmstudio.engine.forecast.drivers import FEWEST_HISTORIES, DriverRanking
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import find
from phmstudio.model.fields import Unit
from phmstudio.present.chart import Bars, Chart
from phmstudio.present.colours import LEADER
from phmstudio.present.formats import Quantity, money, percent
from phmstudio.present.table import Figure, Table

_MOST_BARS, _WORTH_KNOWING = 8, 0.1
_SHARE = Quantity("Share of the variance of savings", Unit.SHARE)


def _names(ranking: DriverRanking) -> tuple[str, str]:
    """Return the names of the strategy and of its rival, which is the baseline of the project that was ranked."""
    project = ranking.project
    name, rival = (find(project, ("strategies", key, "name")) for key in (ranking.strategy_id, project.baseline_id))
    return str(name), str(rival)


def answer(ranking: DriverRanking) -> list[str]:
    """Return the leading sentence, and then any detail."""
    project, deviation = ranking.project, ranking.standard_deviation
    (name, rival), currency = _names(ranking), project.economics.currency
    if not ranking.uncertain_inputs:
        return [
            f"No input is uncertain under {name} or {rival}, so all the risk in the savings is chance.",
            "To see what is worth finding out, give a range to a price, an investment or the parameters of a life.",
        ]
    if deviation is None:
        return [f"Ranking the uncertain inputs takes at least {FEWEST_HISTORIES} simulations; run more."]
    if ranking.chance is None:
        return [
            f"The savings of {name} against {rival} are the same in every simulation, "
            "whatever the uncertain inputs turn out to be."
        ]
    bound = "up to " if len(ranking.drivers) < ranking.uncertain_inputs else ""
    chance = f"Chance, which no study can remove, causes {bound}{percent(ranking.chance, 2)}."
    if ranking.drivers and (first := ranking.drivers[0]).share >= _WORTH_KNOWING:
        left = deviation * math.sqrt(max(1 - first.share, 0))
        return [
            f"Most worth finding out: {first.label}. It causes {percent(first.share, 2)} of the variance of the "
            f"programme's savings under {name}, against {rival}.",
            f"Knowing it would cut their standard deviation from {money(deviation, currency, 2)} to about "
            f"{money(left if left > deviation / 1000 else 0, currency, 2)}. {chance}",
        ]
    return [
        f"No one input was found to cause a tenth of the variance of the programme's savings "
        f"under {name}, against {rival}.",
        f"Their standard deviation is {money(deviation, currency, 2)}. {chance}",
    ]


def note(ranking: DriverRanking) -> str:
    """Return the note that says how a ranking was made, and what it could not tell."""
    text = f"From {ranking.histories:,} simulations of the whole programme."
    if unranked := ranking.uncertain_inputs - len(ranking.drivers):
        inputs = counted(unranked, "uncertain input")
        text += f" {inputs} could not be singled out, and may account for part of what is shown as chance."
    return text


def _shares(ranking: DriverRanking, most: int | None) -> list[tuple[str, float]]:
    if ranking.chance is None:
        return []
    shown = ranking.drivers[:most]
    others = (ranking.other_inputs or 0.0) + sum(one.share for one in ranking.drivers[len(shown) :])
    shares = [(one.label, one.share) for one in shown]
    if others > 0:
        shares.append(("Other inputs together", others))
    return [*shares, ("Chance", ranking.chance)]


def drivers_chart(ranking: DriverRanking) -> Chart:
    name, rival = _names(ranking)
    title, shares = f"What drives the risk of {name}, against {rival}", _shares(ranking, _MOST_BARS)
    if not shares:
        return Chart(title, _SHARE, Quantity("Input"), note="There is nothing to rank.")
    bars = Bars("", LEADER, np.array([share for _, share in shares]))
    return Chart(title, _SHARE, Quantity("Input"), [bars], note(ranking), [label for label, _ in shares])


def drivers_table(ranking: DriverRanking) -> Table:
    rows = [(label, Figure(percent(share, 2), 100 * share)) for label, share in _shares(ranking, None)]
    return Table(["Input", _SHARE.heading], rows)
