"""This module holds what a real prognostic algorithm predicted, on units that ran to failure."""

from statistics import median
from typing import Annotated

from phmstudio.model.data.number_text import counted
from phmstudio.model.fields import (
    ANY,
    POSITIVE,
    Form,
    Node,
    Number,
    Spec,
    Text,
    operating_hours_spec,
)

MOST_READINGS = 100_000
FEW_RUNS = 30


class LoggedRun(Node):
    name: Annotated[Text, Spec("Name", "The unit that was run.", Form.TEXT)]
    true: Annotated[
        tuple[Number, ...], Spec("True remaining life", "At each reading, falling, in the log's unit.", Form.NUMBERS)
    ]
    predicted: Annotated[
        tuple[Number, ...], Spec("Predicted remaining life", "At each reading.", Form.NUMBERS, limits=ANY)
    ]


class PredictionLog(Node):
    source: Annotated[Text, Spec("Source", "Where the log came from.", Form.TEXT)] = ""
    hours_per_unit: Annotated[
        Number,
        operating_hours_spec("One log unit", "What one cycle, flight or other unit of the log is.", limits=POSITIVE),
    ]
    runs: Annotated[tuple[LoggedRun, ...], Spec("Runs", "Each follows one unit until it failed.")]

    @property
    def readings(self) -> int:
        return sum(len(run.true) for run in self.runs)

    @property
    def typical_length_hours(self) -> float:
        return median([max(run.true, default=1) for run in self.runs] or [1]) * self.hours_per_unit

    def caution(self) -> str:
        """Return a warning that the log has few runs, or "" if it has enough."""
        if not 0 < len(self.runs) < FEW_RUNS:
            return ""
        unseen = 1 - 0.05 ** (1 / len(self.runs))  # the upper 95% bound on a chance that never came up
        return (
            f"the log has only {counted(len(self.runs), 'run')}: even a threshold that misses none of "
            f"them may miss up to {unseen:.0%} of failures, and no standard error here allows for that"
        )
