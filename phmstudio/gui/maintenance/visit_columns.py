"""This module holds the columns of the table of visits."""

from typing import Any

from phmstudio.gui.common.widgets import capitalised
from phmstudio.gui.maintenance.cells import (
    DROPPED,
    NOTHING,
    UNCHANGED,
    CellColumn,
    Draft,
    NameColumn,
    change_of,
    joined,
    other_changes,
)
from phmstudio.model.data.number_text import CURRENCY_SIGNS, UnreadableNumber, counted, edit_text
from phmstudio.model.data.paths import value_at
from phmstudio.model.data.schedule_text import hours_text, intervals_text, read_intervals
from phmstudio.model.editing.task_references import change_place, with_change
from phmstudio.model.faults import Place
from phmstudio.model.fields import Node, specs
from phmstudio.model.inputs.tasks import Visit, VisitChange
from phmstudio.model.inputs.values import kind_in_words
from phmstudio.model.project import HOURS_PER_DAY, Project

_SPECS = specs(Visit)
_INTERVALS = ("every_hours", "every_days")


def _read_interval(draft: Draft, text: str) -> dict[str, float | None]:
    hours, days = read_intervals(text, draft.document.read)
    if hours is not None and days is not None:
        raise UnreadableNumber("a visit goes by operating hours or by the calendar, not by both")
    return {"every_hours": hours, "every_days": days}


class _Every(CellColumn):
    title = "Every"
    help = "type 300 h to go by each asset's operating hours, or 12 months to go by the calendar."

    def text(self, project: Project, row: Place, strategy_id: str) -> str:
        visit = value_at(project, row)
        return intervals_text(visit.every_hours, visit.every_days) + (", all at once" if visit.together else "")

    def text_to_edit(self, project: Project, row: Place, strategy_id: str) -> str:
        return self.text(project, row, strategy_id).removesuffix(", all at once")

    def home(self, row: Place) -> Place:
        return (*row, "every_hours")

    def places(self, project: Project, row: Place, strategy_id: str) -> list[Place]:
        return [(*row, name) for name in (*_INTERVALS, "next_in_days")]

    def enter(self, draft: Draft, row: Place, text: str) -> None:
        interval = text.removesuffix(", all at once")
        draft.put(row, _read_interval(draft, interval) | ({"together": True} if interval != text else {}))


class _VisitField(CellColumn):
    name = ""

    def home(self, row: Place) -> Place:
        return (*row, self.name)

    def enter(self, draft: Draft, row: Place, text: str) -> None:
        is_kept = text == self.text(draft.project, row, draft.strategy_id)
        draft.put(row, {self.name: value_at(draft.project, self.home(row)) if is_kept else self.read(draft, text)})

    def read(self, draft: Draft, text: str) -> Any:
        """Return the value in some text."""
        return 0.0 if text.casefold() in NOTHING else draft.document.read(text, _SPECS[self.name])


class _Takes(_VisitField):
    name, title, share = "hours", "Takes", 0.7
    help = "the asset is down meanwhile. Type 8 h or 10 days, or 0 for a route that does not stop it."

    def text(self, project: Project, row: Place, strategy_id: str) -> str:
        hours = value_at(project, row).hours
        if not isinstance(hours, Node) and hours > HOURS_PER_DAY and hours % HOURS_PER_DAY == 0:
            return f"{hours / HOURS_PER_DAY:.15g} days"
        return hours_text(hours)


class _Costs(_VisitField):
    name, title, share = "cost", "Costs", 0.7
    help = "for each asset, each time. The cost of its downtime is in the form."

    def places(self, project: Project, row: Place, strategy_id: str) -> list[Place]:
        return [self.home(row), (*row, "downtime_cost_per_hour")]

    def text(self, project: Project, row: Place, strategy_id: str) -> str:
        cost, sign = value_at(project, row).cost, CURRENCY_SIGNS.get(project.economics.currency, "")
        return (
            kind_in_words(cost, _SPECS["cost"], "distribution")
            if isinstance(cost, Node)
            else sign + edit_text(cost, _SPECS["cost"])
        )


class _Mandatory(_VisitField):
    name, title, share = "mandatory", "Mandatory", 0.65
    help = "Yes if a rule or a safety case requires it. It is then never exceeded, and no study relaxes it."

    def text(self, project: Project, row: Place, strategy_id: str) -> str:
        return "Yes" if value_at(project, row).mandatory else "No"

    def read(self, draft: Draft, text: str) -> bool:
        if text.casefold() not in ("y", "yes", "n", *NOTHING):
            raise UnreadableNumber(f'"{text[:40]}" is not Yes or No')
        return text.casefold().startswith("y")


class _VisitChanges(CellColumn):
    share = 1.3
    help = "type another interval, or dropped, or no change. The form changes its time and cost too."

    def text(self, project: Project, row: Place, strategy_id: str) -> str:
        change = change_of(project, strategy_id, row)
        if change.dropped:
            tasks = sum(
                change_of(project, strategy_id, ("components", part.id, "tasks", task.id)).applied_to(task).visit
                == row[-1]
                for part in project.components
                for task in part.tasks
            )
            return f"Dropped, with {counted(tasks, 'task')}" if tasks else "Dropped"
        mandatory = "" if change.mandatory is None else "mandatory" if change.mandatory else "optional"
        others = other_changes(change, (*_INTERVALS, "mandatory"))
        texts = self.text_to_edit(project, row, strategy_id), mandatory, others
        return capitalised(joined(texts)) or "No change"

    def text_to_edit(self, project: Project, row: Place, strategy_id: str) -> str:
        change = change_of(project, strategy_id, row)
        interval = intervals_text(change.every_hours, change.every_days)
        return "dropped" if change.dropped else interval and f"every {interval}"

    def home(self, row: Place) -> Place:
        return (*row, "Changes")

    def places(self, project: Project, row: Place, strategy_id: str) -> list[Place]:
        return [self.home(row), change_place(strategy_id, row)]

    def enter(self, draft: Draft, row: Place, text: str) -> None:
        change = change_of(draft.project, draft.strategy_id, row)
        if text.casefold() in UNCHANGED:
            change = VisitChange.default()
        elif text.casefold().partition(",")[0] in DROPPED:
            change = change.model_copy(update={"dropped": True})
            if value_at(draft.project, row).mandatory:
                draft.remarks.append("That visit is mandatory, so dropping it needs the rule to be changed.")
        else:
            change = change.model_copy(update={"dropped": False, **_read_interval(draft, text)})
        draft.project = with_change(draft.project, change_place(draft.strategy_id, row), change)


VISIT_COLUMNS = (
    NameColumn("Visit", "a phase inspection, an annual, a shutdown or a route, for the whole asset.", 1.1),
    _Every(),
    _Takes(),
    _Costs(),
    _Mandatory(),
    _VisitChanges(),
)
