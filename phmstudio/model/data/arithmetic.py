"""This module works out + - * / and brackets exactly. With no powers, the length of the text bounds the work."""

import re
from collections.abc import Callable
from fractions import Fraction

LONGEST = 200
_DEEPEST = 20
_OPERATOR = re.compile(r"([*/()]|(?<![0-9.][eE])[+-])")
_FOLDS = str.maketrans("×÷", "*/")


def evaluate_arithmetic(text: str, read: Callable[[str], Fraction]) -> Fraction:
    """Return the value of the text, where `read` gives that of one number. Raise ValueError with the cause."""
    if len(text) > LONGEST:
        raise ValueError(f"arithmetic may have at most {LONGEST} characters")
    tokens = [token.strip() for token in reversed(_OPERATOR.split(text.translate(_FOLDS))) if token.strip()]
    malformed = ValueError("arithmetic takes numbers, + - * / and matching brackets, as in =240000/24")

    def take(*wanted: str) -> str:
        return tokens.pop() if tokens and tokens[-1] in wanted else ""

    def factor(depth: int) -> Fraction:
        sign = -1 if take("+", "-") == "-" else 1
        if take("("):
            if depth == _DEEPEST:
                raise ValueError(f"brackets may go at most {_DEEPEST} deep")
            inner = total(depth + 1)
            if not take(")"):
                raise malformed
            return sign * inner
        if not tokens or _OPERATOR.fullmatch(tokens[-1]):
            raise malformed
        return sign * read(tokens.pop())

    def product(depth: int) -> Fraction:
        value = factor(depth)
        while operator := take("*", "/"):
            other = factor(depth)
            if operator == "/" and not other:
                raise ValueError("cannot divide by zero")
            value = value * other if operator == "*" else value / other
        return value

    def total(depth: int) -> Fraction:
        value = product(depth)
        while operator := take("+", "-"):
            value += product(depth) * (1 if operator == "+" else -1)
        return value

    answer = total(0)
    if tokens:
        raise malformed
    return answer
