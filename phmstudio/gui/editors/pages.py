"""This module builds the pages of the project, of its fleet and of a part."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial

from phmstudio.gui.common.widgets import button
from phmstudio.gui.editors.asset_groups import GroupTable, group_ages
from phmstudio.gui.editors.base import Editor, LiveNote, Switch, shown_if
from phmstudio.gui.editors.fields import FlagField, ItemForm, NumbersField
from phmstudio.gui.editors.fleet_sketch import FleetSketch
from phmstudio.gui.editors.folds import Fold, needing
from phmstudio.gui.editors.forms import (
    KindEditor,
    add_fields,
    add_heading,
    add_identifier,
    folded,
)
from phmstudio.gui.editors.sections import GAP, add_columns, add_section
from phmstudio.gui.editors.values import FIT_FROM_DATA
from phmstudio.gui.imports.importing import run_import
from phmstudio.gui.project.document import Document
from phmstudio.model.editing import edits
from phmstudio.model.editing.fleet_edits import GROUPS, with_fleet
from phmstudio.model.faults import Place
from phmstudio.model.fields import Needs, Spec, specs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.fleet import SCHEDULES, Sorties, Window
from phmstudio.model.project import Operations, Project
from phmstudio.present.work_cost import work_cost_words

SPARES_PAGE = ("spares",)
MAINTENANCE_PAGE = ("maintenance",)
OFFER_PAGE = ("offer",)
FLEET_PAGE = ("operations",)
MONEY_PAGE = ("economics",)
SURPLUS = ("economics", "surplus_fraction")


def project_page(page: Editor) -> None:
    left, right = add_columns(page)
    add_fields(add_section(left, "Title and notes"), (), "name", "marking", "notes")
    add_fields(add_section(right, "Precision", faults_at=("simulation",)), ("simulation",))


def fleet_page(page: Editor) -> None:
    document, path, described = page.document, page.path, specs(Operations)
    changes = [GROUPS, (*path, "usage_by_year")]

    def fields(form: Editor) -> None:
        add_heading(form, described["groups"], GROUPS)
        form.add(GroupTable(document), FleetSketch(document))
        form.add(NumbersField(document, changes[1], described["usage_by_year"], pause=700), group_ages(document))

    def unfold(form: Editor) -> None:
        form.add(needing(document, changes, Needs.FLEET, fields))

    def turn(on: bool) -> None:
        document.apply(with_fleet(document.project, on), f"turn the fleet {'on' if on else 'off'}", ("fleet",))

    def has_fleet() -> bool:
        return document.project.fleet is not None

    def add_switch(form: Editor) -> None:
        spec = replace(specs(Project)["fleet"], label="Simulate the assets together, as a fleet")
        form.add(FlagField(document, ("fleet",), spec, has_fleet, turn))

    left, right = add_columns(page)
    assets = add_section(left, "Assets and their use", faults_at=path)
    add_fields(assets, path, "assets", "start", "life_years", "operating_hours_per_year", "use_is_achieved")
    assets.add(
        Fold(
            document,
            "Without a fleet, as in the papers",
            [("fleet",)],
            add_switch,
            lambda: not has_fleet(),
            by_request=True,
        )
    )
    right.add(shown_if(document, ("fleet",), has_fleet, _add_schedule))
    add_section(right, "Over the years").add(
        Fold(document, "Assets that join or retire, and use by year", changes, unfold)
    )


def _add_schedule(form: Editor) -> None:
    guesses = {Window: Window(operating_hours=23), Sorties: Sorties(flight_hours=3)}
    place = ("fleet", "schedule")
    add_section(form, "When they run").add(
        KindEditor(form.document, place, "Schedule", SCHEDULES, lambda kind: guesses.get(kind) or kind())
    )


def component_page(page: Editor) -> None:
    document, path, described = page.document, page.path, specs(Component)
    modes, unscheduled, scheduled = ((*path, key) for key in ("failure_modes", "unscheduled", "scheduled"))
    left, right = add_columns(page)
    part = add_section(left, "Part", faults_at=modes)
    add_fields(part, path, "name", "unit_cost", "quantity", "required", "standby_wear", "starting_age_hours")
    add_identifier(part)
    left.add(Switch(document, modes, lambda: len(document.value(modes)), _add_failure_modes))
    failure = add_section(right, described["unscheduled"].label, faults_at=unscheduled)
    _add_work(failure, unscheduled)
    failure.add(LiveNote(document, partial(_work_cost, document, path, planned=False)))

    def same() -> bool:
        return document.value(scheduled) is None

    def make_same(on: bool) -> None:
        if on:
            document.set(scheduled, None)
        else:
            document.set_copy(unscheduled, [scheduled], "change Planned work", scheduled)

    add_section(right, described["scheduled"].label).add(
        FlagField(document, scheduled, Spec("Same as after a failure", described["scheduled"].help), same, make_same),
        shown_if(document, scheduled, lambda: not same(), lambda contents: _add_work(contents, scheduled)),
        LiveNote(document, partial(_work_cost, document, path, planned=True)),
    )


def _add_work(form: Editor, path: Place) -> None:
    """Add the fields of one kind of work. Those that would be ignored are left out, unless they hold a value."""
    document = form.document

    def add_if_used(*names: str) -> None:
        def has_effect() -> bool:
            return names[0] not in document.value(path).idle_fields

        places = [(*path, name) for name in names]
        form.add(Fold(document, "", places, lambda contents: add_fields(contents, path, *names), has_effect))

    add_fields(form, path, "replace_fraction")
    add_if_used("replace_hours")
    add_fields(form, path, "downtime_cost_per_hour", "event_cost")
    add_if_used("repair_hours", "repair_cost", "age_kept", "age_kept_of")


def _work_cost(document: Document, part: Place, *, planned: bool) -> str:
    if any(fault.place[:2] == part for fault in document.faults):
        return ""
    return work_cost_words(document.project, document.value(part), planned=planned)


def _add_failure_modes(form: Editor) -> None:
    document, count = form.document, len(form.value)

    def edit(text: str, change: Callable[[Project], Project]) -> Callable[[], None]:
        return lambda: document.apply(change(document.project), f"{text} failure mode", form.path)

    def copied(path: Place, project: Project) -> Project:
        return edits.duplicate(project, path)[0]

    form.body.setSpacing(GAP)
    for position in range(count):
        path = (*form.path, str(position))
        up = button("↑", edit("move", partial(edits.move, path=path, offset=-1)), "Move up")
        down = button("↓", edit("move", partial(edits.move, path=path, offset=1)), "Move down")
        delete = button("Delete", edit("delete", partial(edits.remove, path=path)))
        up.setEnabled(position > 0)
        down.setEnabled(position < count - 1)
        duplicate = button("Duplicate", edit("duplicate", partial(copied, path)))
        fit = button(FIT_FROM_DATA, partial(run_import, form, document, "life data", (*path, "time_to_failure")))
        if count == 1:
            mode = add_section(form, "How it fails", fit, duplicate)
        else:
            mode = add_section(form, f"Mode {position + 1}", fit, up, down, duplicate, delete)
        add_fields(mode, path, "name", "time_to_failure", "monitored", "hidden", "p_f_hours", "consequence")
        mode.add(folded(document, path, "Source", "source"))
    form.add_button("Add failure mode", edit("add", lambda project: edits.add(project, form.path)[0]))


def component_form(
    document: Document,
    detail: Callable[[Component], str] | None,
    build: Callable[[Editor, str], None],
    shape: Callable[[], Hashable],
) -> ItemForm:
    """Return a list of the components over a form for the picked one. With several, each is listed with its detail."""

    def options() -> list[tuple[str, str]]:
        parts = document.project.components
        return [(one.id, f"{one.name} ({detail(one)})" if detail and len(parts) > 1 else one.name) for one in parts]

    def component_at(place: Place) -> str:
        return "".join(place[1:2] if place[:1] == ("components",) else place[3:4])

    return ItemForm(document, Spec("Part", ""), options, component_at, build, lambda _: shape())
