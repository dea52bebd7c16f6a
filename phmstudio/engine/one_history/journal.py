"""The journal lists one history, entry by entry. Its draws make it the same history as in the run."""

from copy import deepcopy
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from phmstudio.engine.accounts.dated import DatedCost, Handover, dated_costs
from phmstudio.engine.accounts.ledger import Cause, LostSorties, Outages, Purchases
from phmstudio.engine.accounts.tally import Tally, Totals
from phmstudio.engine.common.arrays import Floats, broadcast
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress, no_progress, stage_progress
from phmstudio.engine.fleet.batches import FleetTask
from phmstudio.engine.one_history.wording import Wording
from phmstudio.engine.running.tasks import prepare_tasks, run_socket_task, tasks_to_run
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.data.number_text import counted
from phmstudio.model.faults import input_error
from phmstudio.model.project import HOURS_PER_YEAR, Project

MOST_ENTRIES = 200_000


@dataclass(frozen=True, slots=True)
class Entry:
    years: float
    component: str
    asset: int | None  # from 1, in a fleet
    socket: int | None  # from 1; none for what a fleet shares
    event: str
    cost: float  # present value
    age_hours: float | None = None
    wait_hours: float | None = None
    work_hours: float | None = None


def journal(project: Project, strategy_id: str, history: int, progress: Progress = no_progress) -> list[Entry]:
    """Return everything that happened in one history, counted from 0, in order of time.

    The costs add up to the history's total. For a fleet, that is the total of all its assets.
    """
    calendar = Calendar(project.operations.life_years)
    project = project.with_only(strategy_id)
    tasks, histories = prepare_tasks(project, calendar, progress), np.array([history])
    entries: list[Entry] = []
    for position, piece in enumerate(pieces := tasks_to_run(project, tasks)):
        if isinstance(piece, FleetTask):
            piece.run(project, histories, progress, partial(_Journal, entries, None))
        else:
            stage = stage_progress(progress, position / len(pieces), 1 / len(pieces))
            run_socket_task(
                piece, Inputs(project, piece.plan, histories, calendar), stage, partial(_Journal, entries, {})
            )
    return sorted(entries, key=lambda entry: round(entry.years, 10))


class _Journal(Tally):
    """This tally also writes down each record. A lane is a socket or, with no `sockets_done`, a whole fleet."""

    def __init__(
        self,
        entries: list[Entry],
        sockets_done: dict[str, int] | None,
        inputs: Inputs,
        lanes: Lanes,
        handover: Handover | None = None,
    ) -> None:
        super().__init__(inputs, lanes, handover=handover)
        self._entries, self._first_socket = entries, None
        if sockets_done is not None and not inputs.plan.is_whole_asset:
            done = sockets_done.get(inputs.plan.component.id, 0)
            self._first_socket, sockets_done[inputs.plan.component.id] = done + 1, done + len(lanes)
        self._orders: list[Purchases] = []
        self._wording = Wording(inputs)
        for due in dated_costs(inputs, handover):
            if _is_opening(due):
                self._write_dated(due.label, due.hours, self._pricing.dated(lanes, due))
        for fitting in inputs.plan.fittings if inputs.plan.is_whole_asset else ():
            for asset in np.flatnonzero(fitting.is_fitted & ~fitting.is_inherited):
                self._write(fitting.fitted_hours[asset], 0, f"Fitted with {fitting.system.name}", 0.0, place=int(asset))

    def _write(self, hours: float, lane: int, event: str, cost: float, *times: float, place: int | None = None) -> None:
        if len(self._entries) >= MOST_ENTRIES:
            raise input_error(f"this simulation has more than {MOST_ENTRIES:,} entries, which is too many to list")
        component, asset = self._inputs.plan.component, None
        socket = self._first_socket + int(lane) if isinstance(self._first_socket, int) else None
        name = "Programme" if place is None and self._inputs.plan.is_whole_asset else component.name
        if place is not None:
            asset, socket = (number + 1 for number in divmod(int(place), component.quantity))
        self._entries.append(
            Entry(float(hours) / HOURS_PER_YEAR, name, asset, socket, event, float(cost), *map(float, times))
        )

    def record_outages(self, outages: Outages) -> None:
        super().record_outages(outages)
        count, fleet = len(outages.lanes), outages.fleet
        costs = broadcast(reduce(np.add, self._pricing.outages(outages)), count)
        waits = broadcast(outages.wait_hours + (fleet.crew_wait_hours + fleet.delay_hours if fleet else 0.0), count)
        for at, event in enumerate(self._wording.events(outages)):
            times = (outages.age_hours[at], waits[at], outages.work_hours[at])
            if outages.cause[at] == Cause.HIDDEN_FAILURES:  # nobody works on it: its hours are a wait to be found
                times = (times[0], times[1] + times[2], 0.0)
            place = fleet.place[at] if fleet else None
            self._write(outages.start_hours[at], outages.lanes.number[at], event, costs[at], *times, place=place)

    def record_purchases(self, purchases: Purchases) -> None:
        super().record_purchases(purchases)
        # Written last, so that an order follows the event that caused it; copied, as a fleet reuses its record tables.
        self._orders.append(deepcopy(purchases))

    def record_lost_sorties(self, sorties: LostSorties) -> None:
        super().record_lost_sorties(sorties)
        for at, cost in enumerate(self._pricing.lost_sorties(sorties)):
            place = None if sorties.asset is None else sorties.asset[at]
            event = f"{counted(int(sorties.count[at]), 'sortie')} {'lost' if place is None else 'aborted'}"
            self._write(sorties.hours[at], sorties.lanes.number[at], event, cost, place=place)

    def record_units_away(self, lanes: Lanes, return_hours: Floats) -> None:
        super().record_units_away(lanes, return_hours)
        for lane, hours in zip(lanes.number, return_hours, strict=True):
            if hours < self._calendar.end_hours:
                self._write(hours, lane, "Received 1 spare that was away on day 0", 0.0)

    def close(self) -> Totals:
        later = [(due, values) for due, values in self.dated_costs() if not _is_opening(due)]
        totals = super().close()
        for purchases in self._orders:
            self._write_purchases(purchases)
        calendar, lanes = self._calendar, self._lanes
        for due, values in later:
            self._write_dated(due.label, due.hours, values)
        if self._stocked:
            carrying = self._pricing.carrying(lanes, totals.on_hand)
            for point, costs in zip(calendar.year_starts, carrying, strict=True):
                for lane in np.flatnonzero(costs):
                    event = f"Carrying {counted(int(totals.on_hand[point, lane]), 'spare')}"
                    self._write(calendar.point_hours[point], int(lane), event, costs[lane])
        return totals

    def _write_purchases(self, purchases: Purchases) -> None:
        costs = broadcast(np.add(*self._pricing.purchases(purchases)), len(purchases.lanes))
        spares, shop = counted(purchases.units, "spare"), "the site's workshop" if purchases.is_local else "the depot"
        times = zip(purchases.placed_hours, purchases.delivered_hours, purchases.paid_hours, strict=True)
        for lane, cost, (placed, delivered, paid) in zip(purchases.lanes.number, costs, times, strict=True):
            verb = "Bought" if delivered == placed else "Ordered"
            event = f"{verb} {spares}" if purchases.depot_cost is None else f"Sent a unit to {shop}"
            if purchases.owned:
                event = f"Stocked {spares}, of which {min(purchases.owned, purchases.units):,.4g} already owned"
            self._write(placed, lane, event, cost if paid == placed else 0.0)
            if placed < delivered < self._calendar.end_hours:
                self._write(delivered, lane, f"Received {spares}", 0.0)
            if paid != placed:
                self._write(paid, lane, f"Paid for {spares}", cost)

    def _write_dated(self, event: str, hours: Floats, costs: Floats) -> None:
        for when, row in zip(hours, broadcast(costs, (len(hours), len(self._lanes))), strict=True):
            for lane in np.flatnonzero(row):
                self._write(when, int(lane), event, row[lane])


def _is_opening(due: DatedCost) -> bool:
    """Return whether a cost falls due at the start. Those are written first, so that they head the list."""
    return bool(due.hours[0] == 0)
