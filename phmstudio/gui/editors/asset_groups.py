"""The groups of assets as a table, and the starting ages of one of them."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QGridLayout

from phmstudio.gui.common.widgets import Choice, Label, button, help_label, row
from phmstudio.gui.editors.ages import AgeField
from phmstudio.gui.editors.base import Complaints, Editor, Field, Switch
from phmstudio.gui.editors.fields import ChoiceField, NameBox, NumberBox
from phmstudio.gui.editors.sites import SiteChoice
from phmstudio.gui.project.document import Document
from phmstudio.model.editing import edits
from phmstudio.model.editing.service_edits import GROUPS, with_new_group
from phmstudio.model.editing.site_edits import sites_of
from phmstudio.model.faults import Path
from phmstudio.model.fields import Form, Spec, specs
from phmstudio.model.inputs.service import AssetGroup
from phmstudio.present.formats import counted

_SPECS = specs(AssetGroup)
_BOXES: dict[str, type[Field]] = {"name": NameBox, "site": SiteChoice}
_COLUMNS = {
    "name": "Name",
    "assets": "Assets",
    "joins_year": "Joins after\n(years)",
    "retires_year": "Retires after\n(years)",
}


def _remove(document: Document, path: Path, what: str) -> None:
    document.apply(edits.remove(document.project, path), f"remove {what}", path[:-1])


class GroupTable(Editor):
    def __init__(self, document: Document) -> None:
        super().__init__(document, GROUPS)
        self.add(
            Switch(document, GROUPS, lambda: (self._has_sites(), *(group.id for group in self.value)), self._rows),
            Complaints(document, GROUPS),
            Switch(document, GROUPS, self._other_total, self._buttons),
        )

    def _has_sites(self) -> bool:
        return bool(sites_of(self.document.project)) or any(group.site for group in self.value)

    def _rows(self, contents: Editor) -> None:
        if not self.value:
            return
        document, grid = self.document, QGridLayout()
        grid.setSpacing(2)
        grid.setHorizontalSpacing(6)
        columns = _COLUMNS | ({"site": "Site"} if self._has_sites() else {})
        for at, title in enumerate(columns.values()):
            grid.addWidget(Label(title, wrap=False, scale=0.92), 0, at)
            grid.setColumnStretch(at, 1 if at else 2)
        for number, group in enumerate(self.value):
            path, line = (*GROUPS, group.id), 1 + number * (len(columns) + 2)
            for at, name in enumerate(columns):
                box = _BOXES.get(name, NumberBox)(document, (*path, name), _SPECS[name])
                grid.addWidget(contents.part(box), line, at)
            grid.addWidget(
                button("✕", partial(_remove, document, path, "group"), "Remove this group"), line, len(columns)
            )
            for at, name in enumerate((*columns, "id"), 1):
                faults = Complaints(document, (*path, name), _SPECS[name], named=True)
                grid.addWidget(contents.part(faults), line + at, 0, 1, len(columns) + 1)
        contents.add(
            grid, help_label("Years count from 0: a group that joins after 2 arrives as the third year starts.")
        )

    def _other_total(self) -> int:
        total = sum(group.assets for group in self.value)
        return 0 if total == self.document.project.operations.assets else max(total, 0)

    def _buttons(self, contents: Editor) -> None:
        buttons = [button("Add group", self._add)]
        if total := self._other_total():
            text = f"Make the fleet {counted(total, 'asset')}"
            buttons.append(button(text, lambda: self.document.set(("operations", "assets"), total)))
        contents.add(row(*buttons, None))

    def _add(self) -> None:
        project, path = with_new_group(self.document.project)
        self.document.apply(project, "add group", GROUPS)
        self.document.pointed_at.emit((*path, "name"))


def group_ages(document: Document) -> Editor:
    def build(contents: Editor) -> None:
        if contents.value:
            contents.add(_GroupAges(document))

    return Switch(document, GROUPS, lambda: bool(document.value(GROUPS)), build)


class _GroupAges(Editor):
    def __init__(self, document: Document) -> None:
        super().__init__(document, GROUPS)
        spec = Spec("Starting ages of", "These override a component's own. A group that joins later is otherwise new.")
        picker = ChoiceField(document, ("picked",), spec, self._options, lambda: None, lambda _: self.refresh())
        self._choice = picker.choice
        self.add(picker, Switch(document, GROUPS, self._shape, self._build))

    def _options(self) -> list[tuple[str, str]]:
        return [(one.id, f"{one.name} ({len(one.starting_age_hours) or 'none'} stated)") for one in self.value]

    def _place(self) -> Path:
        return (*GROUPS, self._choice.key, "starting_age_hours")

    def _names(self) -> dict[str, str]:
        return {one.id: one.name for one in self.document.project.components}

    def _shape(self) -> Hashable:
        return self._choice.key, tuple(self.document.value(self._place())), tuple(self._names().items())

    def _build(self, contents: Editor) -> None:
        document, place, names = self.document, self._place(), self._names()
        stated = document.value(place)
        for key in stated:
            path = (*place, key)
            remove = partial(_remove, document, path, "starting age")
            if key in names:
                spec = replace(_SPECS["starting_age_hours"], label=names[key][:60], help="", form=Form.VALUE)
                field = AgeField(document, path, spec)
                field.label.setFixedWidth(field.label.width() * 2 // 3)
                field.line.addWidget(button("✕", remove, "Remove this age"))
                contents.add(field)
            else:
                contents.add(Complaints(document, path), row(button(f'Remove "{key[:30]}"', remove), None))

        def add(key: str) -> None:
            if key:
                document.set((*place, key), 0.0)
                document.pointed_at.emit((*place, key))

        if others := [(key, name) for key, name in names.items() if key not in stated]:
            adder = Choice("State an age for", add, letters=20)
            adder.offer([("", "State an age for…"), *others])
            contents.add(row(adder, None))

    def reveal(self, place: Path) -> None:
        if place[:2] == GROUPS and place[3:4] == ("starting_age_hours",) and self.document.value(place[:3]):
            self._choice.offer(self._options(), place[2])
            self.refresh()
