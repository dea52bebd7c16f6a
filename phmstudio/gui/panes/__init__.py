"""This package holds the results side of the window."""
