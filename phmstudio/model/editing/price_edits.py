"""This module reads and sets the price of an hour down for all parts at once."""

from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.review_edits import review_of, with_placeholders_copied, with_review
from phmstudio.model.inputs.values import Value
from phmstudio.model.project import Project

_PRICE = "downtime_cost_per_hour"


def downtime_prices(project: Project, *, planned: bool) -> list[Value]:
    """Return each part's price of an hour down, for planned work or after a failure."""
    works = ((one.scheduled if planned else None) or one.unscheduled for one in project.components)
    return [work.downtime_cost_per_hour for work in works]


def with_downtime_price(project: Project, price: float, *, planned: bool) -> Project:
    """Return the project with one price of an hour down on every part, as the user's own.

    Planned work that was the same as after a failure becomes a copy of that, if its price now differs.
    """
    key, components = "scheduled" if planned else "unscheduled", []
    for part in project.components:
        work, path = getattr(part, key), ("components", part.id)
        if work is None and part.unscheduled.downtime_cost_per_hour != price:
            work = part.unscheduled
            project = with_value(project, (*path, key), work)
            project = with_placeholders_copied(project, (*path, "unscheduled"), [(*path, key)])
        components.append(part.model_copy(update={key: work and work.model_copy(update={_PRICE: price})}))
    project = project.model_copy(update={"components": tuple(components)})
    marks = review_of(project).placeholders
    return with_review(
        project, placeholders={dotted: one for dotted, one in marks.items() if dotted.split(".")[2:4] != [key, _PRICE]}
    )
