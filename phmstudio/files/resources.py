"""Finds the files that are shipped with the program: the examples, the icon and the manual."""

from importlib.resources import files
from pathlib import Path


def resource(name: str, *, in_checkout: str = "") -> Path:
    """Building copies these into the package. A checkout keeps them in `resources`, or where `in_checkout` says."""
    package = Path(str(files("phmstudio")))
    shipped = package / "resources" / name
    return shipped if shipped.exists() else package.parent / (in_checkout or f"resources/{name}")
