"""This module is the page of a vendor's offer: the parts covered, what the system does, and what it costs."""

from collections.abc import Hashable
from functools import partial
from statistics import median

from phmstudio.engine.sampling.preview import typical, typical_life_hours
from phmstudio.gui.common.widgets import Choice, Label, as_widget, button, row
from phmstudio.gui.editors.base import Editor, LiveLabel, Switch, shown_if
from phmstudio.gui.editors.boxes import LineBox
from phmstudio.gui.editors.pages import OFFER_PAGE
from phmstudio.gui.editors.sections import add_columns, add_section
from phmstudio.gui.offer.cover import CoverList
from phmstudio.gui.offer.figures import figure
from phmstudio.gui.parts.rows import Arrangement
from phmstudio.gui.project.document import Document
from phmstudio.model.checking.monitor_checks import priced_but_not_covered
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing import edits, monitor_edits
from phmstudio.model.editing.fleet_edits import with_fleet
from phmstudio.model.faults import Place
from phmstudio.model.fields import specs
from phmstudio.model.inputs.monitors import PRICES, MonitoringSystem, WatchedPart
from phmstudio.model.rivals import uses_phm
from phmstudio.present.monitors import changes_counted, fleet_price

_NONE_YET = "An offer is a monitoring system as its vendor quotes it. It is added to today's maintenance."
_IN_POLICIES = "This project describes its monitors as policies, on each strategy's page."
_NEEDS_FLEET = "An offer needs a fleet, in which the assets are simulated together."
_FALSE_ALARMS = {
    "false_alarms_per_1000_hours": "For each asset",
    "false_alarm_hours": "Downtime for each",
    "false_alarm_cost": "Cost of each",
    "false_alarm_removal_fraction": "",
}


def is_offer(place: Place) -> bool:
    """Return whether a place is edited on this page alone."""
    return place == OFFER_PAGE or place[:3:2] == ("strategies", "monitors")


class OfferPage(Editor):
    """An `OfferPage` edits one monitoring system at a time: at first, one in the arrangement's strategy."""

    def __init__(self, document: Document, arrangement: Arrangement) -> None:
        super().__init__(document, OFFER_PAGE)
        self._arrangement = arrangement
        self._picked: Place = ()
        self.offers = Choice("Offer", self._pick, 16)
        self.name, self._caption = LineBox("Name", self._rename), Label("Name", wrap=False)
        self._add = button("Add an offer", self._add_offer, "In a new strategy, which starts as today's")
        self._remove = button("Remove", self._remove_offer, "With its strategy, if that monitors nothing else")

        self.body.setSpacing(4)
        self.controls = as_widget(row(self.offers, self._caption, self.name, self._add, self._remove))
        self.add(shown_if(document, (), self._lacks_fleet, self._offer_fleet))
        self.add(Switch(document, (), self._shape, self._build))
        self.body.addStretch(1)

    @property
    def offer(self) -> Place:
        """Return the path of the system in view, or () if the project has none."""
        offers = monitor_edits.offers_of(self.document.project)
        strategy = self._arrangement.strategy_in(self.document.project)
        return max(offers, key=lambda one: (one == self._picked, one[1] == strategy), default=())

    def _pick(self, offer: Place) -> None:
        self._picked = offer
        self.refresh()

    def _lacks_fleet(self) -> bool:
        return bool(self.offer) and self.document.project.fleet is None

    def _offer_fleet(self, contents: Editor) -> None:
        def turn_on() -> None:
            self.document.apply(with_fleet(self.document.project, True), "turn the fleet on", self.path)

        contents.add(row(Label(_NEEDS_FLEET, tone="fault", wrap=False), button("Turn the fleet on", turn_on), None))

    def _add_offer(self) -> None:
        project = with_fleet(self.document.project, True)
        warning = edits.warning_guess(median(map(typical_life_hours, project.components)))
        project, self._picked = monitor_edits.with_offer(project, warning)
        self.document.apply(project, "add an offer", self._picked)
        self.name.setFocus()
        self.name.selectAll()

    def _remove_offer(self) -> None:
        project = monitor_edits.without_offer(self.document.project, self.offer)
        self.document.apply(project, f"remove {self.document.field_label(self.offer)}", self.offer)

    def _rename(self, name: str) -> None:
        """Rename the system, and its strategy too while the two have one name."""
        project, own, shared = self.document.project, (*self.offer, "name"), (*self.offer[:2], "name")
        if self.offer and name.strip():
            for place in (own, shared) if self.document.value(own) == self.document.value(shared) else (own,):
                project = with_value(project, place, name.strip())
        self.document.apply(project, "change Name", own)

    def _shape(self) -> Hashable:
        return self.offer or self.document.project.fleet is None

    def _build(self, contents: Editor) -> None:
        document, offer = self.document, self.offer
        if not offer:
            notes = [_NONE_YET]
            if any(map(uses_phm, document.project.strategies)):
                notes.append(_IN_POLICIES)
            if document.project.fleet is None:
                notes.append(f"{_NEEDS_FLEET} Adding one turns the fleet on.")
            add_section(contents, "No offer yet").add(*map(Label, notes))
            return
        contents.add(form := Editor(document, offer))
        (left, right), cover = add_columns(form), CoverList(document, offer)
        _add_performance(left)
        _add_price(right)
        part = shown_if(document, offer, partial(_part_shape, cover), partial(_add_part, cover))
        cover.list.currentRowChanged.connect(part.refresh)
        right.add(cover, part)

    def shows(self, place: Place) -> bool:
        """Return whether a place that has another page too is on this one."""
        return bool(self.offer) and place == (*self.offer[:2], "starts_year")

    def reveal(self, place: Place) -> None:
        if found := [one for one in monitor_edits.offers_of(self.document.project) if one[: len(place)] == place[:4]]:
            self._pick(found[0])
        super().reveal(place)

    def refresh(self) -> None:
        document, offer = self.document, self.offer
        offers = monitor_edits.offers_of(document.project)
        if offer:
            self._picked, self._arrangement.strategy = offer, offer[1]
            self.name.show_text(document.value(offer).name)
        names = (dict.fromkeys((document.value(one[:2]).name, document.value(one).name)) for one in offers)
        self.offers.offer(list(zip(offers, map(" › ".join, names), strict=True)), offer)
        self.offers.setVisible(len(offers) > 1)
        for widget in (self._caption, self.name, self._remove):
            widget.setVisible(bool(offer))
        super().refresh()


def _add_group(form: Editor, title: str, *names: str) -> Editor:
    section = add_section(form, title)
    section.add(*(figure(form.document, (*form.path, name), _FALSE_ALARMS.get(name, "")) for name in names))
    return section


def _add_performance(form: Editor) -> None:
    _add_group(form, "What it finds", "detection_probability", "warning_hours")
    _add_group(form, "False alarms", *_FALSE_ALARMS)
    _add_group(form, "On a warning", "run_on_hours", "wait_for_visit_hours", "wait_for_spare")
    document, strategy = form.document, form.path[:2]
    changes = form.track(LiveLabel(document, lambda: changes_counted(document.value(strategy)), wrap=True))
    link = button("Change it…", lambda: document.pointed_at.emit((*strategy, "task_changes")))
    add_section(form, "Today's maintenance", link).body.addWidget(changes)


def _add_price(form: Editor) -> None:
    document, offer = form.document, form.path

    def price() -> str:
        return fleet_price(document.project, form.value, typical)

    def pays_for_uncovered() -> bool:
        return any(priced_but_not_covered(document.project, form.value, name) for name in PRICES)

    def drop_uncovered() -> None:
        document.apply(monitor_edits.without_uncovered_prices(document.project, offer), "remove prices", offer)

    def offer_to_drop(contents: Editor) -> None:
        contents.add_button("Remove the prices of parts that are not covered", drop_uncovered)

    prices = _add_group(form, "Price and fitting", "development", "per_asset", "annual", "annual_per_asset")
    prices.add(
        shown_if(document, offer, pays_for_uncovered, offer_to_drop), LiveLabel(document, price, wrap=True, bold=True)
    )
    prices.add(figure(document, (*offer[:2], "starts_year")), figure(document, (*offer, "rollout_years")))


def _own_prices(system: MonitoringSystem, key: str) -> tuple[str, ...]:
    return tuple(name for name in PRICES if isinstance(items := getattr(system, name), dict) and key in items)


def _part_shape(cover: CoverList) -> Hashable:
    return cover.current in cover.value.parts and (cover.current, _own_prices(cover.value, cover.current))


def _add_part(cover: CoverList, form: Editor) -> None:
    """Add the figures that the part under the cursor has for itself."""
    document, key, part = form.document, cover.current, (*form.path, "parts", cover.current)
    form = add_section(form, f"On {document.field_label(part)[:40]} only", faults_at=part)
    form.add(*(figure(document, (*part, name)) for name in specs(WatchedPart)))
    for name in _own_prices(form.value, key):
        form.add(figure(document, (*form.path, name, key), specs(MonitoringSystem)[name].label))
