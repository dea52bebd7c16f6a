"""One comparison, and a group of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from phmstudio.engine.results.statistics import Summary
from phmstudio.present.formats import Quantity, percent, rounded

SAMPLES = 60_000
_PLAIN = Quantity("")


@dataclass(frozen=True)
class Check:
    name: str
    expected: str
    found: str
    rule: str = "reported only"
    passed: bool | None = None


@dataclass(frozen=True)
class Section:
    title: str
    introduction: str
    checks: Sequence[Check]
    remarks: str = ""


def shown(found: Summary | float) -> str:
    return _PLAIN.with_error(found.mean, found.standard_error) if isinstance(found, Summary) else rounded(found, 6)


def _mean(found: Summary | float) -> float:
    return found.mean if isinstance(found, Summary) else found


def beside(expected: float, found: Summary | float) -> str:
    return f"{shown(found)} ({round(100 * (_mean(found) / expected - 1), 1) + 0.0:+.1f}%)".replace("(-", "(−")


def reported(name: str, expected: float, found: Summary | float) -> Check:
    return Check(name, rounded(expected, 7), beside(expected, found))


def within_share(name: str, expected: float, found: Summary | float, share: float) -> Check:
    passed = abs(_mean(found) / expected - 1) <= share
    return Check(name, rounded(expected, 7), beside(expected, found), f"within {percent(share)}", passed)


def within(name: str, expected: float, found: Summary | float, margin: float) -> Check:
    return Check(
        name, rounded(expected, 7), shown(found), f"within {rounded(margin, 2)}", abs(_mean(found) - expected) <= margin
    )


def holds(name: str, expected: str, found: str, passed: bool) -> Check:
    return Check(name, expected, found, "must hold", bool(passed))
