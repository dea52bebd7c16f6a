"""A fleet in service owes its ages to the baseline as it is set now, so a copy is tuned in the baseline's place.

Tuning the baseline itself would give a shorter interval a younger fleet for nothing.
"""

from phmstudio.model.data.paths import value_at
from phmstudio.model.editing import edits
from phmstudio.model.editing.study_references import repointed
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.studies import Optimize


def has_successor(project: Project, study: Optimize) -> bool:
    """Whether a search of every strategy already tunes one that differs from the baseline only in its settings."""

    def outline(strategy: Strategy) -> tuple[object, ...]:
        kinds = [type(strategy.policy_for(component)) for component in project.components]
        return kinds, strategy.starts_year, strategy.programme_investment

    others = (one for one in project.strategies if one.id != project.baseline_id)
    return not (study.strategy or study.vary) and outline(project.incumbent) in map(outline, others)


def successor_of(project: Project) -> Strategy:
    copy = project.incumbent.model_copy(update={"id": "", "name": f"{project.incumbent.name}, tuned"})
    successor: Strategy = value_at(*edits.append(project, "strategies", copy))
    return successor


def asked_of(successor: Strategy, project: Project, study: Optimize) -> tuple[Project, Optimize]:
    """The project with the copy, and the study with all that it asks of the baseline asked of the copy."""
    widened = project.with_studies(study).model_copy(update={"strategies": (*project.strategies, successor)})
    widened = repointed(widened, ("strategies",), {project.baseline_id: successor.id})
    return widened, value_at(widened, ("studies", study.id))
