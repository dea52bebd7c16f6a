"""These modules simulate independent sockets, many histories at a time."""
