"""These modules serve the whole engine: arrays, the calendar, threads and compiled code."""
