"""This module says what is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TypeAlias

Place: TypeAlias = tuple[str, ...]


@dataclass(frozen=True)
class Fault:
    """A `Fault` is a message and the place that it is about. The place is empty when the whole file is at fault."""

    place: Place
    message: str

    @property
    def path(self) -> str:
        return ".".join(self.place)

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.place else self.message


class ProjectError(ValueError):
    """This is raised for bad input. `faults` holds everything found wrong, each with a `path` and a `message`."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def input_error(message: str, place: Place = ()) -> ProjectError:
    """Return an error with one fault, for the caller to raise."""
    return ProjectError([Fault(place, message)])


def nearest_word(word: str, known: Iterable[str]) -> str | None:
    """Return the known word that is most like this one, or None if none is close."""
    by_folded = {name.lower(): name for name in known}
    matches = get_close_matches(word[:80].lower().strip(), by_folded, n=1, cutoff=0.5)
    return by_folded[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return the end of a message about an unknown word: the nearest known one, or else the choices."""
    names = list(known)
    if match := nearest_word(word, names):
        return f'did you mean "{match}"?'
    return f"the choices are {first_few(names, 12)}"


def first_few(names: list[str], most: int) -> str:
    """Return the first names parted by commas, with an ellipsis if there are more."""
    return ", ".join(names if len(names) <= most else [*names[:most], "…"])
