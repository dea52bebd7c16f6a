"""This module compares two runs: which inputs changed, and how far each figure moved."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from phmstudio.engine.results.changes import FigureChange, MeasuredFigure, change_in, performance, returns, totals
from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.paired import ROUNDING
from phmstudio.engine.results.result import RunResult, StrategyResult, plain_number, provenance
from phmstudio.model.data.number_text import counted
from phmstudio.present.changed_inputs import ChangedInput, changed_inputs
from phmstudio.present.formats import listed, money, rounded, supported_decimals
from phmstudio.present.metrics import SPECS
from phmstudio.present.scope import Scope
from phmstudio.present.verdict import ONE_HISTORY

Changes = dict[str, FigureChange]  # by metric
_LARGE_FIGURES = ("savings", "roi", "payback_years", "probability_of_loss")


@dataclass(frozen=True)
class Comparison:
    """`phmstudio.compare` returns this comparison of two runs. Each difference is `after` less `before`."""

    before: RunResult
    after: RunResult

    @cached_property
    def inputs(self) -> list[ChangedInput]:
        return changed_inputs(self.before.project, self.after.project)

    @property
    def marking(self) -> str:
        """Return the markings of both projects, as the comparison shows figures from both."""
        return " | ".join(dict.fromkeys(one.project.marking for one in self._both if one.project.marking))

    @property
    def is_paired(self) -> bool:
        """Return whether every history of one run has its like in the other."""
        return not self._unpaired()

    @property
    def notes(self) -> list[str]:
        """Say why the histories cannot be paired, and what else is not like for like."""
        return self._unpaired() + self._unlike()

    @property
    def _both(self) -> tuple[RunResult, RunResult]:
        return self.before, self.after

    @property
    def currencies(self) -> list[str]:
        return list(dict.fromkeys(one.project.economics.currency.strip().upper() for one in self._both))

    @cached_property
    def _decisions(self) -> tuple[Decision, Decision]:
        return Decision.of(self.before), Decision.of(self.after)

    @cached_property
    def matches(self) -> dict[str, StrategyResult]:
        """Map the id of each later strategy to the earlier one with that id or, failing that, with its name."""
        earlier, later = self.before.strategies, self.after.strategies
        unmatched = {one.name: one for key, one in earlier.items() if key not in later}
        found = {key: earlier.get(key) or unmatched.pop(one.name, None) for key, one in later.items()}
        return {key: one for key, one in found.items() if one}

    def _is_same(self, earlier: StrategyResult, later: StrategyResult) -> bool:
        return self.matches.get(later.id) is earlier

    @property
    def _is_same_pair(self) -> bool:
        old, new = self._decisions
        both_controls = old.rival is old.control and new.rival is new.control  # which need not be in the project
        return self._is_same(old.leader, new.leader) and (both_controls or self._is_same(old.rival, new.rival))

    def _unpaired(self) -> list[str]:
        before, after = self._both
        lives, notes = [rounded(one.project.operations.life_years, 9) for one in self._both], []
        if before.seed != after.seed:
            notes.append(
                f"The simulations cannot be paired, as the seeds differ ({before.seed} and {after.seed}). Each "
                "difference carries the sampling error of both runs; use one seed to sharpen it."
            )
        elif before.samples != after.samples:
            notes.append(
                f"Not all the simulations can be paired, as the runs have {before.samples:,} and {after.samples:,}. "
                "The rest add to each error; use as many simulations in each to sharpen it."
            )
        if lives[0] != lives[1]:
            notes.append(
                f"The simulations cannot be paired like for like, as the support lives differ ({listed(lives)} years). "
                "Costs and counts cover different spans."
            )
        if len(self.currencies) > 1:
            notes.append(
                f"Money cannot be paired, as the currencies differ ({listed(self.currencies)}) and nothing is "
                "converted. No difference in money is given."
            )
        return notes

    def _unlike(self) -> list[str]:
        (before, after), (old, new), notes = self._both, self._decisions, []
        assets = [one.project.operations.assets for one in self._both]
        if assets[0] != assets[1]:
            notes.append(f"The programme had {counted(assets[0], 'asset')}, and now has {assets[1]:,}.")
        if not self._is_same_pair:
            notes.append(f"The large figures were for {_pair_names(old)}, and are now for {_pair_names(new)}.")
        first, second = (one.strategies[one.baseline] for one in self._both)
        if not self._is_same(first, second):
            notes.append(f"The baseline for each strategy's savings was {first.name}, and is now {second.name}.")
        matched = {one.id for one in self.matches.values()}
        alone = [one.name for key, one in before.strategies.items() if key not in matched]
        alone += [one.name for key, one in after.strategies.items() if key not in self.matches]
        if alone:
            notes.append(f"In only one of the runs, and so not compared: {listed(alone)}.")
        if min(before.samples, after.samples) == 1:
            notes.append(ONE_HISTORY)
        return notes

    def _changes(self, before: dict[str, MeasuredFigure], after: dict[str, MeasuredFigure]) -> Changes:
        samples, found = (self.before.samples, self.after.samples), {}
        for metric in after | before:
            old, new = (side.get(metric, MeasuredFigure(math.nan)) for side in (before, after))
            if SPECS[metric].unit.is_money and len(self.currencies) > 1:
                found[metric] = FigureChange(old.value, new.value, math.nan, math.nan, None)
            else:
                found[metric] = change_in(old, new, samples, same_seed=self.before.seed == self.after.seed)
        return found

    def of_large_figures(self, per_asset: bool = False) -> Changes:
        """Return the changes in the decision's figures. Each run has its own pair, even if the pairs differ."""
        sides = []
        for result in self._both:
            decision = Decision.of(result, per_asset=per_asset)
            found = returns(result, decision.outlook, decision.assets)
            sides.append({metric: found[metric] for metric in _LARGE_FIGURES if found})
        return self._changes(*sides)

    def _of(self, strategy_id: str) -> list[tuple[RunResult, StrategyResult]]:
        return [(self.before, self.matches[strategy_id]), (self.after, self.after.strategies[strategy_id])]

    def of_totals(self, strategy_id: str, per_asset: bool = False) -> Changes:
        """Return the changes in a strategy's cost and investment, and in its returns on the baseline."""
        return self._changes(*(totals(*side, per_asset=per_asset) for side in self._of(strategy_id)))

    def of_performance(self, strategy_id: str, per_asset: bool = True) -> Changes:
        """Return the changes in a strategy's availability, counts and hours."""
        sides = []
        for result, strategy in self._of(strategy_id):
            sides.append(figures := performance(result, strategy))
            for metric, one in figures.items():
                factor = 1 if per_asset else Scope(result.project).factor(metric)
                figures[metric] = MeasuredFigure(one.value * factor, tuple(terms * factor for terms in one.terms))
        return self._changes(*sides)

    @property
    def summary(self) -> str:
        """Say how many inputs changed, and what that did to the programme's leading figure."""
        return self.summary_for(per_asset=False)

    def summary_for(self, per_asset: bool) -> str:
        """Return the `summary` for one asset, or for the programme."""
        opening = f"{counted(len(self.inputs), 'input')} changed." if self.inputs else "No input has changed."
        decision, change = self._decisions[1], self.of_large_figures(per_asset).get("savings")
        subject = f"The saving of {_pair_names(decision)}"
        if not self._is_same_pair:
            subject = f"The saving, which is now that of {_pair_names(decision)},"
        if change is None and decision.leader.id in self.matches:
            subject = f"The cost of {decision.leader.name}"
            change = self.of_totals(decision.leader.id, per_asset)["life_cycle_cost"]
        if not self.inputs or change is None or math.isnan(change.difference):
            return opening
        if not change.difference:
            return f"{opening} {subject} is unchanged."
        currency = self.after.project.economics.currency
        sizes = abs(change.difference), change.standard_error
        amount = money(sizes[0], currency)
        if sizes[1] > ROUNDING * sizes[0]:  # rounded as in the table
            amount = " ± ".join(money(round(one, supported_decimals(*sizes)), currency, 9) for one in sizes)
        move = f"{'rises' if change.difference > 0 else 'falls'} by {amount}"
        doubt = ", which is within sampling error" if change.is_beyond_sampling_error is False else ""
        return f"{opening} {subject} {move}{doubt}."

    def to_json(self) -> dict[str, Any]:
        """Return plain data, as `phmstudio compare --json` prints it."""
        runs = {
            side: provenance(result.project, result.input_sha256)
            | {"assets": result.project.operations.assets, "baseline": result.baseline}
            | {"leader": decision.leader.id, "rival": decision.rival.id}
            for side, result, decision in zip(("before", "after"), self._both, self._decisions, strict=True)
        }
        strategies = {
            key: {"name": self.after.strategies[key].name}
            | _data(self.of_totals(key, per_asset=True) | self.of_performance(key))
            | {"programme": _data(self.of_totals(key))}
            for key in self.matches
        }
        return {
            "version": self.after.version,
            "marking": self.marking,
            **runs,
            "summary": self.summary,
            "paired": self.is_paired,
            "notes": self.notes,
            "inputs": [one.to_json() for one in self.inputs],
            "large_figures": _data(self.of_large_figures()),
            "strategies": strategies,
        }


def _pair_names(decision: Decision) -> str:
    return f"{decision.leader.name} against {decision.rival.name}" if decision.has_rival else decision.leader.name


def _data(changes: Changes) -> dict[str, Any]:
    numbers = ("before", "after", "difference", "standard_error")
    return {
        metric: {key: plain_number(getattr(change, key)) for key in numbers}
        | {"beyond_sampling_error": change.is_beyond_sampling_error}
        for metric, change in changes.items()
    }
