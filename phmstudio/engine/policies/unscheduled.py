"""Run to failure."""

from phmstudio.engine.policies.rule import Rule
from phmstudio.model.inputs.policies import Unscheduled


class UnscheduledRule(Rule[Unscheduled]):
    plans_removals = False
