"""One history, simulated again so that it can be listed and drawn."""
