"""This module edits the groups of assets as a table, and the starting ages of one group at a time."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from phmstudio.gui.common.widgets import button, headed_grid, prompt_list, row
from phmstudio.gui.editors.ages import AgeField, fleet_size_button
from phmstudio.gui.editors.base import Editor, FaultLabel, Field, Switch, shown_if
from phmstudio.gui.editors.fields import ItemForm, NameBox, NumberBox
from phmstudio.gui.editors.sites import SiteChoice
from phmstudio.gui.project.document import Document
from phmstudio.model.editing.fleet_edits import GROUPS, with_new_group
from phmstudio.model.editing.site_edits import sites_of
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form, Spec, specs
from phmstudio.model.inputs.service import AssetGroup

_SPECS = dict(specs(AssetGroup))
_SPECS["joins_year"] = replace(
    _SPECS["joins_year"], help="A group that joins after 2 arrives as the third year starts."
)
_BOXES: dict[str, type[Field]] = {"name": NameBox, "site": SiteChoice}
_COLUMNS = {
    "name": "Name",
    "assets": "Assets",
    "joins_year": "Joins after\n(years)",
    "retires_year": "Retires after\n(years)",
}


class GroupTable(Editor):
    """A `GroupTable` has a row for each group of assets."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, GROUPS)
        self.add(
            Switch(document, GROUPS, lambda: (self._has_sites(), *(group.id for group in self.value)), self._rows),
            Switch(document, GROUPS, self._other_total, self._buttons),
        )

    def _has_sites(self) -> bool:
        return bool(sites_of(self.document.project)) or any(group.site for group in self.value)

    def _rows(self, contents: Editor) -> None:
        if not self.value:
            return
        document, columns = self.document, _COLUMNS | ({"site": "Site"} if self._has_sites() else {})
        grid = headed_grid({title: 2 if name == "name" else 1 for name, title in columns.items()})
        for number, group in enumerate(self.value):
            path, line = (*GROUPS, group.id), 1 + number
            for at, name in enumerate(columns):
                box = _BOXES.get(name, NumberBox)(document, (*path, name), _SPECS[name])
                grid.addWidget(contents.track(box), line, at)
            remove = button("✕", partial(document.remove, path, "remove group", GROUPS), "Remove this group")
            grid.addWidget(remove, line, len(columns))
        contents.add(grid)

    def _other_total(self) -> int:
        """Return the groups' total of assets if it differs from the fleet's, or else 0."""
        total = sum(group.assets for group in self.value)
        return 0 if total == self.document.project.operations.assets else max(total, 0)

    def _buttons(self, contents: Editor) -> None:
        buttons = [button("Add group", self._add)]
        if total := self._other_total():
            buttons.append(fleet_size_button(self.document, total))
        contents.add(
            row(
                *buttons,
                faults := contents.track(FaultLabel(self.document, GROUPS, inline=True, within=True)),
                grow=faults,
            )
        )

    def _add(self) -> None:
        project, path = with_new_group(self.document.project)
        self.document.apply(project, "add group", GROUPS)
        self.document.pointed_at.emit((*path, "name"))


def group_ages(document: Document) -> Editor:
    """Return the editor of each group's starting ages, which is empty while there are no groups."""
    spec = Spec("Starting ages of", "These override a part's own. A group that joins later is otherwise new.")

    def options() -> list[tuple[str, str]]:
        groups = document.project.operations.groups
        return [(one.id, f"{one.name} ({len(one.starting_age_hours) or 'none'} stated)") for one in groups]

    def group_at(place: Place) -> str:
        return place[2] if place[:2] == GROUPS and place[3:4] == ("starting_age_hours",) else ""

    def shape(group_id: str) -> Hashable:
        stated = document.value((*GROUPS, group_id, "starting_age_hours"))
        return tuple(stated), tuple((one.id, one.name) for one in document.project.components)

    def build(contents: Editor) -> None:
        contents.add(ItemForm(document, spec, options, group_at, _add_ages, shape))

    return shown_if(document, GROUPS, lambda: bool(document.value(GROUPS)), build)


def _add_ages(form: Editor, group_id: str) -> None:
    document, place = form.document, (*GROUPS, group_id, "starting_age_hours")
    stated, names = document.value(place), {one.id: one.name for one in document.project.components}
    for key in stated:
        path = (*place, key)
        if key in names:
            spec = replace(_SPECS["starting_age_hours"], label=names[key][:60], form=Form.VALUE)
            field, remove = AgeField(document, path, spec), partial(document.remove, path, "remove starting age", place)
            field.label.setFixedWidth(field.label.width() * 2 // 3)
            field.line.addWidget(button("✕", remove, "Remove this age"))
            form.add(field)
        else:
            form.add_stray(path, "remove starting age", place)

    def state_age(key: str) -> None:
        document.set((*place, key), 0.0)
        document.pointed_at.emit((*place, key))

    if others := [(key, name) for key, name in names.items() if key not in stated]:
        form.add(row(prompt_list("State an age for", others, state_age, letters=20), None))
