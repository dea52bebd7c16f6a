"""The checks that find faults in a project or a study."""
