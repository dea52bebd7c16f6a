"""The project as frozen values: its fields, their units and limits, and paths into it."""
