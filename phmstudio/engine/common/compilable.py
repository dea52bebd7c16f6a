"""These marks and types are for the code that is also compiled to C. All of it runs unchanged as plain Python.

`packaging/loop_compiler` translates whatever is marked here, and refuses anything whose meaning C would change.
"""

import sys
from collections.abc import MutableSequence, Sequence
from contextlib import nullcontext
from enum import EnumType
from typing import TypeAlias, TypeVar

T = TypeVar("T")

FloatArray: TypeAlias = MutableSequence[float]  # a flat view of a NumPy array
GivenFloats: TypeAlias = Sequence[float]  # this and the next three are only read
GivenFlags: TypeAlias = Sequence[int]  # a byte each, 0 or 1
GivenIntegers: TypeAlias = Sequence[int]
GivenKeys: TypeAlias = Sequence[int]
Bits: TypeAlias = int  # unsigned, of 64 bits; mask any result that could be wider
with_python = without_python = nullcontext  # compiled, these take and release the interpreter's lock

_ZEROS = {"int": 0, "Bits": 0, "float": 0.0, "bool": False}


def part(kind: type[T]) -> type[T]:
    """Mark a class whose constructor sets every field. Python may call only that, and methods that release the lock."""
    return kind


def record(kind: type[T]) -> type[T]:
    """Mark a class of plain fields, which becomes a C struct. `allocate` makes it, with every field zero or None.

    Its module needs `from __future__ import annotations`.
    """
    for name, annotation in kind.__annotations__.items():
        is_enum = isinstance(getattr(sys.modules[kind.__module__], annotation, None), EnumType)
        setattr(kind, name, 0 if is_enum else _ZEROS.get(annotation))
    return kind


def routine(function: T) -> T:
    """Mark a function that compiled code may call."""
    return function


def allocate(kind: type[T], count: int) -> list[T]:
    """Return a table of records, for a part's constructor. It lives as long as the part does."""
    return [kind() for _ in range(count)]


def prefetch(soon_needed: object) -> None:
    """Ask the processor to start fetching a record or an entry of an array. Interpreted, this does nothing."""
