"""This package holds the parts of `size`, which sizes spares and crews."""
