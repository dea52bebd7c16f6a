import pytest

from phmstudio.model.data.number_text import UnreadableNumber, read_number
from phmstudio.model.fields import FRACTION, Form, Spec, Unit

MONEY = Spec("Cost", "", Form.VALUE, Unit.MONEY)
SHARE = Spec("Share", "", Form.NUMBER, Unit.SHARE, FRACTION)
COUNT = Spec("Assets", "", Form.COUNT, Unit.ASSETS)


@pytest.mark.parametrize(
    ("text", "spec", "number"),
    [
        ("=240000/24", MONEY, 10_000),
        ("= ($1.2M + 300k) * 15%", MONEY, 225_000),
        ("=2+3*4-10/5/2", MONEY, 13),
        ("=0.1+0.2", MONEY, 0.3),
        ("=1e-2*-(3−5)", MONEY, 0.02),
        ("=18,500×2", MONEY, 37_000),
        ("=1/49*49", COUNT, 1),
        ("=10%/4", SHARE, 0.025),
    ],
)
def test_arithmetic_is_exact(text, spec, number):
    assert read_number(text, spec, thousands=",") == number


@pytest.mark.parametrize(
    ("text", "spec", "cause"),
    [
        ("=1/(2-2)", MONEY, "divide by zero"),
        *((text, MONEY, "matching brackets") for text in ("=", "=9**9", "=(1", "=1)", "=2(3)", "=1+")),
        ("=abs(1)", MONEY, "not a number"),
        ("=1e999*1e999", MONEY, "no larger"),
        ("=" + "1+" * 200 + "1", MONEY, "at most 200"),
        ("=" + "(" * 90 + "1" + ")" * 90, MONEY, "deep"),
        ("=25.000*2", MONEY, "two ways"),
        ("=7/2", COUNT, "whole number"),
        ("=1/4", SHARE, "25% or 0.25%"),
        ("240000/24", MONEY, "begin arithmetic with ="),
        ("1,125", Spec("Shape", "", Form.NUMBER), "could mean"),
    ],
)
def test_what_cannot_be_worked_out_says_why(text, spec, cause):
    with pytest.raises(UnreadableNumber, match=cause):
        read_number(text, spec, thousands=",")
