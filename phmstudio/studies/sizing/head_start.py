"""Sized stocks, for the optimiser to start from."""

from dataclasses import replace

from phmstudio.engine.common.workers import Progress
from phmstudio.model.data.paths import find, value_at, with_value
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import Optimize
from phmstudio.studies.sizing.search import Search
from phmstudio.studies.stocks import stock_field, stocked_component
from phmstudio.studies.trials import Setting, Trials

_POINTS = 12


def head_start(trials: Trials, study: Optimize, strategy_id: str, threads: int, progress: Progress) -> list[Setting]:
    """The answer for the floor, and richer points of its curve, as downtime may be dear enough to want more.

    It widens each automatic range to take them in. A range that the user gave is kept to.
    """
    project = trials.project
    if not project.fleet or not study.spares:
        return []
    question = Size(availability=study.availability_floor or 1.0)
    strategy = value_at(project, ("strategies", strategy_id))
    same_crews = with_value(project, ("fleet", "crew_cost_per_year"), 0.0)
    sizing = Search(same_crews, question, strategy, threads, progress).run(lambda best: None)
    curve = [point.stocks for point in sizing.curve if point.availability >= (study.availability_floor or 0)]
    parts = {part.component.id: (at, part) for at, part in enumerate(sizing.parts)}
    given = {path for span in study.vary for path in span.path.split(".")[-1:]}
    knobs, columns = list(trials.knobs), []
    starts = [sizing.chosen.stocks, *curve[:: max(len(curve) // _POINTS, 1)]]
    for position, knob in enumerate(knobs):
        path, values = knob.variable.path, [knob.variable.value or 0.0] * len(starts)
        if (component := stocked_component(path)) in parts:
            at, part = parts[component]
            values = [find(part.stocked_with(int(stocks[at])), stock_field(path), 0) for stocks in starts]
            if path[-1] not in given:
                knobs[position] = knob = replace(knob, low=min(knob.low, *values), high=max(knob.high, values[0] + 2))
        columns.append([float(min(max(value, knob.low), knob.high)) for value in values])
    trials.knobs = knobs
    return list(zip(*columns, strict=True))
