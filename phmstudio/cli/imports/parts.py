"""The command `import-parts`."""

from phmstudio.cli.imports.common import Arguments, Outcome, add_import, flag_of, starting_project
from phmstudio.cli.options import Commands
from phmstudio.files.tables.meanings import Columns
from phmstudio.fitting.parts import DEFAULTS, PART_MEANINGS, import_parts
from phmstudio.model.fields import Form
from phmstudio.model.plain_data import to_data


def add_commands(commands: Commands) -> None:
    add = add_import(commands, "import-parts", "make or update components from a parts list", PART_MEANINGS, _parts)
    for key, spec in DEFAULTS.items():
        kind, unit = int if spec.form is Form.COUNT else float, spec.unit.text("money")
        add(
            flag_of(f"default_{key}"),
            type=kind,
            metavar="X",
            help=f"{spec.label.lower()}, where the list has none ({unit})",
        )
    add("--only-these", action="store_true", help="remove the components that the list does not name")


def _parts(columns: Columns, arguments: Arguments) -> Outcome:
    defaults = {key: one for key in DEFAULTS if (one := getattr(arguments, f"default_{key}")) is not None}
    found = import_parts(
        starting_project(arguments), columns, defaults, only_these=arguments.only_these or not arguments.into
    )
    columns.table.notes.extend(found.notes)
    listed = {*found.added, *found.updated}
    data = {"added": found.added, "updated": found.updated, "left_out": found.left_out}
    components = [to_data(one) for one in found.project.components if one.id in listed]
    return (
        data | {"components": components},
        [found.summary, *["Nothing was saved; --out saves it."] * (not arguments.out)],
        found.project,
    )
