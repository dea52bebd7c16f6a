"""The rules of docs/fleets.md, one history and one event at a time, sharing only the random draws with the engine.

Nothing here is built for speed. The next event is found by listing all that could happen, and taking the first.
"""
