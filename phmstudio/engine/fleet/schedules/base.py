"""What the event loop asks of a schedule."""

from phmstudio.engine.common.compilable import part
from phmstudio.engine.loop.entities import Asset, Socket


@part
class Schedule:
    def start(self) -> None:
        """At the start of a history, before any unit is installed."""

    def on_return(self, socket: Socket) -> None:
        """A socket is back in service, and must be put in the wear queue. Work that waited for it can begin."""

    def review(self, asset: Asset) -> None:
        """Decides the state and the timer of an asset that has changed."""

    def after_reviews(self) -> None:
        """A chance to act once every asset's state is known. It may touch assets again."""

    def on_asset_timer(self, asset: Asset) -> None:
        """An asset has reached what `review` set its timer for."""

    def on_own_timer(self) -> None:
        """A maintenance slot opens, or sorties are tasked."""
