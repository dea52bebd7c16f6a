"""The promise that a script keeps working in every later release."""

from tests.cli import interface


def test_no_released_name_is_lost_and_no_new_one_is_unlisted():
    now, released = interface.names(), interface.released()
    assert sorted(released - now) == []
    assert sorted(now - released) == [], "run python -m tests.cli.interface"
