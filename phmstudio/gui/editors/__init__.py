"""Editors for the inputs, built from the labels, units, limits and help in the model."""
