"""These modules make random numbers and distributions, and draw lives and work from them."""
