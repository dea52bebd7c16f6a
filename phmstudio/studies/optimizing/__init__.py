"""This package holds the parts of `optimize`, which finds the cheapest settings of each strategy."""
