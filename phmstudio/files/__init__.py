"""This package reads and writes project files, reads tables, and finds the files that ship with the program."""
