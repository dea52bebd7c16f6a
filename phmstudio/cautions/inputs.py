"""This module finds the cautions about costs, leads and uncertainty. They need no run."""

from collections.abc import Iterator

from phmstudio.cautions.caution import MATERIAL_SHARE, Caution, SuggestedFix
from phmstudio.cautions.support import is_redundant
from phmstudio.cautions.wording import named
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import spec_at
from phmstudio.model.faults import Place
from phmstudio.model.fields import Needs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.fleet import Window
from phmstudio.model.inputs.monitors import PRICES
from phmstudio.model.inputs.policies import prediction_horizon_hours
from phmstudio.model.inputs.spares import AsNeeded, Inventory
from phmstudio.model.inputs.values import is_in_doubt
from phmstudio.model.project import Project, Strategy
from phmstudio.model.rivals import uses_phm
from phmstudio.present.formats import rounded
from phmstudio.studies.common.estimates import ComponentEstimates, programme_investments

_AS_DEAR = 0.98
_LEADS = ("order_ahead_hours", "fix_ahead_hours", "wait_for_visit_hours")
_FEWEST_ASSETS_TO_AVERAGE_LUCK = 5


def monitored(project: Project, strategy: Strategy) -> list[Component]:
    """Return the components that a monitoring system or a PHM policy watches under this strategy."""
    return [one for one in project.components if strategy.watches(one)]


def _warning_saves_time(project: Project, strategy: Strategy, estimates: ComponentEstimates) -> bool:
    """Return whether a warning is worth something even if the work itself costs the same."""
    component, inputs, fleet = estimates.plan.component, estimates.inputs, project.fleet
    is_stocked = not isinstance(estimates.plan.spares, AsNeeded)
    planned, failed = (estimates.mean(work.downtime_cost_per_hour) for work in (inputs.scheduled, inputs.unscheduled))
    if is_stocked and planned < _AS_DEAR * failed:
        return True  # waiting for a spare is then cheaper too
    if is_stocked and estimates.days_to_restock(planned=True) < _AS_DEAR * estimates.days_to_restock(planned=False):
        return True
    monitors = (estimates.plan.policy, *strategy.monitors_of(component))
    return fleet is not None and bool(
        (
            any(getattr(one, "wait_for_spare", False) for one in monitors)
            and (is_stocked or fleet.shift or any(fleet.crews_by_site))
        )
        or any(mode.hidden and mode.monitored for mode in component.failure_modes)
        or fleet.administrative_delay_hours
        or isinstance(fleet.schedule, Window)
        or strategy.opportunistic_window_hours
        or is_redundant(component)
        or (is_stocked and any(one.run_on_hours for one in strategy.monitors_of(component)))
        or any(getattr(one, lead, 0) for one in monitors for lead in _LEADS)
    )


def planned_work_as_dear(project: Project) -> Caution | None:
    """Warn if a material share of the monitors watch parts whose planned work costs as much as a failure."""
    watching = [
        (strategy, [ComponentEstimates(project, component, strategy) for component in monitored(project, strategy)])
        for strategy in project.strategies
    ]
    can_pay = {
        one.plan.component.id
        for strategy, watched in watching
        for one in watched
        if one.event_cost(planned=True) < _AS_DEAR * one.event_cost(planned=False)
        or _warning_saves_time(project, strategy, one)
    }
    for _, watched in watching:
        dear = [one for one in watched if one.plan.component.id not in can_pay]
        whole = sum(one.investment for one in watched)
        if (
            dear
            and (sum(one.investment for one in dear) / whole if whole else len(dear) / len(watched)) >= MATERIAL_SHARE
        ):
            components = [one.plan.component for one in sorted(dear, key=lambda one: -one.investment)]
            return Caution(
                "planned_work_as_dear",
                ("components", components[0].id, "scheduled"),
                f"Planned work on {named(components)} costs as much as a failure, so a warning saves nothing there.",
                SuggestedFix("Enter the planned work"),
            )
    return None


def _leads(project: Project, strategy: Strategy, component: Component) -> Iterator[tuple[str, float]]:
    policy = strategy.policy_for(component)
    if isinstance(spares := strategy.spares_for(component), Inventory) and spares.lead_time_days:
        yield "orders spares", getattr(policy, "order_ahead_hours", 0.0)
    if project.has(Needs.PAUSES):
        yield "fixes units", getattr(policy, "fix_ahead_hours", 0.0)
    if sum(one.quantity for one in project.components) > 1:
        yield "brings work forward", strategy.opportunistic_window_hours


def beyond_horizon(project: Project) -> Caution | None:
    """Warn of an action that is planned further ahead than its monitor can see."""
    for strategy in project.strategies if project.fleet else ():
        for component in project.components:
            horizon = prediction_horizon_hours(strategy.policy_for(component))
            for action, lead in _leads(project, strategy, component):
                if horizon < (1 - MATERIAL_SHARE) * lead:
                    seen = f"only {rounded(horizon, 4)} hours ahead" if horizon else "no warning coming"
                    wasted = "the rest of that lead" if horizon else "that lead"
                    return Caution(
                        "beyond_horizon",
                        ("strategies", strategy.id, "policies", component.id, "prediction_horizon_hours"),
                        f"{strategy.name} {action} {rounded(lead, 4)} operating hours ahead, but its monitor of "
                        f"{component.name} sees {seen}, so {wasted} gains nothing.",
                        SuggestedFix("Enter the horizon"),
                    )
    return None


def no_uncertainty(project: Project) -> Caution | None:
    """Warn if many assets average out the luck, and no input has a range, so that the risk looks too small."""
    assets = project.operations.assets
    if assets < _FEWEST_ASSETS_TO_AVERAGE_LUCK or is_in_doubt(
        project.with_studies().without_review(), spec_at(project, ())
    ):
        return None
    investing = [one for one in project.strategies if uses_phm(one) and one.id != project.baseline_id]
    stakes: list[tuple[float, Place]] = [
        (amount, ("strategies", strategy.id, "programme_investment", name))
        for strategy in investing
        for name, amount in programme_investments(project, strategy).items()
    ]
    stakes += [
        (amount, ("strategies", strategy.id, "policies", component.id, "investment", name))
        for strategy in investing
        for component in monitored(project, strategy)
        for name, amount in ComponentEstimates(project, component, strategy).investments.items()
    ]
    years = project.operations.life_years
    times = {"development": 1 / assets, "annual": years / assets, "per_asset": 1, "annual_per_asset": years}
    stakes += [
        (mean_input(system, name) * times[name], ("strategies", strategy.id, "monitors", system.id, name))
        for strategy in investing
        for system in strategy.monitors
        for name in PRICES
    ]
    stake, place = max(stakes, default=(0.0, ()))
    if not stake:
        return None
    return Caution(
        "no_uncertainty",
        place,
        "No price, investment or life parameter is given as uncertain, and luck averages out over "
        f"{counted(assets, 'asset')}, so the programme's risk is understated.",
        SuggestedFix("Give the investment a range"),
    )
