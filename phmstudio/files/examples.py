"""The example projects inside the package, which any command can open as `example:NAME`."""

import json
from importlib.resources import files

from phmstudio.model.faults import refusal, suggestion

PREFIX = "example:"
_FOLDER = files("phmstudio") / "resources" / "examples"


def example_names() -> list[str]:
    return sorted(entry.name.removesuffix(".phm") for entry in _FOLDER.iterdir() if entry.name.endswith(".phm"))


def example_content(name: str) -> bytes:
    if name not in example_names():
        raise refusal(f'there is no example "{name}"; {suggestion(name, example_names())}')
    return (_FOLDER / f"{name}.phm").read_bytes()


def example_summary(name: str) -> tuple[str, str]:
    """An example's title, and the first line of its notes."""
    data = json.loads(example_content(name))
    return data["name"], data["notes"].partition("\n")[0]
