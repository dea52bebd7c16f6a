"""This package reads tables for every import and for pasting: bytes, then cells, then headings, then numbers."""
