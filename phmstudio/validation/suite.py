"""Every validation case."""

from collections.abc import Callable

from phmstudio.validation.checks import Section
from phmstudio.validation.feldman import feldman
from phmstudio.validation.jazouli import jazouli
from phmstudio.validation.known_answers import known_answers
from phmstudio.validation.luna import luna
from phmstudio.validation.sandborn import sandborn

CASES: tuple[Callable[[], Section], ...] = (feldman, sandborn, jazouli, luna, known_answers)
