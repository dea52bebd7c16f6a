"""This package holds the dialogs that bring the user's own tables into a project."""
