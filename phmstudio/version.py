"""The program's version, which every result names."""

VERSION = "0.1.0"
