"""This module edits the sites as a table, the site of a group, and a component's stock at each site."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from phmstudio.gui.common.widgets import (
    NUMBER_BOX_LETTERS,
    Choice,
    Label,
    button,
    headed_grid,
    letters_wide,
    prompt_list,
    row,
)
from phmstudio.gui.editors.base import Editor, FaultLabel, Field, LiveLabel, Switch
from phmstudio.gui.editors.fields import NameBox, NumberBox
from phmstudio.gui.editors.values import ValueField
from phmstudio.gui.project.document import Document
from phmstudio.model.editing.site_edits import GROUPS, SITES, assets_at, sites_of, with_new_site, without_site
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form, Node, Spec, specs
from phmstudio.model.inputs.fleet import Site
from phmstudio.model.inputs.values import Triangular, guess_distribution

_SPECS = specs(Site)
_STRETCHES = {"Name": 2, "Assets": 0, "Crews": 1, "Shipping\n(days)": 1}


class SiteTable(Editor):
    """A `SiteTable` has a row for each site. A shipping time that is a distribution is edited below the table."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, SITES)
        self.add(
            Switch(document, SITES, self._varying, self._rows),
            Switch(document, SITES, lambda: bool(self.value), self._buttons),
            Switch(document, SITES, lambda: (self._varying(), *(one.name for one in self.value)), self._distributions),
        )

    def _varying(self) -> Hashable:
        return tuple((site.id, isinstance(site.shipping_days, Node)) for site in self.value)

    def _rows(self, contents: Editor) -> None:
        if not self.value:
            return
        document, grid = self.document, headed_grid(_STRETCHES)
        for number, site in enumerate(self.value):
            path, line, varies = (*SITES, site.id), 1 + number, isinstance(site.shipping_days, Node)
            days = (*path, "shipping_days")
            cells = [
                NameBox(document, (*path, "name"), _SPECS["name"]),
                LiveLabel(document, partial(self._assets_text, site.id)),
                NumberBox(document, (*path, "crews"), replace(_SPECS["crews"], blank="as above")),
                Label("see below") if varies else NumberBox(document, days, _SPECS["shipping_days"]),
                button("✕", partial(self._remove, site.id), "Remove this site"),
            ]
            for at, cell in enumerate(cells):
                grid.addWidget(contents.track(cell) if isinstance(cell, Editor) else cell, line, at)
        contents.add(grid)

    def _assets_text(self, site_id: str) -> str:
        return f" {assets_at(self.document.project, site_id):,}"

    def _buttons(self, contents: Editor) -> None:
        def show_groups() -> None:
            groups = self.document.project.operations.groups
            self.document.pointed_at.emit((*GROUPS, groups[0].id, "site") if groups else GROUPS)

        buttons = [button("Add site", self._add)]
        if self.value:
            buttons.append(button("Move assets…", show_groups, "Choose the size and the site of each group"))
        contents.add(
            row(
                *buttons,
                faults := contents.track(FaultLabel(self.document, SITES, inline=True, within=True)),
                grow=faults,
            )
        )

    def _distributions(self, contents: Editor) -> None:
        document, spec = self.document, _SPECS["shipping_days"]

        def vary(key: str) -> None:
            place = (*SITES, key, "shipping_days")
            document.set_guess(place, guess_distribution(Triangular, document.value(place) or 1.0, spec.limits))
            document.pointed_at.emit(place)

        for site in self.value:
            if isinstance(site.shipping_days, Node):
                named = replace(spec, label=f"Shipping to {site.name[:40]}")
                contents.add(ValueField(document, (*SITES, site.id, "shipping_days"), named))
        if steady := [(site.id, site.name) for site in self.value if not isinstance(site.shipping_days, Node)]:
            contents.add(row(prompt_list("Let the shipping time vary for", steady, vary, letters=28), None))

    def _add(self) -> None:
        project, path = with_new_site(self.document.project)
        self.document.apply(project, "add site", SITES)
        self.document.pointed_at.emit((*path, "name"))

    def _remove(self, site_id: str) -> None:
        self.document.apply(without_site(self.document.project, site_id), "remove site", SITES)
        if self.document.value(SITES):
            self.document.remarked.emit("The site's assets and stock went to the first site that is left.")


class SiteChoice(Field):
    """A `SiteChoice` is the bare list of a group's site. One that the project lacks stays in view until changed."""

    def __init__(self, document: Document, path: Place, spec: Spec) -> None:
        super().__init__(document, path, spec)
        self.choice = Choice(spec.label, lambda key: document.set(path, key or None), letters=6)
        self.setFocusProxy(self.choice)
        self.add(self.choice)

    def refresh(self) -> None:
        names = {site.id: site.name for site in sites_of(self.document.project)} or {"": "None"}
        names.setdefault(self.value or "", self.value or "None")
        self.choice.offer(list(names.items()), self.value or "")
        super().refresh()


class _StockBox(NumberBox):
    def stored_text(self) -> str:
        return super().stored_text() or "0"


class SiteStocks(Field):
    """`SiteStocks` has a box for a component's stock at each site."""

    def __init__(self, document: Document, path: Place, spec: Spec) -> None:
        super().__init__(document, path, spec)
        self.add(
            line := row(Label(spec.label, bold=True, wrap=False)), Switch(document, path, self._shape, self._build)
        )
        self.explain(line)

    def _names(self) -> dict[str, str]:
        return {site.id: site.name for site in sites_of(self.document.project)}

    def _strays(self) -> list[str]:
        names = self._names()
        return [key for key in self.value if key not in names][:20]

    def _shape(self) -> Hashable:
        return tuple(self._names().items()), tuple(self._strays())

    def _build(self, contents: Editor) -> None:
        document = self.document
        contents.body.setSpacing(2)
        for key, name in self._names().items():
            place, spec = (*self.path, key), replace(self.spec, label=name[:40], form=Form.COUNT)
            box = contents.track(_StockBox(document, place, spec))
            box.setFixedWidth(letters_wide(self, NUMBER_BOX_LETTERS))
            contents.add(line := row(box.caption(box), box, Label(spec.unit.value, wrap=False)))
            box.explain(line)
        for key in self._strays():
            contents.add_stray((*self.path, key), "remove a stray entry", self.path)
