"""This module warns if units that start new together fall due together, and so wait far longer than is usual."""

import math
from typing import NamedTuple

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.cautions.spares import spares_place, steady_backorders, waiting_cost
from phmstudio.cautions.trials import CautionTrials
from phmstudio.engine.accounts.ledger import Cause, Cost
from phmstudio.engine.sampling.service import age_source
from phmstudio.model.data.paths import with_value
from phmstudio.model.faults import Place, ProjectError
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.spares import AsNeeded, Inventory
from phmstudio.model.project import Project, Strategy
from phmstudio.studies.common.estimates import ComponentEstimates, site_shares

_MOST_SCATTER = 0.5  # of removal ages, beyond which no wave forms
_TIMES_STEADY_WAITING = 3
_HOURS_IN_A_WEEK = 168
_CREWS = ("fleet", "crews")


class Wave(NamedTuple):
    """A `Wave` of removals of one component swamps its spares or the crews."""

    cost: float  # of the waiting beyond what steady demand would cause, for each asset
    strategy: Strategy
    component: Component
    place: Place  # of the spares or the crews that it swamps


def steady_queue(busy_crews: float, crews: int) -> float:
    """Return the mean number of jobs that wait for a crew (Erlang's C formula)."""
    if busy_crews >= crews:
        return math.inf
    blocked = 1.0
    for count in range(1, crews + 1):
        blocked = busy_crews * blocked / (count + busy_crews * blocked)
        if not blocked:
            break
    waits = crews * blocked / (crews - busy_crews * (1 - blocked))
    return waits * busy_crews / (crews - busy_crews)


def _starts_new(project: Project, component: Component) -> bool:
    """Return whether the component starts new in any group that is there from the start."""
    first = (group for group in project.operations.all_groups() if not group.joins_year)
    return any(age_source(project.operations, component, group) is None for group in first)


def _waves(trials: CautionTrials, strategy: Strategy) -> list[Wave]:
    project, found = trials.project, trials.result.strategies[strategy.id]
    both = found.estimates["cost_by_cause"].mean[[Cost.WAITING_FOR_SPARES, Cost.WAITING_FOR_CREWS]]
    if project.fleet is None or not trials.could_matter(float(both.sum())):
        return []

    owner = strategy if trials.is_own(strategy) else trials.leader  # a control has the leader's spares

    def share_from_wave(steady_jobs_waiting: float, hours_waited: float) -> float:
        steady_hours = steady_jobs_waiting * trials.result.calendar.end_hours / project.operations.assets
        return 1 - steady_hours / hours_waited if hours_waited > _TIMES_STEADY_WAITING * steady_hours else 0.0

    all_estimates, crew_share, waves = (
        [ComponentEstimates(project, one, strategy) for one in project.components],
        0.0,
        [],
    )
    if any(by_site := project.fleet.crews_by_site):
        shift = project.fleet.shift
        on_shift = shift.hours * shift.days_per_week / _HOURS_IN_A_WEEK if shift else 1.0
        busy, shares = (
            sum(one.busy_crews for one in all_estimates) / on_shift,
            list(site_shares(project).values()) or [1],
        )
        queue = sum(steady_queue(busy * share, crews) for share, crews in zip(shares, by_site, strict=True) if crews)
        crew_share = share_from_wave(queue, found.fleet["crew_wait_hours"].mean)
    for estimates in all_estimates:
        component, spares = estimates.plan.component, estimates.plan.spares
        if not (_starts_new(project, component) and estimates.removal_scatter < _MOST_SCATTER):
            continue
        cost = crew_share * waiting_cost(trials, strategy, component, Cost.WAITING_FOR_CREWS)
        waves.append(Wave(cost, strategy, component, _CREWS))
        if not isinstance(spares, AsNeeded):
            stock = min(spares.initial, spares.reorder_at + 1) if isinstance(spares, Inventory) else spares.initial
            stock += sum(spares.at_sites.values())
            hours = float(found.components[component.id]["downtime_hours_by_cause"].mean[Cause.WAITING_FOR_SPARES])
            share = share_from_wave(steady_backorders(estimates.units_in_pipeline, stock), hours)
            cost = share * waiting_cost(trials, strategy, component, Cost.WAITING_FOR_SPARES)
            waves.append(Wave(cost, strategy, component, (*spares_place(owner, component), "initial")))
    return [wave for wave in waves if wave.cost > 0]


def _in_service(project: Project) -> Project:
    return with_value(project, ("operations", "start"), "in_service")


def all_new_fleet(trials: CautionTrials) -> tuple[Caution | None, set[str]]:
    """Return the caution, and the components whose waiting for spares it explains.

    Queueing theory only finds the waves. Whether they change the answer is judged by a trial that starts in service.
    """
    project = trials.project
    if project.operations.start != "new" or project.operations.assets == 1:
        return None, set()
    waves = {one.id: _waves(trials, one) for one in trials.pair}
    costs = {key: sum(wave.cost for wave in found) for key, found in waves.items() if found}
    if not costs or not trials.could_matter(max(costs.values())):
        return None, set()
    try:
        change = trials.change(_in_service(project))
    except ProjectError:
        change = None  # the changed project passes one of the engine's limits
    if not change:
        return None, set()
    worst = max(waves[max(costs, key=costs.__getitem__)], key=lambda wave: wave.cost)
    caution = Caution(
        "all_new_fleet",
        worst.place,
        f"Every {worst.component.name} starts new, so under {worst.strategy.name} they fall due together and swamp the "
        f"{'crews' if worst.place == _CREWS else 'spares'}; in a fleet already in service",
        SuggestedFix("Start in service", _in_service),
    )
    return trials.raised(caution, change), {
        wave.component.id for found in waves.values() for wave in found if wave.place != _CREWS
    }
