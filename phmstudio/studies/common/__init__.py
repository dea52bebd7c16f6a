"""This package holds what several kinds of study share. The cautions and the reports use some of it too."""
