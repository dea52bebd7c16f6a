"""This package holds the commands that read the user's tables, one module for each."""
