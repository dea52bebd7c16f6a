"""This module turns histories of one independent asset into draws of the mean over all the programme's assets."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.engine.results.input_regression import InputRegression, VarianceSplit
from phmstudio.engine.sampling.draws import history_keys, uniforms

_FEWEST_DRAWS = 2000
_MOST_STRATA, _LEAST_IN_STRATUM = 8, 500
_FEW_ASSETS = 20


def _order_of(values: Floats) -> Integers:
    """Return a sorting order that is the same on every machine. Only ties need the much slower stable sort."""
    order = np.argsort(values)
    return order if np.diff(values.take(order)).all() else np.argsort(values, kind="stable")


class Pooling:
    """A `Pooling` resamples the first `histories`. Draw number d has the inputs of history d modulo that count."""

    def __init__(self, assets: int, histories: int, drawn: Mapping[str, Floats], seed: int) -> None:
        self.histories, self.drawn = histories, drawn
        self._assets, self._seed = assets, seed
        self._repeats = -(-_FEWEST_DRAWS // histories)
        self._shuffles: dict[tuple[int, ...], list[Integers]] = {}

    @cached_property
    def _doubt(self) -> InputRegression:
        return InputRegression(self.drawn, self.histories)

    def split(self, values: Floats, second_asset: Floats | None) -> VarianceSplit:
        """Split the values into the part that all assets share and the part that is each asset's luck."""
        values = values[: self.histories]
        if not self.drawn or not np.ptp(values):
            return VarianceSplit(np.full(self.histories, values.mean()), 0.0)
        return self._doubt.split(values, second_asset)

    def pooled(self, rows: Sequence[Floats], splits: Sequence[VarianceSplit], reference: VarianceSplit) -> Floats:
        """Return a row of draws for each row of histories. Calls with the same `reference` give matching draws.

        Luck may be wider where the inputs are worse, so a draw takes its luck from histories in which the
        reference's explained part is much like its own.
        """
        if not any(np.ptp(row) for row in rows):
            return np.tile([row[: self.histories] for row in rows], self._repeats)
        values = np.tile([row[: self.histories] for row in rows], self._repeats)
        explained = np.tile([split.explained for split in splits], self._repeats)
        shared, rest = np.array([[split.shared] for split in splits]), values - explained
        reference_values = np.tile(reference.explained, self._repeats)
        order = _order_of(reference_values)
        luck, strata = rest.take(order, axis=1), self._strata(reference_values[order])
        # A stratum's own sampling error would be shared by all the assets, and would swamp the luck of many.
        if self._assets > _FEW_ASSETS:
            for stratum in np.split(luck, strata[1:], axis=1):
                stratum -= stratum.mean(axis=1, keepdims=True)
        draws: Floats = explained + np.sqrt(shared) * rest
        for row, averaged in zip(draws, np.sqrt(1 - shared) * self._mean_of_assets(luck, strata), strict=True):
            row[order] += averaged
        return draws

    def _strata(self, ordered: Floats) -> tuple[int, ...]:
        """Return where each stratum starts. Equal values stay together, so a discrete input's cases are not mixed."""
        count = min(max(self.histories // _LEAST_IN_STRATUM, 1), _MOST_STRATA)
        return tuple(np.unique(np.searchsorted(ordered, ordered[np.arange(count) * len(ordered) // count])).tolist())

    def _mean_of_assets(self, luck: Floats, strata: tuple[int, ...]) -> Floats:
        """Average the luck over the assets. Adding a shuffled copy doubles them, so a billion take thirty steps."""
        each = np.ascontiguousarray(luck.T)  # a draw's numbers are then fetched together
        total, shuffles = each.copy(), iter(self._shuffled(strata))
        for digit in f"{self._assets:b}"[1:]:
            total += total.take(next(shuffles), axis=0)
            if digit == "1":
                total += each.take(next(shuffles), axis=0)
        return total.T / self._assets

    def _shuffled(self, strata: tuple[int, ...]) -> list[Integers]:
        if strata not in self._shuffles:
            draws = np.arange(self.histories * self._repeats)
            stratum = np.searchsorted(strata, draws, side="right")
            keys = history_keys(self._seed, "", draws)
            steps = range(self._assets.bit_length() + self._assets.bit_count() - 2)
            self._shuffles[strata] = [np.argsort(stratum + uniforms(keys, "pooling", step)) for step in steps]
        return self._shuffles[strata]
