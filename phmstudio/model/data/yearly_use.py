"""This module says at what pace calendar time becomes operating hours, for a time that is typed in years or months."""

from phmstudio.model.data.durations import goes_by_use, split_duration
from phmstudio.model.data.number_text import edit_text
from phmstudio.model.fields import Needs, Spec
from phmstudio.model.project import HOURS_PER_YEAR, Project


def yearly_use(project: Project) -> float | None:
    """Return an asset's operating hours in a year, or None if they are uncertain or follow from sorties."""
    use = project.operations.operating_hours_per_year
    if isinstance(use, int | float) and 0 < use <= HOURS_PER_YEAR and not project.has(Needs.SORTIES):
        return float(use)
    return None


def conversion_note(text: str, number: float, spec: Spec, project: Project) -> str:
    """Return a sentence on how calendar time was read as `number` operating hours, or "" if it was not."""
    use = yearly_use(project)
    if use is None or not goes_by_use(split_duration(text.rstrip(") "))[1], spec.unit):
        return ""
    hours, pace = (edit_text(float(f"{one:.6g}"), spec) for one in (number, use))
    return f"{text.strip()} was taken as {hours} operating hours, at {pace} a year."
