"""This module names the window's pages, and finds the page on which a place in the project is edited."""

from phmstudio.gui.editors import pages
from phmstudio.gui.maintenance.page import is_maintenance
from phmstudio.gui.offer.page import is_offer
from phmstudio.gui.parts.rows import IN_TABLE
from phmstudio.gui.project.document import Document
from phmstudio.model.faults import Place

RESULTS = "results"
SUMMARY, COMPARE, STUDIES_PAGE = (RESULTS, "summary"), (RESULTS, "compare"), ("studies",)
# Each has a title and a line that says what it is for. New leads through them in this order.
DESCRIBE: dict[Place, tuple[str, str]] = {
    pages.FLEET_PAGE: ("Fleet", "How many assets there are, and how hard and how long they are used."),
    ("components",): ("Parts", "What fails, and what each failure costs."),
    pages.MAINTENANCE_PAGE: ("Maintenance today", "Every strategy starts from this."),
    pages.SPARES_PAGE: ("Spares and crews", "Where spares come from, and who does the work."),
    pages.OFFER_PAGE: ("PHM offer", "As the vendor quotes it."),
    ("strategies",): ("Strategies", "The alternatives that are compared."),
    pages.MONEY_PAGE: ("Money", "How costs are counted."),
    (): ("Project", "Its name, its marking, and how many simulations are run."),
}
RESULT_TITLES: dict[Place, str] = {
    SUMMARY: "Summary",
    (RESULTS, "cost"): "Cost",
    (RESULTS, "availability"): "Availability",
    (RESULTS, "risk"): "ROI and risk",
    (RESULTS, "forecast"): "Forecast",
    (RESULTS, "history"): "One simulation",
    COMPARE: "Compare",
}
COLLECTIONS = ("components", "strategies", "studies")
_PAGE_OF_SECTION: dict[str, Place] = {
    "operations": pages.FLEET_PAGE,
    "fleet": pages.FLEET_PAGE,
    "spares": pages.SPARES_PAGE,
    "economics": pages.MONEY_PAGE,
    "baseline": ("strategies",),
    "leader": SUMMARY,
    "against": SUMMARY,
    IN_TABLE: ("components",),
}


def page_of(document: Document, place: Place) -> Place:
    """Return the page on which a place is edited or, if the place has gone, the nearest page."""
    if place in RESULT_TITLES or place in DESCRIBE:
        return place
    if is_maintenance(place):
        return pages.MAINTENANCE_PAGE
    if is_offer(place):
        return pages.OFFER_PAGE
    is_support = place[0] == "fleet" and place[1:2] not in ((), ("schedule",))
    if is_support or place == pages.SURPLUS or place[::2] == ("components", "owned_spares"):
        return pages.SPARES_PAGE
    if place[0] not in COLLECTIONS:
        return _PAGE_OF_SECTION.get(place[0], ())
    if len(place) == 1 or document.value(place[:2]) is None:
        return place[:1]
    stray = place[0] == "strategies" and len(place) > 3 and document.value(("components", place[3])) is None
    return pages.SPARES_PAGE if place[2:3] == ("spares",) and not stray else place[:2]


def entry_of(page: Place) -> Place:
    """Return the line of the sidebar that a page is under. A part or a strategy has none of its own."""
    return page[:1] if page[:1] in DESCRIBE else page


def is_study(page: Place) -> bool:
    return page[:1] == STUDIES_PAGE and len(page) == 2
