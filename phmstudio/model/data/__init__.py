"""This package follows paths into a project, and converts between its values, JSON and typed text."""
