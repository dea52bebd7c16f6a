"""This package follows the manual's rules for a fleet, one history and one event at a time.

It shares with the engine only its draws, its first units and the length of its warm-up, all through `draws`.

Nothing here is built for speed. The next event is found by listing all that could happen, and taking the first. A check
is a job that leaves its unit in: an inspection, or the work on a false alarm.
"""
