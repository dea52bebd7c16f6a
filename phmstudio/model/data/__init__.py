"""Paths into a project, and conversion between its values, JSON and typed text."""
