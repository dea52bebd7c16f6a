"""This module explains how the figures were found, for a reader who does not know the program."""

from collections.abc import Iterator

from phmstudio.engine.fleet.warm_up_length import warm_up_hours
from phmstudio.model.data.number_text import counted
from phmstudio.present.forecast import CONSTANT_MONEY
from phmstudio.present.maintenance import not_cash, other_losses
from phmstudio.present.metrics import PRODUCT_NOTE
from phmstudio.present.scope import Scope
from phmstudio.reports.blocks import Block, Listing, Text
from phmstudio.reports.case import Case
from phmstudio.reports.inputs import value_text

_FLEET = "The assets are simulated together, and share their spares and crews."
_SOCKETS = "Each installed position is simulated on its own, and none waits for a crew."
_POOLED = " The programme's means are one asset's × the assets, and its spread is put together from the simulations."
_WARM_UP = " Every strategy starts from the state that the baseline leaves in the long run. Nothing earlier is charged."
_TERMS = (
    ("Net present value", "The alternative's life-cycle cost less the strategy's, investment included, on average."),
    ("Extra investment", "What the strategy invests beyond the alternative: development, hardware and annual costs."),
    (
        "ROI",
        "The saving ÷ the extra investment, in each outcome, and then averaged (Feldman, Jazouli and Sandborn, 2009). "
        "If that is far from the mean saving ÷ the mean investment, the first page leads with the latter.",
    ),
    ("Payback", "When the mean discounted saving last rises through zero."),
    ("Chance of a loss", "The share of outcomes in which the strategy costs more than the alternative."),
    (
        "Sampling error",
        "A difference is called clear only if its 95% confidence interval leaves out zero. More simulations narrow "
        "that interval. They do not narrow the 5–95% range of outcomes, or make a wrong input right.",
    ),
)


def method(case: Case) -> Iterator[Block]:
    """Yield the section on the method."""
    project, result = case.project, case.result
    text = (
        f"Each strategy was simulated, event by event, over {counted(result.samples, 'simulation')} of the "
        "support life. A simulation draws the life of every unit, and a value for each input that has a range. All "
        "strategies meet the same draws, so that their differences are not due to different luck. "
    )
    text += _FLEET if project.fleet else _SOCKETS
    if warm_up_hours(project):
        text += _WARM_UP
    if Scope(project).is_pooled:
        text += _POOLED
    yield Text(f"{text} {PRODUCT_NOTE}" if result.availability_is_product else text)
    priced = "Downtime counts at its stated cost. Safety, and anything else that was given no price, is not counted."
    if other_losses(project):
        priced = (
            f"{not_cash(project).capitalize()} count at their stated costs. What was given no price is not counted."
        )
    yield Text(f"{CONSTANT_MONEY} The discount rate is {value_text(project, ('economics', 'discount_rate'))}. {priced}")
    yield Listing(_TERMS)
    yield Text("The same inputs, seed and version give the same figures.")
    yield Listing(case.provenance())
