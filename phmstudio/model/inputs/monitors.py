"""A monitoring system is described as its vendor quotes it, and is added to today's maintenance."""

from collections.abc import Collection
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from phmstudio.model.fields import FRACTION, Form, Node, Number, Spec, Text, Unit, operating_hours_spec, specs
from phmstudio.model.inputs.policies import Monitor
from phmstudio.model.inputs.policy_fields import (
    FalseAlarmCostField,
    FalseAlarmHoursField,
    WaitForSpareField,
    WaitForVisitField,
)
from phmstudio.model.inputs.values import Itemised, Value

# A line item that is named by a component's id is that part's own share of the price.
PRICES = ("development", "annual", "per_asset", "annual_per_asset")

_DETECTION = Spec(
    "Detection",
    "The share of failures that it warns of, in the modes that it can see. A range is drawn once for a simulation.",
    Form.VALUE,
    Unit.SHARE,
    FRACTION,
    drawn_once=True,
)
_WARNING = Spec(
    "Warning",
    "How long before the failure the warning comes. It is never before the defect shows.",
    Form.VALUE,
    Unit.OPERATING_HOURS,
)


class WatchedPart(Node):
    """A monitoring system may do better or worse on this part than it does on the others."""

    detection_probability: Annotated[Value | None, replace(_DETECTION, blank="as quoted")] = None
    warning_hours: Annotated[Value | None, replace(_WARNING, blank="as quoted")] = None


class MonitoringSystem(Node):
    """A `MonitoringSystem` holds one vendor's offer: what it watches, how well, and at what price."""

    id: Annotated[Text, Spec("Identifier", "Names it in scripts and seeds its random draws.", Form.ID)]
    name: Annotated[Text, Spec("Name", "What the product or the offer is called.", Form.NAME)]
    parts: Annotated[dict[Text, WatchedPart], Spec("Parts covered", "The parts that it watches.")] = Field(default={})
    detection_probability: Annotated[Value, _DETECTION] = 1.0
    warning_hours: Annotated[Value, _WARNING]
    run_on_hours: Annotated[
        Number,
        operating_hours_spec(
            "Run on for", "How long a unit is left in after its warning. Its spare is ordered at once."
        ),
    ] = 0.0
    wait_for_spare: WaitForSpareField = False
    wait_for_visit_hours: WaitForVisitField = 0.0
    false_alarms_per_1000_hours: Annotated[
        Value,
        Spec(
            "False alarms",
            "For the whole system, in an asset's operating hours. A range is drawn once for a simulation.",
            Form.VALUE,
            Unit.PER_1000_HOURS,
            drawn_once=True,
        ),
    ] = 0.0
    false_alarm_hours: FalseAlarmHoursField = 0.0
    false_alarm_cost: FalseAlarmCostField = 0.0
    false_alarm_removal_fraction: Annotated[Number, specs(Monitor)["false_alarm_removal_fraction"]] = 0.0
    development: Annotated[
        Itemised,
        Spec(
            "Development",
            "For the whole programme: integration, training, documents and qualification, paid at the start.",
            Form.ITEMISED,
            Unit.MONEY,
            drawn_once=True,
        ),
    ] = 0.0
    per_asset: Annotated[
        Itemised,
        Spec(
            "Price for each asset",
            "Hardware and installation, paid as each is fitted.",
            Form.ITEMISED,
            Unit.MONEY,
            drawn_once=True,
        ),
    ] = 0.0
    annual: Annotated[
        Itemised,
        Spec(
            "Annual support",
            "For the whole programme, from when the strategy starts, paid at the end of each year.",
            Form.ITEMISED,
            Unit.MONEY_PER_YEAR,
            drawn_once=True,
        ),
    ] = 0.0
    annual_per_asset: Annotated[
        Itemised,
        Spec(
            "Licence for each asset",
            "From when the asset is fitted, paid at the end of each year.",
            Form.ITEMISED,
            Unit.MONEY_PER_YEAR,
            drawn_once=True,
        ),
    ] = 0.0
    rollout_years: Annotated[
        Number,
        Spec(
            "Rollout",
            "The assets are fitted evenly over this time. The strategy's changes reach each as it is fitted.",
            Form.NUMBER,
            Unit.YEARS,
        ),
    ] = 0.0

    def covering(self, component_ids: Collection[str]) -> "MonitoringSystem":
        """Return the system on only these of its parts. A line item that has a dropped part's id goes with it."""
        parts = {key: part for key, part in self.parts.items() if key in component_ids}
        return self.without_prices_of(self.parts.keys() - parts.keys()).model_copy(update={"parts": parts})

    def without_prices_of(self, component_ids: Collection[str]) -> "MonitoringSystem":
        """Return the system without the line items that have these parts' ids."""
        prices = {name: items for name in PRICES if isinstance(items := getattr(self, name), dict)}
        kept = {name: {key: items[key] for key in items if key not in component_ids} for name, items in prices.items()}
        return self.model_copy(update={name: items or 0.0 for name, items in kept.items()})

    def detection_of(self, component_id: str) -> Value:
        """Return the share of a watched part's failures that this system warns of."""
        own = self.parts[component_id].detection_probability
        return self.detection_probability if own is None else own

    def warning_of(self, component_id: str) -> Value:
        """Return how long before a watched part's failure this system warns, in operating hours."""
        own = self.parts[component_id].warning_hours
        return self.warning_hours if own is None else own
