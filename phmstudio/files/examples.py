"""The example projects inside the package, which any command can open as `example:NAME`."""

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
