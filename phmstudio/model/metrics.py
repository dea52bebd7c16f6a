"""What each result is called, its unit, and what it means."""

from phmstudio.model.fields import Form, Spec, Unit


def _metric(label: str, unit: Unit, meaning: str) -> Spec:
    return Spec(label, meaning, Form.NUMBER, unit)


METRIC_SPECS = {
    "life_cycle_cost": _metric("Life cycle cost", Unit.MONEY, "Everything spent on one asset, at present value."),
    "savings": _metric("Savings", Unit.MONEY, "The baseline's life cycle cost less this one, in the same history."),
    "roi": _metric("ROI", Unit.NONE, "Savings ÷ investment beyond the baseline's. At 0 the investment is just repaid."),
    "availability": _metric("Availability", Unit.SHARE, "Calendar time up ÷ calendar time."),
    "investment": _metric("Investment", Unit.MONEY, "The part of the life cycle cost that pays for the policies."),
    "failures_avoided": _metric("Failures avoided", Unit.SHARE, "Scheduled ÷ (scheduled + unscheduled) events."),
    "probability_of_saving": _metric("Chance of saving", Unit.SHARE, "Histories that cost less than the baseline."),
    "unscheduled_events": _metric("Unscheduled events", Unit.NONE, "Failures of units and of their monitors."),
    "scheduled_events": _metric("Scheduled events", Unit.NONE, "Removals before failure."),
    "false_alarms": _metric("False alarms", Unit.NONE, "Alarms after which the unit stays in."),
    "spares_bought": _metric("Spares bought", Unit.UNITS, "Units bought besides those first installed."),
    "stock_outs": _metric("Stock-outs", Unit.NONE, "Replacements that had to wait for a spare."),
    "downtime_hours": _metric("Downtime", Unit.HOURS, "Hours down, added over the asset's sockets."),
}
HIGHER_IS_BETTER = {"savings", "roi", "availability", "failures_avoided", "probability_of_saving"}
AGAINST_BASELINE = {"savings", "roi", "probability_of_saving"}
