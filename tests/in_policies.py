"""This helper builds a one-part project without a fleet, whose monitor is a policy, as in the papers."""

from phmstudio.model.editing.edits import new_project
from phmstudio.model.editing.review_edits import with_numbers_as_placeholders
from phmstudio.model.inputs.policies import Precursor
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.model.project import ProgrammeInvestment, Strategy


def in_policies():
    monitor = Precursor(prognostic_distance_hours=500, detection_probability=0.9, investment=Investment(annual=500))
    programme = ProgrammeInvestment(non_recurring=5000)
    strategies = (
        Strategy(id="unscheduled", name="Run to failure"),
        Strategy(id="phm", name="PHM", policies={"component-1": monitor}, programme_investment=programme),
    )
    project = new_project().model_copy(update={"strategies": strategies, "fleet": None, "review": None})
    return with_numbers_as_placeholders(project, ())
