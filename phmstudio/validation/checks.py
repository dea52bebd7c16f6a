"""This module compares one figure with what was expected, and groups such checks into cases."""

from collections.abc import Sequence
from dataclasses import dataclass

from phmstudio.engine.results.statistics import Summary
from phmstudio.present.formats import Quantity, percent, rounded

SAMPLES = 60_000
_PLAIN = Quantity("")


@dataclass(frozen=True)
class Check:
    """A check sets a figure beside what was expected. `passed` is None if it is only reported."""

    name: str
    expected: str
    found: str
    rule: str = "reported only"
    passed: bool | None = None


@dataclass(frozen=True)
class CaseResult:
    """A validation case returns its checks, with the text that goes around them on the validation page."""

    title: str
    introduction: str
    checks: Sequence[Check]
    remarks: str = ""


def shown(found: Summary | float) -> str:
    """Return the figure as text, with its standard error if it has one."""
    return (
        _PLAIN.with_error(found.mean, found.standard_error, finely=True)
        if isinstance(found, Summary)
        else rounded(found, 6)
    )


def _mean(found: Summary | float) -> float:
    return found.mean if isinstance(found, Summary) else found


def with_gap(expected: float, found: Summary | float) -> str:
    """Return the figure as text, followed by its gap from what was expected, in percent."""
    return f"{shown(found)} ({round(100 * (_mean(found) / expected - 1), 1) + 0.0:+.1f}%)".replace("(-", "(−")


def reported(name: str, expected: float, found: Summary | float) -> Check:
    """Return a check that shows the gap, and neither passes nor fails."""
    return Check(name, rounded(expected, 7), with_gap(expected, found))


def within_share(name: str, expected: float, found: Summary | float, share: float) -> Check:
    """Return a check that passes if the gap is at most this share of what was expected."""
    passed = bool(abs(_mean(found) / expected - 1) <= share)
    return Check(name, rounded(expected, 7), with_gap(expected, found), f"within {percent(share)}", passed)


def within(name: str, expected: float, found: Summary | float, margin: float) -> Check:
    """Return a check that passes if the gap is at most the margin."""
    passed = bool(abs(_mean(found) - expected) <= margin)
    return Check(name, rounded(expected, 7), shown(found), f"within {rounded(margin, 2)}", passed)


def holds(name: str, expected: str, found: str, passed: bool) -> Check:
    """Return a check that the caller has already judged."""
    return Check(name, expected, found, "must hold", bool(passed))
