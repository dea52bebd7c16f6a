"""A choice of one strategy's policy for each component, and the single strategy that it makes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from phmstudio.engine.sampling.preview import preview
from phmstudio.model.fields import NOT_NEGATIVE, Node, specs
from phmstudio.model.inputs.policies import RUN_TO_FAILURE
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.model.project import Component, ProgrammeInvestment, Project, Strategy
from phmstudio.studies.sensitivity import scaled

NodeT = TypeVar("NodeT", bound=Node)


@dataclass(frozen=True)
class Source:
    """A strategy whose policies can be chosen. The baseline is the first."""

    strategy: Strategy
    payer: Strategy  # whose programme investment its policies need: its own, unless it was made from the baseline
    is_rival: bool = False  # the fixed intervals that the study made up
    has_usual_spares: bool = False  # a copy of its payer, with the baseline's spares

    @property
    def origin(self) -> Strategy:
        """The strategy whose policies these are, as the user knows it."""
        return self.payer if self.has_usual_spares else self.strategy


class Mix(NamedTuple):
    picks: tuple[int, ...]  # each component's source
    starts_year: float = 0.0
    whole: int | None = None  # a source taken as it stands, with its own routine inspection and opportunistic window


def is_alike(first: Strategy, second: Strategy, component: Component) -> bool:
    policy = first.policy_for(component)
    return (
        policy == second.policy_for(component)
        and first.spares_for(component) == second.spares_for(component)
        and (first.investment_factor == second.investment_factor or policy.investment == Investment())
    )


def framed(strategy: Strategy, baseline: Strategy, starts_year: float) -> Strategy:
    """With the settings that a mix has, of those that belong to the whole asset and so cannot be mixed."""
    shared = {name: getattr(baseline, name) for name in ("inspection", "opportunistic_window_hours")}
    return strategy.model_copy(update=shared | {"starts_year": starts_year})


def payers_of(sources: Sequence[Source], picks: Sequence[int]) -> list[Strategy]:
    """Those whose programme investment is paid."""
    payers = {sources[pick].payer.id: sources[pick].payer for pick in sorted(set(picks))}
    return [one for one in payers.values() if one.programme_investment != ProgrammeInvestment()]


def overrun_factors(project: Project, sources: Sequence[Source], mix: Mix) -> list[Any]:
    """The different factors on the money that the mix invests."""
    investors = payers_of(sources, mix.picks)
    for component, pick in zip(project.components, mix.picks, strict=True):
        if sources[pick].strategy.policy_for(component).investment != Investment():
            investors.append(sources[pick].strategy)
    factors: list[Any] = []
    for one in investors:
        if one.investment_factor not in factors:
            factors.append(one.investment_factor)
    return factors


def _programme(programmes: dict[str, ProgrammeInvestment]) -> ProgrammeInvestment:
    """Several become line items, under their strategies' names."""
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


def strategy_of(project: Project, sources: Sequence[Source], mix: Mix) -> Strategy:
    """It has the id of the strategy that it was copied from, so it needs another before it joins the project."""
    if mix.whole is not None:
        return sources[mix.whole].strategy
    factors = overrun_factors(project, sources, mix)
    means = {
        one.strategy.id: preview(factor, specs(Strategy)["investment_factor"]).mean
        if isinstance(factor, Node)
        else factor
        for one in (sources if len(factors) > 1 else ())
        for factor in [one.strategy.investment_factor]
    }

    def with_overrun(amounts: NodeT, owner: Strategy) -> NodeT:
        """A strategy has one factor, so where they differ each one's mean goes into its own amounts."""
        factor = means.get(owner.id, 1.0)
        return amounts.model_copy(update={name: scaled(amount, factor, NOT_NEGATIVE) for name, amount in amounts})

    policies, spares = {}, {}
    for component, pick in zip(project.components, mix.picks, strict=True):
        owner = sources[pick].strategy
        if (policy := owner.policy_for(component)) != RUN_TO_FAILURE:
            policies[component.id] = policy.model_copy(update={"investment": with_overrun(policy.investment, owner)})
        if component.id in owner.spares:
            spares[component.id] = owner.spares[component.id]
    programmes = {one.id: with_overrun(one.programme_investment, one) for one in payers_of(sources, mix.picks)}
    baseline = sources[0].strategy
    return framed(baseline, baseline, mix.starts_year).model_copy(
        update={
            "policies": policies,
            "spares": spares,
            "programme_investment": _programme(programmes),
            "investment_factor": factors[0] if len(factors) == 1 else 1.0,
        }
    )
