"""This package sets published figures and known answers beside what the program finds."""
