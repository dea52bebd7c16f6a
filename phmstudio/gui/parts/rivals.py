"""This module adds the strategies that a reviewer will ask PHM to beat."""

from phmstudio.model.editing import edits, review_edits
from phmstudio.model.project import Project
from phmstudio.model.rivals import missing_rivals, usual_false_alarms
from phmstudio.studies.common.rivals import rival_strategy


def with_rivals(project: Project) -> Project:
    """Return the project with a strategy for each missing rival. The numbers that it adds are marked as made up."""
    baseline, widened = project.incumbent, project
    for kind, components in missing_rivals(project).items():
        rival = rival_strategy(project, kind, components, baseline)
        widened, path = edits.append(widened, "strategies", rival)
        widened = review_edits.with_placeholders_copied(widened, ("strategies", baseline.id), [path])
        for component in components:
            numbers = review_edits.stated_numbers(rival.policies[component.id], (*path, "policies", component.id))
            copied = usual_false_alarms(baseline.policy_for(component))
            widened = review_edits.with_placeholders(widened, [place for place in numbers if place[4] not in copied])
    return widened
