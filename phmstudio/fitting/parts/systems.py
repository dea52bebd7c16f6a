"""This module covers the listed parts with one monitoring system, which is added to today's tasks."""

from collections.abc import Mapping
from statistics import median_low, multimode
from typing import Any

from phmstudio.fitting.parts.columns import MONITOR_COSTS
from phmstudio.fitting.parts.monitors import Watch
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.editing import edits
from phmstudio.model.editing.edits import with_strategy_as_today
from phmstudio.model.editing.monitor_edits import offers_of, with_cover
from phmstudio.model.editing.review_edits import (
    placeholders,
    review_of,
    with_placeholders,
    with_review,
    without_placeholders,
)
from phmstudio.model.faults import Place
from phmstudio.model.inputs.monitors import MonitoringSystem
from phmstudio.model.inputs.policies import Precursor
from phmstudio.model.project import Project
from phmstudio.model.rivals import uses_policies

_FIGURES = {"warning": "warning_hours", "detection": "detection_probability"}
_PRICES = {"monitor_development": "development", "monitor_hardware": "per_asset", "monitor_annual": "annual_per_asset"}
_RATE, _ALARM_COST = "false_alarms_per_1000_hours", "false_alarm_cost"
_WHOLE = "Whole system"


def takes_a_system(project: Project, watches: Mapping[str, Watch]) -> bool:
    """Return whether the parts get a monitoring system. A project that is written in policies gets more policies."""
    has_precursors = any(isinstance(one.policies.get(key), Precursor) for one in project.strategies for key in watches)
    return not has_precursors and (bool(offers_of(project)) or not uses_policies(project))


def system_for(project: Project, watches: Mapping[str, Watch]) -> Place:
    """Return the path of the system that covers most of these parts, or () if none is on offer."""
    offers = [path for path in offers_of(project) if path[1] != project.baseline_id]
    return max(offers, key=lambda path: len(value_at(project, path).parts.keys() & watches.keys()), default=())


def _with_new_system(project: Project, watches: Mapping[str, Watch]) -> tuple[Project, Place]:
    """Add a system with the figures that most parts have, so that few need their own."""
    called = [one for one in project.strategies if one.name == "PHM" and one.id != project.baseline_id]
    project, strategy = (project, ("strategies", called[0].id)) if called else with_strategy_as_today(project, "PHM")
    fields: dict[str, Any] = {"id": "", "name": value_at(project, strategy).name, "wait_for_spare": True}
    guessed = []
    for key, name in _FIGURES.items():
        known = [numbers[key] for one in watches.values() if key in (numbers := {**one.defaults, **one.stated})]
        if guesses := [numbers[key] for one in watches.values() if key in (numbers := one.guesses())]:
            fields[name] = median_low(guesses)
            guessed.append(name)
        elif len(known) == len(watches):
            fields[name] = min(multimode(known))
    project, path = edits.append_to(project, (*strategy, "monitors"), MonitoringSystem(**fields))
    return with_placeholders(project, [(*path, name) for name in guessed]), path


def _with_figures(project: Project, path: Place, numbers: Mapping[str, Mapping[str, float]]) -> Project:
    """Give each part its own detection and warning, where the system's is another or is only made up."""
    system, made_up = value_at(project, path), placeholders(project)
    parts = dict(system.parts)
    for key, name in _FIGURES.items():
        for part, number in ((part, own[key]) for part, own in numbers.items() if key in own):
            is_as_quoted = number == getattr(system, name) and (*path, name) not in made_up
            parts[part] = parts[part].model_copy(update={name: None if is_as_quoted else number})
    return with_value(project, (*path, "parts"), parts)


def _with_price(
    project: Project, place: Place, stated: Mapping[str, float], guessed: Mapping[str, float], notes: list[str]
) -> Project:
    """Give parts their line items in one price. A price that the user typed stays, and nothing is made up beside it."""
    items = value_at(project, place)
    if not isinstance(items, dict):
        is_typed = items != 0 and place not in placeholders(project)
        if not stated and (is_typed or not guessed):
            return project
        if is_typed:
            notes.append(f'The list\'s prices for monitors are added to the one that you typed, as "{_WHOLE}".')
        project, items = without_placeholders(project, place), {_WHOLE: items} if is_typed else {}
        guessed = {} if is_typed else guessed
    guessed = {part: amount for part, amount in guessed.items() if part not in items}
    confirmed = {".".join((*place, part)) for part in stated}
    marks = {key: one for key, one in review_of(project).placeholders.items() if key not in confirmed}
    project = with_value(with_review(project, placeholders=marks), place, {**items, **guessed, **stated})
    return with_placeholders(project, [(*place, part) for part in guessed])


def _with_false_alarms(
    project: Project, path: Place, watches: Mapping[str, Watch], is_new: bool, notes: list[str]
) -> Project:
    system, parts = value_at(project, path), [one for one in project.components if one.id in watches]
    usual, guessed = edits.made_up_system("", parts, 0), list[str]()
    rates = {one.id: rate for one in parts if (rate := watches[one.id].stated.get("false_alarms")) is not None}
    if rates and system.parts.keys() - watches.keys():
        notes.append(
            f'"{system.name}" keeps its false alarms, as the list gives only some of the parts that it covers.'
        )
    elif rates:
        rate = float(f"{1000 * sum(rates.get(one.id, 0) * one.quantity for one in parts):.12g}")
        project = with_value(without_placeholders(project, (*path, _RATE)), (*path, _RATE), rate)
        notes.append(
            f"The false alarms add up to {rate:,.4g} in 1,000 hours of an asset, spread evenly over its parts."
        )
        guessed = [_ALARM_COST] if rate and is_new else []
    elif is_new and any(one.may_guess for one in watches.values()):
        guessed = [_RATE, _ALARM_COST]
    for name in guessed:
        project = with_value(project, (*path, name), getattr(usual, name))
    return with_placeholders(project, [(*path, name) for name in guessed])


def with_system(project: Project, watches: Mapping[str, Watch], notes: list[str]) -> Project:
    """Return the project with these parts covered. Each part's prices become line items under its id."""
    marks_before, path = len(placeholders(project)), system_for(project, watches)
    if is_new := not path:
        project, path = _with_new_system(project, watches)
    added = {key: one for key, one in watches.items() if key not in value_at(project, path).parts}
    numbers = {key: {**(one.defaults if key in added else {}), **one.stated} for key, one in watches.items()}
    guesses = {key: one.guesses() for key, one in added.items()}
    project = _with_figures(with_cover(project, path, watches, True), path, numbers)
    quantities = {one.id: one.quantity for one in project.components}
    for key, name in _PRICES.items():
        times = dict.fromkeys(quantities, 1) if name == "development" else quantities
        stated, guessed = (
            {part: float(own[key] * times[part]) for part, own in source.items() if key in own}
            for source in (numbers, guesses)
        )
        project = _with_price(project, (*path, name), stated, guessed, notes)
    project = _with_false_alarms(project, path, watches, is_new, notes)
    system = value_at(project, path)
    if len(placeholders(project)) > marks_before:
        notes.append(f'The offer "{system.name}" has made-up figures, which stay marked until you replace them.')
    if is_new and (*path, "warning_hours") in placeholders(project):
        notes.append(
            f"Its made-up warning is one figure for all parts that state none: {system.warning_hours:,g} operating "
            f"hours, about {edits.WARNING_SHARE:.0%} of the middle MTBF or less."
        )
    if free := sum(is_new and not any(map((guesses[key] | numbers[key]).get, MONITOR_COSTS)) for key in added):
        notes.append(f"Monitors that cost nothing, as no cost is given: {free:,}.")
    if perfect := sum(system.detection_of(key) == 1 and "detection" not in numbers[key] for key in added):
        notes.append(f"Monitors that miss no failure, as no detection is given: {perfect:,}.")
    return project
