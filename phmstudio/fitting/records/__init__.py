"""Maintenance records in the layouts that people keep them in, as ages."""
