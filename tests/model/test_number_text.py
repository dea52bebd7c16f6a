import pytest
from hypothesis import given
from hypothesis import strategies as st

from phmstudio.model.data.number_text import UnreadableNumber, counted, days_text, edit_text, plural, read_number
from phmstudio.model.fields import ANY, FRACTION, Form, Spec, Unit

MONEY = Spec("Cost", "", Form.VALUE, Unit.MONEY, ANY)
HOURS = Spec("Life", "", Form.VALUE, Unit.OPERATING_HOURS, ANY)
SHARE = Spec("Rate", "", Form.NUMBER, Unit.SHARE, FRACTION)
COUNT = Spec("Assets", "", Form.COUNT, Unit.ASSETS)


@pytest.mark.parametrize(
    ("text", "spec", "number"),
    [
        *((text, MONEY, 25_000) for text in ("25,000", "25 000", "25\u202f000", "2.5e4", "$25k", "25k USD", "25'000")),
        ("1.234.567,5", MONEY, 1_234_567.5),
        ("1,234,567.5", MONEY, 1_234_567.5),
        ("$1.2M", MONEY, 1_200_000),
        ("1,5", HOURS, 1.5),
        ("0,125", HOURS, 0.125),
        ("−500 h", HOURS, -500),
        ("2e-5", HOURS, 2e-5),
        ("7%", SHARE, 0.07),
        ("7", SHARE, 0.07),
        ("99,5 %", SHARE, 0.995),
        ("1,200", COUNT, 1200),
    ],
)
def test_numbers_are_taken_as_people_type_them(text, spec, number):
    assert read_number(text, spec) == number


@pytest.mark.parametrize(
    ("text", "spec", "comma", "readings"),
    [
        ("1,200", MONEY, False, {1200, 1.2}),
        ("25.000", MONEY, False, {25_000, 25}),
        ("25,000", MONEY, True, {25_000, 25}),
        ("0.7", SHARE, False, {0.7, 0.007}),
    ],
)
def test_an_ambiguous_number_is_questioned(text, spec, comma, readings):
    with pytest.raises(UnreadableNumber) as question:
        read_number(text, spec, decimal_comma=comma)
    assert set(question.value.readings) == readings


@pytest.mark.parametrize(
    ("text", "spec"),
    [
        *((text, HOURS) for text in ("", "abc", "nan", "inf", "1e999", "1,2,3", "7%", "10³", "3 days", "1 2")),
        ("€5", MONEY),
        ("2.5", COUNT),
    ],
)
def test_other_text_is_refused(text, spec):
    with pytest.raises(UnreadableNumber):
        read_number(text, spec)


@given(st.floats(-1e15, 1e15), st.sampled_from([MONEY, HOURS, SHARE]))
def test_what_a_field_shows_reads_back_as_the_same_number(number, spec):
    assert read_number(edit_text(number, spec), spec) == number


def test_a_noun_agrees_with_its_count():
    assert [plural(count, "part") for count in (0, 1, 2)] == ["parts", "part", "parts"]
    assert plural(2, "is", "are") == "are"
    assert [counted(count, "history", "histories") for count in (1, 1200)] == ["1 history", "1,200 histories"]
    assert counted(3, "part") == "3 parts"


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        ("90 min", Unit.HOURS, 1.5),
        ("10 days", Unit.HOURS, 240),
        ("=1 day + 30min", Unit.HOURS, 24.5),
        ("2 weeks", Unit.DAYS, 14),
        ("4 Months", Unit.DAYS, 365 / 3),
        ("36 h", Unit.DAYS, 1.5),
        ("18 mo", Unit.YEARS, 1.5),
        ("300 flight hours", Unit.OPERATING_HOURS, 300),
        ("3kh", Unit.OPERATING_HOURS, 3000),
        ("90 min", Unit.OPERATING_HOURS, 1.5),
        ("5 years", Unit.OPERATING_HOURS, 3000),
        ("1 month", Unit.OPERATING_HOURS, 50),
    ],
)
def test_a_time_is_converted_to_its_fields_unit(text, unit, number):
    assert read_number(text, Spec("", "", Form.NUMBER, unit), yearly_hours=600) == number


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("5 years", Unit.OPERATING_HOURS, "yearly use"),
        ("300 flight hours", Unit.DAYS, "goes by the calendar"),
        ("5 m", Unit.HOURS, "not a number"),
        ("years", Unit.DAYS, "not a number"),
        ("5 years", Unit.MONEY, "not a number"),
    ],
)
def test_a_time_that_cannot_be_converted_is_refused(text, unit, cause):
    with pytest.raises(UnreadableNumber, match=cause):
        read_number(text, Spec("", "", Form.NUMBER, unit))


@pytest.mark.parametrize("text", ["5 years", "1 month", "18 months", "2 weeks", "1 day", "10.5 days"])
def test_days_are_shown_as_they_were_typed(text):
    assert days_text(read_number(text, Spec("", "", Form.NUMBER, Unit.DAYS))) == text
