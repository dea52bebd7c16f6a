"""This package answers questions about a project. Each kind of study has a module here that is named after it."""
