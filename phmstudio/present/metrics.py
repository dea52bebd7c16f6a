"""This module holds the words for metrics, and for the causes of cost and downtime."""

from phmstudio.engine.accounts.ledger import Cause, Cost
from phmstudio.engine.results.paired import MeanWithError
from phmstudio.engine.results.result import RunResult
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.metrics import METRIC_SPECS, RUN_SPECS
from phmstudio.model.project import Project
from phmstudio.present.formats import Quantity, money, rounded, supported_digits

SPECS = METRIC_SPECS | RUN_SPECS
COST_LABELS = {
    Cost.UNSCHEDULED_DOWNTIME: "Downtime after a failure",
    Cost.SCHEDULED_DOWNTIME: "Planned downtime",
    Cost.MONITOR_FAILURES: "Monitor failures",
    Cost.FALSE_ALARMS: "False alarms",
    Cost.INSPECTIONS: "Inspections",
    Cost.WAITING_FOR_SPARES: "Waiting for spares",
    Cost.WAITING_FOR_CREWS: "Waiting for crews",
    Cost.ADMINISTRATIVE_DELAY: "Administrative delay",
    Cost.HIDDEN_FAILURES: "Hidden failures",
    Cost.CANNIBALISING: "Refitting cannibalised units",
    Cost.VISITS: "Visits",
    Cost.REPAIRS: "Repairs",
    Cost.FIRST_UNITS: "First units",
    Cost.SPARES: "Spares",
    Cost.CARRYING: "Carrying spares",
    Cost.INVESTMENT: "Investment",
    Cost.DEPOT_REPAIRS: "Depot repairs",
    Cost.EVENTS: "Event costs",
    Cost.CREWS: "Crews",
    Cost.RESIDUAL_VALUE: "Residual value of spares",
    Cost.CONSEQUENCES: "Rare consequences",
    Cost.LOST_SORTIES: "Lost sorties",
}
# Each cause of downtime has a kind of cost with the same number.
CAUSE_LABELS = {cause: COST_LABELS[Cost(cause)] for cause in Cause} | {
    Cause.UNSCHEDULED: "Work after a failure",
    Cause.SCHEDULED: "Planned work",
}
PRODUCT_NOTE = "Availability is approximated as the product of the positions' own."


def component_names(result: RunResult) -> dict[str, str]:
    """Name each component by its id, and then any row for what belongs to none, such as the programme's investment."""
    names = {component.id: component.name for component in result.project.components}
    return {key: names.get(key, "Whole asset") for key in result.strategies[result.baseline].components}


def quantity_of(metric: str, project: Project, label: str = "") -> Quantity:
    """Return how a metric is labelled and written, in the project's currency."""
    return Quantity.of(SPECS[metric], project.economics.currency, label)


def mean_money(found: MeanWithError, currency: str) -> str:
    """Write a mean amount to the digits that its error supports."""
    return money(found.mean, currency, supported_digits(found.mean, found.standard_error))


def mean_number(found: Summary) -> str:
    """Write a mean to the digits that its error supports."""
    return rounded(found.mean, supported_digits(found.mean, found.standard_error))
