"""Draws and exports the charts that `present` describes."""
