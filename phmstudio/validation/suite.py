"""Every validation case."""

from collections.abc import Callable

from phmstudio.validation.checks import Section
from phmstudio.validation.feldman import feldman
from phmstudio.validation.known_answers import known_answers
from phmstudio.validation.sandborn import sandborn

CASES: tuple[Callable[[], Section], ...] = (feldman, sandborn, known_answers)
