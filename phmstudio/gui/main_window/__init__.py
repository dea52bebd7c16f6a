"""The main window and its regions, which put the other folders together."""
