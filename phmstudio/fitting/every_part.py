"""One fit for each kind of part in a table, put into the components of those names."""

from dataclasses import dataclass

from phmstudio.engine.common.workers import Progress
from phmstudio.files.tables.cells import name_key, question
from phmstudio.fitting.applying import distribution_of, source_note
from phmstudio.fitting.fits import Fit, fit_all
from phmstudio.fitting.keeping import with_fit_kept
from phmstudio.fitting.life_data import LifeData
from phmstudio.fitting.starting_ages import still_running, with_starting_ages
from phmstudio.fitting.uncertainty import TAKEN_AS_EXACT, can_carry_uncertainty
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.editing import edits
from phmstudio.model.editing.review_edits import with_review_updated
from phmstudio.model.faults import ProjectError
from phmstudio.model.project import Project

MOST_PARTS = 500


@dataclass(frozen=True)
class PartFit:
    name: str
    data: LifeData
    fit: Fit | None
    remark: str  # where the fit went, or why there is none


def fit_each(data: LifeData, family: str, shape: float | None, confidence: float, progress: Progress) -> list[PartFit]:
    if not (parts := data.by_part()):
        raise question("part_column", "say which column holds the kind of part")
    if len(parts) > MOST_PARTS:
        raise question(
            "part_column", f"it names {len(parts):,} kinds of part, and at most {MOST_PARTS} can be fitted at once"
        )
    found: list[PartFit] = []
    for name, own in parts.items():
        fits = fit_all(own, shape, confidence, lambda _: progress(len(found) / len(parts)))
        progress(len(found) / len(parts))
        try:
            found.append(
                PartFit(name, own, fits.named(family), "")
                if own.failures
                else PartFit(name, own, None, "Not fitted: no failures")
            )
        except ProjectError as error:
            found.append(PartFit(name, own, None, f"Not fitted: {error.faults[0].message}"))
    return found


@dataclass(frozen=True)
class Use:
    """How fits enter a project. `multiplied` is true if their ages are in hours already."""

    source: str
    unit: str
    hours_per_unit: float | None
    confidence: float
    uncertainty: bool
    starting_ages: bool
    multiplied: bool = False
    insists: bool = True  # on the uncertainty, so that a fit which cannot carry it is not used


def _with_part(project: Project, part: PartFit, fit: Fit, use: Use, progress: Progress) -> tuple[Project, str]:
    factor = use.hours_per_unit and (1.0 if use.multiplied else use.hours_per_unit)
    carries = use.uncertainty and (use.insists or can_carry_uncertainty(fit))
    value = distribution_of(fit, factor, carries, progress=progress, unit=use.unit)
    named = [one for one in project.components if name_key(part.name) in (name_key(one.name), name_key(one.id))]
    if len(named) > 1 or (named and len(named[0].failure_modes) > 1):
        return project, "Not used: it matches several parts or failure modes; fit it alone"
    if named:
        place, remark = ("components", named[0].id), f"Replaces the life of {named[0].name}"
    else:
        project, added = edits.add(project, ("components",))
        place = ("components", edits.unused_id(part.name, {one.id for one in project.components} - {added[-1]}))
        project = with_review_updated(
            project, edits.change_key(project, added, place[1])
        )  # its costs stay marked as made up
        project = with_value(project, (*place, "name"), part.name)
        project = with_value(project, (*place, "failure_modes", "0", "name"), "Failure")
        remark = "New part, with placeholder costs"
    mode = (*place, "failure_modes", "0")
    note = source_note(fit, value, use.confidence, f"{use.source}, part {part.name}", "", use.unit, use.hours_per_unit)
    project = with_value(with_value(project, (*mode, "time_to_failure"), value), (*mode, "source"), note)
    project = with_fit_kept(project, (*mode, "time_to_failure"), fit, use.confidence, factor, note)
    if use.starting_ages and (running := still_running(part.data)).units:
        project, _ = with_starting_ages(project, value_at(project, place).id, running, factor or 1.0)
        remark += f"; starts at the ages of {running.units:,} running"
    return project, remark if carries == use.uncertainty else f"{remark}. {TAKEN_AS_EXACT}"


def with_each(project: Project, parts: list[PartFit], use: Use, progress: Progress) -> tuple[Project, list[PartFit]]:
    before, placed = project, list[PartFit]()
    for part in parts:
        remark = part.remark
        try:
            if part.fit:
                project, remark = _with_part(project, part, part.fit, use, lambda _: progress(len(placed) / len(parts)))
        except ProjectError as error:
            if error.faults[0].path == "hours_per_unit":
                raise
            remark = f"Not used: {error.faults[0].message}"
        placed.append(PartFit(part.name, part.data, part.fit, remark))
    if project is before:
        raise question("part", f"no part has a fit that can be used. {placed[0].name}: {placed[0].remark.lower()}")
    sample = edits.new_project().components
    if before.components == sample and project.components[:1] == sample:
        project = edits.remove(project, ("components", sample[0].id))  # it only stood in for the user's own
    return project, placed
