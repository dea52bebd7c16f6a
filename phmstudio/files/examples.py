"""This module finds the example projects, which any command can open as `example:NAME`."""

import json

from phmstudio.files.resources import resource
from phmstudio.model.faults import input_error, suggestion

EXAMPLE_PREFIX = "example:"
_FOLDER, _FIRST = resource("examples"), "retrofit"


def example_names() -> list[str]:
    """Return the names in order, but first the one that is most like a user's own question."""
    names = (entry.name.removesuffix(".phm") for entry in _FOLDER.iterdir() if entry.name.endswith(".phm"))
    return sorted(names, key=lambda name: (name != _FIRST, name))


def example_content(name: str) -> bytes:
    if name not in example_names():
        raise input_error(f'there is no example "{name}"; {suggestion(name, example_names())}')
    return (_FOLDER / f"{name}.phm").read_bytes()


def example_summary(name: str) -> tuple[str, str]:
    """Return an example's title, and the first line of its notes."""
    data = json.loads(example_content(name))
    return data["name"], data["notes"].partition("\n")[0]
