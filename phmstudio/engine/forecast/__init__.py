"""Questions about the whole programme that need a run of their own: what is coming, and what drives the risk."""
