"""Questions asked of the engine: sweep, optimise, break even, require, allocate and sensitivity."""
