"""The commands that read the user's tables, one module for each."""
