"""This module sizes a fleet's stocks, for the optimiser to start from."""

from dataclasses import replace

from phmstudio.model.data.paths import find, value_at, with_value
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import Optimize
from phmstudio.studies.common.stocks import stock_field, stocked_component
from phmstudio.studies.optimizing.trials import Setting, SettingTrials
from phmstudio.studies.sizing.search import StockSearch

_POINTS = 12


def sized_settings(trials: SettingTrials, study: Optimize) -> list[Setting]:
    """Return the stocks sized for the floor, and richer ones, as downtime may be dear enough to want more.

    It widens each automatic range of `trials` to take them in. A range that the user gave is kept to.
    """
    project = trials.project
    if not project.fleet or not study.spares:
        return []
    strategy = value_at(project, ("strategies", trials.strategy_id))
    same_crews = trials.runner.for_project(with_value(project, ("fleet", "crew_cost_per_year"), 0.0))
    sizing = StockSearch(same_crews, Size(availability=trials.availability_floor or 1.0), strategy).run(lambda _: None)
    curve = [point.stocks for point in sizing.curve if point.availability >= trials.availability_floor]
    parts = {part.component.id: (at, part) for at, part in enumerate(sizing.parts)}
    given = {span.path.rpartition(".")[2] for span in study.vary}
    starts, columns = [sizing.chosen.stocks, *curve[:: max(len(curve) // _POINTS, 1)]], []
    for position, decision in enumerate(trials.decisions):
        path, values = decision.variable.path, [decision.variable.value or 0.0] * len(starts)
        if (component := stocked_component(path)) in parts:
            at, part = parts[component]
            values = [find(part.after_buying(int(stocks[at])), stock_field(path), 0) for stocks in starts]
            if path[-1] not in given:
                low, high = min(decision.low, *values), max(decision.high, values[0] + 2)
                trials.decisions[position] = replace(decision, low=low, high=high)
        columns.append(map(trials.decisions[position].clipped, values))
    return list(zip(*columns, strict=True))
