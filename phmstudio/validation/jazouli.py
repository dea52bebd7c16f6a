"""This case is Jazouli and Sandborn's reliability that an availability contract requires."""

from phmstudio.files.project_file import load
from phmstudio.model.questions.studies import Require
from phmstudio.present.formats import rounded
from phmstudio.studies.common.finding import mean_of
from phmstudio.studies.running import run_study
from phmstudio.validation.checks import CaseResult, Check, holds, within_share

# Availability at all times: the least life when running to failure, and its mean with PHM.
_REFERENCE = {0.90: (4064, 2700), 0.95: (4494, 3230), 0.99: (4869, 3910)}
_INTRODUCTION = """\
The inputs are Appendix A of "Using PHM to Meet Availability-Based Contracting Requirements", with the display's other
inputs; this is the `display-contract` example. The paper says that PHM lets most units be repaired, which is taken as a
scheduled replace fraction of 30%.

The paper's required availability is in a figure that was not to hand, so its costs and its ROI cannot be matched. Its
method and findings are tested instead. The expected lives, in operating hours, come from a separate plain-Python
implementation of the same rules; those with PHM are good to 3%."""


def jazouli() -> CaseResult:
    """Check the least life that meets each availability, with PHM and without."""
    project = load("example:display-contract")
    checks: list[Check] = []
    for availability, (unscheduled, phm) in _REFERENCE.items():
        found = run_study(project, Require(availability=availability, solve="components.display.failure_modes"))
        plain, monitored = found.strategies.values()
        case, histories = f"{availability:.0%} at all times", 2 * len(found.availability)
        met = sum(map(found.meeting, found.strategies))
        fail = sum(one.solution.worse_fails.sum() for one in (plain, monitored))
        costs = [mean_of(one.figures["life_cycle_cost"]) for one in (monitored, plain)]
        both_costs = " and ".join(map(rounded, costs))
        checks += [
            within_share(f"{case}: least life, run to failure", unscheduled, plain.required, 0.001),
            within_share(f"{case}: mean least life, PHM", phm, monitored.required, 0.03),
            holds(
                f"{case}: histories that meet it, and that fail with 1% less",
                f"{histories:,} each",
                f"{met:,} and {fail:,}",
                met == fail == histories,
            ),
            holds(f"{case}: cost with PHM and without", "lower with PHM", both_costs, costs[0] < costs[1]),
        ]
    return CaseResult("Jazouli and Sandborn: design for availability", _INTRODUCTION, checks)
