"""What happened, what it cost, and the running totals."""
