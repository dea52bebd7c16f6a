"""The program's version, which every result names."""

VERSION = "0.3.0"
