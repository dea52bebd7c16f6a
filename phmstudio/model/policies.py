"""Maintenance policies: when a unit is taken out, and what it costs to be able to know."""

from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Discriminator

from phmstudio.model.fields import ANY, FRACTION, POSITIVE, Form, Node, Number, Spec, Unit, tag, tag_text
from phmstudio.model.values import Itemised, Value


class Investment(Node):
    non_recurring: Annotated[
        Itemised,
        Spec(
            "Non-recurring",
            "One socket's share of development, training, documents and qualification, paid at the start.",
            Form.ITEMISED,
            Unit.MONEY,
        ),
    ] = 0.0
    per_socket: Annotated[
        Itemised,
        Spec(
            "Per socket", "Hardware and its installation in each socket, paid at the start.", Form.ITEMISED, Unit.MONEY
        ),
    ] = 0.0
    per_unit: Annotated[
        Itemised, Spec("Per unit", "Added to the price of every unit bought, the first too.", Form.ITEMISED, Unit.MONEY)
    ] = 0.0
    annual: Annotated[
        Itemised,
        Spec(
            "Annual",
            "Data, decision support and upkeep for each socket, paid at the end of each year.",
            Form.ITEMISED,
            Unit.MONEY_PER_YEAR,
        ),
    ] = 0.0


InvestmentField = Annotated[Investment, Spec("Investment", "What it costs to have this policy; ROI divides by it.")]


class Unscheduled(Node):
    """The unit stays in until it fails."""

    title = "Run to failure"
    kind: Literal["unscheduled"] = "unscheduled"
    investment: InvestmentField = Investment()


class FixedInterval(Node):
    """The unit is removed at a set age, unless it fails first."""

    title = "Fixed interval"
    kind: Literal["fixed_interval"] = "fixed_interval"
    interval_hours: Annotated[
        Number, Spec("Interval", "The age at which a unit is removed.", Form.NUMBER, Unit.OPERATING_HOURS, POSITIVE)
    ]
    investment: InvestmentField = Investment()


class Monitor(Node):
    """What the two monitoring policies share: the ways in which a monitor is imperfect."""

    error_hours: Annotated[
        Value,
        Spec(
            "Forecast error",
            "Added to each unit's planned removal age; a positive error is a late warning.",
            Form.VALUE,
            Unit.OPERATING_HOURS,
            ANY,
        ),
    ] = 0.0
    detection_probability: Annotated[
        Number,
        Spec(
            "Detection probability",
            "The chance that a unit gets a warning at all; the others run to failure.",
            Form.NUMBER,
            Unit.SHARE,
            FRACTION,
        ),
    ] = 1.0
    false_alarms_per_1000_hours: Annotated[
        Number,
        Spec(
            "False alarms", "How often an alarm comes to nothing; the unit stays in.", Form.NUMBER, Unit.PER_1000_HOURS
        ),
    ] = 0.0
    false_alarm_hours: Annotated[
        Value, Spec("False alarm time", "Downtime for each one, at the scheduled rate.", Form.VALUE, Unit.HOURS)
    ] = 0.0
    false_alarm_cost: Annotated[
        Value, Spec("False alarm cost", "Labour and materials for each one, besides downtime.", Form.VALUE, Unit.MONEY)
    ] = 0.0
    monitor_failures_per_1000_hours: Annotated[
        Number,
        Spec(
            "Monitor failures",
            "How often the monitor itself fails, which is an unscheduled event.",
            Form.NUMBER,
            Unit.PER_1000_HOURS,
        ),
    ] = 0.0
    investment: InvestmentField = Investment()


class Precursor(Monitor):
    """A fuse, canary or health monitor warns some time before this very unit would fail."""

    title = "Precursor to failure"
    kind: Literal["precursor"] = "precursor"
    prognostic_distance_hours: Annotated[
        Number,
        Spec(
            "Prognostic distance", "How long before failure the warning should come.", Form.NUMBER, Unit.OPERATING_HOURS
        ),
    ]


class LifeConsumption(Monitor):
    """A damage model forecasts the life, and the unit is removed a safety margin before that."""

    title = "Life consumption"
    kind: Literal["life_consumption"] = "life_consumption"
    safety_margin_hours: Annotated[
        Number,
        Spec(
            "Safety margin",
            "How long before its forecast failure a unit is removed.",
            Form.NUMBER,
            Unit.OPERATING_HOURS,
        ),
    ]
    tracks: Annotated[
        Literal["unit", "population"],
        Spec(
            "Forecast follows",
            "Each unit's own monitored life, or only the mean monitored life of all units.",
            Form.CHOICE,
            choices=(("unit", "Each unit"), ("population", "The population")),
        ),
    ] = "unit"


def kind_branch(default: str) -> Discriminator:
    """Chooses among groups by their `kind`, which a file may leave out."""

    def branch(data: Any) -> str:
        return tag_text("kind", data.get("kind", default) if isinstance(data, dict) else getattr(data, "kind", default))

    return Discriminator(branch)


Policy: TypeAlias = Annotated[
    Annotated[Unscheduled, tag("kind", "unscheduled")]
    | Annotated[FixedInterval, tag("kind", "fixed_interval")]
    | Annotated[Precursor, tag("kind", "precursor")]
    | Annotated[LifeConsumption, tag("kind", "life_consumption")],
    kind_branch("unscheduled"),
]
POLICIES: tuple[type[Policy], ...] = (Unscheduled, FixedInterval, Precursor, LifeConsumption)
RUN_TO_FAILURE = Unscheduled()

_SETTINGS: dict[type[Node], str] = {
    FixedInterval: "interval_hours",
    Precursor: "prognostic_distance_hours",
    LifeConsumption: "safety_margin_hours",
}


def setting_of(policy: Policy) -> str | None:
    """The field that tunes a policy, if it has one."""
    return _SETTINGS.get(type(policy))
