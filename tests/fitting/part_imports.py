"""This helper imports a parts list from text."""

from phmstudio.files.tables.cells import Choices, TableSource
from phmstudio.files.tables.meanings import Columns
from phmstudio.files.tables.table import read_table
from phmstudio.fitting.parts import PART_MEANINGS, import_parts
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.editing.edits import new_project

DEFAULTS = {"price": 9, "repair": 2}


def imported(text, project=None, defaults=DEFAULTS, setting=None, **choices):
    columns = Columns(read_table(TableSource("list", text), Choices()), PART_MEANINGS, Choices(**choices))
    found = import_parts(project or new_project(), columns, defaults, only_these=project is None, setting=setting)
    assert find_faults(found.project) == []
    return found
