"""The fleet timeline: sets up the event loop, feeds it draws, and prices what it records."""
