"""This package defines studies, the inputs that they can vary, and their saved answers."""
