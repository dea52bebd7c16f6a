"""This module loads what was compiled when the program was installed, if there was a C compiler."""

from contextlib import suppress
from importlib import import_module
from typing import Any, TypeVar

T = TypeVar("T")

module: Any = None
passes: Any = None  # without them, NumPy does the same sums
with suppress(ImportError):
    module = import_module("phmstudio.engine.loop.compiled")
    passes = module.Passes()


def fastest(part: type[T]) -> type[T]:
    """Return a part's compiled class or, where there is none, the part itself."""
    return getattr(module, part.__name__) if module else part


def slow_notice() -> str:
    """Return a notice that the fleet's loop is not compiled, or "" if it is."""
    notice = "The fleet engine was installed without a C compiler. Its results are the same, but it is far slower."
    return "" if module else notice
