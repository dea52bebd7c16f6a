"""Results as words, tables and charts, with no Qt, so the window and the command line say the same thing."""
