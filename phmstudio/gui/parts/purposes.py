"""This module says in one line when to choose each policy."""

from phmstudio.model.fields import Node
from phmstudio.model.inputs import policies

PURPOSES: dict[type[Node], str] = {
    policies.Unscheduled: "Nothing is planned, beyond today's tasks.",
    policies.FixedInterval: "Replace each unit at a set age, whatever its condition.",
    policies.PeriodicInspection: "Look for a defect at set ages, and replace the unit if there is one.",
    policies.Precursor: "For a sensor that sees this very unit begin to fail. If unsure, choose this.",
    policies.LifeConsumption: "For a model that counts the life used up, from the loads that a unit has seen.",
    policies.Prediction: "For a vendor who quotes the scatter of a predicted date, and how often it is too late.",
    policies.Replay: "For a real algorithm, if you have a log of its predictions on units run to failure.",
    policies.RemainingLife: "For a prediction that is checked before and after every sortie.",
    policies.PreventiveCycle: "At each cycle, replace any unit whose rated life would end before the next.",
}
