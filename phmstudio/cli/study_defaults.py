"""This module holds what a study's fields cannot tell its command: defaults that depend on the project, and flags that
go together. Scripts rely on these, so they stay as released even where the window starts a study differently.
"""

from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

from phmstudio.model.data.plain_data import to_data
from phmstudio.model.faults import input_error, suggestion
from phmstudio.model.inputs.policies import Monitor, Replay
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.selection import Select
from phmstudio.model.questions.studies import Allocate, BreakEven, PriceAlgorithm, Require, Sensitivity, Study
from phmstudio.model.rivals import uses_phm
from phmstudio.studies.common.defaults import invests
from phmstudio.studies.running import new_study

StudyData: TypeAlias = dict[str, Any]  # as a project file holds a study

_POINTS_ACROSS = 9
_USUAL_STRATEGY = (
    "the project's leader, or the first that is not the baseline, preferring PHM, then an investment, then a monitor"
)
# These go in --help. A flag that is listed may be left out, even if its field has no default.
DEFAULTS_IN_WORDS: dict[type[Study], dict[str, str]] = {
    BreakEven: {"--strategy": f"the one that the input belongs to, or else {_USUAL_STRATEGY}"},
    PriceAlgorithm: {"--strategy": "the first that replays a log"},
    Require: {"--solve": "ttf, a constant time to failure", "--points": str(_POINTS_ACROSS)},
    Sensitivity: {
        "--strategy": _USUAL_STRATEGY,
        "--metric": "roi for the default strategy if it invests, or else life_cycle_cost",
    },
}


def with_defaults(kind: type[Study], data: StudyData, project: Project, arguments: Namespace) -> StudyData:
    """Return the data that the flags gave, completed. Raise ProjectError for flags that do not go together."""
    return _COMPLETERS[kind](data, project, arguments) if kind in _COMPLETERS else data


def _preference(project: Project, strategy: Strategy) -> tuple[bool, ...]:
    monitors = bool(strategy.monitors) or any(isinstance(policy, Monitor) for policy in strategy.policies.values())
    return strategy.id != project.baseline_id, invests(strategy), monitors, bool(strategy.policies)


def _first_preferred(project: Project, among: Sequence[Strategy]) -> Strategy:
    return max(among, key=partial(_preference, project))


def _usual_strategy(project: Project) -> Strategy:
    """Return the strategy of a command that names none. It does not turn on costs, so a script keeps its subject.

    A strategy without PHM is passed over for one with it, as the `Decision` would make it a rival and not the leader.
    """
    if chosen := next((one for one in project.strategies if one.id == project.leader), None):
        return chosen
    with_phm = [
        one for one in project.strategies if uses_phm(one) and one.id not in (project.baseline_id, project.against)
    ]
    return _first_preferred(project, with_phm or project.strategies)


def _select(data: StudyData, project: Project, arguments: Namespace) -> StudyData:
    return {**to_data(new_study(project, Select)), **data}


def _break_even(data: StudyData, project: Project, arguments: Namespace) -> StudyData:
    steps = data["vary"]["path"].split(".")
    has_owner = steps[0] == "strategies" and steps[1:2] not in ([], [project.baseline_id])
    return data | {"strategy": data.get("strategy") or (steps[1] if has_owner else _usual_strategy(project).id)}


def _require(data: StudyData, project: Project, arguments: Namespace) -> StudyData:
    if data.get("judged") == "each_period" and "contract_period_years" not in data:
        raise input_error("each-period needs --period, the length of a period in years", ("--judged",))
    if data.get("solve", "ttf").lower() == "ttf":
        ids = [component.id for component in project.components]
        if len(ids) > 1 and not arguments.component:
            raise input_error(f"say whose time to failure to solve for; {suggestion('', ids)}", ("--component",))
        data = data | {"solve": f"components.{arguments.component or ids[0]}.failure_modes"}
    return data | {"across": {"points": _POINTS_ACROSS} | data["across"]} if "across" in data else data


def _allocate(data: StudyData, project: Project, arguments: Namespace) -> StudyData:
    if "parts" in data and "inefficiency" in data:
        raise input_error("give either this or its parts", ("--inefficiency",))
    given = vars(arguments)
    for flag, method in (("--weight", "weights"), ("--estimate", "likely-coverage"), ("--success", "likely-coverage")):
        if given[flag] and given["--method"] != method:
            raise input_error(f"is used only with --method {method}", (flag,))
    return data


def _sensitivity(data: StudyData, project: Project, arguments: Namespace) -> StudyData:
    named = data.get("strategy")
    usual = _first_preferred(project, project.strategies) if named else _usual_strategy(project)
    has_roi = (named or usual.id) == usual.id != project.baseline_id and invests(usual)
    metric = data.get("metric") or ("roi" if has_roi else "life_cycle_cost")
    return data | {"strategy": named or usual.id, "metric": metric}


def _price_algorithm(data: StudyData, project: Project, arguments: Namespace) -> StudyData:
    replaying = (one for one in project.strategies if any(isinstance(own, Replay) for own in one.policies.values()))
    return data | {"strategy": data.get("strategy") or next(replaying, _usual_strategy(project)).id}


_COMPLETERS: dict[type[Study], Callable[[StudyData, Project, Namespace], StudyData]] = {
    Select: _select,
    BreakEven: _break_even,
    Require: _require,
    Allocate: _allocate,
    Sensitivity: _sensitivity,
    PriceAlgorithm: _price_algorithm,
}
