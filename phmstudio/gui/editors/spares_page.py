"""This module builds the page of spares and crews."""

from functools import partial

from phmstudio.gui.common.widgets import Choice, Label
from phmstudio.gui.editors.base import Editor, LiveLabel, shown_if
from phmstudio.gui.editors.fields import FlagField, add_optional
from phmstudio.gui.editors.folds import Fold
from phmstudio.gui.editors.forms import KindEditor, add_field, add_fields, add_heading, folded
from phmstudio.gui.editors.pages import SURPLUS
from phmstudio.gui.editors.sections import FormCard, add_columns, add_section
from phmstudio.gui.editors.sites import SiteTable
from phmstudio.gui.parts.picker import PartPicker
from phmstudio.gui.parts.rows import Arrangement
from phmstudio.gui.project.document import Document
from phmstudio.model.editing import edits
from phmstudio.model.editing.site_edits import SITES
from phmstudio.model.faults import Place
from phmstudio.model.fields import Spec, specs
from phmstudio.model.inputs.fleet import Fleet, Shift
from phmstudio.model.inputs.spares import SPARES

_SHIFT = ("fleet", "shift")


class _EveryPart(FormCard):
    """This is the table of every part's spares under one strategy. A project with one part does without it."""

    def __init__(self, document: Document, path: Place) -> None:
        self._arrangement = Arrangement("Spares", document.project.baseline_id)
        self._strategy = Choice("Under the strategy", self._show, 20)
        super().__init__(document, path, "Spares of every part", Label("under", wrap=False), self._strategy)
        self.parts = PartPicker(document, path, self._arrangement)
        self.add(self.parts)

    def _show(self, strategy_id: str) -> None:
        self._arrangement.strategy = strategy_id
        self.refresh()

    def refresh(self) -> None:
        super().refresh()
        project = self.document.project
        self._strategy.offer([(one.id, one.name) for one in project.strategies], self.parts.rows.strategy)
        self.setHidden(len(project.components) == 1)


def spares_page(page: Editor) -> None:
    document = page.document

    def strategies() -> tuple[tuple[str, str], ...]:
        return tuple((strategy.id, strategy.name) for strategy in document.project.strategies)

    page.add(table := _EveryPart(document, page.path))
    left, right = add_columns(page)
    left.add(table.parts.form(_add_spares, strategies))
    right.add(shown_if(document, ("fleet",), lambda: document.project.fleet is not None, _add_crews))


def _add_kind(path: Place, form: Editor) -> None:
    form.add(KindEditor(form.document, path, "Spares", SPARES, edits.new_spares))


def _add_spares(form: Editor, key: str) -> None:
    document, part = form.document, ("components", key)
    owned = [(*part, "owned_spares"), SURPLUS]

    def add_owned(contents: Editor) -> None:
        for place in owned:
            add_field(contents, place)

    section = add_section(form, "Spares")
    if len(document.project.components) > 1:
        section.add(LiveLabel(document, lambda: f"For {document.value(part).name} only.", wrap=True, bold=True))
    _add_kind((*part, "spares"), section)
    section.add(Fold(document, "Spares already owned", owned, add_owned))
    for strategy in document.project.strategies:
        _add_own_spares(section, ("strategies", strategy.id, "spares", key), strategy.name)


def _add_own_spares(form: Editor, path: Place, name: str) -> None:
    document = form.document

    def differs() -> bool:
        return document.value(path) is not None

    def make_differ(on: bool) -> None:
        if on:
            document.set_copy(("components", path[-1], "spares"), [path], "change Spares", path)
        else:
            document.remove(path, "change Spares", path)

    spec = Spec(f"Different under {name[:40]}", "A strategy may keep spares of its own.")
    form.add(FlagField(document, (*path, "differs"), spec, differs, make_differ))
    form.add(shown_if(document, path, differs, partial(_add_kind, path)))


def _add_crews(form: Editor) -> None:
    document, path, crews = form.document, form.path, add_section(form, "Crews")
    add_fields(crews, path, "crews", "crew_cost_per_year", "administrative_delay_hours")
    crews.add(
        Fold(document, "Shift", [_SHIFT], _add_shift),
        folded(document, path, "Cannibalising", "cannibalise_hours"),
        Fold(document, "Sites and a depot", [SITES], _add_sites),
    )


def _add_shift(form: Editor) -> None:
    def turn(on: bool) -> None:
        if on:
            form.document.set_guess(_SHIFT, Shift(start_hour=8, hours=8, days_per_week=5))
        else:
            form.document.set(_SHIFT, None)

    spec = Spec("Crews work only during a shift", "Otherwise they work round the clock.")
    add_optional(form, _SHIFT, spec, turn, lambda contents: add_fields(contents, _SHIFT))


def _add_sites(form: Editor) -> None:
    add_heading(form, specs(Fleet)["sites"], SITES)
    form.add(SiteTable(form.document))
