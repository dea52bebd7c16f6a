"""This module defines the study of how many spares and crews to have."""

from collections.abc import Iterator
from typing import Annotated, Literal

from phmstudio.model.faults import Fault
from phmstudio.model.fields import (
    Form,
    Limits,
    Number,
    Spec,
    Text,
    Unit,
    share_spec,
)
from phmstudio.model.questions.question import BaseStudy, ProjectView


class Size(BaseStudy):
    """Finds the spares and crews to buy, for an availability or within a budget."""

    title = "How many spares and crews?"
    term = "Size spares and crews"
    manual_topic = "size"
    has_rival = False
    kind: Literal["size"] = "size"
    availability: Annotated[
        Number | None,
        share_spec(
            "Target availability",
            "The fleet's mean over its life. Left empty, the best that the budget can buy.",
            limits=Limits(0, 1, excludes_low=True),
            blank="the best",
        ),
    ] = None
    budget: Annotated[
        Number | None,
        Spec(
            "Spares budget",
            "The most that the whole fleet's initial spares may cost, beyond any that are stated as owned.",
            Form.NUMBER,
            Unit.MONEY,
            blank="no limit",
        ),
    ] = None
    strategy: Annotated[
        Text | None,
        Spec("Buying list for", "Every strategy is sized, to compare.", Form.STRATEGY, blank="the baseline"),
    ] = None

    def faults(self, project: ProjectView) -> Iterator[Fault]:
        if self.availability is None and self.budget is None:
            yield Fault(("availability",), "give a target availability, a budget, or both")
        elif project.value_at(("fleet",)) is None:
            yield Fault(
                ("budget" if self.availability is None else "availability",),
                "sizing needs a fleet, since otherwise each position has a shelf of its own; turn it on under Fleet, "
                "or tune those shelves with Optimise",
            )
