"""These modules simulate one history again, so that it can be listed and drawn."""
