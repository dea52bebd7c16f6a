"""This package cuts a project into tasks and batches, and runs them."""
