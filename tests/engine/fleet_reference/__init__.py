"""This package follows docs/fleets.md, one history and one event at a time. It shares only draws with the engine.

Nothing here is built for speed. The next event is found by listing all that could happen, and taking the first. A check
is a job that leaves its unit in: a periodic inspection, or the work on a false alarm.
"""
