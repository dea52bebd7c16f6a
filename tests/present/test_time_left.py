import pytest

from phmstudio.present.time_left import TimeLeft


def last_estimate(shares):
    """Of work that reports once a second."""
    clock = TimeLeft()
    return [clock.seconds(second, share) for second, share in enumerate(shares, 1)][-1]


def test_steady_work_is_timed_exactly():
    assert last_estimate([second / 100 for second in range(1, 31)]) == pytest.approx(70)


def test_a_quick_start_does_not_hide_a_slow_end():
    assert last_estimate([0.8 + second / 1000 for second in range(1, 31)]) == pytest.approx(170)


def test_work_that_stands_still_promises_nothing():
    assert last_estimate([0.9] * 30) is None
