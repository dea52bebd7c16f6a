"""This module reads and writes numbers as people type them. One that can be read in two ways is never guessed."""

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from phmstudio.model.data.arithmetic import evaluate_arithmetic
from phmstudio.model.data.durations import DAY, MONTH, TIME_FIELDS, WEEK, YEAR, conversion_factor, split_duration
from phmstudio.model.fields import LARGEST_NUMBER, Form, Spec, Unit

CURRENCY_SIGNS = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹", "KRW": "₩"}
_ALSO_SIGNED = {"$": ("CAD", "AUD", "NZD", "SGD", "HKD", "MXN", "TWD"), "¥": ("CNY",)}
_UNIT_WORDS = {
    Unit.HOURS_PER_YEAR: "operating hours|op\\.? ?hours|op\\.? ?h|hours?|hrs?|h",
    Unit.MONEY_PER_HOUR: "/ ?(?:hour|hr|h)",
    Unit.MONEY_PER_YEAR: "/ ?(?:year|yr|y)",
}
# Thousands are unlikely in these, so a shape of 1,125 is questioned whatever the system writes.
_SMALL = (Unit.NONE, Unit.TIMES, Unit.YEARS, Unit.SHARE, Unit.SHARE_PER_YEAR, Unit.PER_1000_HOURS)
_POWERS = {"": 0, "k": 3, "K": 3, "M": 6, "%": -2}
_MONEY_POWERS = _POWERS | {"m": 6, "B": 9, "bn": 9}
_NUMBER = re.compile(r"([+-]?) *([0-9.,][0-9.,' ]*?)(?:[eE]([+-]?[0-9]{1,3}))? *([a-zA-Z%]*)")
_FOLDS = str.maketrans("−–’", "--'")
_WHOLE_PARTS = {
    ".": re.compile(r"[0-9]*|[1-9][0-9]{0,2}([, '])[0-9]{3}(?:\1[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"),
    ",": re.compile(r"[0-9]*|[1-9][0-9]{0,2}([. '])[0-9]{3}(?:\1[0-9]{3})*"),
}


class UnreadableNumber(ValueError):
    """This is raised for text that is not one number. `readings` holds the candidates if there are several."""

    def __init__(self, message: str, readings: tuple[float, ...] = ()) -> None:
        super().__init__(message)
        self.readings = readings


def read_number(
    text: str,
    spec: Spec,
    currency: str = "USD",
    *,
    decimal_comma: bool = False,
    thousands: str = "",
    yearly_hours: float | None = None,
) -> float:
    """Return the number typed into a field, in the field's unit. A time may be typed in any unit, as "4 months".

    `decimal_comma` and `thousands` are the system's conventions. Days and longer become operating hours at
    `yearly_hours` a year, and are refused without it.
    """
    typed = text.strip()

    def candidates(number: str) -> list[Fraction]:
        amount, unit = split_duration(with_plain_punctuation(number))
        if not (amount and unit and spec.unit in TIME_FIELDS):
            return _candidates(number, spec, currency, decimal_comma, "" if spec.unit in _SMALL else thousands)
        try:
            factor = conversion_factor(unit, spec.unit, yearly_hours)
        except ValueError as error:
            raise UnreadableNumber(str(error)) from None
        grouping = "" if unit in (WEEK, MONTH, YEAR) else thousands
        return [one * factor for one in _candidates(amount, spec, currency, decimal_comma, grouping)]

    if typed.startswith("="):
        exact = [_arithmetic_value(typed[1:], candidates)]
    else:
        exact = candidates(typed)
        if "%" in typed and not spec.unit.is_share:
            raise UnreadableNumber("cannot be a percentage")
    if spec.unit.is_share and "%" not in typed:
        # Shares are shown as percentages and stored as fractions, so a bare 0.7 could be either.
        exact = [scaled for number in exact for scaled in (number, number / 100)]
    if any(abs(number) > Fraction(repr(LARGEST_NUMBER)) for number in exact):
        raise UnreadableNumber(f"must be no larger than {LARGEST_NUMBER:g}")
    readings = list(dict.fromkeys(float(number) + 0.0 for number in exact))
    if spec.form is Form.COUNT and not (readings := [int(number) for number in readings if number.is_integer()]):
        raise UnreadableNumber("must be a whole number")
    possible = [reading for reading in readings if spec.limits.admit(reading)]
    if len(possible) > 1:
        options = " or ".join(edit_text(reading, spec) for reading in possible)
        raise UnreadableNumber(f'"{typed}" could mean {options}; which?', tuple(possible))
    return possible[0] if possible else readings[-1]


def _candidates(typed: str, spec: Spec, currency: str, decimal_comma: bool, thousands: str) -> list[Fraction]:
    match = _NUMBER.fullmatch(_without_units(typed, spec, currency)) if len(typed) <= 100 else None
    powers = _MONEY_POWERS if spec.unit.is_money else _POWERS
    if not match or match[4] not in powers or not (mantissas := _mantissas(match[2], decimal_comma, thousands)):
        unit = "" if spec.unit in (Unit.NONE, Unit.SHARE, Unit.SHARE_PER_YEAR) else f" of {spec.unit.text(currency)}"
        hint = "; begin arithmetic with =" if re.search(r"[0-9)] *[*/+] *[0-9(]", typed[:100]) else ""
        raise UnreadableNumber(f'"{typed[:40]}" is not a number{unit}{hint}' if typed else "needs a number")
    power = int(match[3] or 0) + powers[match[4]]
    return list(dict.fromkeys(Fraction(f"{match[1]}{digits}e{power}") for digits in mantissas))


def _arithmetic_value(arithmetic: str, candidates: Callable[[str], list[Fraction]]) -> Fraction:
    def read(number: str) -> Fraction:
        first, *others = candidates(number)
        if others:
            raise ValueError(
                f'"{number}" can be read in two ways; write it without a thousands separator or spare zeros'
            )
        return first

    try:
        return evaluate_arithmetic(with_plain_punctuation(arithmetic), read)
    except ValueError as error:
        raise UnreadableNumber(str(error)) from None


def with_plain_punctuation(text: str) -> str:
    """Return the text with plain spaces, dashes and apostrophes. Full normalisation would turn 10³ into 103."""
    return re.sub(r"\s", " ", text).translate(_FOLDS)


def currency_signs(currency: str) -> list[str]:
    """Return the ways in which a currency is written."""
    code = currency.strip().upper()
    signs = [code, CURRENCY_SIGNS.get(code, ""), *(sign for sign, codes in _ALSO_SIGNED.items() if code in codes)]
    return [sign for sign in signs if sign]


def _without_units(text: str, spec: Spec, currency: str) -> str:
    text = with_plain_punctuation(text)
    if words := _UNIT_WORDS.get(spec.unit):
        text = re.sub(f"(?:{words})$", "", text, flags=re.IGNORECASE)
    if spec.unit.is_money:
        names = "|".join(re.escape(name) for name in currency_signs(currency) if not re.search(r"[0-9.,+-]", name))
        if names:
            text = re.sub(f"^([+-]?) *(?:{names})|(?:{names}) *$", r"\1", text, flags=re.IGNORECASE)
        for letter in text:
            if unicodedata.category(letter) == "Sc":
                raise UnreadableNumber(f"is in {letter}, but the project is in {currency}; nothing is converted")
    return text.strip()


def plain_decimal(digits: str, mark: str) -> str | None:
    """Return the digits without thousands separators, or None if they make no sense with this decimal mark."""
    whole, _, fraction = digits.partition(mark)
    if _WHOLE_PARTS[mark].fullmatch(whole) and re.fullmatch("[0-9]*", fraction) and (whole or fraction):
        return f"{re.sub('[^0-9]', '', whole) or 0}.{fraction or 0}"
    return None


def _mantissas(digits: str, decimal_comma: bool, thousands: str) -> list[str]:
    """Return each plain decimal that the digits and separators can stand for."""
    readings = [reading for mark in ".," if (reading := plain_decimal(digits, mark))]
    if len(set(readings)) == 2 and thousands in (".", ",") and thousands in digits:
        return readings[:1] if thousands == "," else readings[1:]
    if len(set(readings)) == 2 and not decimal_comma:
        # One separator and three digits. Where the system writes a decimal point, 25,000 and 1.125 are plain enough;
        # 1,125 and 25.000 are not.
        plain = digits.endswith(",000") if "," in digits else not digits.endswith("0")
        return readings[:1] if plain else readings
    return readings


def edit_text(number: float, spec: Spec) -> str:
    """Return a number in full, in a form that cannot be misread: thousands are parted by spaces, never commas."""
    exact = Decimal(repr(number)).scaleb(2 if spec.unit.is_share else 0).normalize() + 0
    if exact and not -7 < exact.adjusted() < 16:
        text = f"{exact.normalize():e}"
    else:
        text = f"{exact:,f}".replace(",", " " if abs(exact) >= 10_000 else "")
    return text + ("%" if spec.unit.is_share else "")


def days_text(days: float) -> str:
    """Return a time on the calendar in the longest unit that it is a whole number of, such as "18 months"."""
    for unit in (YEAR, MONTH, WEEK):
        count = round(days * DAY.hours / unit.hours)
        if count > 0 and float(count * unit.hours / DAY.hours) == days:
            return f"{count} {plural(count, unit.name)}"
    return f"{edit_text(days, Spec('', ''))} {plural(days, DAY.name)}"


def plural(count: float, singular: str, plural: str | None = None) -> str:
    """Return `singular` if the count is 1, and otherwise `plural`, which by default adds an "s"."""
    if count == 1:
        return singular
    return f"{singular}s" if plural is None else plural


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """Return a count with its noun, such as "1 part" or "1,200 parts"."""
    noun = singular if count == 1 else plural or f"{singular}s"
    return f"{count:,} {noun}"
