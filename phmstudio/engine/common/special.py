"""SciPy's special functions, loaded at first use: loading them takes longer than opening the window."""

from importlib import import_module
from typing import Any


def library() -> Any:
    return import_module("scipy.special")


def ndtr(deviations: Any) -> Any:
    """The standard normal's cumulative probability."""
    return library().ndtr(deviations)


def ndtri(chance: Any) -> Any:
    """The standard normal's quantile."""
    return library().ndtri(chance)


def stdtrit(degrees_of_freedom: int, chance: float) -> Any:
    """The quantile of Student's t."""
    return library().stdtrit(degrees_of_freedom, chance)
