"""The definitions of studies, the inputs that they can vary, and their saved answers."""
