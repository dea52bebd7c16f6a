"""This module shows where the inputs came from: the fits kept with the project, and the stated sources."""

from collections.abc import Iterator

from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import find, label_at, spec_at
from phmstudio.model.editing.review_edits import placeholders
from phmstudio.model.editing.sources import CHANGED_SOURCE_NOTE, is_current, sources_of
from phmstudio.model.faults import Place
from phmstudio.model.inputs.review import SavedFit
from phmstudio.model.project import Project
from phmstudio.present.formats import Quantity, percent, rounded
from phmstudio.present.table import Cell, Table
from phmstudio.reports.blocks import Block, SmallCharts, Text
from phmstudio.reports.inputs import value_text

MADE_UP = "Made up by the program, and not yet confirmed."
_NO_SOURCE = "No source given."
_MOST_LISTED_APART = 6  # of the inputs that share one source
FRAME: tuple[Place, ...] = (
    ("operations", "assets"),
    ("operations", "life_years"),
    ("operations", "operating_hours_per_year"),
    ("operations", "start"),
    ("economics", "discount_rate"),
)
_ESTIMATES = ("shape", "b10")


def stated_sources(project: Project) -> dict[Place, str]:
    """Return the source of each input that has one. A source is never credited with a value entered after it."""
    found: dict[Place, str] = {}
    for part in project.components:
        for at, mode in enumerate(part.failure_modes):
            found[("components", part.id, "failure_modes", str(at), "time_to_failure")] = mode.source.strip()
    for strategy in project.strategies:
        for key in strategy.policies:
            place: Place = ("strategies", strategy.id, "policies", key, "log")
            found[place] = find(project, (*place, "source"), "").strip()
    for place, source in sources_of(project).items():
        if find(project, place) is not None:
            own = found.get(place, "").replace(source.text.strip(), "").strip()
            found[place] = (
                f"{own} {'' if is_current(project, source) else CHANGED_SOURCE_NOTE + ' '}{source.text}".strip()
            )
    found |= {place: f"{MADE_UP} {found.get(place, '')}".strip() for place in placeholders(project)}
    return {place: text for place, text in found.items() if text}


def _together(project: Project, places: list[Place]) -> str:
    labels = [label_at(project, place) for place in places]
    kinds = list(dict.fromkeys(label.rpartition(" › ")[2] for label in labels))
    return f"{counted(len(places), 'input')}: {', '.join(kinds)}"


def sources_table(project: Project, *, whole: bool = False) -> Table:
    """Tabulate the inputs and their sources. Unless `whole`, the many inputs of one source share a row."""
    stated = stated_sources(project)
    rows: list[list[Cell]] = [
        [label_at(project, place), value_text(project, place), stated.pop(place, _NO_SOURCE)] for place in FRAME
    ]
    by_source: dict[str, list[Place]] = {}
    for place, text in stated.items():
        by_source.setdefault(text, []).append(place)
    for text, places in by_source.items():
        if whole or len(places) <= _MOST_LISTED_APART:
            rows += [[label_at(project, place), value_text(project, place), text] for place in places]
        else:
            rows.append([_together(project, places), "as listed with the inputs", text])
    return Table(["Input", "Value", "Source"], rows)


def assumptions(project: Project) -> Iterator[Block]:
    """Yield the section on assumptions and sources."""
    yield from (Text(line) for line in project.notes.splitlines() if line.strip())
    yield sources_table(project)
    yield Text("No source was given for any other input.", "note")


def _estimates(kept: SavedFit) -> list[Cell]:
    return [
        "{} ({} to {})".format(*(rounded(one, 3) for one in kept.estimates[name])) if name in kept.estimates else ""
        for name in _ESTIMATES
    ]


def fits(project: Project) -> Iterator[Block]:
    """Yield the section on fits to data. It is empty if no input was fitted."""
    fitted = [(place, one, one.fit) for place, one in sources_of(project).items() if one.fit]
    if not fitted:
        return
    from phmstudio.present.fits import kept_probability_plot  # it loads SciPy

    rows: list[list[Cell]] = []
    charts, outdated = [], []
    for place, source, kept in fitted:
        label = label_at(project, place).removesuffix(" › Time to failure")
        if not is_current(project, source):
            outdated.append(label)
            continue
        unit = Quantity.of(spec_at(project, place), project.economics.currency).unit_text
        rows.append([label, value_text(project, place), percent(kept.confidence), *_estimates(kept)])
        charts.append(kept_probability_plot(kept, label, unit))
    if charts:
        yield Table(["Input", "Fit", "Bounds", "Shape", "B10 life"], rows)
        yield Text(
            "The B10 life is the age by which a tenth have failed, in the fit's unit. On the probability plots, a good "
            "fit follows the points.",
            "note",
        )
        pairs = (SmallCharts(charts[at : at + 2], 2) for at in range(0, len(charts), 2))
        yield from charts if len(charts) == 1 else pairs
    if outdated:
        yield Text(f"Changed since they were fitted, so their fits are not shown: {'; '.join(outdated)}.")
