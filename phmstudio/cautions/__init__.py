"""Reasons to doubt a verdict, each raised only when it could change the answer."""
