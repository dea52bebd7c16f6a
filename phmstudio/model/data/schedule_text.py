"""This module reads and writes when a task or a visit comes, as "3000 h or 5 years" or "every 2nd Annual"."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from phmstudio.model.data.durations import split_duration
from phmstudio.model.data.number_text import UnreadableNumber, days_text, edit_text
from phmstudio.model.fields import Node, Spec, specs
from phmstudio.model.inputs.tasks import Task, Visit
from phmstudio.model.inputs.values import kind_in_words

Reader = Callable[[str, Spec], float]
_SPECS = specs(Task)
_NO_SCHEDULE = {"interval_hours": None, "interval_days": None, "visit": None, "every": 1}
_PERIODS = {"daily": "day", "weekly": "week", "monthly": "month", "yearly": "year", "annually": "year"}
_ORDINALS = {"other": 2, "second": 2, "third": 3, "fourth": 4}
_NTH = re.compile(rf"(?:([0-9]{{1,9}})(?:st|nd|rd|th)|({'|'.join(_ORDINALS)})) (.+)", re.IGNORECASE)
_LEAD_IN = re.compile(r"^(?:at )?(?:every |each |the )?", re.IGNORECASE)
_QUALIFIER = re.compile(r"(?:^|,? )(?:(mandatory)|(not mandatory|optional)|finds ([0-9][0-9., ]*%?))$", re.IGNORECASE)


def in_cell(name: str) -> str:
    """Return a name as a cell can hold it, where a semicolon parts one task from the next."""
    return " ".join(name.replace(";", ",").split())


def hours_text(hours: Any) -> str:
    """Return a time in hours or, for a distribution, its kind."""
    spec = Spec("", "")
    return kind_in_words(hours, spec, "distribution") if isinstance(hours, Node) else f"{edit_text(hours, spec)} h"


def intervals_text(hours: Any, days: float | None) -> str:
    """Return an interval in operating hours, one on the calendar, or both."""
    texts = ["" if hours is None else hours_text(hours), "" if days is None else days_text(days)]
    return " or ".join(filter(None, texts))


def schedule_text(task: Task, visits: Sequence[Visit]) -> str:
    """Return when a task comes."""
    if task.visit is None:
        return intervals_text(task.interval_hours, task.interval_days) or "no interval"
    name = in_cell(next((visit.name or visit.id for visit in visits if visit.id == task.visit), task.visit))
    suffix = "th" if task.every % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(task.every % 10, "th")
    return name if task.every == 1 else f"every {task.every}{suffix} {name}"


def task_text(task: Task, visits: Sequence[Visit]) -> str:
    """Return when a task comes, whether it is mandatory, and what share of the defects an inspection finds."""
    finds = f", finds {edit_text(task.detection_probability, _SPECS['detection_probability'])}"
    mandatory = ", mandatory" if task.mandatory else ""
    return schedule_text(task, visits) + (finds if task.kind == "inspect" else "") + mandatory


def read_task(text: str, task: Task, visits: Sequence[Visit], read: Reader) -> dict[str, Any]:
    """Return the fields of a task that some text states. Raise UnreadableNumber if it cannot be read."""
    text = " ".join(text.split())
    fields: dict[str, Any] = {}
    while not _named_exactly(text, visits) and (match := _QUALIFIER.search(text)):
        if not match[3]:
            fields["mandatory"] = bool(match[1])
        elif task.kind == "inspect":
            fields["detection_probability"] = read(match[3], _SPECS["detection_probability"])
        else:
            raise UnreadableNumber("only an inspection finds defects; a replacement is made whatever the condition")
        text = text[: match.start()]
    if text == schedule_text(task, visits):
        return fields | {name: getattr(task, name) for name in _NO_SCHEDULE}
    return fields | _NO_SCHEDULE | _read_schedule(text, visits, read) if text else fields


def _named_exactly(text: str, visits: Sequence[Visit]) -> list[Visit]:
    return [visit for visit in visits if in_cell(visit.name).casefold() == text.casefold()]


def _visit_named(text: str, visits: Sequence[Visit]) -> Visit | None:
    """Return the visit that has this name, or this id, or the only name that begins so."""
    found = _named_exactly(text, visits)
    if not found and text[:1].isalpha() and text.casefold() not in _PERIODS and split_duration(text)[0]:
        found = [visit for visit in visits if visit.id == text] or [
            visit for visit in visits if in_cell(visit.name).casefold().startswith(text.casefold())
        ]
    if len(found) > 1:
        raise UnreadableNumber(f'"{text[:40]}" could be {" or ".join(visit.name for visit in found[:3])}; which?')
    return found[0] if found else None


def _read_schedule(text: str, visits: Sequence[Visit], read: Reader) -> dict[str, Any]:
    bare = _LEAD_IN.sub("", text)
    if visit := _visit_named(text, visits) or _visit_named(bare, visits):
        return {"visit": visit.id}
    if (nth := _NTH.fullmatch(bare)) and (visit := _visit_named(nth[3], visits)):
        return {"visit": visit.id, "every": int(nth[1]) if nth[1] else _ORDINALS[nth[2].lower()]}
    if nth or not (re.search("[0-9]", bare) or _with_count(bare) != bare):
        known = f"the visits are {', '.join(visit.name for visit in visits[:6])}" if visits else "there are no visits"
        raise UnreadableNumber(f'"{text[:40]}" is neither a time, such as 3000 h or 5 years, nor a visit; {known}')
    if any(_visit_named(part, visits) for part in bare.split(" or ")):
        raise UnreadableNumber("a task comes at a visit or at an interval; for both, part two tasks with a semicolon")
    hours, days = read_intervals(text, read)
    return {"interval_hours": hours, "interval_days": days}


def _with_count(text: str) -> str:
    """Return "1 month" for "month" or "monthly", and any other text as it is."""
    word = _PERIODS.get(text.casefold(), text.casefold())
    return f"1 {word}" if word in _PERIODS.values() else text


def read_intervals(text: str, read: Reader) -> tuple[float | None, float | None]:
    """Return the operating hours and the calendar days in some text. A bare number is in hours."""
    found: dict[str, float] = {}
    for part in re.split(" or ", " ".join(text.split()), flags=re.IGNORECASE):
        amount = _with_count(_LEAD_IN.sub("", part))
        unit = split_duration(amount.rstrip(") "))[1]
        name = "interval_days" if unit and unit.is_calendar else "interval_hours"
        if name in found:
            raise UnreadableNumber("can have one interval in hours and one on the calendar, as 3000 h or 5 years")
        found[name] = read(amount, _SPECS[name])
    return found.get("interval_hours"), found.get("interval_days")
