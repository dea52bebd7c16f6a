"""This module defines the fields that several policies share."""

from dataclasses import replace
from typing import Annotated

from phmstudio.model.fields import (
    ANY,
    Flag,
    Form,
    Needs,
    Node,
    Number,
    Spec,
    Unit,
    operating_hours_spec,
)
from phmstudio.model.inputs.values import Itemised, Value


class Investment(Node):
    non_recurring: Annotated[
        Itemised,
        Spec(
            "Development",
            "One position's share of development, training, documents and qualification, paid at the start.",
            Form.ITEMISED,
            Unit.MONEY,
            drawn_once=True,
        ),
    ] = 0.0
    per_socket: Annotated[
        Itemised,
        Spec(
            "Per position",
            "Hardware and its installation in each position, paid at the start.",
            Form.ITEMISED,
            Unit.MONEY,
            drawn_once=True,
        ),
    ] = 0.0
    per_unit: Annotated[
        Itemised,
        Spec(
            "Per unit",
            "Added to the price of every unit bought, the first too.",
            Form.ITEMISED,
            Unit.MONEY,
            drawn_once=True,
        ),
    ] = 0.0
    annual: Annotated[
        Itemised,
        Spec(
            "Annual",
            "Data, decision support and upkeep for each position, paid at the end of each year.",
            Form.ITEMISED,
            Unit.MONEY_PER_YEAR,
            drawn_once=True,
        ),
    ] = 0.0


InvestmentField = Annotated[Investment, Spec("Investment", "What it costs to have this policy; ROI divides by it.")]
ErrorField = Annotated[
    Value,
    Spec(
        "Forecast error",
        "Added to each unit's planned removal age; a positive error is a late warning.",
        Form.VALUE,
        Unit.OPERATING_HOURS,
        ANY,
    ),
]
OrderAheadField = Annotated[
    Number,
    operating_hours_spec(
        "Order the spare early by",
        "The spare is claimed from the inventory this long before the planned removal; 0 for never.",
        needs=Needs.FLEET,
    ),
]
FixAheadField = Annotated[
    Number,
    operating_hours_spec(
        "Replace early by up to",
        "From this long before the planned removal, it is done at the next slot or standby; 0 for never.",
        needs=Needs.PAUSES,
    ),
]
WaitForSpareField = Annotated[
    Flag,
    Spec(
        "Keep running until the spare comes",
        "At a planned removal the spare is ordered, and the unit runs on, and may fail, until it and a crew are ready.",
        Form.FLAG,
        needs=Needs.FLEET,
    ),
]
WaitForVisitField = Annotated[
    Number,
    Spec(
        "Wait for a visit",
        "If a visit that stops the asset is due within this, the removal waits for it. The unit runs on, and may fail.",
        Form.NUMBER,
        Unit.OPERATING_HOURS,
        needs=Needs.FLEET,
    ),
]
FalseAlarmsField = Annotated[
    Number,
    Spec(
        "False alarms",
        "How often a built-in test or a crew reports a fault that is not there.",
        Form.NUMBER,
        Unit.PER_1000_HOURS,
    ),
]
FalseAlarmHoursField = Annotated[
    Value, Spec("False alarm time", "Downtime for each one, at the rate for planned work.", Form.VALUE, Unit.HOURS)
]
FalseAlarmCostField = Annotated[
    Value, Spec("False alarm cost", "Labour and materials for each one, besides downtime.", Form.VALUE, Unit.MONEY)
]
HORIZON = operating_hours_spec(
    "Prediction horizon",
    "How long before a planned removal its date is known, so that you can order or replace early. "
    "The warning time or margin is another thing: how long before the failure that removal is.",
    needs=Needs.FLEET,
)
ForecastHorizonField = Annotated[Number | None, replace(HORIZON, blank="unlimited")]
