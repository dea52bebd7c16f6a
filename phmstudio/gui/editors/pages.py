"""This module builds the pages of the project, its operations, its fleet, a component, a strategy and the spares."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial

from phmstudio.engine.sampling.preview import typical_life_hours
from phmstudio.gui.common.widgets import Label, button, heading, help_label, row
from phmstudio.gui.editors.asset_groups import GroupTable, group_ages
from phmstudio.gui.editors.base import Editor, FaultLabel, LiveLabel, Switch, shown_if
from phmstudio.gui.editors.fields import ChoiceField, FlagField, ItemForm, NumbersField, add_optional
from phmstudio.gui.editors.fleet_sketch import FleetSketch
from phmstudio.gui.editors.folds import Fold, needing
from phmstudio.gui.editors.forms import (
    KindEditor,
    add_field,
    add_fields,
    add_heading,
    add_identifier,
    folded,
    shares_development,
)
from phmstudio.gui.editors.sites import SiteTable
from phmstudio.gui.editors.values import FIT_FROM_DATA
from phmstudio.gui.imports.importing import run_import
from phmstudio.gui.parts.new_policy import new_policy
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import counted
from phmstudio.model.editing import edits
from phmstudio.model.editing.fleet_edits import GROUPS, wait_for_spare_places, with_fleet
from phmstudio.model.editing.site_edits import SITES
from phmstudio.model.faults import Place
from phmstudio.model.fields import Needs, Spec, specs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.fleet import SCHEDULES, Fleet, Shift, Sorties, Window
from phmstudio.model.inputs.policies import POLICIES, Policy, Replay
from phmstudio.model.inputs.spares import SPARES
from phmstudio.model.project import Economics, Operations, Project, Strategy
from phmstudio.present.monitors import changes_counted

SPARES_PAGE = ("spares",)
MAINTENANCE_PAGE = ("maintenance",)
OFFER_PAGE = ("offer",)
FLEET_PAGE = ("operations",)
MONEY_PAGE = ("economics",)
SURPLUS = ("economics", "surplus_fraction")
_SHIFT = ("fleet", "shift")


def project_page(page: Editor) -> None:
    add_fields(page, (), "name", "marking", "notes", "simulation")


def fleet_page(page: Editor) -> None:
    document, path, described = page.document, page.path, specs(Operations)
    changes = [GROUPS, (*path, "usage_by_year")]

    def fields(form: Editor) -> None:
        add_heading(form, described["groups"])
        form.add(GroupTable(document), FleetSketch(document))
        form.add(NumbersField(document, changes[1], described["usage_by_year"], pause=700), group_ages(document))

    def unfold(form: Editor) -> None:
        form.add(needing(document, changes, Needs.FLEET, fields))

    def turn(on: bool) -> None:
        document.apply(with_fleet(document.project, on), f"turn the fleet {'on' if on else 'off'}", ("fleet",))

    page.add(FaultLabel(document, path))
    add_fields(page, path, "life_years", "operating_hours_per_year", "use_is_achieved", "assets", "start")
    page.add(Fold(document, "Assets that join or retire, and use by year", changes, unfold))
    spec = replace(specs(Project)["fleet"], label="Simulate the assets together, as a fleet")
    add_optional(page, ("fleet",), spec, turn, _add_schedule)


def _add_schedule(form: Editor) -> None:
    guesses = {Window: Window(operating_hours=23), Sorties: Sorties(flight_hours=3)}
    place = ("fleet", "schedule")
    form.add(KindEditor(form.document, place, "Schedule", SCHEDULES, lambda kind: guesses.get(kind) or kind()))


def money_page(page: Editor) -> None:
    page.add(FaultLabel(page.document, page.path))
    add_fields(page, page.path, *(name for name in specs(Economics) if name != SURPLUS[-1]))


def _add_crews(form: Editor) -> None:
    document, path = form.document, form.path

    def waiting() -> tuple[bool, ...]:
        return tuple(document.value(place) for place in wait_for_spare_places(document.project))

    def say_who_waits(note: Editor) -> None:
        if any(flags := waiting()):
            which = "every policy that plans removals" if all(flags) else f"{sum(flags):,} of {len(flags):,} policies"
            note.add(help_label(f"Under {which}, a unit runs on until its spare is ready. Each has a tick for this."))

    form.add(heading("Crews"))
    add_fields(form, path, "crews", "crew_cost_per_year", "administrative_delay_hours")
    form.add(
        Switch(document, path, waiting, say_who_waits),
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
    add_heading(form, specs(Fleet)["sites"])
    form.add(SiteTable(form.document))


def component_page(page: Editor) -> None:
    document, path, described = page.document, page.path, specs(Component)
    add_fields(page, path, "name", "unit_cost", "quantity", "required", "standby_wear", "starting_age_hours")

    modes = (*path, "failure_modes")
    add_heading(page, described["failure_modes"])
    page.add(FaultLabel(document, modes))
    page.add(Switch(document, modes, lambda: len(document.value(modes)), _add_failure_modes))
    add_fields(page, path, "unscheduled")

    scheduled = (*path, "scheduled")
    add_heading(page, described["scheduled"])

    def same() -> bool:
        return document.value(scheduled) is None

    def make_same(on: bool) -> None:
        if on:
            document.set(scheduled, None)
        else:
            document.set_copy((*path, "unscheduled"), [scheduled], "change Planned work", scheduled)

    page.add(FlagField(document, scheduled, Spec("Same as after a failure", ""), same, make_same))
    page.add(shown_if(document, scheduled, lambda: not same(), lambda contents: add_fields(contents, scheduled)))
    add_identifier(page)


def _add_failure_modes(form: Editor) -> None:
    document, count = form.document, len(form.value)

    def edit(text: str, change: Callable[[Project], Project]) -> Callable[[], None]:
        return lambda: document.apply(change(document.project), f"{text} failure mode", form.path)

    def copied(path: Place, project: Project) -> Project:
        return edits.duplicate(project, path)[0]

    for position in range(count):
        path = (*form.path, str(position))
        up = button("↑", edit("move", partial(edits.move, path=path, offset=-1)), "Move up")
        down = button("↓", edit("move", partial(edits.move, path=path, offset=1)), "Move down")
        delete = button("Delete", edit("delete", partial(edits.remove, path=path)))
        up.setEnabled(position > 0)
        down.setEnabled(position < count - 1)
        delete.setEnabled(count > 1)
        duplicate = button("Duplicate", edit("duplicate", partial(copied, path)))
        form.add(row(Label(f"Mode {position + 1}", bold=True, wrap=False), None, up, down, duplicate, delete))
        add_fields(form, path, "name", "time_to_failure")
        form.add_button(FIT_FROM_DATA, partial(run_import, form, document, "life data", (*path, "time_to_failure")))
        add_fields(form, path, "monitored", "hidden", "p_f_hours", "consequence", "source")
    form.add_button("Add failure mode", edit("add", lambda project: edits.add(project, form.path)[0]))


def strategies_page(page: Editor) -> None:
    document, described = page.document, specs(Project)

    def options() -> list[tuple[str, str]]:
        return [(strategy.id, strategy.name) for strategy in document.project.strategies]

    def late_start() -> Place:
        place = ("strategies", document.project.baseline_id, "starts_year")
        return place if document.value(place) else ()

    def offer_to_start_at_once(contents: Editor) -> None:
        contents.add(Label("⚠ The baseline cannot start late: it is what applies until then.", tone="fault"))
        contents.add_button("Start it at once", partial(document.set, late_start(), 0.0))

    def summaries() -> tuple[tuple[str, str], ...]:
        return tuple((one.name, _strategy_summary(document.project, one)) for one in document.project.strategies)

    def summarise(contents: Editor) -> None:
        for name, policies in summaries():
            contents.add(Label(name, bold=True), help_label(policies))

    page.add(
        ChoiceField(document, ("baseline",), described["baseline"], options, lambda: document.project.baseline_id),
        FaultLabel(document, page.path),
        shown_if(document, page.path, late_start, offer_to_start_at_once),
        Switch(document, page.path, summaries, summarise),
    )


def _strategy_summary(project: Project, strategy: Strategy) -> str:
    kinds = [type(strategy.policy_for(component)) for component in project.components if strategy.policies]
    parts = [f"{kind.title}: {counted(kinds.count(kind), 'part')}." for kind in POLICIES if kind in kinds]
    parts.append(_monitoring(strategy))
    if strategy.spares:
        parts.append(f"Its own spares: {counted(len(strategy.spares), 'part')}.")
    if project.lists_maintenance:
        parts.append(changes_counted(strategy))
    return " ".join(filter(None, parts)) or "Every part runs to failure."


def _monitoring(strategy: Strategy) -> str:
    return " ".join(f"{one.name} monitors {counted(len(one.parts), 'part')}." for one in strategy.monitors)


def _add_link(title: str, words: Callable[[Strategy], str], text: str, key: str, form: Editor) -> None:
    """Add what a strategy does in some respect, and a way to the page where that is edited."""
    document = form.document
    label = form.track(LiveLabel(document, lambda: words(form.value), wrap=True))
    form.add(heading(title), row(label, button(text, lambda: document.pointed_at.emit((*form.path, key))), grow=label))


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


def strategy_page(page: Editor) -> None:
    document, path = page.document, page.path
    offer = partial(_add_link, "Monitoring", _monitoring, "Open the offer…", "monitors")
    changes = partial(_add_link, "Tasks and visits", changes_counted, "Change them…", "task_changes")

    def has_policies() -> bool:
        project = document.project
        return project.fleet is None or any(
            policy.is_phm for one in project.strategies for policy in one.policies.values()
        )

    def offer_to_remove_strays(form: Editor) -> None:
        for stray in _strays(document, path)[:20]:
            form.add_stray(stray, "remove a stray entry", stray)

    add_fields(page, path, "name")
    papers = [(*path, "policies"), (*path, "programme_investment")]
    page.add(
        shown_if(document, path, lambda: bool(page.value.monitors), offer),
        shown_if(document, path, lambda: document.project.lists_maintenance, changes),
        Fold(document, "Policies, as in the papers", papers, _add_policies, has_policies),
        folded(document, path, "Cost overrun and late start", "investment_factor", "starts_year"),
    )
    if document.project.fleet or page.value.opportunistic_window_hours:
        page.add(folded(document, path, "Replacing several parts at once", "opportunistic_window_hours"))
    add_fields(page, path, "inspection")
    page.add(Switch(document, path, lambda: tuple(_strays(document, path)), offer_to_remove_strays))
    add_identifier(page)


def _add_policies(page: Editor) -> None:
    document, path = page.document, page.path

    def needs_budget() -> bool:
        is_rival = path[1] != document.project.baseline_id
        return is_rival and not page.value.monitors and not shares_development(document)

    page.add(folded(document, path, "Programme investment", "programme_investment", is_wanted=needs_budget))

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
            form.add_button("Use this policy for every part", use_everywhere)

    def shape() -> tuple[bool, bool]:
        return len(document.project.components) > 1, document.project.fleet is None

    add_heading(page, specs(Strategy)["policies"])
    page.add(component_form(document, lambda one: page.value.policy_for(one).title, policy_form, shape))


def _strays(document: Document, strategy: Place) -> list[Place]:
    """Return the places of any policies and spares that a file gives for a component that it does not have."""
    known = {component.id for component in document.project.components}
    maps = [(*strategy, key) for key in ("policies", "spares")]
    return [(*path, name) for path in maps for name in document.value(path) if name not in known]


def spares_page(page: Editor) -> None:
    document = page.document

    def spares_editor(path: Place) -> KindEditor:
        return KindEditor(document, path, "Spares", SPARES, edits.new_spares)

    def add_own_spares(form: Editor, path: Place, name: str, own: Place) -> None:
        def differs() -> bool:
            return document.value(path) is not None

        def make_differ(on: bool) -> None:
            if on:
                document.set_copy(own, [path], "change Spares", path)
            else:
                document.remove(path, "change Spares", path)

        spec = Spec(f"Different under {name[:40]}", "")
        form.add(FlagField(document, (*path, "differs"), spec, differs, make_differ))
        form.add(shown_if(document, path, differs, lambda inner: inner.add(spares_editor(path)), indent=20))

    def spares_form(form: Editor, component_id: str) -> None:
        own = ("components", component_id, "spares")
        owned = [("components", component_id, "owned_spares"), SURPLUS]

        def add_owned(contents: Editor) -> None:
            for place in owned:
                add_field(contents, place)

        form.add(spares_editor(own), Fold(document, "Spares already owned", owned, add_owned))
        form.add(heading("By strategy"), help_label("A strategy may keep spares of its own."))
        for strategy in document.project.strategies:
            add_own_spares(form, ("strategies", strategy.id, "spares", component_id), strategy.name, own)

    def strategies() -> tuple[tuple[str, str], ...]:
        return tuple((strategy.id, strategy.name) for strategy in document.project.strategies)

    add_heading(page, specs(Component)["spares"])
    page.add(component_form(document, lambda one: one.spares.title, spares_form, strategies))
    page.add(shown_if(document, ("fleet",), lambda: document.project.fleet is not None, _add_crews))
