"""This module judges from its pace how long some work has still to go."""

from collections import deque

_LEAST_SHARE, _RECENT = 0.005, 1 / 3  # of the work; of the time so far


class TimeLeft:
    """The estimate uses the slower of the whole run's pace and the recent pace, so a quick start promises nothing."""

    def __init__(self) -> None:
        self._seen = deque([(0.0, 0.0)])

    def seconds(self, elapsed_seconds: float, share: float) -> float | None:
        """Record the progress, and return the seconds left. Return None if too little is done, or the work stalls."""
        self._seen.append((elapsed_seconds, share))
        while len(self._seen) > 2 and self._seen[1][0] <= elapsed_seconds * (1 - _RECENT):
            self._seen.popleft()
        then, share_then = self._seen[0]
        if share <= share_then or share >= 1 or (share < _LEAST_SHARE and elapsed_seconds < 5):
            return None
        return (1 - share) * max(elapsed_seconds / share, (elapsed_seconds - then) / (share - share_then))
