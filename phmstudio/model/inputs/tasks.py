"""Tasks and visits are the maintenance that is done today. A strategy states only how it changes them."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from phmstudio.model.fields import FRACTION, POSITIVE, Count, Flag, Form, Limits, Node, Number, Spec, Text, Unit, specs
from phmstudio.model.inputs.policy_fields import WaitForSpareField, WaitForVisitField
from phmstudio.model.inputs.values import Value


class Task(Node):
    """A task replaces or inspects a unit: by its operating age, by the calendar, or at a visit."""

    id: Annotated[Text, Spec("Identifier", "Names it in scripts and seeds its random draws.", Form.ID)]
    name: Annotated[Text, Spec("Name", "What this life limit, overhaul or inspection is called.", Form.NAME)]
    kind: Annotated[
        Literal["replace", "inspect"],
        Spec(
            "Work",
            "A replacement takes the planned work. An inspection looks for a defect or a hidden failure.",
            Form.CHOICE,
            choices=(("replace", "Replace"), ("inspect", "Inspect")),
        ),
    ]
    interval_hours: Annotated[
        Value | None,
        Spec(
            "Operating interval",
            "By the unit's operating age. A distribution is drawn for each unit, and describes irregular removals.",
            Form.VALUE,
            Unit.OPERATING_HOURS,
            POSITIVE,
            blank="none",
        ),
    ] = None
    interval_days: Annotated[
        Number | None,
        Spec(
            "Calendar interval",
            "Since the unit was fitted. With both intervals, whichever comes first applies.",
            Form.NUMBER,
            Unit.DAYS,
            POSITIVE,
            blank="none",
        ),
    ] = None
    visit: Annotated[
        Text | None,
        Spec("At visit", "In place of an interval: at this visit, whatever the unit's age.", Form.VISIT, blank="none"),
    ] = None
    every: Annotated[
        Count,
        Spec("At every", "1 is each such visit, and 2 every second one.", Form.COUNT, Unit.VISITS, Limits(1, 10_000)),
    ] = 1
    mandatory: Annotated[
        Flag,
        Spec(
            "Mandatory",
            "A rule or a safety case requires it. It is never exceeded, and no study relaxes it.",
            Form.FLAG,
        ),
    ] = False
    detection_probability: Annotated[
        Number,
        Spec(
            "Detection probability",
            "The chance that one inspection finds a defect or a hidden failure that is there.",
            Form.NUMBER,
            Unit.SHARE,
            FRACTION,
        ),
    ] = 1.0
    hours: Annotated[
        Value, Spec("Inspection time", "Downtime for each one, at the rate for planned work.", Form.VALUE, Unit.HOURS)
    ] = 0.0
    cost: Annotated[
        Value, Spec("Inspection cost", "Labour and materials for each one, besides downtime.", Form.VALUE, Unit.MONEY)
    ] = 0.0
    wait_for_spare: WaitForSpareField = False
    wait_for_visit_hours: WaitForVisitField = 0.0


class Visit(Node):
    """A visit is a phase inspection, an annual, a shutdown or a route, for the whole asset."""

    id: Annotated[Text, Spec("Identifier", "Names it in tasks and scripts.", Form.ID)]
    name: Annotated[Text, Spec("Name", "What this phase inspection, shutdown or route is called.", Form.NAME)]
    every_hours: Annotated[
        Number | None,
        Spec(
            "Operating interval",
            "In the asset's operating hours. Give this or a calendar interval.",
            Form.NUMBER,
            Unit.OPERATING_HOURS,
            POSITIVE,
            blank="none",
        ),
    ] = None
    every_days: Annotated[
        Number | None,
        Spec("Calendar interval", "On fixed dates, so far apart.", Form.NUMBER, Unit.DAYS, POSITIVE, blank="none"),
    ] = None
    mandatory: Annotated[Flag, specs(Task)["mandatory"]] = False
    hours: Annotated[
        Value,
        Spec("Visit time", "The asset is down meanwhile. A visit of no time is a route.", Form.VALUE, Unit.HOURS),
    ] = 0.0
    cost: Annotated[Value, Spec("Visit cost", "For each asset, besides downtime.", Form.VALUE, Unit.MONEY)] = 0.0
    downtime_cost_per_hour: Annotated[
        Value,
        Spec(
            "Downtime cost",
            "What an hour of the visit costs, whatever work runs beside it.",
            Form.VALUE,
            Unit.MONEY_PER_HOUR,
        ),
    ] = 0.0
    together: Annotated[
        Flag,
        Spec(
            "All at once",
            "All the assets stop together, as in a shutdown. Otherwise those in service are spread through the cycle.",
            Form.FLAG,
        ),
    ] = False
    next_in_days: Annotated[
        Number | None,
        Spec(
            "Next one in",
            "For a visit by the calendar that all make at once: the time until the next, if you know its date.",
            Form.NUMBER,
            Unit.DAYS,
            POSITIVE,
            blank="not known",
        ),
    ] = None


def _as_today(group: type[Node], name: str) -> Spec:
    return replace(specs(group)[name], blank="as today")


_DROPPED = Spec("Dropped", "This strategy does without it.", Form.FLAG)


class TaskChange(Node):
    """A strategy gives a task these other values. An interval takes the place of a visit, and a visit that of both."""

    dropped: Annotated[Flag, _DROPPED] = False
    interval_hours: Annotated[Value | None, _as_today(Task, "interval_hours")] = None
    interval_days: Annotated[Number | None, _as_today(Task, "interval_days")] = None
    visit: Annotated[Text | None, _as_today(Task, "visit")] = None
    every: Annotated[Count | None, _as_today(Task, "every")] = None
    mandatory: Annotated[Flag | None, _as_today(Task, "mandatory")] = None
    detection_probability: Annotated[Number | None, _as_today(Task, "detection_probability")] = None
    hours: Annotated[Value | None, _as_today(Task, "hours")] = None
    cost: Annotated[Value | None, _as_today(Task, "cost")] = None
    wait_for_spare: Annotated[Flag | None, _as_today(Task, "wait_for_spare")] = None
    wait_for_visit_hours: Annotated[Number | None, _as_today(Task, "wait_for_visit_hours")] = None

    def applied_to(self, task: Task) -> Task:
        """Return the task with these values, whether or not it is dropped."""
        stated = _stated(self)
        if "visit" in stated:
            stated = {"interval_hours": None, "interval_days": None} | stated
        elif "interval_hours" in stated or "interval_days" in stated:
            stated = {"visit": None, "every": 1} | stated
        return task.model_copy(update=stated)


class VisitChange(Node):
    """A strategy gives a visit these other values. Either interval takes the place of the other."""

    dropped: Annotated[Flag, replace(_DROPPED, help="This strategy does without it, and without its tasks.")] = False
    every_hours: Annotated[Number | None, _as_today(Visit, "every_hours")] = None
    every_days: Annotated[Number | None, _as_today(Visit, "every_days")] = None
    mandatory: Annotated[Flag | None, _as_today(Visit, "mandatory")] = None
    hours: Annotated[Value | None, _as_today(Visit, "hours")] = None
    cost: Annotated[Value | None, _as_today(Visit, "cost")] = None
    downtime_cost_per_hour: Annotated[Value | None, _as_today(Visit, "downtime_cost_per_hour")] = None

    def applied_to(self, visit: Visit) -> Visit:
        """Return the visit with these values, whether or not it is dropped."""
        stated = _stated(self)
        if "every_hours" in stated:
            stated = {"every_days": None, "next_in_days": None} | stated
        elif "every_days" in stated:
            next_in_days = visit.next_in_days and min(visit.next_in_days, stated["every_days"])
            stated = {"every_hours": None, "next_in_days": next_in_days} | stated
        return visit.model_copy(update=stated)


def _stated(change: TaskChange | VisitChange) -> dict[str, Any]:
    return {name: value for name, value in change if value is not None and name != "dropped"}


def stops_asset(visit: Visit) -> bool:
    """Return whether a visit takes any time. One that does not is a route."""
    return not (isinstance(visit.hours, int | float) and visit.hours == 0)
