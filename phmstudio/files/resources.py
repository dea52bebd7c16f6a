"""This module finds the files that are shipped with the program: the examples, the icon and the manual."""

from importlib.resources import files
from pathlib import Path


def resource(name: str, *, in_checkout: str = "") -> Path:
    """Return a shipped file's path: in a built package, or else in a checkout's `resources` or `in_checkout`."""
    package = Path(str(files("phmstudio")))
    shipped = package / "resources" / name
    return shipped if shipped.exists() else package.parent / (in_checkout or f"resources/{name}")
