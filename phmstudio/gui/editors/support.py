"""The folded parts of the fleet's page: the shift, cannibalising and the sites."""

from phmstudio.gui.editors.base import Editor, Switch
from phmstudio.gui.editors.fields import FlagField
from phmstudio.gui.editors.folds import Fold
from phmstudio.gui.editors.groups import add_fields, add_heading, folded
from phmstudio.gui.editors.sites import SiteTable
from phmstudio.model.editing.site_edits import SITES
from phmstudio.model.fields import Spec, specs
from phmstudio.model.inputs.fleet import Fleet, Shift

_SHIFT = ("fleet", "shift")


def add_support(form: Editor) -> None:
    document = form.document
    form.add(
        Fold(document, "Shift", [_SHIFT], _shift),
        folded(document, ("fleet",), "Cannibalising", "cannibalise_hours"),
        Fold(document, "Sites and a depot", [SITES], _sites),
    )


def _shift(form: Editor) -> None:
    document = form.document

    def is_on() -> bool:
        return document.value(_SHIFT) is not None

    def turn(on: bool) -> None:
        if on:
            document.set_guess(_SHIFT, Shift(start_hour=8, hours=8, days_per_week=5))
        else:
            document.set(_SHIFT, None)

    spec = Spec("Crews work only during a shift", "Otherwise they work round the clock.")
    form.add(
        FlagField(document, _SHIFT, spec, is_on, turn),
        Switch(document, _SHIFT, is_on, lambda contents: add_fields(contents, _SHIFT) if is_on() else None),
    )


def _sites(form: Editor) -> None:
    add_heading(form, specs(Fleet)["sites"])
    form.add(SiteTable(form.document))
