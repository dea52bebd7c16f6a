"""These modules turn histories into means, errors and percentiles."""
