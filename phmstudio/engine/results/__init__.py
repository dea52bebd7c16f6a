"""From the totals of each history to means, errors and percentiles."""
