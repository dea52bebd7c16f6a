"""This module builds the page of each kind of study."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QFrame, QGridLayout

from phmstudio.gui.common.widgets import Label, button, column, heading, help_label, row
from phmstudio.gui.editors.base import Editor, FaultLabel, Switch, shown_if
from phmstudio.gui.editors.fields import NumberField, NumbersField, TextField, add_optional
from phmstudio.gui.editors.folds import Fold
from phmstudio.gui.editors.forms import KindEditor, add_fields, add_heading, add_identifier, folded
from phmstudio.gui.editors.input_picker import InputField, pick_input, variable_at
from phmstudio.gui.editors.pages import component_form
from phmstudio.gui.editors.sections import add_section
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import UnreadableNumber
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.study_references import references
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form, Node, Spec, groups_in, specs
from phmstudio.model.inputs.policies import Replay
from phmstudio.model.project import Project
from phmstudio.model.questions.selection import Select
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import (
    GOALS,
    Allocate,
    BaseStudy,
    BreakEven,
    CriticalAvailability,
    InefficiencyParts,
    Mtbcf,
    Optimize,
    PriceAlgorithm,
    Range,
    Require,
    Sensitivity,
    Steps,
    Study,
    Sweep,
)
from phmstudio.model.questions.variables import Variable, resolve
from phmstudio.present.studies.names import study_names
from phmstudio.studies.break_even import detection_study, monitored_strategies
from phmstudio.studies.common.defaults import default_input, default_range, default_steps
from phmstudio.studies.requiring.mean_life import life_parameter_path
from phmstudio.studies.running import new_study

# The most useful come first.
_QUESTIONS: tuple[type[Study], ...] = (
    BreakEven,
    Sensitivity,
    Sweep,
    Optimize,
    Size,
    Select,
    Require,
    PriceAlgorithm,
    Allocate,
)


def _add_bounds(form: Editor, group: Place, key: str) -> None:
    """Add the numbers that bound the input named at `key`, in that input's unit."""
    document, described = form.document, specs(type(form.document.value(group)))

    def of_input() -> Spec | None:
        variable = variable_at(document, (*group, key))
        return variable.spec if variable else None

    def build(contents: Editor) -> None:
        like = of_input()

        def add(form: Editor, name: str) -> None:
            spec = described[name]
            if like and name != "points":
                spec = replace(spec, unit=like.unit, limits=like.limits)
            form.add((NumbersField if spec.form is Form.NUMBERS else NumberField)(document, (*group, name), spec))

        for name in (name for name in ("low", "high", "points") if name in described):
            add(contents, name)
        if "values" in described:
            contents.add(Fold(document, "List the values instead", [(*group, "values")], partial(add, name="values")))

    form.add(Switch(document, group, of_input, build))


def _add_range(form: Editor, path: Place) -> None:
    document = form.document

    def pick(variable: Variable) -> None:
        old, span = document.value(path), default_range(document.project, variable.dotted)
        document.set(path, Steps(**dict(span), points=old.points) if isinstance(old, Steps) else span)

    form.add(InputField(document, (*path, "path"), replace(specs(Range)["path"], help=""), pick))
    _add_bounds(form, path, "path")
    form.add(FaultLabel(document, path))


def _add_if_ticked(page: Editor, key: str, make: Callable[[], Node], build: Callable[[Editor, Place], None]) -> None:
    path = (*page.path, key)

    def turn(on: bool) -> None:
        page.document.set(path, make() if on else None)

    add_optional(page, path, specs(type(page.value))[key], turn, lambda form: build(form, path))


def _add_list(
    page: Editor, key: str, noun: str, make: Callable[[Variable], Any], build: Callable[[Editor, Place], None]
) -> None:
    document, path, spec = page.document, (*page.path, key), specs(type(page.value))[key]

    def add() -> None:
        if variable := pick_input(page, document.project, whole=spec.form is Form.INPUTS):
            document.set(path, (*document.value(path), make(variable)))

    def rows(form: Editor) -> None:
        for position in range(len(form.value)):
            build(form, place := (*path, str(position)))
            field = next(one for one in reversed(form.subeditors) if isinstance(one, InputField))
            field.line.addWidget(button("✕", partial(document.remove, place, f"remove {noun}", path), "Remove"))
        form.add_button(f"Add {noun}…", add)

    add_heading(page, spec)
    page.add(
        help_label(spec.help),
        FaultLabel(document, path),
        Switch(document, path, lambda: len(document.value(path)), rows),
    )


def _another_range(page: Editor, kind: type[Range]) -> Range:
    """Return a range of an input that every project has, and that the study does not vary yet."""
    taken = any(text == "operations.life_years" for _, _, text in references(page.value, ()))
    project, dotted = page.document.project, "operations.assets" if taken else "operations.life_years"
    return default_steps(project, dotted, 7) if kind is Steps else default_range(project, dotted)


def _add_input(form: Editor, path: Place, spec: Spec, *, whole: bool = False) -> None:
    document = form.document
    form.add(InputField(document, path, spec, lambda variable: document.set(path, variable.dotted), whole=whole))


def _add_group(page: Editor, name: str, kind: type[Node]) -> None:
    study, document = type(page.value), page.document
    optional = study.model_fields[name].default is None
    if not issubclass(kind, Range):
        if optional:
            _add_if_ticked(page, name, kind, add_fields)
        else:
            add_fields(page, page.path, name)
    elif optional:
        _add_if_ticked(page, name, partial(_another_range, page, kind), _add_range)
    elif isinstance(getattr(page.value, name), tuple):
        _add_list(
            page, name, "a range", lambda one: kind(**dict(default_range(document.project, one.dotted))), _add_range
        )
    else:
        _add_range(page, (*page.path, name))


def _add_fields_in_order(page: Editor) -> None:
    """Add each of the study's own fields, in the order of their definition."""
    study = type(page.value)
    for name, spec in specs(study).items():
        if name in specs(BaseStudy):
            continue
        if spec.form is Form.GROUP:
            _add_group(page, name, groups_in(study.model_fields[name].annotation)[0])
        elif spec.form is Form.INPUT:
            _add_input(page, (*page.path, name), spec)
        elif name == "target_roi":
            page.add(folded(page.document, page.path, "Ask for more than breaking even", name))
        elif spec.form is Form.INPUTS:
            row_of_one = partial(_add_input, spec=Spec("", ""), whole=True)
            _add_list(page, name, "an input", lambda variable: variable.dotted, row_of_one)
        else:
            add_fields(page, page.path, name)


def _period_field(document: Document, study: Place) -> NumberField:
    """Return the field of a contract's period. Giving one also has each period judged alone, as most contracts do."""
    path, spec = (*study, "contract_period_years"), specs(Require)["contract_period_years"]

    def enter(text: str) -> None:
        if document.value(path) is None:
            with suppress(UnreadableNumber):
                project = with_value(document.project, path, document.read(text, spec))
                document.apply(with_value(project, (*study, "judged"), "each_period"), f"change {spec.label}", path)
                return
        document.type_number(path, text, spec)

    return NumberField(document, path, spec, enter)


def _add_require_fields(page: Editor) -> None:
    document = page.document

    def pick(variable: Variable) -> None:
        document.set(page.path, page.value.model_copy(update={"solve": variable.dotted, "low": None, "high": None}))

    def real_life() -> str:
        """Return the path of the parameter that sizes the real life, while a constant life is solved for."""
        constant = variable_at(document, (*page.path, "solve"))
        return life_parameter_path(document.project, constant.path[1]) if constant and constant.is_life else ""

    def offer_size(form: Editor) -> None:
        text = "Keep its scatter, and solve for the mean life"
        form.add_button(text, lambda: pick(resolve(document.project, real_life())))

    def has_period() -> bool:
        return page.value.contract_period_years is not None

    add_fields(page, page.path, "availability")
    page.add(_period_field(document, page.path))
    page.add(shown_if(document, page.path, has_period, lambda form: add_fields(form, page.path, "judged")))
    add_fields(page, page.path, "confidence", "strategy")
    page.add(InputField(document, (*page.path, "solve"), specs(Require)["solve"], pick, life=True))
    page.add(shown_if(document, page.path, real_life, offer_size))
    _add_bounds(page, page.path, "solve")
    _add_if_ticked(
        page, "across", lambda: default_steps(document.project, default_input(document.project), 9), _add_range
    )


def _add_allocate_fields(page: Editor) -> None:
    document, path = page.document, page.path
    first_guesses: dict[type, dict[str, float]] = {
        Mtbcf: {"mtbcf_hours": 1000},
        CriticalAvailability: {"critical_availability": 0.999},
    }
    by_method = {"weights": ("weight",), "likely_coverage": ("estimated_coverage", "probability_of_success")}

    def allotment(form: Editor, component_id: str) -> None:
        names = (*by_method.get(page.value.method, ()), "inefficiency", "feasible_coverage")
        add_fields(form, (*path, "components", component_id), *names)

    def add_inefficiency(form: Editor) -> None:
        add_fields(form, path, "inefficiency")

    def gone() -> tuple[str, ...]:
        return tuple(key for key in page.value.components if document.value(("components", key)) is None)

    def offer_to_forget(form: Editor) -> None:
        for key in gone():
            place = (*path, "components", key)
            form.add_stray(place, "forget a part", place, "Forget it")

    page.add(KindEditor(document, (*path, "goal"), "Goal", GOALS, lambda kind: kind(**first_guesses.get(kind, {}))))
    add_fields(page, path, "mean_downtime_hours")
    page.add(shown_if(document, path, lambda: page.value.parts is None, add_inefficiency))
    _add_if_ticked(page, "parts", lambda: InefficiencyParts(missed_failures=page.value.inefficiency), add_fields)
    add_fields(page, path, "method")
    add_heading(page, specs(Allocate)["components"])
    page.add(FaultLabel(document, (*path, "components")), Switch(document, path, gone, offer_to_forget))
    page.add(component_form(document, None, allotment, lambda: page.value.method), heading("As a strategy"))
    add_fields(page, path, "warning_hours")


# Only a study whose fields depend on one another needs a layout of its own.
_OWN_LAYOUTS: dict[type, Callable[[Editor], None]] = {Require: _add_require_fields, Allocate: _add_allocate_fields}


class _NameField(TextField):
    """This field shows the study's question until the user types a name. Clearing it brings the question back."""

    def stored_text(self) -> str:
        return study_names(self.document.project)[self.path[1]]

    def _enter(self, text: str) -> None:
        if text.strip() != self.stored_text():
            super()._enter(text.strip() or self.document.value(self.path[:2]).term)


def study_page(page: Editor) -> None:
    form = add_section(page, "Settings")
    form.add(_NameField(page.document, (*page.path, "name"), specs(BaseStudy)["name"]))
    _OWN_LAYOUTS.get(type(page.value), _add_fields_in_order)(form)
    add_identifier(form)


def _why_not(project: Project, kind: type[Study]) -> str:
    """Return what a project lacks for a kind of study, or "" if it lacks nothing."""
    policies = (policy for strategy in project.strategies for policy in strategy.policies.values())
    if kind is PriceAlgorithm and not any(isinstance(policy, Replay) for policy in policies):
        return "It needs a prediction log. Import one from the File menu."
    if kind is Size and project.fleet is None:
        return "It needs assets that share their spares. Turn that on under Fleet."
    if kind is BreakEven and len(project.strategies) == 1:
        return "It needs a second strategy. Enter one under PHM offer."
    return ""


def _question_card(title: str, purpose: str, why_not: str, add: Callable[[], None]) -> QFrame:
    card, ask = QFrame(), button("Ask", add)
    ask.setAccessibleName(title)
    ask.setAccessibleDescription(purpose)
    card.setObjectName("card")
    words = column(Label(title, bold=True, scale=1.08), help_label(why_not or purpose), None, spacing=2)
    line = row(words, ask, spacing=12)
    line.setStretch(0, 1)
    card.setLayout(column(line, margin=12))
    card.setEnabled(not why_not)
    return card


def studies_page(page: Editor, add: Callable[[Callable[[Project], Study]], None]) -> None:
    questions: list[tuple[str, str, Callable[[Project], Study]]] = [
        (kind.title, kind.__doc__ or "", partial(new_study, kind=kind)) for kind in _QUESTIONS
    ]
    purpose = "Finds the least share of failures that the monitors must warn of for PHM to pay."
    questions.insert(1, (BreakEven.detection_title, purpose, detection_study))

    def reasons() -> tuple[str, ...]:
        project = page.document.project
        first, *others = (_why_not(project, kind) for kind in _QUESTIONS)
        return first, "" if monitored_strategies(project) else "It needs a monitor. Enter one under PHM offer.", *others

    def build(contents: Editor) -> None:
        grid = QGridLayout()
        grid.setSpacing(12)
        cards = sorted(zip(questions, reasons(), strict=True), key=lambda one: bool(one[1]))
        for at, ((title, words, make), why_not) in enumerate(cards):
            grid.addWidget(_question_card(title, words, why_not, partial(add, make)), *divmod(at, 2))
            grid.setColumnStretch(at % 2, 1)
        contents.add(grid)

    page.add(Switch(page.document, page.path, reasons, build))
