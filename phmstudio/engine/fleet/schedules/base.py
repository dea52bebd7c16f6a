"""What the event loop asks of a schedule."""

from phmstudio.engine.common.compilable import part
from phmstudio.engine.loop.entities import Asset, Socket


@part
class Schedule:
    def start(self) -> None:
        """At the start of a history, before any asset has joined."""

    def on_join(self, asset: Asset) -> None:
        """Its units are installed, and are not yet in the wear queue."""

    def on_retire(self, asset: Asset) -> None:
        """It has no jobs left."""

    def set_usage(self, factor: float) -> None:
        """On the yearly use or the tasking."""

    def queue(self, socket: Socket) -> None:
        """Puts a socket that is in service in the wear queue."""

    def on_return(self, socket: Socket) -> None:
        """A socket's job is done. It is queued, and work that waited for it can begin."""

    def review(self, asset: Asset) -> None:
        """Decides the state and the timer of an asset that has changed."""

    def after_reviews(self) -> None:
        """A chance to act once every asset's state is known. It may touch assets again."""

    def on_asset_timer(self, asset: Asset) -> None:
        """An asset has reached what `review` set its timer for."""

    def on_own_timer(self) -> None:
        """A maintenance slot opens, or sorties are tasked."""
