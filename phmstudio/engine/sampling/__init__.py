"""Random numbers, distributions, and the lives and work drawn from them."""
