"""Project files: reading, writing, and the examples that ship with the program."""
