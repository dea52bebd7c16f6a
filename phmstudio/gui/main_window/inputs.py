"""This module builds the page of inputs that is picked in the sidebar."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer
from PySide6.QtWidgets import QFrame, QLineEdit, QScrollArea

from phmstudio.gui.common.widgets import as_widget, letters_wide, row
from phmstudio.gui.editors import pages
from phmstudio.gui.editors.base import Editor, FaultLabel, Field, retire
from phmstudio.gui.editors.focus import find_focus, restore_focus
from phmstudio.gui.editors.money_page import money_page
from phmstudio.gui.editors.sections import GAP
from phmstudio.gui.editors.spares_page import spares_page
from phmstudio.gui.editors.strategy_pages import strategies_page, strategy_page
from phmstudio.gui.editors.study_pages import studies_page, study_page
from phmstudio.gui.maintenance.page import MaintenancePage
from phmstudio.gui.offer.page import OfferPage
from phmstudio.gui.parts.page import PartsPage
from phmstudio.gui.parts.picker import PartPicker
from phmstudio.gui.parts.rows import Arrangement
from phmstudio.gui.project.document import Document
from phmstudio.model.faults import Place
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import Study

_DEEPEST_FORM, _WIDEST_FORM = 20, 220
_FIXED_PAGES = {
    (): pages.project_page,
    pages.FLEET_PAGE: pages.fleet_page,
    pages.MONEY_PAGE: money_page,
    ("strategies",): strategies_page,
    pages.SPARES_PAGE: spares_page,
}
_ITEM_PAGES = {"components": pages.component_page, "strategies": strategy_page, "studies": study_page}


class InputsPane(QScrollArea):
    """An `InputsPane` builds and shows one page at a time. `ask` goes to a kind of study and runs it."""

    def __init__(
        self, document: Document, add_study: Callable[[Callable[[Project], Study]], None], ask: Callable[[type], None]
    ) -> None:
        super().__init__()
        self._document, self._ask = document, ask
        self.arrangement = Arrangement()
        self._fixed_pages = _FIXED_PAGES | {("studies",): partial(studies_page, add=add_study)}
        self._kind: type | None = None
        self.page: Editor | None = None
        # Pages come and go inside one widget, as each change of parent makes Qt style a whole page again.
        self._holder = row(None, spacing=0)
        self._holder.setStretch(0, 0)
        self.setWidget(as_widget(self._holder))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    @property
    def is_table(self) -> bool:
        """Return whether the page is a wide one, such as a table, which takes the results' width as well as its own."""
        lists_parts = self.page is not None and any(isinstance(one, PartPicker) for one in self.page.walk())
        has_many = lists_parts and len(self._document.project.components) > 1
        return has_many or isinstance(self.page, PartsPage | MaintenancePage)

    def clear(self) -> None:
        if self.page is not None:
            old, self.page = self.page, None
            self._holder.removeWidget(old)
            retire(old)

    def show_page(self, path: Place) -> Editor:
        """Show a page, building it unless it is already in view, and return it."""
        kind = type(self._document.value(path)) if len(path) == 2 else None
        if self.page is not None and self.page.path == path and kind is self._kind:
            self.page.refresh()
            return self.page
        # Only a changed identifier takes a page away from under the cursor, which then moves to the new page.
        renamed = self.page is not None and kind is self._kind and self._document.value(self.page.path) is None
        focus = find_focus(self.page) if self.page and renamed else None
        self.clear()
        self._kind = kind
        if path == ("components",):
            self.page = PartsPage(self._document, self.arrangement, self._ask)
        elif path == pages.MAINTENANCE_PAGE:
            self.page = MaintenancePage(self._document, self.arrangement)
        elif path == pages.OFFER_PAGE:
            self.page = OfferPage(self._document, self.arrangement)
        else:
            self.page = Editor(self._document, path)
            (self._fixed_pages.get(path) or _ITEM_PAGES[path[0]])(self.page)
            self.page.body.addStretch(1)
            self.page.body.setSpacing(GAP)
            self.page.setMaximumWidth(letters_wide(self, _WIDEST_FORM))
        self.page.body.setContentsMargins(16, 6, 16, 8)
        self.page.refresh()
        self._holder.insertWidget(0, self.page, 1)
        if focus:
            self.page.reveal((*path, "id"))
        self.page.show()
        self.verticalScrollBar().setValue(0)
        restore_focus(self.page, focus)
        return self.page

    def reveal(self, place: Place) -> None:
        """Scroll to the field nearest a place, and put the cursor in it."""
        assert self.page is not None
        self.page.reveal(place)
        near = [
            editor
            for editor in self.page.walk()
            if isinstance(editor, Field | FaultLabel)
            and editor.path == place[: len(editor.path)]
            and not editor.isHidden()
        ]
        if near:
            target = max(near, key=lambda editor: len(editor.path))
            target.setFocus()
            if isinstance(box := self.window().focusWidget(), QLineEdit) and not box.isModified():
                box.selectAll()  # so that typing replaces the value
            QTimer.singleShot(0, target, lambda: self._scroll_to(target))

    def _scroll_to(self, target: Editor) -> None:
        # Each pass lays out one more level of a form that has just been unfolded.
        for _ in range(_DEEPEST_FORM):
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        area = target.parentWidget()
        while area and not isinstance(area, QScrollArea):  # a page may scroll its form apart from its tables
            area = area.parentWidget()
        if isinstance(area, QScrollArea):
            area.ensureWidgetVisible(target, 0, 120)
