"""What scripts call, through the names in `phmstudio`. It holds no rules of its own."""
