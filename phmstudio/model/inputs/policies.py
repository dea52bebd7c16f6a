"""This module defines the maintenance policies: when a unit is taken out, and what it costs to be able to know."""

import math
from typing import Annotated, ClassVar, Literal, TypeAlias, cast

from phmstudio.model.fields import (
    FRACTION,
    POSITIVE,
    Count,
    Flag,
    Form,
    Limits,
    Needs,
    Node,
    Number,
    Spec,
    Unit,
    groups_in,
    kind_discriminator,
    operating_hours_spec,
    share_spec,
    tag,
)
from phmstudio.model.inputs.logs import PredictionLog
from phmstudio.model.inputs.policy_fields import (
    HORIZON,
    ErrorField,
    FalseAlarmCostField,
    FalseAlarmHoursField,
    FalseAlarmsField,
    FixAheadField,
    ForecastHorizonField,
    Investment,
    InvestmentField,
    OrderAheadField,
    WaitForSpareField,
    WaitForVisitField,
)
from phmstudio.model.inputs.values import Value


class BasePolicy(Node):
    """Every policy says whether it is PHM, which means that it monitors the condition of a unit."""

    is_phm: ClassVar[bool] = False


class Unscheduled(BasePolicy):
    """The unit stays in until it fails."""

    title = "Run to failure"
    kind: Literal["unscheduled"] = "unscheduled"
    false_alarms_per_1000_hours: FalseAlarmsField = 0.0
    false_alarm_hours: FalseAlarmHoursField = 0.0
    false_alarm_cost: FalseAlarmCostField = 0.0
    investment: InvestmentField = Investment.default()


class FixedInterval(BasePolicy):
    """The unit is removed at a set age, unless it fails first."""

    title = "Fixed interval"
    kind: Literal["fixed_interval"] = "fixed_interval"
    interval_hours: Annotated[
        Number, operating_hours_spec("Interval", "The age at which a unit is removed.", limits=POSITIVE)
    ]
    order_ahead_hours: OrderAheadField = 0.0
    fix_ahead_hours: FixAheadField = 0.0
    wait_for_spare: WaitForSpareField = False
    false_alarms_per_1000_hours: FalseAlarmsField = 0.0
    false_alarm_hours: FalseAlarmHoursField = 0.0
    false_alarm_cost: FalseAlarmCostField = 0.0
    investment: InvestmentField = Investment.default()


class PeriodicInspection(BasePolicy):
    """The unit is inspected at set ages, and replaced if a defect or a hidden failure is found."""

    title = "Periodic inspection"
    kind: Literal["inspection"] = "inspection"
    interval_hours: Annotated[
        Number, operating_hours_spec("Interval", "A unit is inspected at each multiple of this age.", limits=POSITIVE)
    ]
    p_f_hours: Annotated[
        Value,
        Spec(
            "P-F interval",
            "How long before a monitored mode ends a unit's life its defect can be found.",
            Form.VALUE,
            Unit.OPERATING_HOURS,
        ),
    ] = 0.0
    detection_probability: Annotated[
        Number,
        share_spec(
            "Detection probability", "The chance that one inspection finds a defect or a hidden failure that is there."
        ),
    ] = 1.0
    inspection_hours: Annotated[
        Value, Spec("Inspection time", "Downtime for each one, at the rate for planned work.", Form.VALUE, Unit.HOURS)
    ] = 0.0
    inspection_cost: Annotated[
        Value, Spec("Inspection cost", "Labour and materials for each one, besides downtime.", Form.VALUE, Unit.MONEY)
    ] = 0.0
    wait_for_spare: Annotated[
        Flag,
        Spec(
            "Keep running until the spare comes",
            "The unit runs on, and may fail, until a crew is free to inspect it, and a spare is ready to replace it.",
            Form.FLAG,
            needs=Needs.FLEET,
        ),
    ] = False
    investment: InvestmentField = Investment.default()


class Monitor(BasePolicy):
    """These monitoring policies share the ways in which a monitor is imperfect."""

    is_phm = True
    detection_probability: Annotated[
        Value,
        Spec(
            "Detection probability",
            "The chance that a unit gets a warning at all; the others run to failure.",
            Form.VALUE,
            Unit.SHARE,
            FRACTION,
            drawn_once=True,
        ),
    ] = 1.0
    false_alarms_per_1000_hours: Annotated[
        Number,
        Spec("False alarms", "How often an alarm comes when the unit is sound.", Form.NUMBER, Unit.PER_1000_HOURS),
    ] = 0.0
    false_alarm_hours: FalseAlarmHoursField = 0.0
    false_alarm_cost: FalseAlarmCostField = 0.0
    false_alarm_removal_fraction: Annotated[
        Number,
        share_spec(
            "No fault found",
            "The share of false alarms that pull a good unit. Each takes a spare and the planned work.",
        ),
    ] = 0.0
    monitor_failures_per_1000_hours: Annotated[
        Number,
        Spec(
            "Monitor failures",
            "How often the monitor itself fails, which counts as a failure.",
            Form.NUMBER,
            Unit.PER_1000_HOURS,
        ),
    ] = 0.0
    order_ahead_hours: OrderAheadField = 0.0
    fix_ahead_hours: FixAheadField = 0.0
    wait_for_spare: WaitForSpareField = False
    wait_for_visit_hours: WaitForVisitField = 0.0
    investment: InvestmentField = Investment.default()


class Precursor(Monitor):
    """A fuse, canary or health monitor warns some time before this very unit would fail."""

    title = "Warning before failure"
    kind: Literal["precursor"] = "precursor"
    prognostic_distance_hours: Annotated[
        Number, operating_hours_spec("Warning time", "How long before failure the warning should come.")
    ]
    error_hours: ErrorField = 0.0
    prediction_horizon_hours: Annotated[Number, HORIZON] = 0.0


class LifeConsumption(Monitor):
    """A damage model forecasts the life, and the unit is removed a safety margin before that."""

    title = "Damage model"
    kind: Literal["life_consumption"] = "life_consumption"
    safety_margin_hours: Annotated[
        Number, operating_hours_spec("Safety margin", "How long before its forecast failure a unit is removed.")
    ]
    error_hours: ErrorField = 0.0
    tracks: Annotated[
        Literal["unit", "population"],
        Spec(
            "Forecast follows",
            "Each unit's own monitored life, or only the mean monitored life of all units.",
            Form.CHOICE,
            choices=(("unit", "Each unit"), ("population", "The population")),
        ),
    ] = "unit"
    prediction_horizon_hours: ForecastHorizonField = None


class Prediction(Monitor):
    """The failure is predicted with a normal error, set early enough that only a chosen share come too late."""

    title = "Predicted failure time"
    kind: Literal["prediction"] = "prediction"
    missed_failure_probability: Annotated[
        Number,
        share_spec(
            "Missed failures",
            "The chance that the predicted time is after the real failure.",
            limits=Limits(1e-9, 0.999),
        ),
    ]
    prediction_sd_hours: Annotated[
        Number,
        operating_hours_spec("Prediction scatter", "The standard deviation of the predicted time.", limits=POSITIVE),
    ]
    prediction_horizon_hours: ForecastHorizonField = None


class Replay(Monitor):
    """Each unit replays one run of a real algorithm's log, and is removed when the prediction falls to a threshold."""

    title = "Replayed algorithm log"
    kind: Literal["replay"] = "replay"
    threshold_hours: Annotated[
        Number, operating_hours_spec("Threshold", "The predicted remaining life at which a unit is removed.")
    ]
    readings_in_a_row: Annotated[
        Count,
        Spec("Readings in a row", "How many must be at or below the threshold.", Form.COUNT, limits=Limits(1, 1000)),
    ] = 1
    log: Annotated[PredictionLog, Spec("Log", "Predicted against true remaining life, for units run to failure.")]


class RemainingLife(BasePolicy):
    """Remaining useful life is predicted before and after each sortie. An alarm leads to an inspection."""

    title = "Remaining life each sortie"
    is_phm = True
    needs = Needs.SORTIES
    kind: Literal["remaining_life"] = "remaining_life"
    safety_factor_hours: Annotated[
        Number,
        operating_hours_spec("Safety factor", "An alarm is raised unless this much would be left after the sortie."),
    ]
    uncertainty_factor: Annotated[
        Number,
        Spec(
            "Uncertainty factor",
            "A prediction's standard deviation is its root × ln(the last prediction).",
            Form.NUMBER,
        ),
    ] = 0.0
    order_ahead_hours: Annotated[
        Number,
        operating_hours_spec(
            "Order the spare below", "The spare is claimed from the inventory once the prediction is below this."
        ),
    ] = 0.0
    fix_ahead_hours: Annotated[
        Number,
        operating_hours_spec(
            "Replace in standby below", "Below this, the work is done in standby if there is time and a spare."
        ),
    ] = 0.0
    inspection_hours: Annotated[
        Value, Spec("Inspection time", "To confirm an alarm, or to find it false.", Form.VALUE, Unit.HOURS)
    ] = 0.0
    false_alarm_cost: FalseAlarmCostField = 0.0
    false_alarm_limit: Annotated[
        Count | None,
        Spec(
            "False alarm limit",
            "One more than this on a unit, and the asset's monitors are repaired.",
            Form.COUNT,
            blank="none",
        ),
    ] = None
    monitor_repair_hours: Annotated[
        Value, Spec("Monitor repair time", "To renew every monitor on the asset.", Form.VALUE, Unit.HOURS)
    ] = 0.0
    checks_in_flight: Annotated[
        Flag, Spec("Check in flight", "Also predict halfway through each flight, and turn back on an alarm.", Form.FLAG)
    ] = False
    growth_factor_hours: Annotated[
        Number | None,
        operating_hours_spec(
            "Degradation time",
            "A degrading monitor adds 10 hours of scatter, and 10 more for each such time since it was renewed.",
            limits=POSITIVE,
            blank="none",
        ),
    ] = None
    wait_for_spare: WaitForSpareField = False
    investment: InvestmentField = Investment.default()


class PreventiveCycle(BasePolicy):
    """At each cycle of the asset's operating hours, a unit is replaced if its rated life would end before the next."""

    title = "Preventive cycle"
    needs = Needs.SORTIES
    kind: Literal["preventive_cycle"] = "preventive_cycle"
    cycle_hours: Annotated[Number, operating_hours_spec("Cycle", "Between preventive checks.", limits=POSITIVE)]
    rated_life_hours: Annotated[
        Number | None,
        operating_hours_spec("Rated life", "What a unit's age is counted against.", limits=POSITIVE, blank="mean life"),
    ] = None
    wait_for_spare: WaitForSpareField = False
    false_alarms_per_1000_hours: FalseAlarmsField = 0.0
    false_alarm_hours: FalseAlarmHoursField = 0.0
    false_alarm_cost: FalseAlarmCostField = 0.0
    investment: InvestmentField = Investment.default()


Policy: TypeAlias = Annotated[
    Annotated[Unscheduled, tag("kind", "unscheduled")]
    | Annotated[FixedInterval, tag("kind", "fixed_interval")]
    | Annotated[PeriodicInspection, tag("kind", "inspection")]
    | Annotated[Precursor, tag("kind", "precursor")]
    | Annotated[LifeConsumption, tag("kind", "life_consumption")]
    | Annotated[Prediction, tag("kind", "prediction")]
    | Annotated[Replay, tag("kind", "replay")]
    | Annotated[RemainingLife, tag("kind", "remaining_life")]
    | Annotated[PreventiveCycle, tag("kind", "preventive_cycle")],
    kind_discriminator("unscheduled"),
]
POLICIES = cast("tuple[type[Policy], ...]", tuple(groups_in(Policy)))
RUN_TO_FAILURE = Unscheduled.default()

_SETTINGS: dict[type[Node], str] = {
    FixedInterval: "interval_hours",
    PeriodicInspection: "interval_hours",
    Precursor: "prognostic_distance_hours",
    LifeConsumption: "safety_margin_hours",
    Prediction: "missed_failure_probability",
    Replay: "threshold_hours",
    RemainingLife: "safety_factor_hours",
    PreventiveCycle: "cycle_hours",
}


def tunable_field(policy: Policy) -> str | None:
    """Return the key of the field that tunes a policy, or None if it has none."""
    return _SETTINGS.get(type(policy))


def prediction_horizon_hours(policy: Policy) -> float:
    """Return how long before a planned removal its date can be known, or infinity if the policy sets no limit."""
    horizon = policy.prediction_horizon_hours if isinstance(policy, Precursor | LifeConsumption | Prediction) else None
    return math.inf if horizon is None else horizon


def is_condition_based(policy: Policy) -> bool:
    """Return whether a policy removes units that show a defect, so that the rest are sounder than their ages say."""
    return isinstance(policy, Monitor | PeriodicInspection)
