"""Each policy has a module here, which says when it plans a removal and what it knows when."""
