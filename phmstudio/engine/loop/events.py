"""The loop itself, which every schedule shares."""

from phmstudio.engine.loop.codes import INSTANT, NOBODY, OPERATING_HOURS, REPORT, without_python
from phmstudio.engine.loop.workshop import Workshop


class Loop(Workshop):
    """Timers are numbered: deliveries, sockets, assets, the schedule's own, and the contract's."""

    events: int
    events_between_reports: int

    def start_schedule(self) -> None:
        """Sets whatever the schedule keeps, at the start of a history."""

    def review(self, asset: int) -> None:
        """Decides the state and the timer of an asset that has changed."""

    def on_asset_timer(self, asset: int) -> None:
        """An asset has reached what `review` set its timer for."""

    def on_schedule_timer(self) -> None:
        """A maintenance slot opens, or sorties are tasked."""

    def after_reviews(self) -> None:
        """A chance to act once every asset's state is known. It may touch assets again."""

    def asset_timer(self, asset: int) -> int:
        return self.deliveries + self.assets * self.per_asset + asset

    def run(self, histories: int) -> None:
        with without_python():
            for history in range(histories):
                self.tape.history = history
                if not self.tape.stopped:
                    self._run_history()

    def _run_history(self) -> None:
        self.timers.clear()
        self.reset_assets()
        self.reset_pools()
        self.start_schedule()
        self.reset_workshop()
        contract_timer = self.asset_timer(self.assets) + 1
        contracts = 1
        if self.contract_hours > 0:
            self.timers.set(contract_timer, self.contract_hours)
        for asset in range(self.assets):
            self.touch(asset)
        self.settle()
        while self.timers.next_due() < self.end - INSTANT and not self.tape.stopped:
            timer = self.timers.heap[0]
            self.now = self.timers.next_due()
            self.timers.cancel(timer)
            if timer < self.deliveries:
                self.on_delivery(timer)
            elif timer < self.asset_timer(0):
                self.on_job_timer(timer - self.deliveries)
            elif timer < self.asset_timer(self.assets):
                self.on_asset_timer(timer - self.asset_timer(0))
            elif timer < contract_timer:
                self.on_schedule_timer()
            else:
                self.judge_availability()
                contracts += 1
                self.timers.set(contract_timer, contracts * self.contract_hours)
            self.settle()
            self.events += 1
            if self.events >= self.events_between_reports:
                self.events = 0
                self.tape.ask(REPORT, self.tape.history, self.now / self.end)
        self._finish()

    def settle(self) -> None:
        self.dispatch_crews()
        while True:
            while self.pending_count > 0:
                self.pending_count -= 1
                asset = self.pending[self.pending_count]
                if self.take_opportunity(asset):
                    self.dispatch_crews()
                self.review(asset)
                self.is_pending[asset] = 0
            self.after_reviews()
            if self.pending_count == 0:
                return

    def _finish(self) -> None:
        self.now = self.end
        for asset in range(self.assets):
            self.touch(asset)
            self.count(OPERATING_HOURS, self.operated[asset])
            job = self.first_job[asset]
            while job != NOBODY:
                self.record(job)
                job = self.next_job[job]
        self.judge_availability()
