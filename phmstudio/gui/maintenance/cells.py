"""This module says what a column of the maintenance page is, and holds what its two tables' columns share."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from phmstudio.gui.project.document import Document
from phmstudio.model.data.paths import find, value_at, with_value
from phmstudio.model.editing.review_edits import without_placeholders
from phmstudio.model.editing.task_references import change_place
from phmstudio.model.faults import Place
from phmstudio.model.fields import Node, specs
from phmstudio.model.inputs.tasks import TaskChange, VisitChange
from phmstudio.model.project import Project

NOTHING = ("", "-", "–", "none", "no")
UNCHANGED = (*NOTHING, "no change", "kept", "keep", "as today")
DROPPED = ("dropped", "drop")


@dataclass
class Draft:
    """A `Draft` is the project as typing into cells changes it, with remarks on anything that might surprise."""

    document: Document
    project: Project
    strategy_id: str
    remarks: list[str] = field(default_factory=list)

    def put(self, path: Place, fields: Mapping[str, Any]) -> None:
        """Set some fields of the group at a path. Typing a made-up value again makes it the user's own."""
        for name, value in fields.items():
            self.project = with_value(self.project, (*path, name), value)
            if not isinstance(value, Node):
                self.project = without_placeholders(self.project, (*path, name))


class CellColumn:
    """A `CellColumn` shows one fact about each row, and takes text for it. A row is the path of a visit or a part."""

    title = ""
    help = ""
    share = 1.0  # of the table's width
    is_shared = True  # what is typed once goes to every selected row

    def text(self, project: Project, row: Place, strategy_id: str) -> str:
        """Return what a cell shows."""
        raise NotImplementedError

    def text_to_edit(self, project: Project, row: Place, strategy_id: str) -> str:
        """Return what a cell holds when it is opened."""
        return self.text(project, row, strategy_id)

    def home(self, row: Place) -> Place:
        """Return the place at which a cell keeps text that could not be read."""
        raise NotImplementedError

    def places(self, project: Project, row: Place, strategy_id: str) -> list[Place]:
        """Return the places whose faults a cell shows."""
        return [self.home(row)]

    def items(self, project: Project, row: Place) -> list[Place]:
        """Return the paths of the visit, the tasks or the failure modes that the form shows for a cell."""
        return [row]

    def enter(self, draft: Draft, row: Place, text: str) -> None:
        """Change the draft as some text says. Raise UnreadableNumber if it cannot be read."""
        raise NotImplementedError


class NameColumn(CellColumn):
    """A `NameColumn` holds the name of a visit or a part."""

    is_shared = False

    def __init__(self, title: str, help: str, share: float) -> None:
        self.title, self.help, self.share = title, help, share

    def text(self, project: Project, row: Place, strategy_id: str) -> str:
        return str(value_at(project, (*row, "name")))

    def home(self, row: Place) -> Place:
        return (*row, "name")

    def enter(self, draft: Draft, row: Place, text: str) -> None:
        if text:
            draft.put(row, {"name": text})


def change_of(project: Project, strategy_id: str, item: Place) -> Any:
    """Return a strategy's change to the task or the visit at a path, which is empty if it states none."""
    empty = TaskChange.default() if item[0] == "components" else VisitChange.default()
    return find(project, change_place(strategy_id, item), empty)


def other_changes(change: TaskChange | VisitChange, shown: Iterable[str]) -> str:
    """Name the fields that a change states besides those that its cell spells out."""
    names = [name for name, value in change if value is not None and name not in (*shown, "dropped")]
    return f"{' and '.join(specs(type(change))[name].label.lower() for name in names)} changed" if names else ""


def joined(texts: Iterable[str], joiner: str = "; ") -> str:
    """Join the texts that are not empty."""
    return joiner.join(filter(None, texts))
