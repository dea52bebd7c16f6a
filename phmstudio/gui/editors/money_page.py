"""This module builds the page of money: how costs are counted, and what an hour down costs on every part."""

from dataclasses import replace

from phmstudio.gui.common.widgets import letters_wide, row
from phmstudio.gui.editors.base import Editor
from phmstudio.gui.editors.boxes import LineBox
from phmstudio.gui.editors.fields import TypedField, unit_label
from phmstudio.gui.editors.forms import add_fields
from phmstudio.gui.editors.pages import SURPLUS
from phmstudio.gui.editors.sections import add_columns, add_section
from phmstudio.gui.project.document import Document, UnreadText
from phmstudio.model.checking.checks import value_faults
from phmstudio.model.data.number_text import UnreadableNumber, edit_text
from phmstudio.model.editing.price_edits import downtime_prices, with_downtime_price
from phmstudio.model.faults import Place
from phmstudio.model.fields import specs
from phmstudio.model.inputs.components import Maintenance
from phmstudio.model.project import Economics

_PRICE = specs(Maintenance)["downtime_cost_per_hour"]
_HELP = "Typing here replaces the price of every part, which can also be set on its own page. A visit has its own."


class _DowntimePrice(TypedField):
    """This shows the price of an hour down if every part has the same one, and sets it for them all."""

    def __init__(self, document: Document, label: str, *, planned: bool) -> None:
        super().__init__(document, ("economics", label), replace(_PRICE, label=label, help=_HELP))
        self._planned, self.box = planned, LineBox(label, self._enter)
        self.box.setPlaceholderText("differs by part")
        self.box.setFixedWidth(letters_wide(self, 16))
        self.setFocusProxy(self.box)
        self.add(line := row(self.caption(self.box), self.box, self.track(unit_label(document, _PRICE.unit))))
        self.explain(line)

    def stored_text(self) -> str:
        first, *others = downtime_prices(self.document.project, planned=self._planned)
        is_common = isinstance(first, int | float) and all(one == first for one in others)
        return edit_text(first, _PRICE) if is_common and isinstance(first, int | float) else ""

    @property
    def made_up_elsewhere(self) -> list[Place]:
        key = "scheduled" if self._planned else "unscheduled"
        places = [one for one in self.document.placeholders if one[2:] == (key, "downtime_cost_per_hour")]
        return places if places and self.stored_text() else []

    def _enter(self, text: str) -> None:
        document, project = self.document, self.document.project
        try:
            if text.strip():
                price = document.read(text, _PRICE)
                if fault := next(value_faults(price, _PRICE), None):
                    raise UnreadableNumber(fault.message)
                project = with_downtime_price(project, price, planned=self._planned)
        except UnreadableNumber as error:
            document.set_unread(self.path, UnreadText(text, str(error)))
        else:
            document.apply(project, "change the price of an hour down", self.path)


def money_page(page: Editor) -> None:
    document, (left, right) = page.document, add_columns(page)
    counting = add_section(left, "Counting costs", faults_at=page.path)
    add_fields(counting, page.path, *(name for name in specs(Economics) if name != SURPLUS[-1]))
    add_section(right, "An hour down, for all parts").add(
        _DowntimePrice(document, "After a failure", planned=False),
        _DowntimePrice(document, "For planned work", planned=True),
    )
