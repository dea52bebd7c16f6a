"""This package holds the parts of `select`, which chooses the parts to monitor."""
