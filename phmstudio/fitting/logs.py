"""A prognostic algorithm's log: reading it, and making a strategy that replays it."""

from collections.abc import Sequence

from phmstudio.files.tables.meanings import Columns
from phmstudio.fitting.log_reading import LOG_MEANINGS, read_log_and_lives
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.editing import edits
from phmstudio.model.editing.monitor_edits import with_monitoring
from phmstudio.model.faults import Place
from phmstudio.model.inputs.components import FailureMode
from phmstudio.model.inputs.logs import PredictionLog
from phmstudio.model.inputs.policies import Replay
from phmstudio.model.inputs.values import Empirical
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.studies import PriceAlgorithm

__all__ = ["LOG_MEANINGS", "read_log", "with_log"]


def read_log(columns: Columns, hours_per_unit: float | None) -> PredictionLog:
    return read_log_and_lives(columns, hours_per_unit).log


def with_log(
    project: Project,
    component_id: str,
    log: PredictionLog,
    strategy_id: str = "",
    *,
    use_lives: bool = False,
    ages_at_failure: Sequence[float] = (),
) -> tuple[Project, Place]:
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
    project = with_monitoring(project, strategy_id, component_id, False)  # the log says what the monitor does
    if use_lives:
        lengths = ages_at_failure or [run.true[0] for run in log.runs]
        lives = Empirical(values=tuple(length * log.hours_per_unit for length in lengths))
        mode = FailureMode(name="As logged", time_to_failure=lives, source=f"The length of each run in {log.source}.")
        unseen = (one for one in value_at(project, ("components", component_id, "failure_modes")) if not one.monitored)
        project = edits.with_items(project, ("components", component_id, "failure_modes"), (mode, *unseen))
    for study in project.studies:
        if isinstance(study, PriceAlgorithm) and study.strategy == strategy_id:
            return project, ("studies", study.id)
    return edits.append(project, "studies", PriceAlgorithm(name="Price the algorithm", strategy=strategy_id))
