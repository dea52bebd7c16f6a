"""These helpers build tasks and visits, and list what they lead to."""

from phmstudio.engine.one_history.journal import journal
from tests.builders import YEAR


def task(kind, **fields):
    return {"id": kind, "name": kind.capitalize(), "kind": kind} | fields


def visit(id="visit", **fields):
    return {"id": id, "name": id.capitalize()} | fields


def mode(life, **fields):
    """Return a list of one failure mode."""
    return [{"name": "Wear", "time_to_failure": life} | fields]


def events(project, strategy="base", history=0):
    """Return the hour, the unit's age and the words of each event in one history, leaving out the payments."""
    entries = [entry for entry in journal(project, strategy, history) if entry.age_hours is not None]
    return [(round(entry.years * YEAR, 6), round(entry.age_hours, 6), entry.event) for entry in entries]
