"""The open project: its edits and undo history, and keeping it on disk."""
