"""One module for each policy: when it plans a removal, and what it knows when."""
