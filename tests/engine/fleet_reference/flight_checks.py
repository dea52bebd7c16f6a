"""This module says what each policy does before, during and after a flight."""

from tests.engine.fleet_reference import jobs
from tests.engine.fleet_reference.events import INSTANT
from tests.engine.fleet_reference.tasks import Flight


class FlightChecks:
    def __init__(self, fleet):
        self.fleet, self.workshop, self.backlog = fleet, fleet.workshop, fleet.backlog
        self.widest_window = max(one.opportunistic_window_hours for one in (fleet.strategy, fleet.in_force))

    def before_flight(self, asset, flight_hours):
        for socket in asset.working_sockets():
            if socket.unit.monitor:
                self._by_reading(socket, flight_hours)

    def turns_back(self, asset, hours_to_go):
        is_warned = False
        for socket in asset.working_sockets():
            policy = socket.component.policy
            if socket.component.setting("checks_in_flight") and not self.backlog.has_overtaken_policy(socket):
                needed = policy.safety_factor_hours + hours_to_go
                horizon = max(needed, policy.order_ahead_hours, policy.fix_ahead_hours, self.widest_window)
                warns = socket.unit.monitor.predict(horizon) <= needed + INSTANT
                is_warned |= warns and len(socket.others_working()) < socket.component.required
        return is_warned

    def after_flight(self, socket, next_flight):
        """Do the work that cannot wait, and return whether the unit is near enough its removal for standby work."""
        self.fleet.monitoring.take_warnings(socket)
        if self.fleet.project.lists_maintenance:
            self.fleet.tasks.remove_if_due(socket, Flight(next_flight))
        else:
            self.fleet.monitoring.remove_if_warned(socket, next_flight)
        if socket.job:
            return False
        by_kind = {"remaining_life": self._by_reading, "preventive_cycle": self._by_cycle}
        return by_kind.get(socket.component.policy.kind, self._by_age)(socket, next_flight)

    def work_early(self, socket, next_flight):
        if socket.unit.monitor:
            self._investigate_reading(socket, next_flight)
        else:
            self.workshop.open(jobs.removal_or_found_failure(socket))

    def begin_check_if_due(self, socket):
        if not self.fleet.project.lists_maintenance:  # or else the policy's inspection takes its turn among the tasks
            self.fleet.tasks.inspect_if_due(socket)
        if socket.job is None and socket.unit.false_alarm_age <= socket.unit.age + INSTANT:
            self.backlog.raise_false_alarm(socket)

    def _order_if_near(self, socket, hours_left):
        ahead = socket.component.setting("order_ahead_hours")
        if ahead and hours_left <= ahead + INSTANT and socket.unit.shows_its_defect():
            self.fleet.stores[socket.component].order_ahead(socket)

    def _by_age(self, socket, next_flight):
        left = socket.unit.hours_to_removal()
        self._order_if_near(socket, left)
        if left < next_flight - INSTANT or (socket.component.policy.kind == "replay" and left <= next_flight + INSTANT):
            self.backlog.remove_as_planned(socket)
        elif socket.unit.false_removal_age <= socket.unit.age:
            self.backlog.remove_good_unit(socket)
        elif left <= socket.component.setting("fix_ahead_hours") + INSTANT:
            return True
        else:
            self.begin_check_if_due(socket)
        return False

    def _by_cycle(self, socket, next_flight):
        cycle, cycles = socket.component.policy.cycle_hours, socket.cycles_run()
        if cycles > socket.cycles_checked:
            socket.cycles_checked = cycles
            if socket.unit.hours_to_removal() < cycle - INSTANT:
                self.backlog.remove_as_planned(socket)
        self.begin_check_if_due(socket)
        return False

    def _by_reading(self, socket, next_flight):
        monitor, policy = socket.unit.monitor, socket.component.policy
        if self.backlog.has_overtaken_policy(socket) or monitor.cleared_at == socket.asset.operated:
            return False
        needed = policy.safety_factor_hours + next_flight
        windows = policy.order_ahead_hours, policy.fix_ahead_hours, self.widest_window
        prediction = monitor.predict(horizon=max(needed, *windows))
        self._order_if_near(socket, prediction)
        if prediction > needed + INSTANT:
            return prediction <= policy.fix_ahead_hours + INSTANT
        terms = socket.component.terms
        self.backlog.do_or_defer(socket, "alarm", terms, lambda: self._investigate_reading(socket, next_flight))
        return False

    def _investigate_reading(self, socket, next_flight):
        monitor, policy, check = socket.unit.monitor, socket.component.policy, jobs.false_alarm(socket)
        is_near = monitor.truth() - monitor.prediction <= policy.safety_factor_hours + next_flight
        if socket.unit.has_hidden_failure or (is_near and socket.unit.shows_its_defect()):
            removal = jobs.removal_or_found_failure(socket)
            removal.hours += check.hours
            self.workshop.open(removal)
            return
        monitor.cleared_at = socket.asset.operated
        monitor.false_alarms += 1
        if policy.false_alarm_limit is not None and monitor.false_alarms > policy.false_alarm_limit:
            check.hours += self._repair_monitors(socket)
        self.workshop.open(check)

    def _repair_monitors(self, socket):
        """Renew every monitor on the asset, and return the hours that this takes."""
        for other in socket.asset.sockets:
            if other.unit.monitor:
                other.unit.monitor.renew()
        socket.monitor_repairs += 1
        distribution = socket.component.distribution("monitor_repair_hours")
        return socket.draws.draw(distribution, "monitor repair", socket.monitor_repairs - 1)
