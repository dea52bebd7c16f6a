"""One option from each group, for the greatest saving at every budget: the multiple-choice knapsack.

It keeps every combination that no other beats on both investment and saving (Nemhauser and Ullmann's method), so money
is never rounded to a grid.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers

MOST_POINTS, _MOST_POINTS_OF_THE_REST = 20_000, 3000


class Option(NamedTuple):
    source: int
    investment: float
    saving: float  # after paying the investment


Group: TypeAlias = Sequence[Option]


def unbeaten(investments: Floats, savings: Floats) -> Integers:
    """The positions of the points that save more than every cheaper one, cheapest first. The earlier wins a tie."""
    order = np.argsort(investments, kind="stable")
    ordered = savings[order]
    kept = order[ordered > np.maximum.accumulate(np.append(-np.inf, ordered[:-1]))]
    return np.extract(np.append(np.diff(investments[kept]) > 0, True), kept)


def _extended(investments: Floats, savings: Floats, group: Group, most: int) -> tuple[Floats, Floats, Integers, bool]:
    """Also where each point came from, as option × earlier points + earlier point, and whether all were kept."""
    investments = np.concatenate([investments + option.investment for option in group])
    savings = np.concatenate([savings + option.saving for option in group])
    kept = unbeaten(investments, savings)
    if not (whole := len(kept) <= most):
        levels = np.searchsorted(savings[kept], np.linspace(savings[kept[0]], savings[kept[-1]], most // 2))
        kept = kept[np.unique(levels)]
    return investments[kept], savings[kept], kept, whole


class Front:
    """The unbeaten combinations, cheapest first. Each also pays `fee`."""

    def __init__(self, groups: Sequence[Group], fee: float, check_cancelled: Callable[[], None]) -> None:
        self.groups, self.fee, self.is_exact = groups, fee, True
        self.investments, self.savings = np.array([fee]), np.array([-fee])
        self._steps: list[tuple[Integers, int]] = []
        for group in groups:
            check_cancelled()
            before = len(self.savings)
            self.investments, self.savings, kept, whole = _extended(self.investments, self.savings, group, MOST_POINTS)
            self._steps.append((kept.astype(np.int32), before))
            self.is_exact &= whole

    def sources_at(self, point: int) -> tuple[int, ...]:
        sources = []
        for group, (kept, before) in zip(reversed(self.groups), reversed(self._steps), strict=True):
            option, point = divmod(int(kept[point]), before)
            sources.append(group[option].source)
        return tuple(reversed(sources))

    def without_each(self, budget: float) -> Iterator[tuple[Floats, Floats]]:
        """For each group in turn, the investments and savings of all the others. Halving shares most of the work."""

        def joined(rest: tuple[Floats, Floats], groups: Sequence[Group]) -> tuple[Floats, Floats]:
            for group in groups:
                rest = _extended(*rest, group, _MOST_POINTS_OF_THE_REST)[:2]
                if budget == np.inf:
                    rest = rest[0][-1:], rest[1][-1:]
            return rest

        def halves(rest: tuple[Floats, Floats], groups: Sequence[Group]) -> Iterator[tuple[Floats, Floats]]:
            if len(groups) == 1:
                yield rest
                return
            first, second = groups[: len(groups) // 2], groups[len(groups) // 2 :]
            yield from halves(joined(rest, second), first)
            yield from halves(joined(rest, first), second)

        return halves((np.array([self.fee]), np.array([-self.fee])), self.groups)
