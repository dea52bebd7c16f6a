"""The pages that describe a project mark what is made up or at fault in place, and show every part."""

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from phmstudio.gui.editors.base import Field
from phmstudio.gui.main_window.places import DESCRIBE, page_of
from phmstudio.gui.parts.columns import columns_of
from phmstudio.model.data.paths import label_at, with_value
from phmstudio.model.inputs.policies import Precursor
from phmstudio.present.formats import as_in_results
from tests.builders import inventory, part, project
from tests.gui.steps import faults, input_pages

NO_KEY = Qt.KeyboardModifier.NoModifier


@pytest.fixture
def new(user):
    user.window.resize(1366, 768)
    user.window.answers.set_automatic(False)
    user.menu("New")
    return user


@pytest.fixture
def three(new):
    parts = [part(id=key, spares=inventory(2, 0, 1, 30)) for key in ("pump", "fan", "valve")]
    today = {"id": "today", "name": "Today", "policies": {"fan": {"kind": "fixed_interval", "interval_hours": 90}}}
    new.window.document.open(project(*parts, strategies=[today]), None)
    return new


def shown_fields(user):
    user.qtbot.wait(1)
    return [one for one in user.page.walk() if isinstance(one, Field) and one.isVisible()]


def test_each_page_marks_and_keeps_just_the_made_up_values_that_it_is_counted_for(new):
    document, workspace = new.window.document, new.window.workspace
    for page in input_pages(new):
        if page != ("components",):
            workspace.show_page(page)
            own = {place for place in document.placeholders if page_of(document, place) == page}
            boxes = [one for one in shown_fields(new) if any(map(is_amber, one.findChildren(QLineEdit)))]
            marked = (one.made_up_elsewhere or [one.path] for one in boxes if not hasattr(one.value, "dist"))
            own |= {place for one in boxes for place in one.made_up_elsewhere}
            assert set().union(*marked) == own
            assert workspace.footer.keep_button.isVisible() == bool(own)
            others = document.placeholders - own
            if own:
                new.click("Keep all on this page", within=workspace)
            assert document.placeholders == others
    assert not document.placeholders


def is_amber(box):
    return box.property("tone") == "caution"


def test_marks_move_nothing_and_the_footer_follows_them(new):
    def boxes():
        new.qtbot.wait(1)
        return [one.mapTo(new.window, QPoint()) for one in new.page.findChildren(QLineEdit) if one.isVisible()]

    new.go("Parts")
    before, box = boxes(), new.box("unit_cost")
    box.setFocus()
    assert "Made up" in new.footer
    new.press(Qt.Key.Key_Return, NO_KEY)
    assert "Made up" not in new.footer and not is_amber(box)
    assert new.project.components[0].unit_cost == 10_000
    new.fill({"unit_cost": "1.200", "shape": "-1"})
    assert "Must be at least" in new.footer and boxes() == before


@pytest.mark.parametrize(
    ("typed", "shown"),
    [("13 427.712345", "13,428"), ("1234.56", "1,234.56"), ("0.00001234", "0.00001234"), ("99.99999%", "99.99999%")],
)
def test_a_number_at_rest_is_written_as_results_are(typed, shown):
    assert as_in_results(typed) == shown


def test_a_box_is_edited_in_full_so_its_commas_are_never_misread(new):
    place = ("components", "component-1", "unit_cost")
    new.window.document.open(with_value(new.project, place, 13_427.712345), None)
    new.go("Parts")
    box = new.box("unit_cost")
    assert box.text() == "13,428"
    usual = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    try:
        box.setFocus()
        new.press(Qt.Key.Key_End, NO_KEY)
        new.qtbot.keyClicks(box, "6")
        new.press(Qt.Key.Key_Tab, NO_KEY)
    finally:
        QLocale.setDefault(usual)
    assert (new.window.document.value(place), box.text()) == (13_427.7123456, "13,428")


def test_money_sets_the_price_of_an_hour_down_on_every_part(three):
    three.window.document.set(("components", "fan", "unscheduled", "downtime_cost_per_hour"), 7.0)
    three.window.document.set(("components", "fan", "scheduled"), None)
    three.go("Money")
    assert three.box("After a failure").text() == ""
    three.fill({"After a failure": "-5"})
    assert len(faults(three)) == 1 and "⚠" in three.footer
    three.fill({"After a failure": "$3k", "For planned work": "400"})
    prices = {
        (one.unscheduled.downtime_cost_per_hour, one.scheduled.downtime_cost_per_hour)
        for one in three.project.components
    }
    assert prices == {(3000, 400)} and not faults(three)


def test_a_new_strategy_starts_as_today_and_shows_what_it_changes_for_each_part(three):
    three.menu("Add strategy")
    today, added = three.project.strategies
    assert added.policies == today.policies != {}
    view = next(one for one in three.page.findChildren(QWidget) if one.accessibleName() == "Parts")
    rows = view.rows

    def differing():
        cells = ((row, at) for row in range(3) for at in range(rows.columnCount()))
        return {
            (rows.keys[row], rows.spec(at).label) for row, at in cells if rows.differs_from_today(rows.index(row, at))
        }

    assert differing() == set()
    view.setCurrentIndex(rows.index(2, 0))
    three.fill({"policies.valve": Precursor.title})
    assert "For Valve only." in three.text() and "2 of the 3 parts have another kind" in three.text()
    rows.enter([("pump", rows.inputs[2], "5")], "type")
    assert differing() == {("valve", "Monitored"), ("valve", "Policy"), ("pump", "Stock")}
    assert three.project.components[0].spares.initial == 2
    three.go("Money")
    three.press(Qt.Key.Key_Z)
    assert three.page.path == ("strategies", added.id) and three.project.strategies[1].spares == {}


def test_the_table_of_spares_picks_the_form_and_opens_a_part(three):
    three.window.workspace.show_place(("components", "valve", "spares", "lead_time_days"))
    assert three.box("valve.spares.lead_time_days") is QApplication.focusWidget()
    view = next(one for one in three.page.findChildren(QWidget) if one.accessibleName() == "Parts")
    three.qtbot.mouseClick(
        view.viewport(), Qt.MouseButton.LeftButton, pos=view.arrow_of(view.rows.index(1, 0)).center()
    )
    three.qtbot.waitUntil(lambda: three.page.path == ("components", "fan"))


def test_only_choices_that_can_work_are_offered(three):
    three.go("Spares and crews")
    assert three.field("spares").choice.findText("Repairable pool") < 0
    three.go("Today")
    three.fill({"policies.pump": Precursor.title})
    policies, kinds = three.field("policies.pump").choice, three.field("detection_probability").kind
    assert policies.count() == 7 and kinds.findText("Weibull") < 0 < kinds.findText("Triangular")


def test_a_failures_cost_has_one_box_and_a_total_and_an_ignored_cost_is_doubtful(new):
    work = {"replace_hours": 24, "downtime_cost_per_hour": 1000}
    new.window.document.open(project(part(id="pump", name="Pump", unit_cost=2000, unscheduled=work)), None)
    new.window.workspace.show_page(("components", "pump"))
    assert not {"repair_cost", "repair_hours"} & {one.path[-1] for one in shown_fields(new)}
    new.fill({"unscheduled.event_cost": "13000"})
    total = "costs about $39,000: $2,000 for the spare, $24,000 in downtime and $13,000 for the event."
    assert f"A failure {total}" in new.text() and f"Planned work {total}" in new.text()
    new.fill({"unscheduled.replace_fraction": "50%", "unscheduled.repair_cost": "4000"})
    assert "A failure costs about $28,000: $1,000 for the spare, $2,000 for repair" in new.text()
    assert not new.window.document.cautions
    new.fill({"unscheduled.replace_fraction": "100%"})
    assert "ignored, as every unit is replaced" in new.field("unscheduled.repair_cost").mark.words


def test_the_table_of_parts_has_columns_for_repairs_only_while_they_matter(three):
    def labels():
        return [one.spec.label for one in columns_of("Work after a failure", three.project, "today")]

    assert labels()[-1] == "Cost per event" and "Repair cost" not in labels()
    three.window.document.set(("components", "fan", "unscheduled", "replace_fraction"), 0.5)
    assert labels()[-2:] == ["Time to repair", "Repair cost"]


@pytest.mark.parametrize(
    "dotted",
    [
        "operations.assets",
        "operations.visits",
        "economics.discount_rate",
        "economics.surplus_fraction",
        "fleet.crews",
        "fleet.schedule",
    ],
)
def test_a_place_is_labelled_by_the_page_that_it_is_on(dotted):
    place = tuple(dotted.split("."))
    assert label_at(project(part(), fleet={}), place).split(" › ")[0] == DESCRIBE[page_of(None, place)][0]


def test_amber_is_explained_and_money_marks_and_keeps_the_parts_price_of_an_hour_down(new):
    assert "Amber values are made up" in new.footer
    new.go("Money")
    prices = {one for one in new.window.document.placeholders if one[-1] == "downtime_cost_per_hour"}
    assert is_amber(new.box("For planned work"))
    new.click("Keep", within=new.field("For planned work"))
    assert not is_amber(new.box("For planned work"))
    assert {one[2] for one in prices - new.window.document.placeholders} == {"scheduled"}


def test_going_to_a_field_selects_its_value_and_the_footer_keeps_the_fault_of_the_box_just_left(new):
    new.window.document.pointed_at.emit(("operations", "operating_hours_per_year"))
    box = new.box("operating_hours_per_year")
    assert box.selectedText() == box.text() != ""
    new.type_into(box, "abc", enter=False)
    new.box("assets").setFocus()
    words = new.field("operating_hours_per_year").mark.words
    assert words and words in new.footer
    new.window.document.undo_stack.undo()
    assert words not in new.footer
