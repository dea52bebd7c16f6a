"""This package holds the open project with its undo history, and keeps it on disk."""
