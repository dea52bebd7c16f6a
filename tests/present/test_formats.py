"""How numbers are written for reading, and for a spreadsheet."""

import pytest

from phmstudio.model.fields import Unit
from phmstudio.present.formats import Quantity, floored, money, percent, rounded, short_amount, supported_digits
from phmstudio.present.table import delimited


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (percent(0.9999999), "99.99999%"),
        (percent(0.00002), "0.002%"),
        (percent(1), "100%"),
        (money(-72_440, "USD"), "−$72,400"),
        (money(36_364_880, "SEK"), "36.4 million SEK"),
        (Quantity("", Unit.SHARE).with_error(0.951234, 0.00021), "95.12 ± 0.02"),
        (Quantity("", Unit.SHARE).with_error(0.999988, 9.96e-7), "99.9988 ± 0.0001"),
        (Quantity("").with_error(1_143_210, 140_123), "1,100,000 ± 100,000"),
        (rounded(0.516, supported_digits(0.516, 0.04)), "0.52"),
        (rounded(0.5163, supported_digits(0.5163, 0.004)), "0.516"),
        (short_amount(3e7, 9e7, 3e7), "30M"),
        (short_amount(5e5, 1.5e6, 5e5), "0.5M"),
        (short_amount(20_010, 20_050, 10), "20.01k"),
        (Quantity("").with_error(123_456.7, float("nan")), "123,457"),
    ],
)
def test_numbers_for_reading(text, expected):
    assert text == expected


def test_a_name_is_never_a_formula_in_a_spreadsheet():
    assert delimited([["=1+1", "-x", -1.5]]).strip() == "'=1+1,'-x,-1.5"


@pytest.mark.parametrize(
    ("value", "expected"), [(0.99957, 0.999), (0.29, 0.29), (-1.231, -1.24), (12_399, 12_300), (0, 0)]
)
def test_at_least_is_never_rounded_up(value, expected):
    assert floored(value) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("amount", "text"), [(999_400, "$999,000"), (999_999.9999, "$1 million"), (999_900_000, "$1 billion")]
)
def test_money_takes_its_unit_after_rounding(amount, text):
    assert money(amount, "USD") == text
