"""Everything that a report is made from: the run, and the answer to each saved study."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from phmstudio.cautions.caution import Caution
from phmstudio.cautions.finding import of_run, reviewed
from phmstudio.engine.common.workers import Progress, no_progress, part_of
from phmstudio.engine.forecast.drivers import Ranking, rank_drivers
from phmstudio.engine.forecast.periods import Forecast, forecast
from phmstudio.engine.results.result import Result
from phmstudio.engine.running.run import simulate
from phmstudio.model.checks import find_cautions
from phmstudio.model.faults import ProjectError
from phmstudio.model.paths import label_at
from phmstudio.model.project import Project
from phmstudio.model.studies import Study
from phmstudio.present.forecast import challengers
from phmstudio.present.studies.any_study import present
from phmstudio.present.studies.common import Presentation
from phmstudio.present.table import Table
from phmstudio.studies.running import run_study
from phmstudio.studies.study_runner import Finding


@dataclass(frozen=True)
class Case:
    project: Project  # with the studies that are reported
    result: Result
    answers: list[tuple[Study, Presentation]]
    cautions: list[Caution]
    per_asset: bool = False  # or for the whole programme
    forecasts: tuple[Forecast, ...] = ()  # of each strategy, by year
    ranking: Ranking | None = None  # for the leading challenger, if any input is uncertain

    @property
    def caution_lines(self) -> list[str]:
        """Those about the verdict, and then the inputs that do not do what they seem to."""
        return [*map(str, self.cautions)] + [
            f"Caution in {label_at(self.project, one.place)}: {one.message}." for one in find_cautions(self.project)
        ]

    def provenance(self) -> list[tuple[str, str]]:
        result = self.result
        return [
            ("Program", f"PHM Studio {result.version}"),
            ("Date", date.today().isoformat()),
            ("Histories", f"{result.samples:,}"),
            ("Seed", str(result.seed)),
            ("Inputs SHA-256", result.input_sha256),
        ]


def build_case(
    project: Project,
    threads: int | None = None,
    progress: Progress = no_progress,
    result: Result | None = None,
    findings: Mapping[str, Finding] | None = None,
    per_asset: bool = False,
) -> Case:
    """A result, or findings by study id, that are known to be current are not worked out again."""
    share, answers = 1 / (3 + 5 * len(project.studies)), []
    result = result or simulate(project, threads=threads, progress=part_of(progress, 0, share))
    cautions = reviewed(of_run(result, part_of(progress, 0, share)), project)
    each = share / len(result.strategies)
    forecasts = tuple(
        forecast(result.project, key, "year", threads, part_of(progress, share + at * each, each))
        for at, key in enumerate(result.strategies)
    )
    ranking = None
    for challenger in challengers(result)[:1]:
        ranking = rank_drivers(result.project, challenger, threads, part_of(progress, 2 * share, share))
        ranking = ranking if ranking.uncertain_inputs else None
    for position, study in enumerate(project.studies):
        stage = part_of(progress, share * (3 + 5 * position), 5 * share)
        try:
            shown = present((findings or {}).get(study.id) or run_study(project, study, threads, stage))
        except ProjectError as error:
            causes = [f"{label_at(project, fault.place)}: {fault.message}." for fault in error.faults]
            shown = Presentation("This study could not be run.", causes, Table([], []), {})
        answers.append((study, shown))
    return Case(project, result, answers, cautions, per_asset, forecasts, ranking)
