"""This module adds up what one failure or one planned removal costs, so that a cost in the wrong box shows."""

from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.spares import Repairable
from phmstudio.model.project import Project
from phmstudio.present.formats import listed
from phmstudio.present.studies.common import money_in


def _spare_cost(part: Component, planned: bool) -> float:
    price, pool = mean_input(part, "unit_cost"), part.spares
    if not isinstance(pool, Repairable):
        return price
    early = pool.early if planned else None
    condemned, depot = (
        mean_input(pool if early is None or getattr(early, name) is None else early, name)
        for name in ("condemn_fraction", "depot_cost")
    )
    return condemned * price + (1 - condemned) * depot


def work_cost_words(project: Project, part: Component, *, planned: bool) -> str:
    """Say what one event costs on average, and for what. The part must be free of faults."""
    work = (part.scheduled if planned else None) or part.unscheduled
    replaced, repaired = work.replace_fraction, 1 - work.replace_fraction
    hours = replaced * mean_input(work, "replace_hours") + repaired * mean_input(work, "repair_hours")
    costs = {
        "for the spare": replaced * _spare_cost(part, planned),
        "for repair": repaired * mean_input(work, "repair_cost"),
        "in downtime": hours * mean_input(work, "downtime_cost_per_hour"),
        "for the event": mean_input(work, "event_cost"),
    }
    shares = listed([f"{money_in(project, cost)} {what}" for what, cost in costs.items() if cost] or ["nothing"])
    total = f"about {money_in(project, sum(costs.values()))}: {shares}" if any(costs.values()) else shares
    has_consequence = not planned and any(mode.consequence for mode in part.failure_modes)
    extra = "Waiting and rare consequences are" if has_consequence else "Any waiting is"
    return f"{'Planned work' if planned else 'A failure'} costs {total}. {extra} extra."
