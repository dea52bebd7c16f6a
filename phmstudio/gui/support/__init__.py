"""This package holds the windows about the program itself: the manual, preferences, self-test and crash report."""
