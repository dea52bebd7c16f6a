"""The pages of the project, its operations, a component, a strategy, and the spares."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from phmstudio.engine.sampling.preview import typical_life_hours
from phmstudio.gui.common.widgets import Label, button, help_label, row
from phmstudio.gui.editors.asset_groups import GroupTable, group_ages
from phmstudio.gui.editors.base import Complaints, Editor, Switch, heading
from phmstudio.gui.editors.fields import ChoiceField, FlagField, NumbersField
from phmstudio.gui.editors.fleet_sketch import FleetSketch
from phmstudio.gui.editors.folds import Fold, needing
from phmstudio.gui.editors.groups import KindEditor, add_fields, add_heading, folded, shares_development
from phmstudio.gui.editors.support import add_support
from phmstudio.gui.editors.values import FIT_FROM_DATA
from phmstudio.gui.imports.importing import run_import
from phmstudio.gui.parts.new_policy import new_policy
from phmstudio.gui.project.document import Document
from phmstudio.model.editing import edits
from phmstudio.model.editing.service_edits import GROUPS, waiting_places, with_fleet
from phmstudio.model.faults import Path
from phmstudio.model.fields import Needs, Spec, specs
from phmstudio.model.inputs.fleet import SCHEDULES, Fleet, Sorties, Window
from phmstudio.model.inputs.policies import POLICIES, Policy, Replay
from phmstudio.model.inputs.spares import SPARES
from phmstudio.model.project import Component, Operations, Project, Strategy
from phmstudio.present.formats import counted

SPARES_PAGE = ("spares",)


def project_page(page: Editor) -> None:
    page.add(heading("Project"))
    add_fields(page, (), "name", "marking", "notes", "simulation")


def operations_page(page: Editor) -> None:
    document, path, described = page.document, page.path, specs(Operations)
    changes = [GROUPS, (*path, "usage_by_year")]

    def fields(form: Editor) -> None:
        add_heading(form, described["groups"])
        form.add(GroupTable(document), FleetSketch(document))
        form.add(NumbersField(document, changes[1], described["usage_by_year"], pause=700), group_ages(document))

    def unfold(form: Editor) -> None:
        form.add(needing(document, changes, Needs.FLEET, fields))

    add_heading(page, specs(Project)["operations"])
    page.add(Complaints(document, path))
    add_fields(page, path, *(name for name in described if (*path, name) not in changes))
    page.add(Fold(document, "Assets that join or retire, and use by year", changes, unfold))
    add_fields(page, (), "economics")


def fleet_page(page: Editor) -> None:
    document, first_guesses = page.document, {Window: Window(operating_hours=23), Sorties: Sorties(flight_hours=3)}

    def is_on() -> bool:
        return page.value is not None

    def turn(on: bool) -> None:
        document.apply(with_fleet(document.project, on), f"turn the fleet {'on' if on else 'off'}", page.path)

    def waiting() -> tuple[bool, ...]:
        return tuple(document.value(place) for place in waiting_places(document.project))

    def say_who_waits(form: Editor) -> None:
        if any(flags := waiting()):
            which = "every policy that plans removals" if all(flags) else f"{sum(flags):,} of {len(flags):,} policies"
            form.add(help_label(f"Under {which}, a unit runs on until its spare is ready. Each has a tick for this."))

    def fields(form: Editor) -> None:
        if is_on():
            add_fields(form, page.path, "crews", "crew_cost_per_year", "administrative_delay_hours")
            form.add(Switch(document, page.path, waiting, say_who_waits))
            add_support(form)
            add_heading(form, specs(Fleet)["schedule"])
            form.add(
                KindEditor(
                    document,
                    (*page.path, "schedule"),
                    "Schedule",
                    SCHEDULES,
                    lambda kind: first_guesses.get(kind) or kind(),
                )
            )

    spec = replace(specs(Project)["fleet"], label="Simulate the assets together, as a fleet")
    page.add(
        heading("Fleet"),
        FlagField(document, page.path, spec, is_on, turn),
    )
    page.add(Switch(document, page.path, is_on, fields))


def component_page(page: Editor) -> None:
    document, path, described = page.document, page.path, specs(Component)
    page.add(heading("Component"))
    add_fields(page, path, "name", "unit_cost", "quantity", "required", "standby_wear", "starting_age_hours")

    modes = (*path, "failure_modes")
    add_heading(page, described["failure_modes"])
    page.add(Complaints(document, modes), Switch(document, modes, lambda: len(document.value(modes)), _failure_modes))
    add_fields(page, path, "unscheduled")

    scheduled = (*path, "scheduled")
    add_heading(page, described["scheduled"])

    def same() -> bool:
        return document.value(scheduled) is None

    def make_same(on: bool) -> None:
        if on:
            document.set(scheduled, None)
        else:
            document.set_copy((*path, "unscheduled"), [scheduled], "change Scheduled maintenance", scheduled)

    page.add(FlagField(document, scheduled, Spec("Same as unscheduled", ""), same, make_same))
    page.add(Switch(document, scheduled, same, lambda contents: None if same() else add_fields(contents, scheduled)))
    page.add(heading("For scripts"))
    add_fields(page, path, "id")


def _failure_modes(form: Editor) -> None:
    document, count = form.document, len(form.value)

    def act(text: str, change: Callable[[Project], Project]) -> Callable[[], None]:
        return lambda: document.apply(change(document.project), f"{text} failure mode", form.path)

    def copied(path: Path, project: Project) -> Project:
        return edits.duplicate(project, path)[0]

    for position in range(count):
        path = (*form.path, str(position))
        up = button("↑", act("move", partial(edits.move, path=path, offset=-1)), "Move up")
        down = button("↓", act("move", partial(edits.move, path=path, offset=1)), "Move down")
        delete = button("Delete", act("delete", partial(edits.remove, path=path)))
        up.setEnabled(position > 0)
        down.setEnabled(position < count - 1)
        delete.setEnabled(count > 1)
        duplicate = button("Duplicate", act("duplicate", partial(copied, path)))
        form.add(row(Label(f"Mode {position + 1}", bold=True, wrap=False), None, up, down, duplicate, delete))
        add_fields(form, path, "name", "time_to_failure")
        form.add(
            row(
                button(FIT_FROM_DATA, partial(run_import, form, document, "life data", (*path, "time_to_failure"))),
                None,
            )
        )
        add_fields(form, path, "monitored", "hidden", "source")
    form.add(row(button("Add failure mode", act("add", lambda project: edits.add(project, form.path)[0])), None))


def strategies_page(page: Editor) -> None:
    document = page.document
    add_heading(page, specs(Project)["strategies"])
    page.add(
        ChoiceField(
            document,
            ("baseline",),
            specs(Project)["baseline"],
            lambda: [(strategy.id, strategy.name) for strategy in document.project.strategies],
            lambda: document.project.baseline_id,
        ),
        Complaints(document, ("strategies",)),
    )

    def late_start() -> Path:
        place = ("strategies", document.project.baseline_id, "starts_year")
        return place if document.value(place) else ()

    def offer_to_start_at_once(contents: Editor) -> None:
        if place := late_start():
            contents.add(Label("⚠ The baseline cannot start late: it is what applies until then.", tone="fault"))
            contents.add(row(button("Start it at once", lambda: document.set(place, 0.0)), None))

    page.add(Switch(document, page.path, late_start, offer_to_start_at_once))

    def described() -> tuple[tuple[str, str], ...]:
        return tuple(
            (strategy.name, _policy_counts(document.project, strategy)) for strategy in document.project.strategies
        )

    def describe(contents: Editor) -> None:
        for name, policies in described():
            contents.add(Label(name, bold=True), help_label(policies))

    page.add(Switch(document, page.path, described, describe))


def _policy_counts(project: Project, strategy: Strategy) -> str:
    kinds = [type(strategy.policy_for(component)) for component in project.components]
    parts = [f"{kind.title}: {counted(kinds.count(kind), 'component')}." for kind in POLICIES if kind in kinds]
    return " ".join(parts + [f"Its own spares: {counted(len(strategy.spares), 'component')}."] * bool(strategy.spares))


class ForComponent(Editor):
    """A list of the components, over a form for the one that is picked."""

    def __init__(
        self,
        document: Document,
        detail: Callable[[Component], str] | None,
        build: Callable[[Editor, str], None],
        shape: Callable[[], Any] = lambda: None,
    ) -> None:
        super().__init__(document, ())

        def options() -> list[tuple[str, str]]:
            several = len(document.project.components) > 1
            return [
                (one.id, f"{one.name} ({detail(one)})" if several and detail else one.name)
                for one in document.project.components
            ]

        picker = ChoiceField(
            document, ("picked",), Spec("Component", ""), options, lambda: None, lambda _: self.refresh()
        )
        self._choice, self._options = picker.choice, options
        self.add(
            picker,
            Switch(document, (), lambda: (self._choice.key, shape()), lambda form: build(form, self._choice.key)),
        )

    def reveal(self, place: Path) -> None:
        component = place[1:2] if place[:1] == ("components",) else place[3:4]
        if component and self.document.value(("components", *component)):
            self._choice.offer(self._options(), component[0])
            self.refresh()
        super().reveal(place)


def strategy_page(page: Editor) -> None:
    document, path = page.document, page.path
    page.add(heading("Strategy"))
    add_fields(page, path, "name")

    def needs_budget() -> bool:
        return path[1] != document.project.baseline_id and not shares_development(document)

    page.add(
        folded(document, path, "Programme investment", "programme_investment", is_wanted=needs_budget),
        folded(document, path, "Overrun and late start", "investment_factor", "starts_year"),
    )

    def policy_form(form: Editor, component_id: str) -> None:
        place = (*path, "policies", component_id)

        def convert(kind: type[Policy]) -> Policy | None:
            if kind is Replay:
                run_import(form, document, "prediction log", place)
                return None
            life = typical_life_hours(document.value(("components", component_id)))
            return new_policy(document.project, place, kind, life)

        def use_everywhere() -> None:
            copies = [(*place[:-1], component.id) for component in document.project.components]
            document.set_copy(place, copies, "use a policy everywhere", place)

        form.add(KindEditor(document, place, "Policy", POLICIES, convert))
        if len(document.project.components) > 1:
            form.add(row(button("Use this policy for every component", use_everywhere), None))

    add_heading(page, specs(Strategy)["policies"])
    page.add(
        ForComponent(
            document,
            lambda one: page.value.policy_for(one).title,
            policy_form,
            lambda: (len(document.project.components) > 1, document.project.fleet is None),
        )
    )
    if document.project.fleet or page.value.opportunistic_window_hours:
        page.add(heading("Opportunistic work"))
    add_fields(page, path, "opportunistic_window_hours", "inspection")
    page.add(
        Switch(document, path, lambda: tuple(_strays(document, path)), _offer_to_remove_strays), heading("For scripts")
    )
    add_fields(page, path, "id")


def _strays(document: Document, strategy: Path) -> list[Path]:
    """Policies and spares that a file gives for a component it does not have."""
    known = {component.id for component in document.project.components}
    maps = [(*strategy, key) for key in ("policies", "spares")]
    return [(*path, name) for path in maps for name in document.value(path) if name not in known]


def _offer_to_remove_strays(form: Editor) -> None:
    document = form.document

    def remove(path: Path) -> None:
        document.apply(edits.remove(document.project, path), "remove a stray entry", path)

    for path in _strays(document, form.path)[:20]:
        form.add(Complaints(document, path), row(button(f'Remove "{path[-1][:30]}"', partial(remove, path)), None))


def spares_page(page: Editor) -> None:
    document = page.document

    def spares_editor(path: Path) -> KindEditor:
        return KindEditor(document, path, "Spares", SPARES, edits.new_spares)

    def exception(form: Editor, path: Path, name: str, own: Path) -> None:
        def differs() -> bool:
            return document.value(path) is not None

        def make_differ(on: bool) -> None:
            if on:
                document.set_copy(own, [path], "change Spares", path)
            else:
                document.apply(edits.remove(document.project, path), "change Spares", path)

        form.add(
            FlagField(document, (*path, "differs"), Spec(f"Different under {name[:40]}", ""), differs, make_differ)
        )
        form.add(
            Switch(document, path, differs, lambda inner: inner.add(spares_editor(path)) if differs() else None, 20)
        )

    def spares_form(form: Editor, component_id: str) -> None:
        own = ("components", component_id, "spares")
        form.add(spares_editor(own), heading("By strategy"), help_label("A strategy may keep spares of its own."))
        for strategy in document.project.strategies:
            exception(form, ("strategies", strategy.id, "spares", component_id), strategy.name, own)

    def strategies() -> tuple[tuple[str, str], ...]:
        return tuple((strategy.id, strategy.name) for strategy in document.project.strategies)

    add_heading(page, specs(Component)["spares"])
    page.add(ForComponent(document, lambda one: one.spares.title, spares_form, strategies))
