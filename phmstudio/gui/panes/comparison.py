"""This module lets the user choose which two strategies are compared."""

from phmstudio.engine.results.decision import Decision
from phmstudio.gui.common.widgets import Choice, Label, row, tooltip
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.project.document import Document
from phmstudio.model.control import CONTROL
from phmstudio.model.rivals import uses_phm
from phmstudio.present.verdict import rival_role

_AUTOMATIC = ""


class ComparisonBar(Pane):
    """This bar names the leader and its rival. A choice is saved in the project, so that every outlet obeys it."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.leader = Choice("Strategy judged", self._choose_leader, letters=18)
        self.rival = Choice("Judged against", self._choose_rival, letters=19)
        self.setLayout(row(self.leader, Label("against", tone="quiet", wrap=False), self.rival))

    def _choose_leader(self, key: str) -> None:
        project = self._document.project
        against = None if project.against == key else project.against
        chosen = project.model_copy(update={"leader": key or None, "against": against})
        self._document.apply(chosen, "Choose the strategy judged", ("leader",))
        self.redraw()

    def _choose_rival(self, key: str) -> None:
        is_own = not key or any(one.id == key for one in self._document.project.strategies)
        self._document.set(("against",), (key or None) if is_own else CONTROL)
        self.redraw()

    def draw(self) -> None:
        decision, project = Decision.of(self.result), self.result.project
        own = [(one.id, one.name) for one in project.strategies]
        self.leader.offer([*own, (_AUTOMATIC, "The cheapest with PHM")], decision.leader.id)
        rivals = [one for one in own if one[0] != decision.leader.id or not decision.has_rival]
        if uses_phm(decision.pair[0]) and decision.control and decision.control.id not in dict(own):
            rivals.append((decision.control.id, "The same, unmonitored"))
        self.rival.offer([*rivals, (_AUTOMATIC, "The cheapest without PHM")], decision.rival.id)
        self.rival.setToolTip(tooltip(f"{decision.rival.name}: {rival_role(decision)}."))
        self.setEnabled(len(decision.result.strategies) > 1)
