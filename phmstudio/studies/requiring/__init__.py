"""This package holds the parts of `require`, which finds what an availability contract needs."""
