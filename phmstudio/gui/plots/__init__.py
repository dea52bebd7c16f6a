"""This package draws and exports the charts that `present` describes."""
