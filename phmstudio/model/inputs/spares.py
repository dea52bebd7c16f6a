"""This module says where replacement units come from."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from phmstudio.model.fields import (
    FRACTION,
    Count,
    Form,
    Limits,
    Needs,
    Node,
    Number,
    Spec,
    Text,
    Unit,
    kind_discriminator,
    share_spec,
    specs,
    tag,
)
from phmstudio.model.inputs.values import Value

MOST_SPARES = 100_000


AtSitesField = Annotated[
    dict[Text, Count],
    Spec(
        "Stock at sites",
        "Each is refilled one for one from the depot, which holds the initial spares.",
        Form.BY_SITE,
        Unit.UNITS,
        Limits(0, MOST_SPARES),
        needs=Needs.SITES,
    ),
]


class AsNeeded(Node):
    """A unit is bought at the moment it is needed, with no wait."""

    title = "Bought as needed"
    kind: Literal["as_needed"] = "as_needed"


class Inventory(Node):
    """A shelf of spares, refilled after a lead time. Each position has its own, unless a fleet shares one."""

    title = "Inventory"
    kind: Literal["inventory"] = "inventory"
    initial: Annotated[
        Count,
        Spec(
            "Initial spares",
            "Bought at the start, besides the unit that is installed.",
            Form.COUNT,
            Unit.UNITS,
            Limits(0, MOST_SPARES),
        ),
    ]
    reorder_at: Annotated[
        Count,
        Spec(
            "Reorder point",
            "Order when stock on hand and on order, less waiting demands, falls to this; −1 waits for a shortage.",
            Form.COUNT,
            Unit.UNITS,
            Limits(-1, MOST_SPARES),
        ),
    ]
    order_quantity: Annotated[
        Count, Spec("Order quantity", "Units in each order.", Form.COUNT, Unit.UNITS, Limits(1, MOST_SPARES))
    ]
    lead_time_days: Annotated[Value, Spec("Lead time", "Calendar time from order to delivery.", Form.VALUE, Unit.DAYS)]
    receipt_hours: Annotated[
        Number,
        Spec("Receipt time", "To book in and check each delivery before it can be used.", Form.NUMBER, Unit.HOURS),
    ] = 0.0
    carrying_rate: Annotated[
        Number,
        Spec(
            "Carrying rate",
            "The share of the stock's value charged at the start of each year.",
            Form.NUMBER,
            Unit.SHARE_PER_YEAR,
            FRACTION,
        ),
    ] = 0.0
    payment_delay_days: Annotated[
        Value, Spec("Payment delay", "Calendar time from placing an order to paying for it.", Form.VALUE, Unit.DAYS)
    ] = 0.0
    grounded_after_hours: Annotated[
        Number | None,
        Spec(
            "Grounded after",
            "Waiting for a spare beyond this is charged at the grounded rate.",
            Form.NUMBER,
            Unit.HOURS,
            blank="never",
        ),
    ] = None
    grounded_cost_fraction: Annotated[
        Number, share_spec("Grounded rate", "The share of the downtime cost charged once grounded.")
    ] = 1.0
    at_sites: AtSitesField = Field(default={})


class EarlyRepair(Node):
    depot_cost: Annotated[
        Value | None,
        Spec("Depot cost", "For each such unit repaired.", Form.VALUE, Unit.MONEY, blank="as after a failure"),
    ] = None
    turnaround_days: Annotated[
        Value | None,
        Spec(
            "Turnaround",
            "From removal until it is back on the shelf.",
            Form.VALUE,
            Unit.DAYS,
            blank="as after a failure",
        ),
    ] = None
    condemn_fraction: Annotated[
        Number | None,
        share_spec("Condemned", "The share of such units that are beyond repair.", blank="as after a failure"),
    ] = None


class Repairable(Node):
    """A pool for the fleet. Each removed unit goes to a depot and comes back, or is condemned and bought again."""

    title = "Repairable pool"
    needs = Needs.FLEET
    kind: Literal["repairable"] = "repairable"
    initial: Annotated[Count, specs(Inventory)["initial"]]
    turnaround_days: Annotated[
        Value, Spec("Turnaround", "From removal until it is back on the shelf.", Form.VALUE, Unit.DAYS)
    ]
    depot_cost: Annotated[
        Value, Spec("Depot cost", "For each unit repaired, paid when it is sent.", Form.VALUE, Unit.MONEY)
    ] = 0.0
    condemn_fraction: Annotated[
        Number, share_spec("Condemned", "The share of removed units that are beyond repair.")
    ] = 0.0
    lead_time_days: Annotated[
        Value, Spec("Lead time", "For a new unit in place of a condemned one.", Form.VALUE, Unit.DAYS)
    ] = 0.0
    carrying_rate: Annotated[Number, specs(Inventory)["carrying_rate"]] = 0.0
    at_sites: AtSitesField = Field(default={})
    local_repair_fraction: Annotated[
        Number,
        share_spec(
            "Repaired at the site",
            "The share of removed units that a site repairs itself, at the depot cost.",
            needs=Needs.SITES,
        ),
    ] = 0.0
    local_turnaround_days: Annotated[
        Value,
        Spec(
            "Turnaround at the site",
            "From removal until it is back on the site's shelf.",
            Form.VALUE,
            Unit.DAYS,
            needs=Needs.SITES,
        ),
    ] = 0.0
    early: Annotated[
        EarlyRepair, Spec("Caught early", "The depot visit of a unit that is removed before it fails.")
    ] = EarlyRepair.default()


Spares: TypeAlias = Annotated[
    Annotated[AsNeeded, tag("kind", "as_needed")]
    | Annotated[Inventory, tag("kind", "inventory")]
    | Annotated[Repairable, tag("kind", "repairable")],
    kind_discriminator("as_needed"),
]
SPARES: tuple[type[Spares], ...] = (AsNeeded, Inventory, Repairable)


def initial_units(spares: Spares) -> int:
    """Return the spares that are held at the start, at the depot and at every site."""
    return 0 if isinstance(spares, AsNeeded) else spares.initial + sum(spares.at_sites.values())
