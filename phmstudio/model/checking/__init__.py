"""This package finds the faults in a project or a study."""
