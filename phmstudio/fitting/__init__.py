"""From the user's own tables to inputs: life data, parts lists and the logs of prognostic algorithms."""
