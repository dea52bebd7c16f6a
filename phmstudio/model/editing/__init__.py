"""This package holds the edits that change a project and keep its references right."""
