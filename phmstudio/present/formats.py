"""This module writes numbers for reading. Numbers for editing are in `model.data.number_text`."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from phmstudio.model.data.number_text import CURRENCY_SIGNS
from phmstudio.model.fields import Spec, Unit

NOTHING = "–"
_MOST_DECIMALS = 10


def _decimals(value: float, digits: int) -> int:
    """Return the decimal place of the last significant digit. It is negative to the left of the point."""
    return min(digits - 1 - math.floor(math.log10(abs(value))), _MOST_DECIMALS) if value else 0


def fixed(value: float, decimals: int) -> str:
    """Write a number with this many decimals. A negative count rounds it to tens, hundreds and so on."""
    return f"{round(value, decimals) + 0.0:,.{max(decimals, 0)}f}".replace("-", "−")


def rounded(value: float, digits: int = 3) -> str:
    """Write a number to this many significant digits, with no trailing zeros after the point."""
    if not math.isfinite(value):
        return NOTHING
    text = fixed(value, _decimals(value, digits))
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded_keeping_units(value: float, digits: int = 3) -> str:
    """Write a number to at least this many significant digits, and never round it more than to a whole number."""
    return rounded(value, max(digits, len(f"{abs(value):.0f}")))


def supported_digits(mean: float, standard_error: float) -> int:
    """Return how many significant digits of a mean to show: two, or three if its error reaches no higher."""
    if not (math.isfinite(mean) and 0 < standard_error < math.inf):
        return 3
    return 3 if _decimals(float(f"{standard_error:.0e}"), 1) >= _decimals(mean, 3) else 2


def supported_decimals(mean: float, error: float) -> int:
    """Return the decimals that give an error one digit, or two where one would leave the mean with fewer than two."""
    return max(_decimals(float(f"{error:.0e}"), 1), min(_decimals(mean, 2), _decimals(error, 2)))


def with_noun(number_text: str, singular: str) -> str:
    """Follow a written number with its noun, as in "1 year" and "1.5 years"."""
    return f"{number_text} {singular if number_text == '1' else singular + 's'}"


def with_unit(number_text: str, unit_text: str) -> str:
    """Follow a written number with its unit, as in "5%", "2 positions" and "1 position"."""
    if number_text == "1":
        unit_text = unit_text.removesuffix("s")
    return number_text + unit_text if unit_text[:1] in ("", "%") else f"{number_text} {unit_text}"


def floored(value: float, digits: int = 3) -> float:
    """Round down to this many significant digits, to follow "at least". The noise of floating point is ignored."""
    scale = 10.0 ** _decimals(value, digits)
    return math.floor(round(value * scale, 6)) / scale


def percent(share: float, digits: int = 3) -> str:
    """Write a share as a percentage. One close to 1 keeps enough digits to show what it lacks, so only all is 100%."""
    if not math.isfinite(share):
        return NOTHING
    if 0.9 < share < 1:
        digits = max(digits, 2 + _decimals(100 * (1 - share), max(digits - 1, 1)))
    return rounded(100 * share, digits) + "%"


def with_currency(amount: str, currency: str) -> str:
    """Put the currency's sign before a written amount, or its code after it if it has no sign."""
    sign = CURRENCY_SIGNS.get(currency.strip().upper())
    if sign is None:
        return f"{amount} {currency}"
    return f"−{sign}{amount[1:]}" if amount.startswith("−") else sign + amount


def money(amount: float, currency: str, digits: int = 3) -> str:
    """Write an amount to this many significant digits, as in "$72,400" and "$36.4 million"."""
    shown = abs(float(f"{amount:.{digits}g}"))  # what rounds up to a million is a million
    for size, word in ((1e9, " billion"), (1e6, " million")):
        if shown >= size:
            return with_currency(rounded(amount / size, digits) + word, currency)
    return with_currency(rounded(amount, digits), currency)


def short_amount(amount: float, largest: float, step: float) -> str:
    """Write a tick of an axis, as in "30M". Its letter suits the `largest` tick, and its decimals the `step`."""
    sizes = ((1e9, "bn"), (1e6, "M"), (1e3, "k"))
    size, letter = next((one for one in sizes if largest >= one[0] and step >= one[0] / 100), (1.0, ""))
    return fixed(amount / size, max(_decimals(step / size * 1.001, 1), 0)) + letter if amount else "0"


def listed(names: list[str]) -> str:
    """Join one or more names, as in "A, B and C"."""
    return names[0] if len(names) == 1 else ", ".join(names[:-1]) + " and " + names[-1]


def duration(seconds: float) -> str:
    """Write a duration in seconds, minutes or hours, to two digits."""
    if seconds < 90:
        return f"{rounded(seconds, 2)} s"
    return f"{rounded(seconds / 60, 2)} min" if seconds < 5400 else f"{rounded(seconds / 3600, 2)} h"


@dataclass(frozen=True)
class Quantity:
    """A `Quantity` says what something measured is called, and how its numbers are written."""

    label: str
    unit: Unit = Unit.NONE
    currency: str = ""

    @classmethod
    def of(cls, spec: Spec, currency: str, label: str = "") -> "Quantity":
        return cls(label or spec.label, spec.unit, currency)

    @property
    def unit_text(self) -> str:
        if self.unit.is_share:
            return "%" if self.unit is Unit.SHARE else "% per year"
        return self.unit.text(self.currency)

    @property
    def heading(self) -> str:
        """Return the label with its unit in brackets, for a column or an axis."""
        return f"{self.label} ({self.unit_text})" if self.unit_text not in ("", self.label.lower()) else self.label

    @property
    def factor(self) -> int:
        """Return the factor from the stored number to the one that goes with `unit_text`."""
        return 100 if self.unit.is_share else 1

    def exported(self, position: float) -> float:
        """Return the number, in `unit_text`, that a position on an axis stands for."""
        return position * self.factor

    def text(self, value: float, digits: int = 4) -> str:
        """Write a number with its unit."""
        if not math.isfinite(value):
            return NOTHING
        if self.unit.is_share:
            return percent(value, digits)
        if self.unit.is_money:
            return money(value, self.currency, digits) + self.unit.text("")
        if self.unit in (Unit.UNITS, Unit.ASSETS, Unit.SOCKETS, Unit.CREWS):
            return rounded_keeping_units(value, digits)  # the label already says what is counted
        if self.unit is Unit.VISITS:
            return with_unit(rounded(value, digits), self.unit_text)
        return f"{rounded(value, digits)} {self.unit_text}".rstrip()

    def with_error(self, mean: float, standard_error: float, *, finely: bool = False) -> str:
        """Write a mean ± its standard error, with no unit, to the digits that the error supports.

        With `finely` it is never rounded beyond a whole number, so that it can be set beside a published figure.
        """
        mean, error = mean * self.factor, standard_error * self.factor
        if not math.isfinite(mean):
            return NOTHING
        if not error > 1e-12 * abs(mean):
            return percent(mean / 100, 4)[:-1] if self.unit.is_share else rounded_keeping_units(mean, 4)
        decimals = max(_decimals(error, 1), 0) if finely else supported_decimals(mean, error)
        return f"{fixed(mean, decimals)} ± {fixed(error, decimals)}"


@dataclass(frozen=True)
class NonlinearAxis(Quantity):
    """This is an uneven axis, as on probability paper. A chart holds positions; `ticks` are values, roundest first."""

    position: Callable[[Any], Any] = float
    value: Callable[[Any], Any] = float
    ticks: tuple[float, ...] = ()

    def exported(self, position: float) -> float:
        return float(self.value(position)) * self.factor

    def text(self, value: float, digits: int = 4) -> str:
        return super().text(float(self.value(value)), digits)


def as_in_results(typed: str) -> str:
    """Rewrite a number from `edit_text` as results are written, with commas and without a long tail of decimals."""
    if not (match := re.fullmatch(r"(-?\d[\d ]*(?:\.(\d+))?)(%?)", typed)):
        return typed
    number, decimals = float(match[1].replace(" ", "")), len(match[2] or "")
    is_long = decimals > 4 and not (match[3] and number > 99)  # 99.99999% must not read as certain
    return (rounded_keeping_units(number, 4) if is_long else fixed(number, decimals)) + match[3]
