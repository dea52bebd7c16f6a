"""This module says when a choice gives less output than another: lower availability, or more sorties lost."""

from collections.abc import Mapping

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.paired import mean_difference
from phmstudio.present.formats import fixed, listed, percent, rounded

NOTABLE_AVAILABILITY = 0.001  # also as a share of the sorties that are tasked


def _aborted(histories: Mapping[str, Floats]) -> Floats:
    """Return the sorties of one asset that a failure cut short."""
    return histories["sorties_flown"] * (1 - np.nan_to_num(histories["mission_reliability"], nan=1))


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
        lost, aborted = [one["sorties_lost"] for one in (own, other)], [_aborted(one) for one in (own, other)]
        rise = mean_difference(lost[0] + aborted[0], lost[1] + aborted[1])
        if rise.is_surely_positive and rise.mean >= NOTABLE_AVAILABILITY * tasked:
            means = [float((lost[side] + aborted[side]).mean()) for side in (1, 0)]
            before, after = (fixed(mean, 0) if means[1] - means[0] >= 1 else rounded(mean) for mean in means)
            losses.append(f"raises the sorties that each asset misses or aborts from {before} to {after}")
    return listed(losses) if losses else ""
