"""This module says whom a figure is for: the whole programme, or one asset."""

from dataclasses import dataclass

from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.result import StrategyResult
from phmstudio.model.project import Project

# A run gives these for one asset, and they add up over the assets. Shares, and means for each event, do not.
_COUNTS_AND_HOURS = {
    *("unscheduled_events", "scheduled_events", "false_alarms", "spares_bought", "stock_outs", "downtime_hours"),
    *("sorties_flown", "sorties_lost", "spares_wait_hours", "crew_wait_hours", "false_alarm_downtime_hours"),
}


@dataclass(frozen=True)
class Scope:
    """A `Scope` picks the figures of the programme or of one asset, and has the words that say which."""

    project: Project
    per_asset: bool = False

    def of(self, strategy: StrategyResult) -> Outlook:
        return strategy.per_asset if self.per_asset else strategy.programme

    @property
    def assets(self) -> int:
        return 1 if self.per_asset else self.project.operations.assets

    def factor(self, metric: str) -> float:
        """Return what turns a run's own count, hours or share into this scope's. For money, see `of`."""
        if metric == "daily_flying_hours":  # which a run gives for the whole fleet
            return self.assets / self.project.operations.assets
        return self.assets if metric in _COUNTS_AND_HOURS else 1

    def label(self, what: str) -> str:
        """Return the label of an axis, which says whom it is for if there is any doubt."""
        if self.project.operations.assets == 1:
            return what
        return f"{what} per asset" if self.per_asset else f"{what}, all {self.assets:,} assets"

    @property
    def is_average(self) -> bool:
        """Return whether a figure is a fleet's total ÷ its assets, which scatters less than any one asset does."""
        return self.per_asset and self.project.fleet is not None and self.project.operations.assets > 1

    @property
    def is_pooled(self) -> bool:
        """Return whether the draws are put together from histories of single assets."""
        return self.assets > 1 and self.project.fleet is None

    @property
    def words(self) -> str:
        """Return a phrase such as "for all 12 assets"."""
        if self.assets > 1:
            return f"for all {self.assets:,} assets"
        return "per asset, averaged over the fleet" if self.is_average else "for one asset"

    @property
    def opening(self) -> str:
        """Return the words that start a chart's note, as the window shows no titles."""
        return self.words.capitalize()

    @property
    def outcomes(self) -> str:
        """Return what the draws are called."""
        return "simulated programmes" if self.is_pooled else "simulations"
