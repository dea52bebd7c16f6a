"""The search for the cheapest settings of one strategy.

Cost is stepped and can have several minima, so each input is tried over its whole range before any is refined.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import product

from phmstudio.engine.common.workers import Progress, part_of
from phmstudio.studies.marginal import Marginal
from phmstudio.studies.ranges import evenly
from phmstudio.studies.together import knobs_tuned_together, tuned_together
from phmstudio.studies.trials import Setting, Trials

_GRID_POINTS, _MINIMA_REFINED, _REFINEMENTS = 65, 4, 3
_MOST_COMBINATIONS, _RESTARTS, _MOST_ROUNDS = 400, 3, 4
_FEW_STOCKS = 4


class Search(Trials):
    def line(self, through: Setting, at: int) -> list[Setting]:
        """What has been tried with only one knob moved, in order."""
        others = _moved(through, at, 0)
        return sorted(setting for setting in self.trials if _moved(setting, at, 0) == others)

    def minima(self, line: list[Setting]) -> list[int]:
        """Positions that are no worse than their neighbours, best first."""
        ranks = [self.rank(setting) for setting in line]
        dips = [at for at, rank in enumerate(ranks) if rank <= min(ranks[max(at - 1, 0) : at + 2])]
        return sorted((at for at in dips if at == 0 or ranks[at] < ranks[at - 1]), key=ranks.__getitem__)

    def along(self, start: Setting, at: int, progress: Progress, *, thorough: bool = True) -> Setting:
        knob = self.knobs[at]
        values = evenly(
            knob.variable, knob.low, knob.high, _GRID_POINTS if thorough else _GRID_POINTS // 4 + 1
        ).tolist()
        self.attempt([start, *(_moved(start, at, value) for value in values)], part_of(progress, 0, 0.5))
        for level in range(_REFINEMENTS):
            line, values = self.line(start, at), []
            for dip in self.minima(line)[: _MINIMA_REFINED - level if thorough else 1]:
                for left, right in ((max(dip - 1, 0), dip), (dip, min(dip + 1, len(line) - 1))):
                    between = evenly(knob.variable, line[left][at], line[right][at], 5)[1:-1]
                    values += [min(max(float(f"{value:.5g}"), knob.low), knob.high) for value in between]
            stage = part_of(progress, 0.5 + level / 2 / _REFINEMENTS, 0.5 / _REFINEMENTS)
            self.attempt((_moved(start, at, value) for value in values), stage)
        return min(self.line(start, at), key=self.rank)

    def _combinations(self, start: Setting, block: list[int], progress: Progress) -> list[Setting]:
        """Counts that act together, such as an inventory's three, are tried together; best first."""

        def settings(axes: Iterable[Iterable[float]]) -> list[Setting]:
            chosen = (dict(zip(block, values, strict=True)) for values in product(*axes))
            return [tuple(new.get(at, value) for at, value in enumerate(start)) for new in chosen]

        knobs = [self.knobs[at] for at in block]
        whole = math.prod(knob.high - knob.low + 1 for knob in knobs) <= _MOST_COMBINATIONS
        points = _MOST_COMBINATIONS if whole else int(_MOST_COMBINATIONS ** (1 / len(block)))
        tried = self.attempt(
            [start, *settings(evenly(k.variable, k.low, k.high, points).tolist() for k in knobs)], progress
        )
        best = min(tried, key=self.rank)
        while not whole:
            near = (
                [v for v in (best[at] - 1, best[at], best[at] + 1) if k.low <= v <= k.high]
                for at, k in zip(block, knobs, strict=True)
            )
            tried += self.attempt(settings(near), part_of(progress, 1, 0))
            whole, best = min(tried, key=self.rank) == best, min(tried, key=self.rank)
        return sorted(set(tried), key=lambda setting: (self.rank(setting), setting))

    def _with_block(self, start: Setting, block: list[int], partners: list[int], progress: Progress) -> Setting:
        ranked = self._combinations(start, block, part_of(progress, 0, 0.4))
        # Cheaper spares that just miss the floor may meet it at another setting of the policy.
        cheaper = [setting for setting in ranked if self.trials[setting].cost < self.trials[ranked[0]].cost]
        restarts = list(product([*ranked[:_RESTARTS], *cheaper[:_RESTARTS]], partners))
        share = 0.6 / max(len(restarts), 1)
        tuned = [
            self.along(setting, at, part_of(progress, 0.4 + n * share, share), thorough=False)
            for n, (setting, at) in enumerate(restarts)
        ]
        return min([ranked[0], *tuned], key=self.rank)

    def run(self, progress: Progress, sized: Sequence[Setting] = ()) -> Setting:
        """It starts from the best of the present settings and those with `sized` stocks."""
        best = tuple(float(min(max(knob.variable.value or 0, knob.low), knob.high)) for knob in self.knobs)
        best = min(self.attempt([best, *sized], part_of(progress, 0, 0)), key=self.rank)
        singles = [at for at, knob in enumerate(self.knobs) if not knob.variable.is_count]
        if together := knobs_tuned_together(self):
            singles, share = [at for at in singles if at not in together], 1 if len(together) == len(best) else 0.3
            best = tuned_together(
                self, best, together, self._strategy_id, self._runner.threads, part_of(progress, 0, share)
            )
            progress = part_of(progress, share, 1 - share)
        blocks: dict[tuple[str, ...], list[int]] = {}
        for at, knob in enumerate(self.knobs):
            if knob.variable.is_count:
                blocks.setdefault(knob.variable.path[:-1], []).append(at)
        steps = len(singles) + len(blocks)
        for round_number in range(_MOST_ROUNDS if steps > 1 else 1):
            before, share = best, 0.5 ** (round_number + 1) / steps if steps > 1 else 1.0
            stages = (part_of(progress, 1 - 0.5**round_number + step * share, share) for step in range(steps))
            for at in singles:
                best = self.along(best, at, next(stages))
            if len(blocks) > 1:
                marginal = Marginal(self, list(blocks.values()), self._floor)
                stage = part_of(progress, 1 - 0.5**round_number + len(singles) * share, len(blocks) * share)
                # Sized stocks already share the money well, and with many parts pricing them again takes hours.
                best = (
                    marginal.descend(best, self.rank, stage)
                    if round_number or (sized and len(blocks) > _FEW_STOCKS)
                    else marginal.run(best, stage if singles else progress)
                )
            for block in blocks.values() if len(blocks) == 1 else ():
                component = self.knobs[block[0]].variable.component
                partners = [at for at in singles if self.knobs[at].variable.component == component]
                best = self._with_block(best, block, partners, next(stages))
            if best == before or not singles:
                break
        return best


def _moved(setting: Setting, at: int, value: float) -> Setting:
    return (*setting[:at], value, *setting[at + 1 :])
