"""This package holds the main window and its regions, which put the other packages together."""
