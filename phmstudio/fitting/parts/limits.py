"""Replaces the listed parts at their life limits."""

from collections.abc import Mapping

from phmstudio.files.tables.cells import HOURS_IN, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.numbers import units_named
from phmstudio.fitting.parts.components import changed
from phmstudio.model.inputs.policies import FixedInterval, Unscheduled
from phmstudio.model.project import Project


def require_usable_units(columns: Columns) -> None:
    if "duty" in columns.of and HOURS_IN.keys() & units_named(words_of(columns.heading("duty"))):
        message = f'"{columns.heading("duty")}" is a time; give it as a share of the asset\'s hours, or choose none'
        raise question("duty_column", message)
    if "limit" in columns.of:
        units = {columns.unit("limit"), *columns.table.written_beside(columns.of["limit"], "unit")}
        if others := sorted(unit for unit in units if unit and not unit.endswith("hours")):
            message = f'"{columns.heading("limit")}" is in {others[0]}; give it in operating hours, or choose none'
            raise question("limit_column", message)


def with_limits(project: Project, limits: Mapping[str, float], notes: list[str]) -> Project:
    """In every strategy that would run them to failure. An interval that is there already is only ever shortened."""
    if not limits:
        return project
    strategies, exempt = [], []
    for strategy in project.strategies:
        policies = dict(strategy.policies)
        for key, limit in limits.items():
            policy, hours = policies.get(key), float(f"{limit:.12g}")
            if policy is None or isinstance(policy, Unscheduled):
                policies[key] = FixedInterval(interval_hours=hours, wait_for_spare=project.fleet is not None)
            elif not isinstance(policy, FixedInterval):
                exempt.append(f'"{strategy.name}"')
            elif policy.interval_hours > hours:
                policies[key] = changed(policy, interval_hours=hours)
        is_misnamed = strategy.name == "Run to failure"
        strategies.append(changed(strategy, policies=policies, name="Life limits" if is_misnamed else None))
    notes.append(f"Parts that are replaced at their life limit: {len(limits):,}.")
    if exempt:
        notes.append(f"In {', '.join(dict.fromkeys(exempt))}, a monitor or an inspection takes the limit's place.")
    return changed(project, strategies=tuple(strategies))
