"""This package holds what scripts call, through the names in `phmstudio`. It has no rules of its own."""
