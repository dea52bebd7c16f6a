"""This module lets the user choose which two strategies are compared."""

from phmstudio.engine.results.decision import Decision
from phmstudio.gui.common.widgets import ElidedChoice, Label, row, tooltip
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
        self.leader = ElidedChoice("Strategy judged", self._choose_leader, letters=20)
        self.rival = ElidedChoice("Judged against", self._choose_rival, letters=20)
        self.leader.setAccessibleDescription("Auto takes the cheapest strategy with PHM, and may change as you edit.")
        self.rival.setAccessibleDescription("Auto takes the cheapest strategy without PHM, and may change as you edit.")
        self.setLayout(row(self.leader, Label("against", tone="quiet", wrap=False), self.rival))
        self.show_result(None)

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
        automatic = "Auto: " + ("the cheapest with PHM" if project.leader else decision.leader.name)
        self.leader.offer([(_AUTOMATIC, automatic), *own], decision.leader.id if project.leader else _AUTOMATIC)
        self.leader.setToolTip(tooltip(decision.leader.name))
        rivals = [one for one in own if one[0] != decision.leader.id or not decision.has_rival]
        if uses_phm(decision.pair[0]) and decision.control and decision.control.id not in dict(own):
            rivals.append((decision.control.id, "The same, monitors off"))
        rival = dict(own).get(decision.rival.id, "the same, monitors off")
        automatic = "Auto: " + ("the cheapest without PHM" if project.against else rival)
        self.rival.offer([(_AUTOMATIC, automatic), *rivals], decision.rival.id if project.against else _AUTOMATIC)
        self.rival.setToolTip(tooltip(f"{decision.rival.name}: {rival_role(decision)}."))
        self.setEnabled(len(decision.result.strategies) > 1)

    def show_result(self, result: object) -> None:
        super().show_result(result)
        if result is None:
            self.setEnabled(False)
            for choice in (self.leader, self.rival):
                choice.offer([(_AUTOMATIC, "No results yet")])
