"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TypeAlias

Path: TypeAlias = tuple[str, ...]


@dataclass(frozen=True)
class Fault:
    """A cause and its place. The place is empty when the whole file is at fault."""

    place: Path
    message: str

    @property
    def path(self) -> str:
        return ".".join(self.place)

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.place else self.message


class ProjectError(ValueError):
    """Bad input. `faults` holds everything found wrong, each with a `path` and a `message`."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def refusal(message: str, place: Path = ()) -> ProjectError:
    return ProjectError([Fault(place, message)])


def nearest(word: str, known: Iterable[str]) -> str | None:
    by_folded = {name.lower(): name for name in known}
    matches = get_close_matches(word[:80].lower().strip(), by_folded, n=1, cutoff=0.5)
    return by_folded[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else the choices."""
    names = list(known)
    if match := nearest(word, names):
        return f'did you mean "{match}"?'
    return "the choices are " + ", ".join(names[:12]) + (", …" if len(names) > 12 else "")
