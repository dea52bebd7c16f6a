"""This module defines the study of which parts to monitor."""

from collections.abc import Iterator
from typing import Annotated, Literal

from phmstudio.model.faults import Fault
from phmstudio.model.fields import Flag, Form, Number, Spec, Unit
from phmstudio.model.questions.question import BaseStudy, ProjectView

_MOST_PROGRAMMES = 8  # every set of them is tried


class Select(BaseStudy):
    """Chooses among the strategies' policies, part by part, for the greatest savings within a budget."""

    title = "Which parts to monitor?"
    term = "Which parts to monitor"
    manual_topic = "select"
    kind: Literal["select"] = "select"
    budget: Annotated[
        Number | None,
        Spec(
            "Budget",
            "The most that the whole programme may invest beyond the baseline, over its life and at present value.",
            Form.NUMBER,
            Unit.MONEY,
            blank="no limit",
        ),
    ] = None
    fixed_interval_rival: Annotated[
        Flag,
        Spec(
            "Add a fixed interval as a rival",
            "A monitor must then beat replacing that part at its best age, which needs no investment.",
            Form.FLAG,
        ),
    ] = False
    tune: Annotated[
        Flag,
        Spec(
            "Tune each policy first",
            "Looks for each part's best interval, distance or margin before choosing. It takes longer.",
            Form.FLAG,
        ),
    ] = False

    def faults(self, project: ProjectView) -> Iterator[Fault]:
        strategies = project.value_at(("strategies",))
        if len(strategies) == 1 and not (self.fixed_interval_rival or self.tune):
            problem = "there is only the baseline to choose from; add a strategy with monitors, or add this rival"
            yield Fault(("fixed_interval_rival",), problem)
        funded = sum(bool(one.monitors) or any(amount for _, amount in one.programme_investment) for one in strategies)
        shared = "a programme investment or a monitoring system"
        if funded > _MOST_PROGRAMMES:
            yield Fault(
                (),
                f"at most {_MOST_PROGRAMMES} strategies may have {shared}, not {funded}",
            )
