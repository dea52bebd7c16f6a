"""This module reads one cell as a number, under either decimal mark."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from phmstudio.files.tables.cells import Cell, Duration, UnreadableCell
from phmstudio.model.data.durations import OPERATING_HOUR
from phmstudio.model.data.number_text import plain_decimal, with_plain_punctuation

DECIMAL_MARKS = {"point": ".", "comma": ","}
_MISSING = {"", "-", "--", "—", "–", "n/a", "na", "n.a.", "nan", "null", "none", "tbd", "?", "."}
CURRENCY_SIGN = r"(?:[A-Z]{0,2}[$€£¥₹₩₽₪₺]|USD|EUR|GBP|CAD|AUD|CHF|JPY|SEK|NOK|DKK|PLN|INR|kr\.?|zł)"
UNITS = {
    "hours": "h|hrs?|hours?|fh",
    "minutes": "mins?|minutes?",
    "days": "d|days?",
    "weeks": "wks?|weeks?",
    "months": "mo|mths?|months?",
    "years": "y|yrs?|years?",
    "km": "km|kilomet(?:er|re)s?",
    "miles": "miles?",
    "cycles": "cycles?",
    "landings": "landings?",
    "starts": "starts",
}
_UNIT = f"(?i:{'|'.join(UNITS.values())}|{OPERATING_HOUR.spellings})"
_PLAIN = re.compile(r"[0-9]{1,20}(?:\.([0-9]{1,20}))?")
_NUMBER = re.compile(
    rf"'?([+-]?) *({CURRENCY_SIGN})? *([+-]?) *([0-9.,][0-9.,' ]*?)([eE][+-]?[0-9]{{1,3}})?"
    rf" *({CURRENCY_SIGN})? *({_UNIT})?"
)


class CellNumber(NamedTuple):
    """This holds the numbers that a cell could be, and any currency or unit that is written in it."""

    by_mark: dict[str, float]  # what it is under each decimal mark that makes sense of it
    currency: str = ""
    unit: str = ""


def units_named(words: str) -> list[str]:
    """Return the keys of `UNITS` that these lower-case words mention."""
    return [name for name, pattern in UNITS.items() if re.search(rf"\b(?:{pattern})\b", words)]


def is_missing(cell: Cell) -> bool:
    """Return whether a cell is empty, or says so with a word such as "n/a"."""
    return isinstance(cell, str) and cell.lower() in _MISSING and not isinstance(cell, UnreadableCell)


def cell_number(cell: Cell) -> CellNumber:
    if isinstance(cell, Duration):  # the cache would take it for the bare number
        return CellNumber(dict.fromkeys(".,", float(cell)), unit=cell.unit)
    return _reading_of(cell)


@lru_cache(maxsize=10_000)  # counts and codes repeat down a column
def _reading_of(cell: Cell) -> CellNumber:
    if not isinstance(cell, str):
        return CellNumber(dict.fromkeys(".,", cell) if math.isfinite(cell) else {})
    if plain := _PLAIN.fullmatch(cell):  # most cells are, and this is far quicker
        if plain[1] is None:
            return CellNumber(dict.fromkeys(".,", float(cell)))
        could_be_thousands = len(plain[1]) == 3 and len(cell) <= 7 and cell[0] != "0"
        return CellNumber(
            {".": float(cell), ",": float(cell.replace(".", ""))} if could_be_thousands else {".": float(cell)}
        )
    text = with_plain_punctuation(cell[:100])
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = f"-{text[1:-1]}"
    if clock := re.fullmatch("([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9]))?", text):
        return CellNumber(
            dict.fromkeys(".,", int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600), unit="hours"
        )
    match = _NUMBER.fullmatch(text.removeprefix('="').removesuffix('"'))
    if not match or (match[1] and match[3]) or len(cell) > 100:
        return CellNumber({})
    digits = {mark: plain_decimal(match[4], mark) for mark in ".,"}
    numbers = {mark: float(f"{match[1]}{match[3]}{one}{match[5] or ''}") + 0.0 for mark, one in digits.items() if one}
    finite = {mark: number for mark, number in numbers.items() if math.isfinite(number)}
    return CellNumber(finite, match[2] or match[6] or "", "".join(units_named((match[7] or "").lower())))
