"""This module puts tasks, visits, each strategy's changes to them, and rare consequences into plain words."""

from collections.abc import Iterable, Iterator
from itertools import chain

from phmstudio.engine.results.result import RunResult, StrategyResult
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.data.paths import find
from phmstudio.model.fields import Node, specs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.policies import Unscheduled
from phmstudio.model.inputs.tasks import Task, Visit, stops_asset
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.maintenance import INTERVALS, relaxations
from phmstudio.present.formats import Quantity, listed, percent, rounded, with_noun
from phmstudio.present.monitors import OFFERS_TITLE, offers_table
from phmstudio.present.scope import Scope
from phmstudio.present.table import Cell, Table

TODAY_TITLE, CHANGES_TITLE = "Maintenance today", "What each strategy changes"
NEEDS_APPROVAL = "what is mandatory today, which needs approval"
_MOST_NAMED = 4
_WHOLE_ASSET = "Whole asset"


def other_losses(project: Project) -> list[str]:
    """Name the costs besides downtime that are in the life cycle cost, but in no budget."""
    priced = {
        "lost sorties": find(project, ("fleet", "schedule", "lost_sortie_cost")),
        "rare consequences": any(mode.consequence for one in project.components for mode in one.failure_modes),
    }
    return [name for name in priced if priced[name]]


def not_cash(project: Project) -> str:
    """Name all the costs that are in the life cycle cost, but in no budget."""
    *first, last = "downtime", *other_losses(project)
    return f"{', '.join(first)} and {last}" if first else last


def seldom_cash(project: Project) -> str:
    """Name those costs with the reason, as in "downtime, which is seldom cash"."""
    return f"{not_cash(project)}, which {'are' if other_losses(project) else 'is'} seldom cash"


def shown_apart(project: Project) -> str:
    """Return the sentence that says why a table of cash has those costs in a column of their own."""
    if other_losses(project):
        return f"{not_cash(project).capitalize()} are shown apart, as they are seldom cash."
    return "Downtime is shown apart, as it is seldom cash."


def policy_title(strategy: Strategy, component: Component) -> str:
    """Name a component's policy. One that has tasks or a monitoring system does not run to failure."""
    policy = strategy.policy_for(component)
    if systems := [one.name for one in strategy.monitors_of(component)]:
        return f"Monitored by {listed(systems)}" + ("" if isinstance(policy, Unscheduled) else f", and {policy.title}")
    return "Tasks only" if isinstance(policy, Unscheduled) and strategy.tasks_for(component) else policy.title


def _amount(item: Task | Visit, name: str, noun: str) -> str:
    words = with_noun(rounded(mean_input(item, name), 4 if isinstance(getattr(item, name), Node) else 6), noun)
    return f"{words} on average" if isinstance(getattr(item, name), Node) else words


def when_due(project: Project, item: Task | Visit) -> str:
    """Say when a task or a visit comes, as in "every 300 operating hours"."""
    if isinstance(item, Task) and item.visit is not None:
        visit = find(project, ("operations", "visits", item.visit, "name"), item.visit)
        return f"at every {visit}" if item.every == 1 else f"at one {visit} in {item.every:,}"
    names = [name for name in INTERVALS if name != "every" and getattr(item, name, None) is not None]
    spans = [_amount(item, name, "day" if name.endswith("days") else "operating hour") for name in names]
    opening = "after" if isinstance(item, Task) and item.kind == "replace" else "every"
    return f"{opening} {' or '.join(spans)}" + (", whichever comes first" if len(spans) > 1 else "")


def _what_is_done(project: Project, item: Task | Visit) -> str:
    when = when_due(project, item)
    if isinstance(item, Visit):
        whom = "All assets stop at once" if item.together else "Each asset stops"
        words = f"{whom} for {_amount(item, 'hours', 'hour')}, {when}" if stops_asset(item) else f"A route, {when}"
    elif item.kind == "replace":
        words = f"Replace {when}"
    else:
        words = f"Inspect {when}, with a {percent(item.detection_probability)} chance of finding a defect"
    return f"{words}. Mandatory." if item.mandatory else f"{words}."


def today_table(project: Project) -> Table:
    """Return a row for each of today's visits and tasks."""
    rows: list[list[Cell]] = [
        [_WHOLE_ASSET, one.name, _what_is_done(project, one)] for one in project.operations.visits
    ]
    rows += [[part.name, one.name, _what_is_done(project, one)] for part in project.components for one in part.tasks]
    return Table(["Part", "Task or visit", "What is done"], rows)


def _differences(project: Project, today: Task | Visit, changed: Task | Visit | None) -> Iterator[str]:
    if changed is None:
        yield "dropped"
        return
    triggers = (*INTERVALS, "visit", "next_in_days")
    if any(getattr(today, name, None) != getattr(changed, name, None) for name in triggers):
        yield f"{when_due(project, changed)}, not {when_due(project, today)}"
    for name, value in changed:
        if name in triggers or value == getattr(today, name):
            continue
        spec = specs(type(changed))[name]
        if name == "mandatory":
            yield "made mandatory" if value else "no longer mandatory"
        elif isinstance(value, bool):
            yield "waits for its spare" if value else "does not wait for its spare"
        else:
            quantity = Quantity.of(spec, project.economics.currency)
            new, old = (quantity.text(mean_input(one, name)) for one in (changed, today))
            yield f"{spec.label.lower()} {new}, not {old}" if new != old else f"another spread of {spec.label.lower()}"


def changes_table(project: Project) -> Table:
    """Return a row for each visit and task that a strategy changes or drops."""
    rows: list[list[Cell]] = []
    for strategy in project.strategies:
        relaxed = {(one.component, one.id) for one in relaxations(project, strategy)}
        lists: list[tuple[Component | None, tuple[Task | Visit, ...], tuple[Task | Visit, ...]]] = [
            (None, project.operations.visits, strategy.visits_for(project.operations)),
            *((part, part.tasks, strategy.tasks_for(part)) for part in project.components),
        ]
        for part, today, own in lists:
            kept = {one.id: one for one in own}
            for item in today:
                if words := "; ".join(_differences(project, item, kept.get(item.id))):
                    rule = " This relaxes what is mandatory today." if (part and part.id, item.id) in relaxed else ""
                    name = part.name if part else _WHOLE_ASSET
                    rows.append([strategy.name, name, item.name, f"{words[0].upper()}{words[1:]}.{rule}"])
    return Table(["Strategy", "Part", "Task or visit", "Change"], rows)


def maintenance_tables(project: Project) -> dict[str, Table]:
    """Return, by title, those of the tables of today's maintenance, the offers and the changes that have any rows."""
    tables = {
        TODAY_TITLE: today_table(project),
        OFFERS_TITLE: offers_table(project),
        CHANGES_TITLE: changes_table(project),
    }
    return {title: table for title, table in tables.items() if table.rows}


def relaxed_names(project: Project, strategy: Strategy) -> list[str]:
    """Name each mandatory task or visit that a strategy relaxes. For an optional visit, name its tasks."""
    names = []
    for one in relaxations(project, strategy):
        item = one.today(project)
        if one.component or item.mandatory:
            names.append(
                f"{item.name} of {find(project, ('components', one.component, 'name'))}" if one.component else item.name
            )
        else:
            carried = ((part, task) for part in project.components for task in part.tasks if task.visit == one.id)
            names += [f"{task.name} of {part.name}" for part, task in carried if task.mandatory]
    return list(dict.fromkeys(names))


def relaxing_words(project: Project, strategies: Iterable[Strategy]) -> str:
    """Say which of these strategies relax what is mandatory today, with no full stop. Return "" if none does."""
    relaxed = {one.name: names for one in strategies if (names := relaxed_names(project, one))}
    if not (names := list(dict.fromkeys(chain(*relaxed.values())))):
        return ""
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1:,} others"]
    verb = "relax" if len(relaxed) > 1 else "relaxes"
    return f"{listed(list(relaxed))} {verb} {NEEDS_APPROVAL}: {listed(names)}"


def consequence_sentences(result: RunResult, scope: Scope, strategy_ids: list[str]) -> list[str]:
    """Return a sentence for each rare consequence, with its mean count under each of these strategies."""
    strategies = [result.strategies[key] for key in dict.fromkeys(strategy_ids)]

    def count(strategy: StrategyResult, name: str) -> str:
        found = scope.of(strategy).consequences[name]
        number = Quantity("").with_error(found.mean, found.standard_error) if found.mean else "none seen"
        return f"{number} with {strategy.name}"

    return [
        f"{name}, expected over the support life {scope.words}: {listed([count(one, name) for one in strategies])}."
        for name in scope.of(strategies[0]).consequences
    ]
