"""This module shows where the leader's saving comes from, as a chart, a table and sentences."""

import numpy as np

from phmstudio.engine.results.decision import Decision
from phmstudio.model.inputs.policies import Unscheduled
from phmstudio.model.project import Project, Strategy
from phmstudio.present.chart import Bars, Chart
from phmstudio.present.colours import GAIN, LEADER, LOSS, NEUTRAL
from phmstudio.present.formats import Quantity, listed, money, supported_digits
from phmstudio.present.maintenance import relaxing_words
from phmstudio.present.metrics import mean_money, quantity_of
from phmstudio.present.scope import Scope
from phmstudio.present.table import Cell, Figure, Table
from phmstudio.studies.common.bridge import Bridge, BridgeStep

TITLE = "Where the saving comes from"


def other_changes(project: Project, strategy: Strategy, other: Strategy) -> list[str]:
    """Name the kinds of input, besides monitoring, in which one strategy differs from another."""
    parts = project.components
    policies = [(strategy.policy_for(one), other.policy_for(one)) for one in parts]
    policies = [(own, theirs) for own, theirs in policies if own != theirs and not (own.is_phm or theirs.is_phm)]

    def alarms(policy: object) -> float:
        return getattr(policy, "false_alarms_per_1000_hours", 0.0)

    kinds = {
        "tasks": any(strategy.tasks_for(one) != other.tasks_for(one) for one in parts),
        "visits": strategy.visits_for(project.operations) != other.visits_for(project.operations),
        "planned work": strategy.opportunistic_window_hours != other.opportunistic_window_hours
        or any(not all(isinstance(one, Unscheduled) for one in pair) for pair in policies),
        "routine inspection": strategy.inspection != other.inspection,
        "stocks": any(strategy.spares_for(one) != other.spares_for(one) for one in parts),
        "false alarms": any(alarms(own) != alarms(theirs) for own, theirs in policies),
    }
    return [name for name, differs in kinds.items() if differs]


def _labels(decision: Decision) -> dict[BridgeStep, str]:
    project, (leader, rival) = decision.result.project, decision.pair
    changes = other_changes(project, leader, rival)
    # One of the papers' policies takes the place of the rival's, where a monitoring system would be added to it.
    displaces = any(
        leader.policy_for(one).is_phm and not isinstance(rival.policy_for(one), Unscheduled) and not rival.watches(one)
        for one in project.components
    )
    only_tasks = set(changes) <= {"tasks", "visits"}
    return {
        BridgeStep.WITHOUT_MONITORS: "Rival's own saving on the baseline",
        BridgeStep.FAILURES_CAUGHT: "Monitoring, not planned work" if displaces else "Failures caught early",
        BridgeStep.TASKS_RELAXED: "Tasks and visits changed" if only_tasks else f"Changed {listed(changes)}",
        BridgeStep.FALSE_ALARMS: "False alarms",
        BridgeStep.INVESTMENT: "Investment",
    }


def _steps(decision: Decision, bridge: Bridge) -> list[tuple[BridgeStep, str, float]]:
    """Return the steps that move any money, in the decision's scope."""
    labels, share = _labels(decision), decision.assets / decision.result.project.operations.assets
    return [(step, labels[step], amount * share) for step, amount in bridge.steps.items() if amount]


def _own_saving(decision: Decision) -> str:
    return "Saving from PHM" if decision.is_about_phm else f"Saving on {decision.rival.name}"


def _amount(decision: Decision, amount: float) -> str:
    """Write a step as finely as the saving, within three digits, so that the steps can be seen to add up."""
    saving = decision.saving
    is_longer = len(f"{abs(amount):.0f}") > len(f"{abs(saving.mean):.0f}")
    digits = 3 if is_longer else supported_digits(saving.mean, saving.standard_error)
    return money(amount, decision.result.project.economics.currency, digits)


def bridge_chart(decision: Decision, bridge: Bridge) -> Chart:
    """Chart the steps end to end. The last bar is the decision's saving, which leaves out the first step."""
    project, steps = decision.result.project, _steps(decision, bridge)
    amounts = np.array([*(amount for *_, amount in steps), decision.saving.mean])
    ends = np.cumsum(amounts)
    ends[-1] -= amounts[-1]
    colours = [
        NEUTRAL if step is BridgeStep.WITHOUT_MONITORS else GAIN if amount > 0 else LOSS for step, _, amount in steps
    ]
    colours.append(LEADER if amounts[-1] >= 0 else LOSS)
    texts = [f"{'+' if amount > 0 else ''}{_amount(decision, amount)}" for amount in amounts]
    texts[-1] = texts[-1].removeprefix("+")
    labels = [*(label for _, label, _ in steps), _own_saving(decision)]
    if steps and steps[0][0] is BridgeStep.WITHOUT_MONITORS:
        labels[0], texts[0] = "Rival's own saving (not counted)", texts[0].removeprefix("+")
    bars = Bars("", LEADER, ends, start=ends - amounts, colours=colours, texts=texts)
    x = quantity_of("savings", project, f"Saving on {project.incumbent.name}")
    title = f"{TITLE}, {Scope(project, decision.per_asset).words}"
    return Chart(title, x, Quantity("Step"), [bars], categories=labels, has_scale=False)


def bridge_table(decision: Decision, bridge: Bridge) -> Table:
    """Return a row for each step, then the decision's saving and the part of it that is cash."""
    project, steps = decision.result.project, _steps(decision, bridge)
    rows = [(label, amount) for _, label, amount in steps]
    if any(step is BridgeStep.WITHOUT_MONITORS for step, *_ in steps):
        rows.append((f"Saving on {project.incumbent.name}", sum(amount for _, amount in rows)))
    rows += [(_own_saving(decision), decision.saving.mean), ("Of which in cash", decision.cash_saving.mean)]
    currency = project.economics.currency
    cells: list[list[Cell]] = [[label, Figure(_amount(decision, amount), amount)] for label, amount in rows]
    cells[-1][1] = Figure(mean_money(decision.cash_saving, currency), decision.cash_saving.mean)
    return Table([TITLE, f"Mean ({currency})"], cells)


def approval_sentence(decision: Decision, bridge: Bridge) -> str:
    """Say what the saving is if nothing mandatory may be relaxed. Return "" if neither side relaxes anything."""
    project = decision.result.project
    if not (opening := relaxing_words(project, decision.pair)) or bridge.saving_without_approval is None:
        return opening and f"{opening}."
    saving = bridge.saving_without_approval.mean * decision.assets / project.operations.assets
    outcome = f"{'saves' if saving > 0 else 'loses'} {money(abs(saving), project.economics.currency)}"
    return f"{opening}. Without approval, {decision.leader.name} {outcome}."


def is_side_effect(decision: Decision, bridge: Bridge | None) -> bool:
    """Return whether PHM saves only because its false alarms ground assets, or pull units that would have failed."""
    if not (bridge and decision.is_about_phm) or decision.leader.false_alarms.mean <= decision.rival.false_alarms.mean:
        return False
    saving = sum(bridge.steps.values()) - bridge.steps[BridgeStep.WITHOUT_MONITORS]
    return 0 < saving <= bridge.steps[BridgeStep.FALSE_ALARMS]
