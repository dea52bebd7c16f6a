import pytest

from phmstudio.validation.checks import within, within_share
from phmstudio.validation.suite import CASES


@pytest.mark.parametrize("case", CASES)
def test_published_figures_are_met(case):
    judged = [check for check in case().checks if check.passed is not None]
    assert judged
    assert [check for check in judged if not check.passed] == []


def test_a_check_can_fail():
    assert not within_share("", 100, 103, 0.02).passed
    assert not within("", 100, 97, 2).passed
