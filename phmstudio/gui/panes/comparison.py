"""This module lets the user choose which two strategies are compared."""

from phmstudio.engine.results.decision import Decision
from phmstudio.gui.common.widgets import Choice, Label, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.project.document import Document
from phmstudio.model.control import CONTROL
from phmstudio.model.rivals import uses_phm

_AUTOMATIC = ""


class ComparisonBar(Pane):
    """This bar names the leader and its rival. A choice is saved in the project, so that every outlet obeys it."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.leader = Choice("Strategy judged", self._choose_leader, letters=18)
        self.rival = Choice("Judged against", lambda key: document.set(("against",), key or None), letters=24)
        self.setLayout(row(self.leader, Label("against", tone="quiet", wrap=False), self.rival))

    def _choose_leader(self, key: str) -> None:
        project = self._document.project
        against = None if project.against == key else project.against
        chosen = project.model_copy(update={"leader": key or None, "against": against})
        self._document.apply(chosen, "Choose the strategy judged", ("leader",))

    def draw(self) -> None:
        decision, project = Decision.of(self.result), self.result.project
        own = [(one.id, one.name) for one in project.strategies]
        leader = "Cheapest with PHM" if project.leader else f"{decision.leader.name} (automatic)"
        self.leader.offer([(_AUTOMATIC, leader), *own], project.leader or _AUTOMATIC)
        rivals = [one for one in own if one[0] != decision.leader.id]
        if uses_phm(decision.pair[0]) and CONTROL not in dict(own):
            rivals.append((CONTROL, "The same without monitoring"))
        rival = "Cheapest without PHM" if project.against else f"{decision.rival.name} (automatic)"
        self.rival.offer([(_AUTOMATIC, rival), *rivals], project.against or _AUTOMATIC)
        self.setEnabled(decision.has_rival or bool(project.leader))
