"""A command loads only what it needs."""

import subprocess
import sys
from pathlib import Path

import pytest
from scipy import special

from phmstudio.cli.main import _MODULES, _parser
from phmstudio.engine.common.special import t_quantile
from phmstudio.model.fields import Node, groups_in
from phmstudio.model.project import Project


def printed_last(script):
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, text=True, check=True)
    return done.stdout.splitlines()[-1]


def test_a_run_without_normal_draws_loads_neither_scipy_nor_qt():
    loaded = printed_last(
        "import sys; from phmstudio.cli.main import main\n"
        "assert main(['run', 'example:display', '--samples', '20']) == 0; print(*sys.modules)"
    ).split()
    assert "phmstudio.present.verdict" in loaded
    unwanted = ("scipy", "PySide6", "pyqtgraph", "phmstudio.studies", "phmstudio.fitting", "phmstudio.reports")
    for_cautions = "phmstudio.studies.common"
    others = [name for name in loaded if name != "phmstudio.studies" and not name.startswith(for_cautions)]
    assert [name for name in others if name.startswith(unwanted)] == []


def test_importing_builds_no_validator():
    script = (
        "import phmstudio; from phmstudio.model.fields import Node\n"
        "def built(group): return [group] * group.__pydantic_complete__ + sum(map(built, group.__subclasses__()), [])\n"
        "print(built(Node))"
    )
    assert printed_last(script) == "[]", "use .default() for a default that is a group"


def test_a_default_group_is_what_validation_would_give():
    waiting, seen = [Project], set()
    while waiting:
        seen.add(group := waiting.pop())
        for field in group.model_fields.values():
            waiting += set(groups_in(field.annotation)) - seen
            if isinstance(field.default, Node):
                assert repr(field.default) == repr(type(field.default)())
                assert field.default == type(field.default)()


@pytest.mark.parametrize("module", [module for module, names in _MODULES.items() if names])
def test_each_command_is_listed_under_its_module(module):
    assert tuple(_parser([module])[1]) == _MODULES[module]


@pytest.mark.parametrize("chance", [0.001, 0.025, 0.3, 0.5, 0.6, 0.9, 0.975, 0.995, 0.999])
def test_students_t_agrees_with_scipy(chance):
    for degrees in [*range(1, 60), 99, 250, 499, 500, 501, 502, 1000, 4999, 10**5, 10**7]:
        assert t_quantile(degrees, chance) == pytest.approx(special.stdtrit(degrees, chance), rel=1e-10, abs=1e-12)
