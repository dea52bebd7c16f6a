"""This module builds the page that lists the strategies, and the page of one strategy."""

from collections.abc import Callable
from functools import partial

from phmstudio.engine.sampling.preview import typical_life_hours
from phmstudio.gui.common.widgets import Label, button, row
from phmstudio.gui.editors.base import Editor, LiveLabel, Switch, shown_if
from phmstudio.gui.editors.fields import ChoiceField
from phmstudio.gui.editors.folds import Fold
from phmstudio.gui.editors.forms import KindEditor, add_fields, add_identifier, folded, shares_development
from phmstudio.gui.editors.sections import GAP, add_columns, add_section
from phmstudio.gui.imports.importing import run_import
from phmstudio.gui.parts.columns import CHANGES
from phmstudio.gui.parts.new_policy import new_policy
from phmstudio.gui.parts.picker import PartPicker
from phmstudio.gui.parts.purposes import PURPOSES
from phmstudio.gui.parts.rows import Arrangement
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import counted
from phmstudio.model.faults import Place
from phmstudio.model.fields import specs
from phmstudio.model.inputs.policies import POLICIES, Policy, Replay
from phmstudio.model.project import Project, Strategy
from phmstudio.present.monitors import changes_counted


def strategies_page(page: Editor) -> None:
    document = page.document

    def options() -> list[tuple[str, str]]:
        return [(strategy.id, strategy.name) for strategy in document.project.strategies]

    def late_start() -> Place:
        place = ("strategies", document.project.baseline_id, "starts_year")
        return place if document.value(place) else ()

    def offer_to_start_at_once(contents: Editor) -> None:
        contents.add(Label("⚠ The baseline cannot start late: it is what applies until then.", tone="fault"))
        contents.add_button("Start it at once", partial(document.set, late_start(), 0.0))

    def made_up(key: str) -> str:
        places = (one for one in document.placeholders if one[:2] == ("strategies", key))
        count = sum(place[2] not in ("monitors", "spares") for place in places)  # those are on other pages
        return counted(count, "made-up value") if count else ""

    def summaries() -> tuple[tuple[str, ...], ...]:
        project = document.project
        return tuple((one.id, one.name, _summary(project, one), made_up(one.id)) for one in project.strategies)

    def summarise(contents: Editor) -> None:
        contents.body.setSpacing(GAP)
        for key, name, words, marks in summaries():
            opener = button("Open", partial(document.pointed_at.emit, ("strategies", key, "name")))
            opener.setAccessibleName(f"Open {name}")
            add_section(contents, name[:60], Label(marks, tone="caution", wrap=False), opener).add(Label(words))

    page.add(Switch(document, page.path, summaries, summarise))
    baseline = specs(Project)["baseline"]
    add_section(add_columns(page)[0], "Which is today's?", faults_at=page.path).add(
        ChoiceField(document, ("baseline",), baseline, options, lambda: document.project.baseline_id),
        shown_if(document, page.path, late_start, offer_to_start_at_once),
    )


def _summary(project: Project, strategy: Strategy) -> str:
    """Say what a strategy does, and whether it is today's."""
    today = next((one for one in project.strategies if one.id == project.baseline_id), strategy)
    if strategy is not today and strategy.model_copy(update={"id": today.id, "name": today.name}) == today:
        return "So far the same as today."
    parts = [_policies_counted(project, strategy) if strategy.policies else "", _monitoring(strategy)]
    if strategy.spares:
        parts.append(f"It has its own spares for {counted(len(strategy.spares), 'part')}.")
    if project.lists_maintenance:
        parts.append(changes_counted(strategy))
    words = " ".join(filter(None, parts)) or "Every part runs to failure."
    return f"This is today. {words}" if strategy is today else words


def _policies_counted(project: Project, strategy: Strategy) -> str:
    kinds = [type(strategy.policy_for(component)) for component in project.components]
    return " ".join(f"{kind.title}: {counted(kinds.count(kind), 'part')}." for kind in POLICIES if kind in kinds)


def _monitoring(strategy: Strategy) -> str:
    return " ".join(f"{one.name} monitors {counted(len(one.parts), 'part')}." for one in strategy.monitors)


def _add_link(words: Callable[[Strategy], str], text: str, key: str, form: Editor) -> None:
    """Add what a strategy does in some respect, and a way to the page where that is edited."""
    document = form.document
    label = form.track(LiveLabel(document, lambda: words(form.value), wrap=True))
    form.add(row(label, button(text, lambda: document.pointed_at.emit((*form.path, key))), grow=label))


def strategy_page(page: Editor) -> None:
    document, path = page.document, page.path
    offer = partial(_add_link, _monitoring, "Open the offer…", "monitors")
    changes = partial(_add_link, changes_counted, "Change them…", "task_changes")

    def has_policies() -> bool:
        project = document.project
        return project.fleet is None or any(
            policy.is_phm for one in project.strategies for policy in one.policies.values()
        )

    def needs_budget() -> bool:
        is_rival = path[1] != document.project.baseline_id
        return has_policies() and is_rival and not page.value.monitors and not shares_development(document)

    def offer_to_remove_strays(form: Editor) -> None:
        for stray in _strays(document, path)[:20]:
            form.add_stray(stray, "remove a stray entry", stray)

    def legend() -> str:
        return "This is today" if path[1] == document.project.baseline_id else "Bold differs from today"

    parts = PartPicker(document, path, Arrangement(CHANGES, path[1]))
    add_section(page, "What it does for each part", page.track(LiveLabel(document, legend))).add(parts)
    left, right = add_columns(page)
    own = add_section(left, "Strategy")
    add_fields(own, path, "name")
    own.add(
        shown_if(document, path, lambda: bool(page.value.monitors), offer),
        shown_if(document, path, lambda: document.project.lists_maintenance, changes),
        folded(document, path, "Programme investment", "programme_investment", is_wanted=needs_budget),
        folded(document, path, "Cost overrun and late start", "investment_factor", "starts_year"),
    )
    if document.project.fleet or page.value.opportunistic_window_hours:
        own.add(folded(document, path, "Replacing several parts at once", "opportunistic_window_hours"))
    add_fields(own, path, "inspection")
    own.add(Switch(document, path, lambda: tuple(_strays(document, path)), offer_to_remove_strays))
    add_identifier(own)

    def shape() -> tuple[int, bool]:
        return len(document.project.components), document.project.fleet is None

    def add_policy(form: Editor) -> None:
        form.add(parts.form(_add_policy, shape))

    right.add(Fold(document, "Policies, as in the papers", [(*path, "policies")], add_policy, has_policies))


def _add_policy(form: Editor, key: str) -> None:
    """Add the policy of one part, under a title that says whose it is."""
    document, place, count = form.document, (*form.path, "policies", key), len(form.document.project.components)

    def convert(kind: type[Policy]) -> Policy | None:
        if kind is Replay:
            run_import(form, document, "prediction log", place)
            return None
        return new_policy(document.project, place, kind, typical_life_hours(document.value(("components", key))))

    def use_everywhere() -> None:
        copies = [(*place[:-1], component.id) for component in document.project.components]
        document.set_copy(place, copies, "use a policy everywhere", place)

    def others() -> str:
        kind = type(document.value(place))
        rest = sum(type(form.value.policy_for(one)) is not kind for one in document.project.components)
        if not rest:
            return "The other parts have the same kind of policy, with figures of their own."
        return f"{rest:,} of the {count:,} parts {'has' if rest == 1 else 'have'} another kind of policy."

    section = add_section(form, "Policy")
    if count > 1:
        whose = LiveLabel(
            document, lambda: f"For {document.value(('components', key, 'name'))} only.", wrap=True, bold=True
        )
        everywhere = button("Use this policy for every part", use_everywhere)
        section.add(row(section.track(whose), everywhere, grow=whose))
        section.add(LiveLabel(document, others, wrap=True))
    section.add(KindEditor(document, place, "Policy", POLICIES, convert, PURPOSES))


def _strays(document: Document, strategy: Place) -> list[Place]:
    """Return the places of any policies and spares that a file gives for a part that it does not have."""
    known = {component.id for component in document.project.components}
    maps = [(*strategy, key) for key in ("policies", "spares")]
    return [(*path, name) for path in maps for name in document.value(path) if name not in known]
