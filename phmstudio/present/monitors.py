"""This module puts a monitoring system into the words of a quotation."""

from collections.abc import Callable

from phmstudio.engine.sampling.preview import preview
from phmstudio.model.data.number_text import counted
from phmstudio.model.fields import Node, Spec, specs
from phmstudio.model.inputs.monitors import PRICES, MonitoringSystem, WatchedPart
from phmstudio.model.inputs.values import Value
from phmstudio.model.project import Project, Strategy
from phmstudio.present.formats import listed, money, percent, rounded, with_noun
from phmstudio.present.table import Cell, Table

OFFERS_TITLE = "Monitoring systems, as quoted"
_MOST_PARTS_NAMED = 12
_PRICE_WORDS = {
    "development": "for development",
    "per_asset": "for each asset",
    "annual": "a year for support",
    "annual_per_asset": "a year for each asset's licence",
}


def _mean(value: Value, spec: Spec) -> float:
    return preview(value, spec).mean if isinstance(value, Node) else value


def _items(system: MonitoringSystem, name: str) -> list[Value]:
    value = getattr(system, name)
    return list(value.values()) if isinstance(value, dict) else [value]


def _total(system: MonitoringSystem, name: str, number: Callable[[Value, Spec], float] = _mean) -> float:
    return sum(number(item, specs(MonitoringSystem)[name]) for item in _items(system, name))


def _about(system: MonitoringSystem, *names: str) -> str:
    return "about " if any(isinstance(item, Node) for name in names for item in _items(system, name)) else ""


def fleet_price(project: Project, system: MonitoringSystem, number: Callable[[Value, Spec], float] = _mean) -> str:
    """Say what a system costs for all the assets, before discounting. `number` stands in for a range."""
    assets, currency = project.operations.assets, project.economics.currency
    once, yearly = (
        _total(system, whole, number) + assets * _total(system, each, number)
        for whole, each in (("development", "per_asset"), ("annual", "annual_per_asset"))
    )
    about = _about(system, *PRICES)
    upkeep = f", and {money(yearly, currency, 4)} a year" if yearly else ""
    return f"For {counted(assets, 'asset')}: {about}{money(once, currency, 4)}{upkeep}."


def changes_counted(strategy: Strategy) -> str:
    """Say how many of today's tasks and visits a strategy changes."""
    counts = {"task": sum(map(len, strategy.task_changes.values())), "visit": len(strategy.visit_changes)}
    changed = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
    return f"It changes or drops {changed} of today's." if changed else "It keeps all of today's tasks and visits."


def _quoted(project: Project, system: MonitoringSystem) -> dict[str, str]:
    def amount(name: str, noun: str) -> str:
        return _about(system, name) + with_noun(rounded(_total(system, name), 4), noun)

    def cash(name: str) -> str:
        return _about(system, name) + money(_total(system, name), project.economics.currency, 4)

    names = [one.name for one in project.components if one.id in system.parts]
    detection = _about(system, "detection_probability") + percent(_total(system, "detection_probability"))
    finds = f"{detection} of failures, {amount('warning_hours', 'operating hour')} ahead."
    if own := sum(one != WatchedPart.default() for one in system.parts.values()):
        finds += f" Other figures apply to {counted(own, 'part')}."
    alarms = "None."
    if rate := _total(system, "false_alarms_per_1000_hours"):
        alarms = (
            f"{_about(system, 'false_alarms_per_1000_hours')}{rounded(rate, 4)} in 1,000 operating hours of an asset. "
            f"Each takes {amount('false_alarm_hours', 'hour')} and costs {cash('false_alarm_cost')}."
        )
        if share := system.false_alarm_removal_fraction:
            alarms += f" In {percent(share)} a good unit is removed."
    waits = [f"for {amount('run_on_hours', 'operating hour')}"] if system.run_on_hours else []
    if system.wait_for_visit_hours:
        waits.append(f"until a visit that is due within {amount('wait_for_visit_hours', 'operating hour')}")
    if system.wait_for_spare:
        waits.append("until its spare is ready")
    prices = [f"{cash(name)} {words}" for name, words in _PRICE_WORDS.items() if _total(system, name)]
    return {
        "Covers": f"{listed(names) if 0 < len(names) <= _MOST_PARTS_NAMED else counted(len(names), 'part')}.",
        "Warns of": finds,
        "False alarms": alarms,
        "On a warning": f"The unit runs on {listed(waits)}." if waits else "The unit is removed at once.",
        "Price": f"{listed(prices)}. {fleet_price(project, system)}" if prices else "Nothing.",
    }


def _fitting(strategy: Strategy, system: MonitoringSystem) -> str:
    start, rollout = (with_noun(rounded(years, 4), "year") for years in (strategy.starts_year, system.rollout_years))
    pace = f"Evenly over {rollout}" if system.rollout_years else "All at once"
    return f"{pace}, {f'after {start}' if strategy.starts_year else 'from the start'}."


def offers_table(project: Project) -> Table:
    """Return the terms of each monitoring system, one to a row."""
    rows: list[list[Cell]] = []
    for strategy in project.strategies:
        for system in strategy.monitors:
            name = " › ".join(dict.fromkeys((strategy.name, system.name)))
            terms = _quoted(project, system) | {"Fitted": _fitting(strategy, system)}
            rows += [[name, term, words] for term, words in terms.items()]
    return Table(["Offer", "Term", "As quoted"], rows)
