"""This module lays out the figures of two runs, and their differences, as tables."""

import math

from phmstudio.engine.results.changes import FigureChange
from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.statistics import Summary
from phmstudio.present.changes import Comparison
from phmstudio.present.formats import NOTHING, Quantity, rounded
from phmstudio.present.headline import pair_words
from phmstudio.present.metrics import quantity_of
from phmstudio.present.scope import Scope
from phmstudio.present.table import Cell, Figure, Table

_UNCHANGED = "unchanged"


def change_table(comparison: Comparison, strategy_id: str | None = None, per_asset: bool = False) -> Table:
    """Tabulate every figure of one strategy or, if none is named, the large figures and each strategy's cost."""
    decision = Decision.of(comparison.after, per_asset=per_asset)
    scope, on_rival = Scope(comparison.after.project, per_asset), decision.against_rival.strategies

    def row(key: str, metric: str, change: FigureChange, label: str = "") -> list[Cell]:
        own = getattr(scope.of(on_rival[key]), metric, None)
        return _row(comparison, metric, change, label, own.standard_error if isinstance(own, Summary) else 0.0)

    if strategy_id is None:
        labels = {"roi": "Mean ROI"} if decision.outlook.mean_roi_misleads else {}
        large = comparison.of_large_figures(per_asset).items()
        rows = [row(decision.leader.id, metric, change, labels.get(metric, "")) for metric, change in large]
        for key in comparison.matches:
            cost, name = comparison.of_totals(key, per_asset)["life_cycle_cost"], comparison.after.strategies[key].name
            rows.append(row(key, "life_cycle_cost", cost, f"Cost of {name}"))
    else:
        on_rivals = Comparison(*(Decision.of(one).against_rival for one in (comparison.before, comparison.after)))
        changes = on_rivals.of_totals(strategy_id, per_asset) | on_rivals.of_performance(strategy_id, per_asset)
        rows = [row(strategy_id, *entry) for entry in changes.items()]
    return Table(["Figure", "Before", "After", "Difference", "Remark"], rows)


def is_unchanged(comparison: Comparison, strategy_id: str) -> bool:
    """Return whether all the figures of a strategy are the same. One that is undefined in both runs counts as so."""
    changes = comparison.of_totals(strategy_id, per_asset=False) | comparison.of_performance(strategy_id)
    defined = (one for one in changes.values() if not (math.isnan(one.before) and math.isnan(one.after)))
    return all(_remark(one) == _UNCHANGED for one in defined)


def change_note(comparison: Comparison, strategy_id: str | None = None, per_asset: bool = False) -> str:
    """Return the note that goes under the matching `change_table`."""
    whose = dict.fromkeys(Scope(one.project, per_asset).words for one in (comparison.before, comparison.after))
    note = f"After less before, with any standard error after ±. Money is {', then '.join(whose)}, at present value."
    decision = Decision.of(comparison.after)
    if strategy_id is not None:
        return f"{note} Counts and hours are for the same. Savings and returns are on {decision.rival.name}."
    return f"{note} Savings and returns are those of {pair_words(decision)}." if decision.has_rival else note


def _row(comparison: Comparison, metric: str, change: FigureChange, label: str, own_error: float) -> list[Cell]:
    old, new = (quantity_of(metric, one.project, label) for one in (comparison.before, comparison.after))
    is_mixed = new.unit.is_money and len(comparison.currencies) > 1
    gap, error = change.difference, change.standard_error
    # The two sides get the digits that their difference has, so that the row can be seen to add up.
    # With no difference, they get those that the other tables give them.
    step = next((abs(one) for one in (error, gap / 100, own_error) if abs(one) > 0), 0.0)
    sides = [_side(*side, step, with_unit=is_mixed) for side in ((old, change.before), (new, change.after))]
    text = rounded(gap * new.factor) if new.unit.is_share and not error > 0 else new.with_error(gap, error)
    moved = Figure(f"+{text}" if gap > 0 else text, gap * new.factor, error * new.factor)
    return [new.label if is_mixed else new.heading, *sides, moved, _remark(change)]


def _side(quantity: Quantity, value: float, step: float, *, with_unit: bool) -> Figure:
    if math.isnan(value):
        return Figure(NOTHING, value)
    text = quantity.with_error(value, step).partition(" ±")[0]
    return Figure(f"{text} {quantity.unit_text}" if with_unit else text, value * quantity.factor)


def _remark(change: FigureChange) -> str:
    if math.isnan(change.difference):
        return ""
    if not change.difference and not change.standard_error > 0:
        return _UNCHANGED
    return {True: "", False: "within sampling error", None: "error not known"}[change.is_beyond_sampling_error]
