"""This module gives scripts and the command line the engine's result, with its cautions."""

from dataclasses import fields
from functools import cached_property
from typing import Any

from phmstudio.cautions.caution import Caution
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.results import result as engine
from phmstudio.engine.running import run
from phmstudio.model.project import Project


class Result(engine.RunResult):
    """`phmstudio.simulate` returns this outcome of a run. `strategies` maps each strategy's id to its results."""

    @cached_property
    def cautions(self) -> list[Caution]:
        """Return the reasons to doubt the verdict. Some take a small simulation, so they are found on first use."""
        from phmstudio.cautions.finding import of_run

        return of_run(self)

    def to_json(self) -> dict[str, Any]:
        from phmstudio.present.decision_data import decision_data

        cautions = [caution.to_json() for caution in self.cautions]
        return super().to_json() | {"decision": decision_data(self), "cautions": cautions}


def with_cautions(result: engine.RunResult) -> Result:
    """Return the engine's result as one that can also find its cautions."""
    return Result(**{field.name: getattr(result, field.name) for field in fields(result) if field.init})


def simulate(
    project: Project,
    *,
    samples: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Run every strategy of a project. Raise ProjectError if the project cannot be run.

    `samples` and `seed` replace the project's own. `threads` is all cores unless given, and never changes a result.
    `progress` is called on the calling thread with the share done, from 0 to 1; if it raises, the run stops.
    """
    return with_cautions(run.simulate(project, samples=samples, seed=seed, threads=threads, progress=progress))
