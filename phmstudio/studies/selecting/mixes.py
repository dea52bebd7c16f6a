"""This module turns a choice of one strategy's policy for each component into a single strategy."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.editing.edits import unused_id
from phmstudio.model.fields import NOT_NEGATIVE, Node
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.monitors import PRICES, MonitoringSystem
from phmstudio.model.inputs.policies import RUN_TO_FAILURE
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.model.inputs.scaling import scaled
from phmstudio.model.inputs.tasks import Task
from phmstudio.model.project import ProgrammeInvestment, Project, Strategy

NodeT = TypeVar("NodeT", bound=Node)


@dataclass(frozen=True)
class Candidate:
    """A `Candidate` is a strategy whose policies can be chosen. The baseline is always the first."""

    strategy: Strategy
    payer: Strategy  # whose programme investment its policies need: its own, unless it was made from the baseline
    to_tune: Sequence[Component] = ()
    is_rival: bool = False  # the fixed intervals that the study made up
    has_baseline_spares: bool = False  # a copy of its payer, with the baseline's spares

    @property
    def origin(self) -> Strategy:
        """Return the strategy whose policies these are, as the user knows it."""
        return self.payer if self.has_baseline_spares else self.strategy


class Mix(NamedTuple):
    """A `Mix` takes each component's policy, monitors, changes to tasks, and spares from one candidate."""

    picks: tuple[int, ...]  # each component's candidate
    starts_year: float = 0.0
    whole: int | None = None  # a candidate taken as it stands, with its own settings for the whole asset


def _own_tasks(strategy: Strategy, component: Component) -> tuple[Task, ...]:
    """Return a component's tasks without what the strategy does to visits, which belongs to no component."""
    return strategy.model_copy(update={"visit_changes": {}}).tasks_for(component)


def _cover(strategy: Strategy, component: Component) -> list[MonitoringSystem]:
    return [one.covering([component.id]) for one in strategy.monitors_of(component)]


def is_alike(first: Strategy, second: Strategy, component: Component) -> bool:
    """Say whether two strategies give a component the same policy, monitors, tasks, spares and investment."""
    policy = first.policy_for(component)
    return (
        policy == second.policy_for(component)
        and _cover(first, component) == _cover(second, component)
        and _own_tasks(first, component) == _own_tasks(second, component)
        and first.spares_for(component) == second.spares_for(component)
        and (first.investment_factor == second.investment_factor or policy.investment == Investment())
    )


def with_baseline_settings(strategy: Strategy, baseline: Strategy, starts_year: float) -> Strategy:
    """Return a strategy with this start, and with the baseline's whole-asset settings, which cannot be mixed."""
    shared = {name: getattr(baseline, name) for name in ("inspection", "opportunistic_window_hours", "visit_changes")}
    return strategy.model_copy(update=shared | {"starts_year": starts_year})


def has_programme(strategy: Strategy) -> bool:
    """Say whether a strategy may have anything to pay for that belongs to no one component."""
    return bool(strategy.monitors) or strategy.programme_investment != ProgrammeInvestment()


def payers_of(candidates: Sequence[Candidate], picks: Sequence[int]) -> list[Strategy]:
    """Return the strategies whose programme investment these picks must pay."""
    payers = {candidates[pick].payer.id: candidates[pick].payer for pick in sorted(set(picks))}
    return [one for one in payers.values() if has_programme(one)]


def overrun_factors(project: Project, candidates: Sequence[Candidate], mix: Mix) -> list[Any]:
    """Return the distinct overrun factors on the money that the mix invests."""
    investors = payers_of(candidates, mix.picks)
    for component, pick in zip(project.components, mix.picks, strict=True):
        if candidates[pick].strategy.policy_for(component).investment != Investment():
            investors.append(candidates[pick].strategy)
    factors: list[Any] = []
    for one in investors:
        if one.investment_factor not in factors:
            factors.append(one.investment_factor)
    return factors


def _programme(programmes: dict[str, ProgrammeInvestment]) -> ProgrammeInvestment:
    """Join programme investments. Several become line items, under their strategies' ids."""
    if len(programmes) == 1:
        return next(iter(programmes.values()))
    amounts: dict[str, dict[str, Any]] = {}
    for name, programme in programmes.items():
        for field, amount in programme:
            items = (
                {f"{name} {key}": one for key, one in amount.items()} if isinstance(amount, dict) else {name: amount}
            )
            amounts.setdefault(field, {}).update({key: one for key, one in items.items() if one != 0})
    return ProgrammeInvestment().model_copy(update={field: items for field, items in amounts.items() if items})


def _systems(project: Project, candidates: Sequence[Candidate], mix: Mix) -> list[tuple[MonitoringSystem, Strategy]]:
    """Return each monitoring system that the mix uses, on the parts that it is chosen for, with its owner."""
    chosen: list[tuple[MonitoringSystem, Strategy, set[str]]] = []
    for component, pick in zip(project.components, mix.picks, strict=True):
        for system in candidates[pick].strategy.monitors_of(component):
            if (ids := next((ids for one, _, ids in chosen if one == system), None)) is None:
                chosen.append((system, candidates[pick].strategy, ids := set()))
            ids.add(component.id)
    found: list[tuple[MonitoringSystem, Strategy]] = []
    for system, owner, ids in chosen:
        taken = [one.id for one, _ in found]
        key = unused_id(system.id, taken) if system.id in taken else system.id
        found.append((system.covering(ids).model_copy(update={"id": key}), owner))
    return found


def strategy_of(project: Project, candidates: Sequence[Candidate], mix: Mix) -> Strategy:
    """Return a mix as a strategy. It has the id of its original, so it needs another before it joins the project."""
    if mix.whole is not None:
        return candidates[mix.whole].strategy
    factors = overrun_factors(project, candidates, mix)

    def with_overrun(amounts: NodeT, owner: Strategy, names: Sequence[str] = ()) -> NodeT:
        """Put the owner's mean factor into its amounts if the factors differ, as a strategy has only one."""
        factor = mean_input(owner, "investment_factor") if len(factors) > 1 else 1.0
        prices = {name: amount for name, amount in amounts if name in names or not names}
        return amounts.model_copy(update=scaled(prices, factor, NOT_NEGATIVE))

    policies, spares, task_changes = {}, {}, {}
    for component, pick in zip(project.components, mix.picks, strict=True):
        owner = candidates[pick].strategy
        if (policy := owner.policy_for(component)) != RUN_TO_FAILURE:
            policies[component.id] = policy.model_copy(update={"investment": with_overrun(policy.investment, owner)})
        if changes := owner.task_changes.get(component.id):
            task_changes[component.id] = changes
        if component.id in owner.spares:
            spares[component.id] = owner.spares[component.id]
    programmes = {one.id: with_overrun(one.programme_investment, one) for one in payers_of(candidates, mix.picks)}
    baseline = candidates[0].strategy
    return with_baseline_settings(baseline, baseline, mix.starts_year).model_copy(
        update={
            "policies": policies,
            "spares": spares,
            "monitors": tuple(with_overrun(one, owner, PRICES) for one, owner in _systems(project, candidates, mix)),
            "task_changes": task_changes,
            "programme_investment": _programme(programmes),
            "investment_factor": factors[0] if len(factors) == 1 else 1.0,
        }
    )
