"""PHM Studio: what prognostics and health management costs, saves and returns.

The names below are the whole public surface; every other module may change between releases.

    result = phmstudio.simulate(phmstudio.load("example:display"))
    result.strategies["phm"].roi.mean
"""

from phmstudio.cautions.caution import Caution
from phmstudio.cautions.result import Result, simulate
from phmstudio.engine.results.result import StrategyResult
from phmstudio.engine.results.statistics import Summary
from phmstudio.files.project_file import load
from phmstudio.model.faults import Fault, ProjectError
from phmstudio.model.project import Project
from phmstudio.version import VERSION

__version__ = VERSION
__all__ = [
    "Caution",
    "Fault",
    "Project",
    "ProjectError",
    "Result",
    "StrategyResult",
    "Summary",
    "__version__",
    "load",
    "simulate",
]
