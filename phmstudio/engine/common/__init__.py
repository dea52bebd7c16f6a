"""What every other part of the engine stands on: arrays, the calendar, threads and compiled code."""
