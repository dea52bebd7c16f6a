"""Dates as people and spreadsheets write them, as a number of days."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from functools import lru_cache

from phmstudio.files.tables.cells import question
from phmstudio.files.tables.meanings import Columns
from phmstudio.files.tables.numbers import is_missing
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import raise_if_any

ORDERS = {"day-first": "Day, month, year", "month-first": "Month, day, year", "year-first": "Year, month, day"}
DATE_ORDER = Query("date_order", "Dates are written", ORDERS)
# In English, German, French, Spanish, Italian, Portuguese, Dutch and Swedish. Each may be cut short, to three letters.
_MONTHS = (
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz mrz maerz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
)
_CLOCK = re.compile(
    r"(?:t|,? |:)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]\.?m\.?)? ?(?:z|utc|gmt|([+-])(\d\d):?(\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_ISO = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_SPREADSHEET_ZERO = date(1899, 12, 30).toordinal()
# Where the calendars of spreadsheets and databases begin. They write that for a date that was never entered.
_EPOCHS = {date(year, 1, 1).toordinal() for year in (1900, 1901, 1904, 1970)}
_FAR_APART = 20 * 365  # days
_NO_DATE = re.compile(
    r"(?i)(still )?(in service|in use|installed|running|fitted|on wing)|current"
    r"|present|open|active|ongoing|9999.*|.*9999|(2099|2999)[-/.].*|.*[-/. ](2099|2999)|0000-00-00.*"
)


def month_named(word: str) -> int:
    """From 1; 0 if it names none."""
    found = [number for number, names in enumerate(_MONTHS, 1) if len(word) > 2 and f" {word}" in f" {names}"]
    return found[0] if len(found) == 1 else 0


def _day(year: str, month: str | int, day: str) -> int | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    # Records are of the past, so 98 is 1998.
    full = int(year) if len(year) == 4 else int(year) + (2000 if 2000 + int(year) <= date.today().year + 10 else 1900)
    try:
        return date(full, int(month), int(day)).toordinal() if 1900 <= full <= 2200 else None
    except (ValueError, OverflowError):
        return None


def _days(text: str) -> dict[str, int | None]:
    if match := _ISO.fullmatch(text) or re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text):
        return dict.fromkeys(ORDERS, _day(*match.groups()))
    if re.fullmatch(r"[1-6]\d{4}(\.\d+)?", text):
        return {}
    parts = re.findall(r"[0-9]+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b|[年月日]", " ", text))
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if all(map(str.isdecimal, parts)):
        if len(first) == 4:
            return dict.fromkeys(ORDERS, _day(first, second, third))
        if not re.fullmatch(r"\d+([-/.]) ?\d+\1 ?\d+\.?", text):
            return {}
        days = {"day-first": _day(third, second, first), "month-first": _day(third, first, second)}
        return days | {"year-first": _day(first, second, third) if "-" in text else None}
    numbers, months = [one for one in parts if one.isdecimal()], list(filter(None, map(month_named, parts)))
    if len(numbers) != 2 or not months:
        return {}
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return dict.fromkeys(ORDERS, _day(year, months[0], day))


@lru_cache(maxsize=50_000)
def _known_days(text: str) -> dict[str, int]:
    return {order: day for order, day in _days(_WEEKDAY.sub("", unicodedata.normalize("NFC", text))).items() if day}


def readings(text: str, serials: bool = False) -> dict[str, float]:
    """What it is in each order that makes sense of it. With `serials`, 44206 is a spreadsheet's 10 January 2021."""
    text, hours = text[:60].lower().strip("'\"= "), 0.0
    if serials and re.fullmatch(r"[1-6]\d{4}([.,]\d+)?", text):
        return dict.fromkeys(ORDERS, _SPREADSHEET_ZERO + float(text.replace(",", ".")))
    if ":" in text and (clock := _CLOCK.search(text)):
        hour = int(clock[1]) % 12 + 12 * (clock[4][0] == "p") if clock[4] else int(clock[1])
        if hour > 24 or int(clock[2]) > 59:
            return {}
        hours = hour + int(clock[2]) / 60 + float((clock[3] or "0").replace(",", ".")) / 3600
        hours -= int(f"{clock[5]}1") * (int(clock[6]) + int(clock[7] or 0) / 60) if clock[5] else 0
        text = text[: clock.start()].strip()
    return {order: day + hours / 24 for order, day in _known_days(text).items()}


def is_blank(text: str) -> bool:
    return is_missing(text) or bool(_NO_DATE.fullmatch(text))


def holds_dates(words: str, cells: Sequence[str]) -> bool:
    """A bare number is a date only under a heading that says so."""
    says_so = bool(
        re.search(r"date|datum|fecha|\bdt\b|^(installed|removed|fitted)( on)?$|^act(ual )?(start|finish)$", words)
    )
    filled = [cell for cell in cells if not is_blank(cell)]
    dated = sum(bool(readings(cell, says_so)) for cell in filled if says_so or not cell.isdecimal())
    return dated * 2 >= len(filled) > 0


def written(day: float) -> str:
    whole, minutes = divmod(round(day * 1440), 1440)
    return date.fromordinal(whole).isoformat() + f" {minutes // 60:02}:{minutes % 60:02}" * bool(minutes)


class Dates:
    """A table's date columns. One order of day and month holds for them all."""

    def __init__(self, columns: Columns, keys: Sequence[str]) -> None:
        table, texts = columns.table, {key: columns.texts(key) for key in keys}
        read = {text: readings(text, True) for cells in texts.values() for text in set(cells) if not is_blank(text)}

        def refuse(wrong: set[str], why: str) -> None:
            raise_if_any(
                table.fault(at, columns.of[key], f'"{text[:40]}" {why}')
                for key, cells in (texts.items() if wrong else ())
                for at, text in enumerate(cells)
                if text in wrong
            )

        refuse({text for text in read if not read[text]}, "is not a date; write it like 2023-06-30")
        misfits = {order: {text for text in read if order not in read[text]} for order in ORDERS}
        self._orders = [order for order in ORDERS if not misfits[order]]
        if not self._orders:
            refuse(min(misfits.values(), key=len), "has its day and month in another order than the rest")
        doubtful = {text for text, days in read.items() if len({days[order] for order in self._orders}) > 1}
        if doubtful:
            key, at, text = next((k, at, one) for k in keys for at, one in enumerate(texts[k]) if one in doubtful)
            either = " or ".join(dict.fromkeys(written(read[text][order]) for order in self._orders))
            query = Query(DATE_ORDER.name, DATE_ORDER.label, {order: ORDERS[order] for order in self._orders})
            fault = table.fault(at, columns.of[key], f'"{text}" could be {either}; say how dates are written')
            self._orders = [columns.answer(query, fault.message)]
        days = {text: one[self._orders[0]] for text, one in read.items()}
        self.of: dict[str, list[float | None]] = {key: list(map(days.get, cells)) for key, cells in texts.items()}
        self.all = sorted(set(days.values()))
        if (real := [day for day in self.all if day not in _EPOCHS]) and self.all[0] in _EPOCHS:
            refuse(
                {text for text, day in days.items() if day in _EPOCHS and real[0] - day > _FAR_APART},
                "seems to stand for no date; give the real one, empty the cell if the unit is still running, or leave "
                "out the row",
            )

    def typed(self, name: str, text: str) -> float | None:
        """A date that the user gave. With no time of day, it takes in every record of that day."""
        if not text.strip():
            return None
        found = readings(text)
        days = {found[order] for order in self._orders if order in found} or set(found.values())
        if len(days) != 1:
            cause = "could have its day and month swapped" if days else "is not a date"
            raise question(name, f'"{text[:40]}" {cause}; write it like 2023-06-30')
        day = days.pop()
        same_day = [one for one in self.all if day <= one < day + 1 and ":" not in text] or [day]
        return same_day[-1] if name == "as_of" else same_day[0]
