"""This module gives the decision as plain data, for `run --json` and for scripts."""

from typing import Any

from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.result import RunResult, figures_data, summary_data
from phmstudio.model.rivals import uses_phm
from phmstudio.studies.common.bridge import bridge_of

_FIGURES = ("savings", "cash_savings", "roi", "probability_of_loss", "payback_years")


def decision_data(result: RunResult) -> dict[str, Any] | None:
    """Return the decision for the whole programme, or None if nothing is monitored and no comparison was chosen."""
    decision, project = Decision.of(result), result.project
    if not decision.has_rival or not (uses_phm(decision.pair[0]) or project.leader or project.against):
        return None
    bridge, control = bridge_of(result), decision.control
    return {
        "leader": decision.leader.id,
        "rival": decision.rival.id,
        **figures_data({key: getattr(decision.outlook, key) for key in _FIGURES}),
        "savings_without_approval": summary_data(bridge.saving_without_approval),
        "control": control and control.id,
        "savings_on_control": summary_data(decision.saving_on_control),
        "bridge": [{"step": str(step), "amount": amount} for step, amount in bridge.steps.items()],
    }
