"""A component has failure modes, the work that follows a removal, spares and tasks."""

from typing import Annotated, Literal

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
    Text,
    Unit,
    share_spec,
)
from phmstudio.model.inputs.service import StartingAge
from phmstudio.model.inputs.spares import AsNeeded, Spares
from phmstudio.model.inputs.tasks import Task
from phmstudio.model.inputs.values import Value


class Consequence(Node):
    """A failure has this rare outcome, such as the loss of an aircraft. The fleet does not shrink."""

    name: Annotated[Text, Spec("Name", "What happens. Consequences of one name are counted together.", Form.NAME)]
    probability: Annotated[
        Number, Spec("Probability", "The share of these failures that lead to it.", Form.NUMBER, Unit.SHARE, FRACTION)
    ]
    cost: Annotated[
        Value, Spec("Cost", "Of each one. It is kept out of the maintenance budget.", Form.VALUE, Unit.MONEY)
    ] = 0.0


class FailureMode(Node):
    name: Annotated[Text, Spec("Name", "What this way of failing is called.", Form.NAME)]
    time_to_failure: Annotated[
        Value,
        Spec(
            "Time to failure",
            "The age at which this mode ends a unit's life.",
            Form.VALUE,
            Unit.OPERATING_HOURS,
            POSITIVE,
        ),
    ]
    monitored: Annotated[
        Flag,
        Spec(
            "Monitored", "Whether a strategy's monitor, or its inspection policy, can see this mode coming.", Form.FLAG
        ),
    ] = True
    hidden: Annotated[
        Flag,
        Spec(
            "Hidden",
            "Nobody sees this failure until an inspection or a planned removal finds it.",
            Form.FLAG,
            needs=Needs.FLEET,
        ),
    ] = False
    p_f_hours: Annotated[
        Value | None,
        Spec(
            "Defect shows for",
            "The P-F interval: inspection tasks can find a defect so long before it fails. No monitor warns sooner.",
            Form.VALUE,
            Unit.OPERATING_HOURS,
            blank="not stated",
        ),
    ] = None
    consequence: Annotated[
        Consequence | None, Spec("Rare consequence", "What a few of these failures lead to.", needs=Needs.FLEET)
    ] = None
    source: Annotated[Text, Spec("Source", "Where these numbers came from; the report quotes it.", Form.PARAGRAPH)] = ""


class Maintenance(Node):
    replace_fraction: Annotated[
        Number, share_spec("Replaced", "The share of events that take a spare; the rest are repairs.")
    ] = 1.0
    replace_hours: Annotated[
        Value, Spec("Time to replace", "Downtime once the spare is in hand.", Form.VALUE, Unit.HOURS)
    ] = 0.0
    repair_hours: Annotated[
        Value, Spec("Time to repair", "Downtime for a repair in place.", Form.VALUE, Unit.HOURS)
    ] = 0.0
    repair_cost: Annotated[
        Value, Spec("Repair cost", "For a repair in place only, not for a replacement.", Form.VALUE, Unit.MONEY)
    ] = 0.0
    downtime_cost_per_hour: Annotated[
        Value,
        Spec("Downtime cost", "What an hour out of service costs, waiting included.", Form.VALUE, Unit.MONEY_PER_HOUR),
    ] = 0.0
    event_cost: Annotated[
        Value,
        Spec(
            "Cost per event",
            "For each event, besides downtime: labour, secondary damage, a lost mission.",
            Form.VALUE,
            Unit.MONEY,
        ),
    ] = 0.0
    age_kept: Annotated[
        Number,
        share_spec(
            "Age kept", "The share of its age that a unit keeps through a repair in place: 0% is as good as new."
        ),
    ] = 0.0
    age_kept_of: Annotated[
        Literal["whole_life", "last_run"],
        Spec(
            "Repair restores",
            "Wear from the unit's whole life (Kijima II), or only that since the last repair (Kijima I).",
            Form.CHOICE,
            choices=(("whole_life", "Wear of any age"), ("last_run", "Only wear since the last repair")),
        ),
    ] = "whole_life"

    @property
    def idle_fields(self) -> tuple[str, ...]:
        """Return the fields that have no effect, as nothing is repaired or nothing is replaced."""
        if self.replace_fraction == 1:
            return ("repair_hours", "repair_cost", "age_kept", "age_kept_of")
        return () if self.replace_fraction else ("replace_hours",)


class Component(Node):
    id: Annotated[
        Text, Spec("Identifier", "Names it in scripts and seeds its random draws; renaming leaves it alone.", Form.ID)
    ]
    name: Annotated[Text, Spec("Name", "What this part is called.", Form.NAME)]
    quantity: Annotated[
        Count, Spec("Quantity", "Positions for it on one asset.", Form.COUNT, Unit.SOCKETS, Limits(1, 10_000))
    ] = 1
    required: Annotated[
        Count | None,
        Spec(
            "Required",
            "How many must work for the asset to be up. Only a fleet takes credit for the rest.",
            Form.COUNT,
            Unit.SOCKETS,
            Limits(1, 10_000),
            blank="all",
        ),
    ] = None
    standby_wear: Annotated[
        Number,
        share_spec(
            "Standby wear", "How fast the positions beyond those required age: 0% is cold standby.", needs=Needs.FLEET
        ),
    ] = 1.0
    unit_cost: Annotated[
        Value,
        Spec("Unit cost", "The price of one unit, without PHM hardware.", Form.VALUE, Unit.MONEY, drawn_once=True),
    ]
    failure_modes: Annotated[tuple[FailureMode, ...], Spec("Failure modes", "A unit fails by whichever comes first.")]
    starting_age_hours: Annotated[
        StartingAge | None,
        Spec(
            "Starting age",
            "Of the unit in each position at the start. Such a unit is not bought. If blank, it is as the fleet.",
            Form.VALUE,
            Unit.OPERATING_HOURS,
            blank="as the fleet",
        ),
    ] = None
    unscheduled: Annotated[Maintenance, Spec("Work after a failure", "What happens after a failure.")] = (
        Maintenance.default()
    )
    scheduled: Annotated[
        Maintenance | None, Spec("Planned work", "What happens when a unit is removed before it fails.")
    ] = None
    spares: Annotated[Spares, Spec("Spares", "Where replacement units come from.")] = AsNeeded.default()
    owned_spares: Annotated[
        Count,
        Spec(
            "Spares already owned",
            "Held anywhere, or away for repair. A strategy pays only for initial spares beyond these.",
            Form.COUNT,
            Unit.UNITS,
            Limits(0, 1e9),
        ),
    ] = 0
    tasks: Annotated[
        tuple[Task, ...],
        Spec("Tasks", "What is done to it today. Every strategy starts from these.", needs=Needs.FLEET),
    ] = ()
