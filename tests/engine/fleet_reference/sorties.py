"""The sorties schedule takes an asset through tasking, preparation, flight, landing, turnaround and standby."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial

from tests.engine.fleet_reference import jobs
from tests.engine.fleet_reference.accounts import SHARED
from tests.engine.fleet_reference.draws import running_share
from tests.engine.fleet_reference.events import DAY, INSTANT, Event, Priority
from tests.engine.fleet_reference.flight_checks import FlightChecks
from tests.engine.fleet_reference.jobs import Stage
from tests.engine.fleet_reference.schedules import Schedule
from tests.engine.fleet_reference.tasks import NO_FLIGHT, Flight


class Phase(Enum):
    STANDING_BY = auto()
    STOPPED = auto()  # by the check before a flight
    PREPARING = auto()
    FLYING = auto()
    LANDED = auto()
    TURNING_ROUND = auto()


@dataclass
class SortieState:
    """This state says where an asset is in its round of sorties."""

    phase: Phase = Phase.STANDING_BY
    until: float = math.inf
    sortie: int = 0  # the number of the one that it is on, or will next be on
    inspections: int = 0
    halfway: float = math.inf  # through its flight, until that is passed


class Sorties(Schedule):
    def __init__(self, fleet):
        super().__init__(fleet)
        self.checks, self.states = FlightChecks(fleet), {}
        self.standing_by = []  # longest first
        self.taskings = round(fleet.now / DAY) * len(self.rules.tasking_hours)
        self.untaken, self.launch_by, self.asked_for, self.tasked = 0, 0.0, 0.0, 0
        self.tasked_at = -math.inf
        self.flying_share = running_share(fleet.project)
        names = ("preparation_hours", "flight_hours", "turnaround_hours", "lost_sortie_cost")
        self.distributions = {name: fleet.whole.owner.distribution(self.rules, name) for name in names}

    def hours(self, name, asset, sortie):
        return asset.draws.draw(self.distributions[name], name, sortie)

    def operating_hours(self, asset, start, stop):
        return stop - start if self.states[asset].phase is Phase.FLYING else 0

    def allows(self, job):
        asset, urgent = job.asset, job.asset.jobs_keeping_it_down()
        if self.states[asset].phase is Phase.FLYING or any(other.has_crew for other in asset.jobs):
            return False
        return job in urgent or not any(other.stage is Stage.AWAITING_CREW for other in urgent)

    def is_free_for_work(self, asset):
        is_idle = self.states[asset].phase in (Phase.LANDED, Phase.STANDING_BY, Phase.STOPPED)
        return is_idle and not any(job.has_crew for job in asset.jobs)

    def on_join(self, asset):
        self.states[asset] = SortieState()
        self.standing_by.append(asset)
        self.remove_overdue(asset)

    def remove_overdue(self, asset):
        for socket in () if self.is_away(asset) else asset.working_sockets():
            if socket.unit.age > 0 and socket.unit.hours_to_removal() <= INSTANT:
                self.backlog.remove_as_planned(socket)

    def is_away(self, asset):
        return self.states[asset].phase in (Phase.PREPARING, Phase.FLYING)

    def expected_hours_until(self, date):
        return (date - self.fleet.now) * self.flying_share * self.fleet.pacing.usage

    def rest_of_sortie(self, asset):
        state, hours = self.states[asset], self.hours("flight_hours", asset, self.states[asset].sortie)
        left = state.until - self.fleet.now
        return {Phase.PREPARING: Flight(hours, left + hours), Phase.FLYING: Flight(left, left)}.get(
            state.phase, NO_FLIGHT
        )

    def attend(self, asset, ahead):
        if self.fleet.project.lists_maintenance:
            self.visits.attend(asset, ahead)

    def on_retire(self, asset):
        del self.states[asset]
        self.standing_by = [one for one in self.standing_by if one is not asset]

    def on_return(self, socket):
        if self.fleet.project.lists_maintenance:
            self.tasks.attend(socket, self.rest_of_sortie(socket.asset))
        else:
            self.monitoring.remove_if_warned(socket, self.rest_of_sortie(socket.asset).hours)
        self.checks.begin_check_if_due(socket)
        self.monitoring.answer_false_alarms(socket)
        if self.fleet.project.lists_maintenance and socket.job is None and not self.is_away(socket.asset):
            self.tasks.inspect_those_running_on(socket)

    def next_tasking(self):
        day, place = divmod(self.taskings, len(self.rules.tasking_hours))
        return day * DAY + sorted(self.rules.tasking_hours)[place]

    def events(self):
        yield Event(self.next_tasking(), (Priority.SCHEDULE,), self.task)
        steps = {Phase.PREPARING: self.take_off, Phase.FLYING: self.fly, Phase.TURNING_ROUND: self.stand_by}
        for asset, state in self.states.items():
            time = state.until
            if state.phase is Phase.FLYING:
                time = min(
                    time,
                    *(
                        self.fleet.now
                        + one.hours_until(
                            min(one.unit.life, math.inf if one.unit.has_hidden_failure else one.unit.hidden_life)
                        )
                        for one in asset.working_sockets()
                    ),
                )
                time = min(time, state.halfway)
            if state.phase in steps:
                yield Event(time, (Priority.ASSET, asset.number), partial(steps[state.phase], asset))

    def begin(self, asset, phase, hours=math.inf):
        self.states[asset].phase, self.states[asset].until = phase, self.fleet.now + hours

    def charge_for_loss(self, count, draws, purpose, number, time, site=SHARED):
        if time >= 0:
            cost = count * draws.draw(self.distributions["lost_sortie_cost"], purpose, number)
            self.fleet.accounts.pay(site, self.fleet.whole, "lost_sorties", cost, time, is_cash=False)

    def give_up_untaken(self):
        if self.untaken:
            draws = self.fleet.whole.owner.draws(0)
            self.charge_for_loss(self.untaken, draws, "lost sortie", self.taskings - 1, self.tasked_at)

    def task(self):
        self.give_up_untaken()
        self.tasked_at = self.fleet.now
        self.asked_for += (self.rules.assets_per_tasking or len(self.fleet.assets)) * self.fleet.pacing.usage
        self.untaken = math.floor(self.asked_for + 1e-9) - self.tasked
        self.tasked += self.untaken
        self.launch_by = self.fleet.now + self.rules.launch_window_hours
        self.fleet.accounts.counts["sorties_tasked"] += self.untaken
        self.taskings += 1

    def move_assets(self):
        for asset, state in self.states.items():
            if state.phase is Phase.LANDED and not asset.is_down():
                self.begin(asset, Phase.TURNING_ROUND, self.hours("turnaround_hours", asset, state.sortie - 1))
            elif state.phase is Phase.STOPPED and not asset.is_down():
                self.stand_by(asset)
            elif state.phase is Phase.STANDING_BY and asset.is_down():
                self.standing_by.remove(asset)
                self.begin(asset, Phase.STOPPED)
        while self.untaken and self.standing_by and self.fleet.now <= self.launch_by + INSTANT:
            self.call_up(self.standing_by.pop(0))

    def stand_by(self, asset):
        self.begin(asset, Phase.STANDING_BY)
        self.standing_by.append(asset)

    def call_up(self, asset):
        sortie = self.states[asset].sortie
        preparation, flight = (self.hours(name, asset, sortie) for name in ("preparation_hours", "flight_hours"))
        self.attend(asset, Flight(flight, preparation + flight))
        for socket in () if self.fleet.project.lists_maintenance else asset.sockets:
            self.monitoring.remove_if_warned(socket, flight)
        self.checks.before_flight(asset, flight)
        self.workshop.send_all_crews()
        if asset.is_down():
            self.begin(asset, Phase.STOPPED)
            return
        self.untaken -= 1
        self.fleet.accounts.counts["sorties_flown"] += 1
        self.begin(asset, Phase.PREPARING, preparation)

    def take_off(self, asset):
        for job in asset.jobs:
            if job.has_crew:
                self.workshop.put_aside(job)
        self.begin(asset, Phase.FLYING, self.hours("flight_hours", asset, self.states[asset].sortie))
        self.states[asset].halfway = (self.fleet.now + self.states[asset].until) / 2

    def fly(self, asset):
        """Handle a flight's next event: a unit fails, the flight is half over, or it ends."""
        for socket in asset.working_sockets():
            if socket.unit.age >= socket.unit.life - INSTANT:
                self.workshop.hold(jobs.failure(socket))
            elif socket.unit.age >= socket.unit.hidden_life - INSTANT and not socket.unit.has_hidden_failure:
                self.workshop.start_hidden_failure(socket)
        if self.fleet.now >= self.states[asset].until - INSTANT:
            self.land(asset)
        elif asset.is_down() or self.turns_back(asset):
            self.fleet.accounts.counts["missions_lost"] += 1
            sortie = self.states[asset].sortie
            self.charge_for_loss(1, asset.draws, "aborted sortie", sortie, self.fleet.now, asset.group.site)
            self.land(asset)

    def turns_back(self, asset):
        state = self.states[asset]
        if self.fleet.now < state.halfway - INSTANT:
            return False
        state.halfway = math.inf
        return self.checks.turns_back(asset, state.until - self.fleet.now)

    def land(self, asset):
        state, inspection = self.states[asset], asset.in_force.inspection
        flown, state.sortie = state.sortie, state.sortie + 1
        self.begin(asset, Phase.LANDED)
        next_flight, near = self.hours("flight_hours", asset, state.sortie), []
        for socket in asset.sockets:
            if socket.job is None:
                near += [socket] if self.checks.after_flight(socket, next_flight) else []
            elif socket.job.stage is Stage.HELD:
                self.workshop.release(socket.job)
        self.attend(asset, Flight(next_flight))
        self.monitoring.raise_false_alarms(asset)
        for socket in asset.sockets:
            self.monitoring.answer_false_alarms(socket)
        if inspection.hours != 0 or inspection.cost != 0:
            self.workshop.open(jobs.routine_inspection(asset, self.fleet.whole, inspection, state.inspections))
            state.inspections += 1
        free_hours = self.workshop.shifts.working_hours(
            self.fleet.now, self.next_tasking() - self.hours("turnaround_hours", asset, flown)
        )
        self.use_standby(near, free_hours - sum(job.hours for job in asset.jobs_keeping_it_down()), next_flight)

    def use_standby(self, sockets, free_hours, next_flight):
        while sockets:
            least = min(one.unit.hours_to_removal() for one in sockets)
            sockets.remove(socket := next(one for one in sockets if one.unit.hours_to_removal() <= least + INSTANT))
            hours = socket.component.mean_hours()
            if socket.job:  # a visit or a task has come first
                continue
            if hours <= free_hours + INSTANT and self.workshop.can_work_early_on(socket):
                free_hours -= hours
                self.checks.work_early(socket, next_flight)
            else:
                self.checks.begin_check_if_due(socket)
