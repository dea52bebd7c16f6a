"""These limit the events that one socket may have in one history."""

MOST_EVENTS = 1_000_000
EVENTS_BEFORE_JUDGING = 4096  # whether a history is on course to pass the limit
