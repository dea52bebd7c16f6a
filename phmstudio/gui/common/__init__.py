"""This package holds what the whole window uses: small widgets, dialogs, the settings and the appearance."""
