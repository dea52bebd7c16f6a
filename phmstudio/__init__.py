"""PHM Studio finds what prognostics and health management costs, saves and returns.

The names below are the whole public surface; every other module may change between releases.

    result = phmstudio.simulate(phmstudio.load("example:display"))
    result.strategies["phm"].roi.mean
"""

from importlib import import_module
from typing import TYPE_CHECKING

from phmstudio.cautions.caution import Caution
from phmstudio.cautions.result import Result, simulate
from phmstudio.engine.results.result import StrategyResult
from phmstudio.engine.results.statistics import Summary
from phmstudio.files.project_file import load
from phmstudio.model.faults import Fault, ProjectError
from phmstudio.model.project import Project
from phmstudio.version import VERSION

if TYPE_CHECKING:
    from phmstudio.present.changes import Comparison
    from phmstudio.scripting.fits import LifeFit, fit, fit_table
    from phmstudio.scripting.projects import compare, edit, save
    from phmstudio.scripting.studies import Answer, run_study

__version__ = VERSION
__all__ = [
    "Answer",
    "Caution",
    "Comparison",
    "Fault",
    "LifeFit",
    "Project",
    "ProjectError",
    "Result",
    "StrategyResult",
    "Summary",
    "__version__",
    "compare",
    "edit",
    "fit",
    "fit_table",
    "load",
    "run_study",
    "save",
    "simulate",
]

# Loaded when first used, so that the window and the commands start without them.
_LOADED_LATER = {
    "present.changes": ("Comparison",),
    "scripting.fits": ("LifeFit", "fit", "fit_table"),
    "scripting.projects": ("compare", "edit", "save"),
    "scripting.studies": ("Answer", "run_study"),
}


def __getattr__(name: str) -> object:
    for module, names in _LOADED_LATER.items():
        if name in names:
            return getattr(import_module(f"phmstudio.{module}"), name)
    raise AttributeError(f"module 'phmstudio' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
