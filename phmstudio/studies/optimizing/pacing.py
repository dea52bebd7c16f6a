"""This module spaces out a search's offers of its best answer so far, as making one takes several runs."""

import time
from collections.abc import Callable

QUIET_SECONDS = 3.0
SEARCH_FOR_EACH_OFFER = 10  # times as long as the offer took


class OfferPacer:
    """An `OfferPacer` says when the next offer is due, so that offers take a small share of the time."""

    def __init__(self) -> None:
        self._due = time.monotonic() + QUIET_SECONDS
        self._offered: object = None

    @property
    def is_due(self) -> bool:
        return time.monotonic() >= self._due

    def offer(self, answer: object, make: Callable[[], None]) -> None:
        """Call `make` and set the time of the next offer, unless this answer was the last one offered."""
        if answer != self._offered:
            started, self._offered = time.monotonic(), answer
            make()
            now = time.monotonic()
            self._due = now + max(QUIET_SECONDS, SEARCH_FOR_EACH_OFFER * (now - started))
