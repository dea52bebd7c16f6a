"""This module adds, copies, moves and deletes the project's parts, strategies and studies."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from phmstudio.gui.main_window.actions import action
from phmstudio.gui.main_window.inputs import InputsPane
from phmstudio.gui.main_window.places import COLLECTIONS
from phmstudio.gui.parts.page import PartsPage
from phmstudio.gui.parts.rivals import with_rivals
from phmstudio.gui.project.document import Document
from phmstudio.model.data.paths import position_in
from phmstudio.model.editing import edits
from phmstudio.model.faults import Place
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import STUDIES, Study
from phmstudio.model.rivals import missing_rivals
from phmstudio.studies.running import new_study


class ItemCommands(QObject):
    """`ItemCommands` act on the item in view, or on the row under the cursor in the table of parts."""

    def __init__(
        self,
        owner: QWidget,
        document: Document,
        inputs: InputsPane,
        show_page: Callable[[Place], None],
        leader: Callable[[], str | None],
    ) -> None:
        super().__init__(owner)
        self._document, self._inputs, self._show_page = document, inputs, show_page
        self._leader = leader
        self.add = {
            "components": action(owner, "Add &part", partial(self._add, "components")),
            "strategies": action(owner, "Add &strategy", partial(self._add, "strategies")),
        }
        self.add_rivals = action(owner, "Add the usual ri&vals of PHM", self._add_rivals)
        self.add_studies = [action(owner, f"Add study: {one.title}", partial(self.add_study, one)) for one in STUDIES]
        self.duplicate = action(owner, "D&uplicate", self._duplicate, "Ctrl+D")
        self.rename = action(owner, "Re&name", lambda: document.pointed_at.emit((*self._item(), "name")), "F2")
        self.delete = action(owner, "&Delete", self._delete, QKeySequence.StandardKey.Delete)
        self.up = action(owner, "&Move up", partial(self._move, -1), "Alt+Up")
        self.down = action(owner, "Move do&wn", partial(self._move, 1), "Alt+Down")
        self.delete.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)  # elsewhere the key deletes text
        self.of_item = [self.duplicate, self.rename, self.delete, self.up, self.down]

    def _item(self) -> Place:
        """Return the path of the part, strategy or study that the commands act on, or () if there is none."""
        page = None if self._inputs.isHidden() else self._inputs.page
        if isinstance(page, PartsPage):
            return page.current or ()
        return page.path if page and len(page.path) == 2 and page.path[0] in COLLECTIONS else ()

    def enable(self) -> None:
        """Turn on just the commands that can act now."""
        item, page = self._item(), self._inputs.page
        siblings = self._document.value(item[:1]) if item else ()
        position = position_in(siblings, item[1]) if item else 0
        self.add_rivals.setEnabled(bool(missing_rivals(self._document.project)))
        self.duplicate.setEnabled(bool(item))
        self.rename.setEnabled(bool(item))
        self.delete.setEnabled(len(siblings) > 1 or item[:1] == ("studies",))
        movable = not isinstance(page, PartsPage) or page.is_in_project_order
        self.up.setEnabled(movable and position > 0)
        self.down.setEnabled(movable and position < len(siblings) - 1)

    def _apply(self, project: Project, text: str, undo_place: Place, then: Place) -> None:
        """Make an edit, and go to `then`: its row if the table of parts is in view, or else its page."""
        table = None if self._inputs.isHidden() else self._inputs.page
        self._document.apply(project, text, undo_place)
        if isinstance(table, PartsPage) and then[0] == "components":
            table.select(then[1])
            self.enable()
        else:
            self._show_page(then)

    def _add(self, collection: str) -> None:
        project, path = edits.add(self._document.project, (collection,))
        self._apply(project, f"add to {collection}", path, path)
        if self._inputs.page and self._inputs.page.path == path:
            self._inputs.reveal((*path, "name"))

    def _add_rivals(self) -> None:
        project = with_rivals(self._document.project)
        last = ("strategies", project.strategies[-1].id)
        self._apply(project, "add the usual rivals of PHM", ("strategies",), last)

    def add_study(self, kind: type[Study]) -> None:
        self.add_question(partial(new_study, kind=kind))

    def add_question(self, make: Callable[[Project], Study]) -> None:
        """Add the study that `make` returns for the strategy that is being judged."""
        project = self._document.project
        self.append_study(make(project.model_copy(update={"leader": project.leader or self._leader()})))

    def append_study(self, study: Study) -> None:
        project, path = edits.append(self._document.project, "studies", study)
        self._apply(project, "add to studies", path, path)

    def _duplicate(self) -> None:
        project, path = edits.duplicate(self._document.project, self._item())
        self._apply(project, f"duplicate {self._document.label(self._item())}", path, path)

    def _delete(self) -> None:
        item = self._item()
        siblings = self._document.value(item[:1])
        position = position_in(siblings, item[1])
        neighbour = siblings[position + 1 if position + 1 < len(siblings) else position - 1]
        then = (item[0], neighbour.id) if len(siblings) > 1 else item[:1]
        self._apply(edits.remove(self._document.project, item), f"delete {self._document.label(item)}", item, then)

    def _move(self, offset: int) -> None:
        item = self._item()
        self._apply(edits.move(self._document.project, item, offset), f"move {self._document.label(item)}", item, item)
