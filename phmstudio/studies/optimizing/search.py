"""This module searches for the cheapest settings of one strategy.

Cost is stepped and can have several minima, so each input is tried over its whole range before any is refined.
"""

import math
from collections.abc import Iterable, Mapping
from itertools import product, zip_longest

from phmstudio.model.questions.studies import Optimize
from phmstudio.studies.common.ranges import evenly
from phmstudio.studies.common.tuner import RUNS_TO_TUNE, multiplied, tune_parts
from phmstudio.studies.optimizing.multipliers import descend, share_out
from phmstudio.studies.optimizing.sized_start import sized_settings
from phmstudio.studies.optimizing.trials import Setting, SettingTrials

_GRID_POINTS, _MINIMA_REFINED, _REFINEMENTS = 65, 4, 3
_MOST_COMBINATIONS, _RESTARTS, _MOST_ROUNDS = 400, 3, 4
_FEW_STOCKS, _MOST_PARTS_ONE_BY_ONE = 4, 2
_COMMON_FACTORS = (0.6, 0.8, 1.0, 1.25, 1.6)  # for what the parts do to each other, and for a floor on availability
# These are typical numbers of runs, which only pace the progress bar.
_RUNS_OF_A_LINE, _RUNS_OF_RESTARTS, _RUNS_OF_A_SHARED_BLOCK, _RUNS_TO_CONFIRM, _USUAL_ROUNDS = 90, 100, 25, 5, 2.5


def _moved(setting: Setting, values: Mapping[int, float]) -> Setting:
    return tuple(values.get(at, old) for at, old in enumerate(setting))


class SettingSearch(SettingTrials):
    """A `SettingSearch` improves one variable at a time. Counts that act together are tried together, as a block."""

    @property
    def tuned_together(self) -> list[list[int]]:
        """Return the positions of the settings to tune in the same runs, if a fleet has too many to search singly.

        They are each component's first policy setting and its tasks' intervals, in groups that have one for each.
        """
        by_part: dict[str, dict[tuple[str, ...], int]] = {}
        for at, variable in enumerate(one.variable for one in self.decisions):
            is_of_a_policy = variable.path[2:3] == ("policies",) and not variable.is_count
            if (is_of_a_policy or variable.maintenance) and variable.component and not variable.everywhere:
                by_part.setdefault(variable.component, {}).setdefault(() if is_of_a_policy else variable.path, at)
        if not self.project.fleet or len(by_part) <= _MOST_PARTS_ONE_BY_ONE:
            return []
        groups = zip_longest(*(settings.values() for settings in by_part.values()))
        return [[at for at in group if at is not None] for group in groups]

    def line(self, through: Setting, at: int) -> list[Setting]:
        """Return, in order, the settings tried that differ from `through` only in the variable at this position."""
        others = _moved(through, {at: 0})
        return sorted(setting for setting in self.outcomes if _moved(setting, {at: 0}) == others)

    def minima(self, line: list[Setting]) -> list[int]:
        """Return the positions in a line that are no worse than their neighbours, best first."""
        ranks = [self.rank(setting) for setting in line]
        dips = [at for at, rank in enumerate(ranks) if rank <= min(ranks[max(at - 1, 0) : at + 2])]
        return sorted((at for at in dips if at == 0 or ranks[at] < ranks[at - 1]), key=ranks.__getitem__)

    def _best_on_line(self, start: Setting, at: int, *, thorough: bool = True) -> Setting:
        decision, points = self.decisions[at], _GRID_POINTS if thorough else _GRID_POINTS // 4 + 1
        values = evenly(decision.variable, decision.low, decision.high, points).tolist()
        self.attempt([start, *(_moved(start, {at: value}) for value in values)])
        for level in range(_REFINEMENTS):
            line, values = self.line(start, at), []
            for dip in self.minima(line)[: _MINIMA_REFINED - level if thorough else 1]:
                for left, right in ((max(dip - 1, 0), dip), (dip, min(dip + 1, len(line) - 1))):
                    between = evenly(decision.variable, line[left][at], line[right][at], 5)[1:-1]
                    values += [decision.clipped(float(f"{value:.5g}")) for value in between]
            self.attempt(_moved(start, {at: value}) for value in values)
        return min(self.line(start, at), key=self.rank)

    def _count_combinations(self, block: list[int]) -> float:
        return math.prod(self.decisions[at].high - self.decisions[at].low + 1 for at in block)

    def _ranked_combinations(self, start: Setting, block: list[int]) -> list[Setting]:
        """Try a block's combinations, or a grid of them and then the best one's neighbours. Return them, best first."""

        def attempt(axes: Iterable[Iterable[float]]) -> list[Setting]:
            return self.attempt(_moved(start, dict(zip(block, values, strict=True))) for values in product(*axes))

        decisions = {at: self.decisions[at] for at in block}
        is_settled = self._count_combinations(block) <= _MOST_COMBINATIONS
        points = _MOST_COMBINATIONS if is_settled else int(_MOST_COMBINATIONS ** (1 / len(block)))
        tried = self.attempt([start])
        tried += attempt(evenly(one.variable, one.low, one.high, points).tolist() for one in decisions.values())
        while not is_settled:
            best = min(tried, key=self.rank)
            tried += attempt([one.clipped(best[at] + step) for step in (-1, 0, 1)] for at, one in decisions.items())
            is_settled = min(tried, key=self.rank) == best
        return sorted(set(tried), key=lambda setting: (self.rank(setting), setting))

    def _best_with_block(self, start: Setting, block: list[int], singles: list[int]) -> Setting:
        """Search a block, and then its component's other variables again from several of the best combinations."""
        component = self.decisions[block[0]].variable.component
        partners = [at for at in singles if self.decisions[at].variable.component == component]
        ranked = self._ranked_combinations(start, block)
        # Cheaper spares that just miss the floor may meet it at another setting of the policy.
        cheaper = [setting for setting in ranked if self.outcomes[setting].cost < self.outcomes[ranked[0]].cost]
        restarts = product([*ranked[:_RESTARTS], *cheaper[:_RESTARTS]], partners)
        tuned = [self._best_on_line(setting, at, thorough=False) for setting, at in restarts]
        return min([ranked[0], *tuned], key=self.rank)

    def _best_together(self, start: Setting, moving: list[int]) -> Setting:
        """Tune each part by its own cost, and let whole runs judge that and a few multiples of it."""
        decisions = [self.decisions[at] for at in moving]
        values = tune_parts(self.runner, self.project_at(start), self.strategy_id, decisions)
        tuned = dict(zip(moving, values, strict=True))
        finalists = (
            _moved(start, {at: multiplied(self.decisions[at], value, factor) for at, value in tuned.items()})
            for factor in _COMMON_FACTORS
        )
        return min(self.attempt([start, *finalists]), key=self.rank)

    def _expected_runs(self, singles: list[int], blocks: list[list[int]]) -> float:
        runs: float = _RUNS_OF_A_LINE * len(singles)
        if len(blocks) == 1:
            runs += min(self._count_combinations(blocks[0]), _MOST_COMBINATIONS) + (_RUNS_OF_RESTARTS if singles else 0)
        else:
            runs += _RUNS_OF_A_SHARED_BLOCK * len(blocks)
        if singles and len(singles) + len(blocks) > 1:
            runs *= _USUAL_ROUNDS
        runs += len(self.tuned_together) * (RUNS_TO_TUNE + len(_COMMON_FACTORS))
        return runs + _RUNS_TO_CONFIRM

    def run(self, study: Optimize) -> Setting:
        """Return the best setting found. It starts from the best of the present setting and any with sized stocks."""
        together, by_group = {at for group in self.tuned_together for at in group}, dict[tuple[str, ...], list[int]]()
        singles = [at for at, one in enumerate(self.decisions) if not one.variable.is_count and at not in together]
        for at, one in enumerate(self.decisions):
            if one.variable.is_count and at not in together:
                by_group.setdefault(one.variable.path[:-1], []).append(at)
        blocks = list(by_group.values())
        self.runner.plan(self._expected_runs(singles, blocks))
        sized = sized_settings(self, study)
        present = tuple(one.clipped(one.variable.value or 0) for one in self.decisions)
        best = min(self.attempt([present, *sized]), key=self.rank)
        for group in self.tuned_together:
            best = self._best_together(best, group)
        for round_number in range(_MOST_ROUNDS if len(singles) + len(blocks) > 1 else 1):
            before = best
            for at in singles:
                best = self._best_on_line(best, at)
            if len(blocks) == 1:
                best = self._best_with_block(best, blocks[0], singles)
            elif blocks and (round_number or (sized and len(blocks) > _FEW_STOCKS)):
                # Sized stocks already share the money well, and with many parts pricing them again takes hours.
                best = descend(self, blocks, best, self.rank)
            elif blocks:
                best = share_out(self, blocks, best)
            if best == before or not singles:
                break
        return best
