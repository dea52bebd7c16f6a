"""A schedule decides when assets work, and so when their units wear and can be attended to."""
