"""This module gathers everything that a report is made from: the run, and the answer to each saved study."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from phmstudio.cautions.caution import Caution, qualified
from phmstudio.cautions.finding import of_run
from phmstudio.engine.common.workers import Progress, no_progress, stage_progress
from phmstudio.engine.forecast.drivers import DriverRanking, rank_drivers
from phmstudio.engine.forecast.periods import Forecast, forecast
from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.result import RunResult
from phmstudio.engine.running.run import simulate
from phmstudio.model.checking.checks import find_cautions
from phmstudio.model.data.paths import label_at
from phmstudio.model.editing.review_edits import review_of
from phmstudio.model.faults import ProjectError
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import Study
from phmstudio.present.formats import money
from phmstudio.present.scope import Scope
from phmstudio.present.studies.any_study import present
from phmstudio.present.studies.common import Presentation
from phmstudio.present.studies.names import study_names
from phmstudio.present.studies.saved import current_answers
from phmstudio.present.table import Table
from phmstudio.present.verdict import verdict
from phmstudio.reports.sections import USUAL_SECTIONS
from phmstudio.reports.swings import SavingSwings, saving_swings
from phmstudio.studies.common.bridge import Bridge, bridge_of
from phmstudio.studies.common.finding import Finding
from phmstudio.studies.running import run_study


@dataclass(frozen=True)
class Case:
    """A `Case` holds the run and the further findings that the business case and the workbook are written from."""

    project: Project  # with the studies that are reported
    run: RunResult  # as it was simulated
    answers: list[tuple[Study, Presentation]]
    cautions: list[Caution]
    per_asset: bool = False  # or for the whole programme
    forecasts: tuple[Forecast, ...] = ()  # by year
    ranking: DriverRanking | None = None  # of what drives the risk in the decision's saving
    swings: SavingSwings | None = None
    sections: Collection[str] = USUAL_SECTIONS

    @cached_property
    def decision(self) -> Decision | None:
        """Return the decision, or None if there is only one strategy."""
        decision = Decision.of(self.run, per_asset=self.per_asset)
        return decision if decision.has_rival else None

    @cached_property
    def result(self) -> RunResult:
        """Return the run with its control, and with all savings measured against the decision's rival."""
        return Decision.of(self.run).as_shown

    @property
    def bridge(self) -> Bridge:
        return bridge_of(self.run)

    @property
    def scope(self) -> Scope:
        return Scope(self.project, self.per_asset)

    def name_of(self, study: Study) -> str:
        """Return a study's name as the window shows it."""
        return study_names(self.project).get(study.id, study.name)

    def money(self, amount: float, digits: int = 3) -> str:
        return money(amount, self.project.economics.currency, digits)

    def rough_money(self, amount: float, standard_error: float) -> str:
        """Write an amount to the digits that its error supports."""
        if standard_error > 0:
            amount = round(amount, -math.floor(math.log10(2 * standard_error)))
        return self.money(amount)

    @property
    def verdict(self) -> list[str]:
        """Return the sentences of the verdict, whose answer admits a caution that could reverse it."""
        answer, *rest = verdict(self.run, self.per_asset)
        return [qualified(answer, self.cautions), *rest]

    @property
    def caution_lines(self) -> list[str]:
        """Return the cautions about the verdict, and then the inputs that do not do what they seem to."""
        return [*map(str, self.cautions)] + [
            f"Caution in {label_at(self.project, one.place)}: {one.message}." for one in find_cautions(self.project)
        ]

    def provenance(self) -> list[tuple[str, str]]:
        """Return the captions and values that say how to repeat the run."""
        result = self.result
        return [
            ("Program", f"PHM Studio {result.version}"),
            ("Date", date.today().isoformat()),
            ("Simulations", f"{result.samples:,}"),
            ("Seed", str(result.seed)),
            ("Inputs SHA-256", result.input_sha256),
        ]


def _answer(
    project: Project, study: Study, known: Finding | None, per_asset: bool, threads: int | None, progress: Progress
) -> Presentation:
    try:
        return present(known or run_study(project, study, threads, progress), per_asset)
    except ProjectError as error:
        causes = [f"{label_at(project, fault.place)}: {fault.message}." for fault in error.faults]
        return Presentation("This study could not be run.", causes, Table([], []), {})


def build_case(
    project: Project,
    threads: int | None = None,
    progress: Progress = no_progress,
    result: RunResult | None = None,
    findings: Mapping[str, Finding] | None = None,
    per_asset: bool = False,
    sections: Collection[str] | None = None,
) -> Case:
    """Work out what a business case with these sections needs or, if they are None, what a workbook needs.

    A result, or findings by study id, that are known to be current are not worked out again. Nor are saved answers.
    """
    studies = project.studies if sections is None or "studies" in sections else ()
    share = 1 / (6 + 5 * len(studies))

    def stage(start: float, length: float = 1) -> Progress:
        return stage_progress(progress, start * share, length * share)

    result = result or simulate(project, threads=threads, progress=stage(0))
    bridge_of(result, threads, stage(1, 0))
    cautions = [one.in_scope(per_asset) for one in of_run(result, stage(0), review_of(project))]
    decision, keys = Decision.of(result, per_asset=per_asset), []
    if sections is None:
        keys = list(decision.result.strategies)
    elif {"cash-flow", "forecast"} & set(sections):
        keys = list(dict.fromkeys([decision.rival.id, decision.leader.id]))
    forecasts = tuple(
        forecast(decision.rebased_project, key, "year", threads, stage(1 + at / len(keys), 1 / len(keys)))
        for at, key in enumerate(keys)
    )
    ranking = swings = None
    if decision.has_rival:
        ranking = rank_drivers(decision.rebased_project, decision.leader.id, threads, stage(2))
        if sections is not None and result.samples > 1:
            swings = saving_swings(decision, threads, stage(3, 3))
    known = current_answers(project.with_studies(*studies)) if findings is None else findings
    answers = [
        (study, _answer(project, study, known.get(study.id), per_asset, threads, stage(6 + 5 * at, 5)))
        for at, study in enumerate(studies)
    ]
    chosen = USUAL_SECTIONS if sections is None else sections
    return Case(project, result, answers, cautions, per_asset, forecasts, ranking, swings, chosen)
