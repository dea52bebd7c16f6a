"""This module warns if a saving comes from using up the life that is left in the installed units."""

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.cautions.trials import CautionTrials
from phmstudio.cautions.wording import about, for_whom
from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.paired import mean_difference
from phmstudio.model.data.paths import with_value
from phmstudio.model.inputs.components import Component
from phmstudio.model.project import Project, Strategy
from phmstudio.studies.common.estimates import ComponentEstimates

_LIVES_TO_SETTLE, _LIVES_MEASURED = 2, 4
_MOST_HARVESTED = 0.5  # of a unit's life, in each socket
_ROUGH, _CLOSER_LOOK = 0.1, 5  # a loss with a larger relative error is tried on so many times the histories
_LONGEST_YEARS, _FEWEST_HISTORIES = 1000, 4


def _removals(trials: CautionTrials, strategy_id: str, part: Component) -> float:
    """Return the mean number of removals from one of the part's sockets."""
    found = trials.result.strategies[strategy_id].components[part.id]
    return float(found["events_by_cause"].mean[[Cause.UNSCHEDULED, Cause.SCHEDULED]].sum()) / part.quantity


def _going_on(project: Project, years: float) -> Project:
    """Return the project with its whole fleet in steady use for this long, and with no discounting."""
    groups = tuple(one.model_copy(update={"retires_year": None}) for one in project.operations.groups)
    operations = project.operations.model_copy(update={"life_years": years, "groups": groups, "usage_by_year": ()})
    return with_value(with_value(project, ("operations",), operations), ("economics", "discount_rate"), 0.0)


def short_horizon(trials: CautionTrials) -> Caution | None:
    """Warn if the leader keeps installed units in for longer than today, and loses each year once they are gone."""
    project, leader, life = trials.project, trials.leader, trials.project.operations.life_years
    harvests = []  # of each part: about what putting off its removals once is worth, and the years between them
    for part in project.components if trials.saving > 0 else ():
        is_used = project.operations.start == "in_service" or part.starting_age_hours is not None
        today = _removals(trials, project.baseline_id, part)
        if is_used and (put_off := min(today - _removals(trials, leader.id, part), _MOST_HARVESTED)) > 0:
            cost = ComponentEstimates(project, part, leader).event_cost(planned=False)
            harvests.append((put_off * part.quantity * cost, life / today))
    # The yearly saving can settle below zero only if the harvest is about as large as the whole saving.
    worth = sum(amount for amount, _ in harvests)
    if not harvests or worth < trials.saving / 2:
        return None
    cycle = sum(amount * years for amount, years in harvests) / worth
    late = (leader.starts_year + one.rollout_years for one in leader.monitors)
    settled = max(life, max(late, default=leader.starts_year) + _LIVES_TO_SETTLE * cycle)
    end = settled + max(_LIVES_MEASURED * cycle, 1)
    if end > _LONGEST_YEARS:
        return None
    histories = max(int(trials.histories * min(2 * life / end, 1)), _FEWEST_HISTORIES)

    def yearly_cost(strategy: Strategy, count: int) -> Floats:
        first, last = (trials.after(_going_on(project, years), strategy, count) for years in (settled, end))
        return (last - first) / (end - settled)

    own = yearly_cost(leader, histories)
    losses = ((mean_difference(own, yearly_cost(one, histories)), one) for one in trials.rivals)
    loss, rival = max(losses, key=lambda found: found[0].mean)
    if loss.mean > 0 and loss.standard_error > _ROUGH * loss.mean:
        loss = mean_difference(*(yearly_cost(one, _CLOSER_LOOK * histories) for one in (leader, rival)))
    if not loss.is_surely_positive:
        return None
    caution = Caution(
        "short_horizon",
        ("operations", "life_years"),
        f"{leader.name} saves only by using up the life that is left in today's units; in the long run it costs ",
        SuggestedFix("Go to the support life"),
    )
    return trials.staked(
        caution,
        -trials.saving,
        lambda scope: f"{about(loss.mean, scope)} a year more than {rival.name}{for_whom(scope)}.",
    )
