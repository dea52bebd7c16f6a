"""These modules record what happened, price it, and keep running totals."""
