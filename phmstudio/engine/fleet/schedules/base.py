"""The event loop asks these things of every schedule."""

from phmstudio.engine.common.compilable import part
from phmstudio.engine.loop.entities import Asset, Socket


@part
class Schedule:
    def start(self) -> None:
        """Begin a history, before any asset has joined."""

    def finish(self) -> None:
        """End a history."""

    def on_join(self, asset: Asset) -> None:
        """Put an asset into service. Its units are installed, and are not yet in the wear queue."""

    def on_retire(self, asset: Asset) -> None:
        """Take an asset out of service. It has no jobs left."""

    def set_usage(self, factor: float) -> None:
        """Multiply the yearly hours, or the tasked sorties, by `factor`."""

    def queue(self, socket: Socket) -> None:
        """Put a socket that is in service in the wear queue."""

    def on_return(self, socket: Socket) -> None:
        """Queue a socket whose job is done, and begin any work that waited for it."""

    def review(self, asset: Asset) -> None:
        """Decide the state and the timer of an asset that has changed."""

    def after_reviews(self) -> None:
        """Act now that every asset's state is known. This may touch assets again."""

    def on_asset_timer(self, asset: Asset) -> None:
        """Attend to an asset that has reached what `review` set its timer for."""

    def attend_to_dates(self, asset: Asset) -> None:
        """Begin an asset's visits and listed tasks that are due, unless it is away on a sortie."""

    def attend_to_monitors(self, asset: Asset) -> None:
        """Act on what an asset's monitoring systems have to say now, unless it is away on a sortie."""

    def on_day_0(self, asset: Asset) -> None:
        """Deal with units whose age or policy has just changed, at the end of the warm-up."""

    def on_own_timer(self) -> None:
        """Open a maintenance slot, or task sorties."""
