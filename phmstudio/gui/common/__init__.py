"""What every part of the window uses: small widgets, messages, the settings and the appearance."""
