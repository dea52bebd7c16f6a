"""A prognostic algorithm's log: reading it, and making a strategy that replays it."""

import re
from itertools import pairwise

from phmstudio.files.tables.cells import question
from phmstudio.files.tables.meanings import Columns, Meaning
from phmstudio.files.tables.table import refuse_any, rows_text
from phmstudio.model import edits
from phmstudio.model.faults import Path, refusal
from phmstudio.model.fields import POSITIVE
from phmstudio.model.logs import MOST_READINGS, LoggedRun, PredictionLog
from phmstudio.model.paths import value_at, with_value
from phmstudio.model.policies import Replay
from phmstudio.model.project import FailureMode, Project, Strategy
from phmstudio.model.studies import PriceAlgorithm
from phmstudio.model.values import Empirical

_NOT_A_LIFE = "risk|class|label|flag|error|lower|upper|std|sd"
LOG_MEANINGS = (
    Meaning("predicted", "Predicted remaining life", (r"pred\w*|estimat\w+|forecast\w*|y ?hat",), never=_NOT_A_LIFE),
    Meaning(
        "true",
        "True remaining life",
        ("^(true|actual|truth|real|target)$|y true", "rul|remaining|ttf|to failure"),
        never=_NOT_A_LIFE,
        vital=True,
    ),
    Meaning("run", "Run", ("run|unit|engine|serial|asset|machine|id|sn|s per n",), leads=True),
)


def read_log(columns: Columns, hours_per_unit: float | None) -> PredictionLog:
    columns.require_no_doubts()
    table = columns.table
    for key in ("run", "true", "predicted"):
        columns.require(key)
    if len(table.rows) > MOST_READINGS:
        raise refusal(f"a log may have at most {MOST_READINGS:,} readings; thin it out")
    names, truths, predictions = columns.texts("run"), columns.numbers("true"), columns.numbers("predicted")
    refuse_any(
        table.fault(at, columns.of["true"], "must be a number, 0 or more")
        for at, truth in enumerate(truths)
        if truth is None or truth < 0
    )
    if not names[0]:
        refuse_any([table.fault(0, columns.of["run"], "the run has no name")])
    runs: dict[str, list[tuple[float, float, int]]] = {}
    name, blank = "", []
    for at, (truth, prediction) in enumerate(zip(truths, predictions, strict=True)):
        name = names[at] or name  # it may be written only once
        if truth is None or prediction is None:
            blank.append(table.row_numbers[at])
        else:
            runs.setdefault(name, []).append((truth, prediction, at))
    table.notes.extend([f"Left out, with no prediction: {rows_text(blank)}."] * bool(blank))
    refuse_any(
        table.fault(
            later[2],
            columns.of["true"],
            (
                f'run "{name}" goes from {earlier[0]:g} to {later[0]:g}; it '
                "must fall, so give each life its own name, in order of time"
            ),
        )
        for name, readings in runs.items()
        for earlier, later in pairwise(readings)
        if earlier[0] <= later[0]
    )
    if short := [name for name, readings in runs.items() if len(readings) < 2]:
        raise refusal(f'run "{short[0]}" has only one reading; a log follows each unit until it fails')
    if not runs:
        raise refusal("there are no predictions")
    if early := [name for name, readings in runs.items() if readings[-1][0] > readings[0][0] / 5]:
        table.notes.append(
            f'Runs that stop well before failure, and may miss it for that alone: {len(early):,}, such as "{early[0]}".'
        )
    if hours_per_unit is None and all(
        re.search(r"(?i)[(\[](h|hrs?|hours)[)\]]$", columns.heading(key)) for key in ("true", "predicted")
    ):
        hours_per_unit = 1.0
    if hours_per_unit is None or not POSITIVE.admit(hours_per_unit):
        raise question("hours_per_unit", "say how many operating hours one unit of the log is")
    logged = (
        LoggedRun(name=name, true=tuple(one[0] for one in readings), predicted=tuple(one[1] for one in readings))
        for name, readings in runs.items()
    )
    return PredictionLog(source=table.source, hours_per_unit=hours_per_unit, runs=tuple(logged))


def with_log(
    project: Project, component_id: str, log: PredictionLog, strategy_id: str = "", *, use_lives: bool = False
) -> tuple[Project, Path]:
    """Replays the log in that strategy, or in a new one, and returns the place of the study that prices it."""
    if not strategy_id:
        project, (_, strategy_id) = edits.append(project, "strategies", Strategy(id="new", name="Logged algorithm"))
    place = ("strategies", strategy_id, "policies", component_id)
    old = value_at(edits.with_default_stated(project, place), place)
    kept = {
        name: getattr(old, name) for name in Replay.model_fields if name not in ("kind", "log") and hasattr(old, name)
    }
    threshold = float(f"{log.typical_length_hours / 10:.2g}")
    project = with_value(project, place, Replay(threshold_hours=threshold, log=log).model_copy(update=kept))
    if use_lives:
        lives = Empirical(values=tuple(run.true[0] * log.hours_per_unit for run in log.runs))
        mode = FailureMode(name="As logged", time_to_failure=lives, source=f"The length of each run in {log.source}.")
        unseen = (one for one in value_at(project, ("components", component_id, "failure_modes")) if not one.monitored)
        project = edits.with_items(project, ("components", component_id, "failure_modes"), (mode, *unseen))
    for study in project.studies:
        if isinstance(study, PriceAlgorithm) and study.strategy == strategy_id:
            return project, ("studies", study.id)
    return edits.append(project, "studies", PriceAlgorithm(name="Price the algorithm", strategy=strategy_id))
