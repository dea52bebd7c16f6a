"""Small projects that hold a study's saved answer."""

from functools import cache

import phmstudio
from phmstudio.present.studies.saving import with_answer
from phmstudio.studies.running import new_study, run_study


@cache
def answered(example="display", kind="sweep"):
    project = phmstudio.load(f"example:{example}", overrides={"simulation.samples": 4, "operations.life_years": 3})
    study = next((one for one in project.studies if one.kind == kind), None) or new_study(project, kind)
    finding = run_study(project := project.with_studies(study), study, 1)
    return with_answer(project, finding), finding
