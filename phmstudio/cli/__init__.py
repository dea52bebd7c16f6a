"""This package is the command line, which runs the same code as the window without a screen."""
