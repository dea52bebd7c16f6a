"""These helpers give projects whose monitors are policies, as in the papers."""

from pathlib import Path

import phmstudio
from phmstudio.model.editing.edits import new_project
from phmstudio.model.editing.review_edits import with_numbers_as_placeholders
from phmstudio.model.inputs.policies import Precursor
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.model.project import ProgrammeInvestment, Strategy


def saved_in_policies(name, samples):
    file = Path(__file__).parent / "studies" / "projects" / f"{name}-in-policies.phm"
    return phmstudio.load(file, overrides={"simulation.samples": samples})


def in_policies():
    """Return a one-part project without a fleet."""
    monitor = Precursor(prognostic_distance_hours=500, detection_probability=0.9, investment=Investment(annual=500))
    programme = ProgrammeInvestment(non_recurring=5000)
    strategies = (
        Strategy(id="unscheduled", name="Run to failure"),
        Strategy(id="phm", name="PHM", policies={"component-1": monitor}, programme_investment=programme),
    )
    project = new_project().model_copy(update={"strategies": strategies, "fleet": None, "review": None})
    return with_numbers_as_placeholders(project, ())
