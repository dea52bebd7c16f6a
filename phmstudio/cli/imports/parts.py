"""This module adds the `import-parts` command."""

from argparse import Namespace

from phmstudio.cli.imports.common import Outcome, add_import, flag_of, starting_project
from phmstudio.cli.options import Commands
from phmstudio.files.tables.meanings import Columns
from phmstudio.fitting.parts import PART_MEANINGS, Setting, import_parts
from phmstudio.fitting.parts.clocks import hours_per_name
from phmstudio.fitting.parts.columns import DEFAULTS, HOURS_PER
from phmstudio.fitting.parts.importing import OPERATIONS, PART_QUERIES
from phmstudio.model.data.plain_data import to_data
from phmstudio.model.fields import Form
from phmstudio.present.parts import changes_data, changes_table


def add_commands(commands: Commands) -> None:
    purpose = "make or update parts from a parts list"
    add = add_import(commands, "import-parts", purpose, PART_MEANINGS, _parts, PART_QUERIES)
    add("--assets", type=int, metavar="N", help="make it a fleet of this many, which share the spares")
    add("--operating-hours-per-year", type=float, metavar="H", help="of each asset")
    add("--life-years", type=float, metavar="Y", help="how long the equipment is supported")
    add("--start", choices=("new", "in_service"), help="whether the assets start new")
    for counted in HOURS_PER:
        meaning = f"the asset's operating hours for each, where the list counts {counted}"
        add(flag_of(hours_per_name(counted)), type=float, metavar="H", help=meaning)
    for key, spec in DEFAULTS.items():
        kind, unit = int if spec.form is Form.COUNT else float, spec.unit.text("money")
        meaning = f"{spec.label.lower()}, where the list has none ({unit})"
        add(flag_of(f"default_{key}"), type=kind, metavar="X", help=meaning)
    add(
        "--monitor-all", action="store_true", help="put a monitor on every part, with made-up figures where it has none"
    )
    add("--defaults-for-all", action="store_true", help="apply the defaults to parts that are there already too")
    add("--replace-lives", action="store_true", help="overwrite lives that were fitted or typed")
    add("--only-these", action="store_true", help="remove the parts that the list does not name")


def _parts(columns: Columns, arguments: Namespace) -> Outcome:
    given, project = vars(arguments), starting_project(arguments)
    defaults = {key: one for key in DEFAULTS if (one := given[f"default_{key}"]) is not None}
    setting = Setting(
        {key: given[key] for key in (*OPERATIONS, "start") if given[key] is not None},
        arguments.monitor_all,
        arguments.defaults_for_all,
        arguments.replace_lives,
        hours_per={unit: hours for unit in HOURS_PER if (hours := given[hours_per_name(unit)]) is not None},
    )
    only_these = arguments.only_these or not arguments.into
    found = import_parts(project, columns, defaults, only_these=only_these, setting=setting)
    columns.table.notes.extend(found.notes)
    listed = {*found.added, *found.updated}
    data = {
        "added": found.added,
        "updated": found.updated,
        "unchanged": found.unchanged,
        "changes": changes_data(found),
        "left_out": found.left_out,
        "currency": found.project.economics.currency,
        "components": [to_data(one) for one in found.project.components if one.id in listed],
    }
    lines = [changes_table(project, found).text(), ""] if found.changes and not arguments.json else []
    lines.append(found.summary)
    if not arguments.out:
        lines.append("Nothing was saved; --out saves it.")
    return data, lines, found.project
