"""The currency that a list's amounts are in."""

import re

from phmstudio.files.tables.meanings import Columns
from phmstudio.files.tables.numbers import is_missing
from phmstudio.fitting.parts.columns import MONEY
from phmstudio.model.data.number_text import CURRENCY_SIGNS, currency_signs
from phmstudio.model.faults import input_error

_CODES = "USD|EUR|GBP|CAD|AUD|NZD|CHF|JPY|CNY|SEK|NOK|DKK|PLN|CZK|HUF|INR|KRW|SGD|HKD|MXN|TWD|BRL|ZAR|ILS|AED|SAR|RUB"
_SPELLINGS = {
    "EUROS?": "EUR",
    "(?:POUNDS? )?STERLING|POUNDS?": "GBP",
    "YEN": "JPY",
    "RUPEES?|RS": "INR",
    "RMB|YUAN": "CNY",
    r"US ?\$|US DOLLARS?": "USD",
    r"CA?\$|CANADIAN DOLLARS?": "CAD",
    r"AU?\$|AUSTRALIAN DOLLARS?": "AUD",
    r"NZ\$": "NZD",
    r"HK\$": "HKD",
    r"S\$": "SGD",
    r"R\$": "BRL",
    "DOLLARS?": "$",
    "ZŁ": "PLN",
    "₽": "RUB",
    "₪": "ILS",
    "₺": "TRY",
    "KR": "kr",
}
_WRITTEN = re.compile(rf"(?<![A-Z])(?:{'|'.join(_SPELLINGS)}|{_CODES})(?![A-Z])|[$€£¥₹₩]")
_IN_THOUSANDS = re.compile(rf"(?i)\b(k|m|thousands?|millions?|000s?|[km]({_CODES}))\b")
_BY_SIGN = {sign: code for code, sign in CURRENCY_SIGNS.items()}


def _named_in(text: str) -> set[str]:
    return {
        next((code for pattern, code in _SPELLINGS.items() if re.fullmatch(pattern, found)), found)
        for found in _WRITTEN.findall(text.upper())
    }


def _fits(written: str, currency: str) -> bool:
    is_crown = written == "kr" and currency.upper() in ("KR", "SEK", "NOK", "DKK", "ISK")
    return is_crown or written in currency_signs(currency) or _BY_SIGN.get(currency) == written


def currency_of(columns: Columns, present: str, *, may_change: bool) -> str:
    """The project's currency after the import. Nothing is converted, so any other is refused."""
    found: dict[str, str] = {}  # each currency, and a column that has it
    for key in (key for key in MONEY if key in columns.of):
        heading = columns.heading(key)
        if _IN_THOUSANDS.search(heading):
            raise input_error(f'"{heading}" seems to be in thousands or millions; give the amounts in full')
        for text in (heading, *columns.table.written_beside(columns.of[key], "currency")):
            found |= dict.fromkeys(_named_in(text), heading)
    for cell in {cell for cell in columns.texts("currency") if not is_missing(cell)}:
        if _IN_THOUSANDS.search(cell):
            raise input_error(f'"{cell}" seems to be thousands or millions; give the amounts in full')
        found |= dict.fromkeys(_named_in(cell) or {cell.upper()[:20]}, columns.heading("currency"))
    for currency in (present, *(_BY_SIGN.get(one, one) for one in sorted(found))):
        if all(_fits(one, currency) for one in found):
            if currency == present or may_change:
                return currency
            raise input_error(
                f"the prices are in {min(found)}, but the project is in {present}; nothing is converted, so convert "
                "them in the list, or import it into a new project"
            )
    places = " and ".join(f'{one} in "{heading}"' for one, heading in sorted(found.items()))
    raise input_error(f"the list mixes currencies: {places}; nothing is converted, so give every amount in one")
