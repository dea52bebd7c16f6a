"""This module holds what every kind of study has, apart from `studies` so that a kind can have its own module."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

from phmstudio.model.faults import Fault, Place
from phmstudio.model.fields import Form, Node, Spec, Text


@dataclass(frozen=True)
class ProjectView:
    """A study's checks ask this about their project. A project holds studies, so they cannot import `Project`."""

    baseline_id: str
    metrics_against_baseline: Collection[str]
    value_at: Callable[[Place], Any]
    owner_of: Callable[[str], str | None]  # the strategy that a dotted input belongs to; None if all share it

    def baseline_faults(self, strategy_id: str) -> Iterator[Fault]:
        """Yield a fault if a study of savings or ROI is asked about the baseline."""
        if strategy_id == self.baseline_id:
            yield Fault(("strategy",), "is the baseline, which has no savings or ROI; choose another")


class BaseStudy(Node):
    """Every kind of study extends this, with its `kind`, its own fields and their `faults`. Its title is a question."""

    term: ClassVar[str] = "Study"  # what engineers call the method
    simulates: ClassVar[bool] = True  # if not, it is never refused for want of memory
    has_rival: ClassVar[bool] = True  # it judges a strategy as the decision does
    manual_topic: ClassVar[str] = ""  # as "page#heading", if it is not under its term on the page of studies

    id: Annotated[Text, Spec("Identifier", "Names it on the command line.", Form.ID)] = "study"
    name: Annotated[Text, Spec("Name", "What this study is called.", Form.NAME)] = "Study"

    def faults(self, project: ProjectView) -> Iterator[Fault]:
        """Yield where the fields disagree with each other or with the project. Places are within the study.

        It is called only once every field is within its limits, and every input, strategy and metric named exists.
        """
        return iter(())
