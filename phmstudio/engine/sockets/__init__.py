"""Independent sockets, simulated many histories at a time."""
