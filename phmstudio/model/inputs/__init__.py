"""This package defines the groups of inputs that a project is made of."""
