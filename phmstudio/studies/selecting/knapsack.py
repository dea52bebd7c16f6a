"""This module picks one option from each group, to save most at every budget: the multiple-choice knapsack.

It keeps every combination that no other beats on both investment and saving (Nemhauser and Ullmann's method), so money
is never rounded to a grid.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.studies.common.pareto import pareto_front

MOST_POINTS, _MOST_POINTS_OF_THE_REST = 20_000, 3000


class Option(NamedTuple):
    """An `Option` is one candidate's policy for one component."""

    candidate: int
    investment: float
    saving: float  # after paying the investment


Group: TypeAlias = Sequence[Option]


def _extended(investments: Floats, savings: Floats, group: Group, most: int) -> tuple[Floats, Floats, Integers, bool]:
    """Add a group to a front, and thin it if it has over `most` points.

    Also return where each point came from, as option × earlier points + earlier point, and whether all were kept.
    """
    investments = np.concatenate([investments + option.investment for option in group])
    savings = np.concatenate([savings + option.saving for option in group])
    kept = pareto_front(investments, savings)
    if not (is_complete := len(kept) <= most):
        levels = np.searchsorted(savings[kept], np.linspace(savings[kept[0]], savings[kept[-1]], most // 2))
        kept = kept[np.unique(levels)]
    return investments[kept], savings[kept], kept, is_complete


class KnapsackFront:
    """A `KnapsackFront` holds the best combinations, cheapest first. Each also pays the two fixed amounts."""

    def __init__(
        self,
        groups: Sequence[Group],
        fixed_investment: float,
        check_cancelled: Callable[[], None],
        fixed_cost: float = 0.0,
    ) -> None:
        self.groups, self.is_exact = groups, True
        self._start = np.array([fixed_investment]), np.array([-fixed_investment - fixed_cost])
        self.investments, self.savings = self._start
        self._steps: list[tuple[Integers, int]] = []
        for group in groups:
            check_cancelled()
            before = len(self.savings)
            self.investments, self.savings, kept, is_complete = _extended(
                self.investments, self.savings, group, MOST_POINTS
            )
            self._steps.append((kept.astype(np.int32), before))
            self.is_exact &= is_complete

    def picks_at(self, point: int) -> tuple[int, ...]:
        """Return the candidate that a point of the front takes from each group."""
        picks = []
        for group, (kept, before) in zip(reversed(self.groups), reversed(self._steps), strict=True):
            option, point = divmod(int(kept[point]), before)
            picks.append(group[option].candidate)
        return tuple(reversed(picks))

    def without_each(self, budget: float) -> Iterator[tuple[Floats, Floats]]:
        """Yield, for each group in turn, the front of all the others. Halving shares most of the work."""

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

        return halves(self._start, self.groups)
