"""No two modules may import each other. The layers are left to import-linter, which cannot check this."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "phmstudio"


def imported_by(source, modules):
    """Yield each module that the source imports, even inside a function or under TYPE_CHECKING."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "a relative import would escape this test"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in modules else node.module for name in names)


def refuse_circles(sources):
    TopologicalSorter({name: set(imported_by(source, sources)) for name, source in sources.items()}).prepare()


def module_name(file):
    return ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


def test_no_modules_import_each_other_in_a_circle():
    refuse_circles({module_name(file): file.read_text("utf-8") for file in PACKAGE.rglob("*.py")})


def test_a_hidden_circle_is_found():
    with pytest.raises(CycleError):
        refuse_circles(
            {"p.a": "from p import b", "p.b": "def f(): import p.c", "p.c": "if TYPE_CHECKING: from p.a import A"}
        )
