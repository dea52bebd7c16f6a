"""This module says whom a figure is for: the whole programme, or one asset."""

from dataclasses import dataclass

from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.result import StrategyResult
from phmstudio.model.project import Project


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
