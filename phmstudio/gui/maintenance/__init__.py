"""This package is the page of today's maintenance: its visits, and the tasks on each part."""
