"""Adds the strategies that a reviewer will ask PHM to beat."""

from phmstudio.engine.sampling.preview import typical_life_hours
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.editing import edits, review_edits
from phmstudio.model.inputs.policies import RUN_TO_FAILURE
from phmstudio.model.project import ProgrammeInvestment, Project
from phmstudio.model.rivals import RIVALS, missing_rivals, usual_false_alarms


def with_rivals(project: Project) -> Project:
    """Each is the baseline, with another policy for the parts in question. Its numbers are marked as made up."""
    baseline = project.incumbent
    for kind, components in missing_rivals(project).items():
        copy = baseline.model_copy(update={"name": RIVALS[kind], "programme_investment": ProgrammeInvestment.default()})
        project, path = edits.append(project, "strategies", copy)
        project = review_edits.with_marks_copied(project, ("strategies", baseline.id), [path])
        for component in components:
            place = (*path, "policies", component.id)
            policy = edits.policy_as(
                kind, RUN_TO_FAILURE, typical_life_hours(component), in_fleet=project.fleet is not None
            )
            guesses = review_edits.stated_numbers(policy, place)
            if "false_alarms_per_1000_hours" in kind.model_fields:
                policy = policy.model_copy(update=usual_false_alarms(baseline.policy_for(component)))
            policies = value_at(project, place[:-1]) | {component.id: policy}
            project = review_edits.marked(with_value(project, place[:-1], policies), guesses)
    return project
