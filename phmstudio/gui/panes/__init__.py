"""The results side of the window."""
