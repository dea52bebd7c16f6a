"""This module says what a part's policy starts as when it is given another kind, in the table or in a form."""

from phmstudio.engine.sampling.preview import typical
from phmstudio.model.data.paths import find, value_at, with_value
from phmstudio.model.editing import edits, review_edits
from phmstudio.model.faults import Place
from phmstudio.model.fields import specs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.policies import RUN_TO_FAILURE, Policy
from phmstudio.model.project import Project


def new_policy(project: Project, place: Place, kind: type[Policy], life_hours: float) -> Policy:
    """Return the policy at `place` as another kind. `place` ends with the component's id."""
    old, price = find(project, place) or RUN_TO_FAILURE, value_at(project, ("components", place[-1], "unit_cost"))
    policy = edits.convert_policy(kind, old, life_hours, in_fleet=project.fleet is not None)
    if kind.is_phm and not old.is_phm:
        return edits.with_monitor_guessed(policy, typical(price, specs(Component)["unit_cost"]))
    if not kind.is_phm:  # a made-up price goes with its monitor; the user's own stays
        for mark in review_edits.placeholders(project):
            if mark[:-1] == (*place, "investment"):
                policy = with_value(policy, mark[-2:], 0.0)
    return policy
