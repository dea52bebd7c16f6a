"""The engine simulates a project's strategies."""
