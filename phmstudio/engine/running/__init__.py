"""Cuts a project into batches, and runs them."""
