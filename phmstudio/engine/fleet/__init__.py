"""These modules set up a fleet's event loop, feed it draws, and price what it records."""
