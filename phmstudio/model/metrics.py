"""This module gives each result its label, its unit and its meaning."""

from phmstudio.model.fields import Form, Needs, Spec, Unit
from phmstudio.model.project import Project


def _metric(label: str, unit: Unit, meaning: str, needs: Needs = Needs.NOTHING) -> Spec:
    return Spec(label, meaning, Form.NUMBER, unit, needs=needs)


METRIC_SPECS = {
    "life_cycle_cost": _metric(
        "Life cycle cost", Unit.MONEY, "Everything spent over the support life, at present value."
    ),
    "savings": _metric("Savings", Unit.MONEY, "The baseline's life cycle cost less this one, in the same simulation."),
    "roi": _metric("ROI", Unit.NONE, "Savings ÷ investment beyond the baseline's. At 0 the investment is just repaid."),
    "availability": _metric("Availability", Unit.SHARE, "Operational availability: calendar time up ÷ calendar time."),
    "investment": _metric("Investment", Unit.MONEY, "The part of the life cycle cost that pays for the policies."),
    "failures_avoided": _metric(
        "Removed before failure", Unit.SHARE, "Planned removals ÷ (those + failures). It is not a fall in failures."
    ),
    "probability_of_saving": _metric("Chance of saving", Unit.SHARE, "Simulations that cost less than the baseline."),
    "unscheduled_events": _metric("Failures", Unit.NONE, "Of units, and of their monitors."),
    "scheduled_events": _metric("Planned removals", Unit.NONE, "Removals before failure."),
    "false_alarms": _metric("False alarms", Unit.NONE, "Alarms after which the unit stays in."),
    "spares_bought": _metric("Spares bought", Unit.UNITS, "Units bought besides those first installed."),
    "stock_outs": _metric("Stock-outs", Unit.NONE, "Replacements that had to wait for a spare."),
    "downtime_hours": _metric("Downtime", Unit.HOURS, "Hours down; without a fleet, added over the asset's positions."),
    "inherent_availability": _metric(
        "Inherent availability", Unit.SHARE, "Time up ÷ (time up + work after failures).", Needs.FLEET
    ),
    "achieved_availability": _metric(
        "Achieved availability", Unit.SHARE, "Time up ÷ (time up + all work), with no waiting.", Needs.FLEET
    ),
    "critical_availability": _metric(
        "Critical availability", Unit.SHARE, "The share of the daily operating periods that is up.", Needs.WINDOW
    ),
    "daily_flying_hours": _metric("Daily flying hours", Unit.HOURS_PER_DAY, "Of the whole fleet.", Needs.SORTIES),
    "sorties_flown": _metric(
        "Sorties flown", Unit.NONE, "Sorties begun, even if a failure cut them short.", Needs.SORTIES
    ),
    "sorties_lost": _metric("Sorties lost", Unit.NONE, "Sorties tasked that no asset was ready for.", Needs.SORTIES),
    "mission_reliability": _metric(
        "Mission reliability", Unit.SHARE, "Sorties flown that no failure cut short.", Needs.SORTIES
    ),
    "maintenance_hours_per_flying_hour": _metric(
        "Maintenance hours per operating hour", Unit.NONE, "Crew hours ÷ operating hours, or flying hours.", Needs.FLEET
    ),
    "mean_downtime_hours": _metric("Mean downtime", Unit.HOURS, "Each time that an asset goes down.", Needs.FLEET),
    "spares_wait_hours": _metric("Waiting for spares", Unit.HOURS, "Hours down for want of a spare.", Needs.FLEET),
    "crew_wait_hours": _metric(
        "Waiting for crews", Unit.HOURS, "Hours down for want of a crew, or between shifts.", Needs.FLEET
    ),
    "false_alarm_downtime_hours": _metric(
        "False alarm downtime", Unit.HOURS, "With any monitor repairs that follow.", Needs.FLEET
    ),
    "life_lost_hours": _metric(
        "Life thrown away", Unit.OPERATING_HOURS, "Left in a unit at its planned removal, on average.", Needs.FLEET
    ),
    "fill_rate": _metric("Fill rate", Unit.SHARE, "Demands for a spare that are met at once.", Needs.FLEET),
    "use_achieved": _metric(
        "Share of hours run", Unit.SHARE, "Hours run ÷ the hours that were to be run.", Needs.ACHIEVED_USE
    ),
    "crew_use": _metric("Crew use", Unit.SHARE, "The share of the crews' hours on shift spent working.", Needs.CREWS),
    "cash_cost": _metric(
        "Cash cost", Unit.MONEY, "The life cycle cost without downtime, lost sorties and rare consequences."
    ),
}
# Figures of a whole run, which a study cannot ask for.
RUN_SPECS = {
    "failure_reduction": _metric("Failure reduction", Unit.SHARE, "1 − failures ÷ the baseline's."),
    "cash_savings": _metric("Cash savings", Unit.MONEY, "The baseline's cash cost less this one."),
    "probability_of_loss": _metric("Chance of a loss", Unit.SHARE, "That it costs more than the baseline."),
    "benefit_cost_ratio": _metric(
        "Benefit-cost ratio", Unit.NONE, "Mean costs avoided ÷ mean investment beyond the baseline's. Above 1 it pays."
    ),
    "internal_rate_of_return": _metric(
        "Internal rate of return", Unit.SHARE_PER_YEAR, "The discount rate at which the mean savings would be nil."
    ),
    "payback_years": _metric("Payback", Unit.YEARS, "When the mean discounted savings turn positive for good."),
}
HIGHER_IS_BETTER = {"savings", "roi", "availability", "failures_avoided", "probability_of_saving"}
HIGHER_IS_BETTER |= {"inherent_availability", "achieved_availability", "critical_availability", "daily_flying_hours"}
HIGHER_IS_BETTER |= {"sorties_flown", "mission_reliability", "fill_rate", "use_achieved"}
AGAINST_BASELINE = {"savings", "roi", "probability_of_saving"}


def metrics_of(project: Project) -> list[str]:
    """Return the keys of the metrics that mean something in this project."""
    return [metric for metric, spec in METRIC_SPECS.items() if project.has(spec.needs)]
