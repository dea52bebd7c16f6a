"""This package holds the project as frozen values: its fields, their units and limits, and its checks and edits."""
