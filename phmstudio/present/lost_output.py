"""This module says when a choice gives less output than another: lower availability, or more sorties lost."""

from collections.abc import Mapping

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.paired import mean_difference
from phmstudio.present.formats import listed, percent, rounded

NOTABLE_AVAILABILITY = 0.001  # also as a share of the sorties that are tasked


def _sorties_not_completed(histories: Mapping[str, Floats]) -> Floats:
    """Return the sorties of one asset that were lost or cut short."""
    flown, reliability = histories["sorties_flown"], histories["mission_reliability"].copy()
    reliability[flown == 0] = 1
    return histories["sorties_lost"] + flown * (1 - reliability)


def lost_output(own: Mapping[str, Floats], other: Mapping[str, Floats]) -> str:
    """Return words such as "lowers availability from 90% to 80%", or "" if no loss is clear and notable.

    Both arguments give each metric in the same histories.
    """
    losses = []
    fall = mean_difference(other["availability"], own["availability"])
    if fall.is_surely_positive and fall.mean >= NOTABLE_AVAILABILITY:
        before, after = (percent(float(one["availability"].mean())) for one in (other, own))
        losses.append(f"lowers availability from {before} to {after}")
    if "sorties_lost" in own:
        tasked = float((own["sorties_lost"] + own["sorties_flown"]).mean())
        ours, theirs = _sorties_not_completed(own), _sorties_not_completed(other)
        if (rise := mean_difference(ours, theirs)).is_surely_positive and rise.mean >= NOTABLE_AVAILABILITY * tasked:
            counts = [rounded(float(one.mean())) for one in (ours, theirs)]
            losses.append(f"loses or aborts {counts[0]} sorties for each asset, against {counts[1]}")
    return listed(losses) if losses else ""
