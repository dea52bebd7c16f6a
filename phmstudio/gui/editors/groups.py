"""Forms for groups of fields, made from what the model says about each field."""

from collections.abc import Callable, Sequence
from typing import Any

from phmstudio.gui.document import Document
from phmstudio.gui.editors.base import Complaints, Editor, Switch, heading
from phmstudio.gui.editors.fields import ChoiceField, FlagField, NumberField, NumbersField, TextField
from phmstudio.gui.editors.values import ValueField
from phmstudio.gui.widgets import column, help_label
from phmstudio.model.faults import Path
from phmstudio.model.fields import Form, Node, Spec, specs
from phmstudio.model.metrics import METRIC_SPECS, metrics_of
from phmstudio.model.plain_data import file_order


def _strategy_field(document: Document, path: Path, spec: Spec) -> Editor:
    def options() -> list[tuple[str, str]]:
        return [("", spec.blank.capitalize())] * bool(spec.blank) + [
            (one.id, one.name) for one in document.project.strategies
        ]

    return ChoiceField(
        document, path, spec, options, lambda: document.value(path) or "", lambda key: document.set(path, key or None)
    )


def _metric_field(document: Document, path: Path, spec: Spec) -> Editor:
    return ChoiceField(
        document, path, spec, lambda: [(key, METRIC_SPECS[key].label) for key in metrics_of(document.project)]
    )


_EDITORS: dict[Form, Callable[[Document, Path, Spec], Editor]] = {
    Form.ID: TextField,
    Form.NAME: TextField,
    Form.TEXT: TextField,
    Form.PARAGRAPH: TextField,
    Form.FLAG: FlagField,
    Form.CHOICE: ChoiceField,
    Form.COUNT: NumberField,
    Form.NUMBER: NumberField,
    Form.NUMBERS: NumbersField,
    Form.VALUE: ValueField,
    Form.ITEMISED: ValueField,
    Form.STRATEGY: _strategy_field,
    Form.METRIC: _metric_field,
}


def add_heading(form: Editor, spec: Spec) -> None:
    form.add(column(heading(spec.label), help_label(spec.help), spacing=1))


def add_fields(form: Editor, path: Path, *names: str) -> None:
    """Adds the named fields of the group at a path, or with no names, all of them."""
    group: type[Node] = type(form.document.value(path))
    described = specs(group)
    for name in names or [name for name, _ in file_order(group) if name in described]:
        spec = described[name]
        if (
            not form.document.project.has(spec.needs)
            and form.document.value((*path, name)) == group.model_fields[name].default
        ):
            continue
        if spec.form is Form.GROUP:
            add_heading(form, spec)
            form.add(Complaints(form.document, (*path, name)))
            add_fields(form, (*path, name))
        else:
            form.add(_EDITORS[spec.form](form.document, (*path, name), spec))


class KindEditor(Editor):
    """A group that comes in several kinds, such as a policy. `convert` makes one of another kind."""

    def __init__(
        self, document: Document, path: Path, label: str, kinds: Sequence[type[Node]], convert: Callable[[Any], Node]
    ) -> None:
        super().__init__(document, path)

        def pick(kind: type[Node]) -> None:
            if kind is not self._kind():
                document.set(path, convert(kind))

        options = [(kind, kind.title) for kind in kinds]
        self.add(ChoiceField(document, path, Spec(label, ""), lambda: options, self._kind, pick))
        self.add(Switch(document, path, self._kind, self._build))

    def _kind(self) -> type[Node]:
        return type(self.value)

    def _build(self, contents: Editor) -> None:
        contents.add(help_label(self._kind().__doc__ or ""))
        add_fields(contents, self.path)
