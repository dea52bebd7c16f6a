"""This package holds the editors of the inputs, which are built from the model's labels, units, limits and help."""
