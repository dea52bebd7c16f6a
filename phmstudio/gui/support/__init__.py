"""Windows about the program itself: the manual, preferences, the self-test and the crash report."""
