"""This package finds reasons to doubt a verdict. Each is raised only when it could change the answer."""
