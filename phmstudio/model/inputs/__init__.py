"""The groups of inputs that a project is made of."""
