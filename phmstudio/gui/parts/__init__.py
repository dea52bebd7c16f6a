"""This package is the table of parts: its columns, its edits, its view, and the answer beneath it."""
