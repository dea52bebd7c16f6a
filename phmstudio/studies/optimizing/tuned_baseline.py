"""This module makes a copy of the baseline to be tuned in its place, for a fleet in service.

Such a fleet owes its ages to the baseline as it is set now. Tuning the baseline itself would give a shorter interval a
younger fleet for nothing.
"""

from phmstudio.model.data.paths import value_at
from phmstudio.model.editing import edits
from phmstudio.model.editing.study_references import with_studies_redirected
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.studies import Optimize
from phmstudio.studies.optimizing.decision_variables import decision_variables


def baseline_copy_for(project: Project, study: Optimize) -> Strategy | None:
    """Return a copy of the baseline for the study to tune, or None if it needs none.

    A search of every strategy needs none if one of them differs from the baseline only in its settings.
    """

    def outline(strategy: Strategy) -> tuple[object, ...]:
        kinds = [type(strategy.policy_for(component)) for component in project.components]
        tasks = [[task.id for task in strategy.tasks_for(component)] for component in project.components]
        systems = [(one.id, one.parts) for one in strategy.monitors]
        return kinds, tasks, strategy.visit_changes, strategy.starts_year, strategy.programme_investment, systems

    baseline = project.incumbent
    if study.strategy not in (None, baseline.id):
        return None
    if not any(one.variable.sets_starting_ages(project) for one in decision_variables(project, study, baseline.id)):
        return None
    others = (one for one in project.strategies if one.id != baseline.id)
    if not (study.strategy or study.vary) and outline(baseline) in map(outline, others):
        return None
    copy = baseline.model_copy(update={"id": "", "name": f"{baseline.name}, tuned"})
    named: Strategy = value_at(*edits.append(project, "strategies", copy))
    return named


def with_baseline_copy(project: Project, study: Optimize, copy: Strategy) -> tuple[Project, Optimize]:
    """Return the project with the copy added, and a study that asks of the copy what it asked of the baseline."""
    widened = project.with_studies(study).model_copy(update={"strategies": (*project.strategies, copy)})
    widened = with_studies_redirected(widened, ("strategies",), {project.baseline_id: copy.id})
    return widened, value_at(widened, ("studies", study.id))
