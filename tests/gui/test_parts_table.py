import csv
import math
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit

import phmstudio
from phmstudio.gui.parts.columns import column_sets
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.inputs.policies import FixedInterval, Precursor
from phmstudio.model.inputs.values import Weibull
from tests.builders import dist, part, project

Key, Modifier = Qt.Key, Qt.KeyboardModifier


def forty_parts(samples=8):
    def component(line):
        number, name, quantity, mtbf, shape, price, hours, lead, repair, turnaround, stock = line
        life = dist("weibull", float(shape), round(float(mtbf) / math.gamma(1 + 1 / float(shape))))
        pool = {"initial": int(stock), "turnaround_days": float(turnaround), "depot_cost": float(repair)}
        return {
            "id": number.lower(),
            "name": name,
            "quantity": int(quantity),
            "unit_cost": float(price),
            "failure_modes": [{"name": "Wear", "time_to_failure": life}],
            "unscheduled": {"replace_hours": float(hours), "downtime_cost_per_hour": 2000},
            "scheduled": {"replace_hours": float(hours) / 2, "downtime_cost_per_hour": 500},
            "spares": {"kind": "repairable", "lead_time_days": float(lead), **pool},
        }

    text = (Path(__file__).parents[1] / "studies/projects/forty-parts.csv").read_text(encoding="utf-8")
    return from_data(
        {
            "name": "Forty parts",
            "operations": {"life_years": 20, "operating_hours_per_year": 600, "assets": 16},
            "economics": {"discount_rate": 0.05},
            "fleet": {},
            "components": [component(line) for line in list(csv.reader(text.splitlines()))[1:]],
            "strategies": [{"id": "base", "name": "Run to failure"}, {"id": "phm", "name": "PHM"}],
            "simulation": {"samples": samples},
        }
    )


def opened(user, built):
    user.window.calculation.set_automatic(False)
    user.window.document.open(built, None)
    user.go("All parts")
    user.page.view.setFocus()
    return user


@pytest.fixture
def forty(user):
    return opened(user, forty_parts())


def at(user, row, heading):
    rows = user.page.rows
    return rows.index(row, next(one for one in range(rows.columnCount()) if rows.spec(one).label == heading))


def select(user, heading, first, last=None, other=None):
    view = user.page.view
    for index, modifier in (
        (at(user, first, heading), Modifier.NoModifier),
        (at(user, first if last is None else last, other or heading), Modifier.ShiftModifier),
    ):
        view.scrollTo(index)
        user.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, modifier, view.visualRect(index).center())


def editor(user, kind=QLineEdit):
    return next(box for box in user.page.view.findChildren(kind) if box.isVisible())


def type_once(user, text):
    user.qtbot.keyClick(user.page.view, Key.Key_1)
    user.type_into(editor(user), text)
    user.qtbot.wait(1)


def paste(user, text):
    QApplication.clipboard().setText(text)
    user.press(Key.Key_V)


def set_policy(user, title):
    next(one for one in user.page.policies.actions() if one.text() == title).trigger()


def click_heading(user, heading):
    header = user.page.view.horizontalHeader()
    spot = header.rect().center()
    spot.setX(header.sectionViewportPosition(at(user, 0, heading).column()) + 20)
    user.qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=spot)


def test_ten_parts_get_a_made_up_monitor_in_one_undo(forty):
    before = forty.project
    select(forty, "Part", 0, 9)
    set_policy(forty, "Warning before failure")
    policies, document = forty.project.strategies[1].policies, forty.window.document
    assert list(policies) == [one.id for one in before.components[:10]] and not document.faults
    assert all(isinstance(one, Precursor) and one.wait_for_spare for one in policies.values())
    assert (policies["pn-100"].prognostic_distance_hours, policies["pn-101"].prognostic_distance_hours) == (600, 300)
    assert policies["pn-100"].investment.per_socket == 170
    assert len(document.placeholders) == 40
    select(forty, "Warning", 0, 11)
    type_once(forty, "250")
    assert {one.prognostic_distance_hours for one in forty.project.strategies[1].policies.values()} == {250}
    assert len(document.placeholders) == 30 and "2 cells" in forty.footer
    forty.pick(forty.page.columns, "Spares")
    forty.press(Key.Key_Z)
    assert at(forty, 0, "Warning").data() == "600"
    set_policy(forty, "Run to failure")
    assert forty.project == before


def test_made_up_values_can_be_kept_for_the_selected_cells_alone(forty):
    select(forty, "Part", 0, 1)
    set_policy(forty, "Warning before failure")
    made_up = forty.window.document.placeholders
    select(forty, "Warning", 0)
    forty.menu("Keep made-up values")
    (kept,) = made_up - forty.window.document.placeholders
    assert kept[-2:] == ("pn-100", "prognostic_distance_hours")


def test_a_kind_is_picked_for_every_selected_row(forty):
    select(forty, "Part", 2)
    set_policy(forty, "Predicted failure time")
    select(forty, "Policy", 2, 4)
    forty.press(Key.Key_F2, Modifier.NoModifier)
    forty.pick(editor(forty, QComboBox), "Fixed interval")
    assert [type(one) for one in forty.project.strategies[1].policies.values()] == [FixedInterval] * 3


def test_opening_a_cell_spreads_nothing_and_a_run_spares_what_is_typed(forty):
    before = forty.project
    select(forty, "Unit cost", 0, 5)
    forty.press(Key.Key_F2, Modifier.NoModifier)
    forty.qtbot.keyClick(editor(forty), Key.Key_Return)
    forty.qtbot.wait(1)
    assert forty.project == before
    forty.qtbot.keyClick(forty.page.view, Key.Key_7)
    forty.window.calculation.run()
    forty.settle()
    forty.qtbot.keyClicks(editor(forty), "5")
    forty.qtbot.keyClick(editor(forty), Key.Key_Return)
    forty.qtbot.waitUntil(lambda: {one.unit_cost for one in forty.project.components[:6]} == {75})


def test_fill_down_and_paste_follow_the_sorted_and_filtered_rows(forty):
    before = forty.project
    forty.qtbot.keyClicks(forty.page.filter, "PUMP")
    click_heading(forty, "Unit cost")
    pumps = sorted((one for one in before.components if "pump" in one.name.lower()), key=lambda one: one.unit_cost)
    assert forty.page.rows.keys == [one.id for one in pumps] and len(pumps) > 1
    select(forty, "Unit cost", 0, len(pumps) - 1)
    forty.press(Key.Key_D)
    assert [one.unit_cost for one in forty.project.components] == [
        pumps[0].unit_cost if one in pumps else one.unit_cost for one in before.components
    ]
    paste(forty, "".join(f"{90 - line}\n" for line in range(len(pumps) + 1)))
    assert [at(forty, line, "Unit cost").data() for line in (0, 1)] == ["90", "89"]
    assert "Not pasted: 1 cell" in forty.footer
    forty.press(Key.Key_Z)
    forty.press(Key.Key_Z)
    assert forty.project == before


def test_bad_text_is_kept_as_a_fault_and_names_stay_text(forty):
    before, document = forty.project, forty.window.document
    select(forty, "Part", 0)
    paste(forty, '=SUM(A1)\t2\tdear\n<b>5" pipe\t3\t$4k\n')
    assert [one.name for one in forty.project.components[:2]] == ["=SUM(A1)", '<b>5" pipe']
    assert at(forty, 0, "Unit cost").data() == "dear" and forty.project.components[1].unit_cost == 4000
    assert [fault.place for fault in document.faults] == [("components", "pn-100", "unit_cost")]
    select(forty, "Part", 0)
    forty.press(Key.Key_C)
    assert QApplication.clipboard().text().strip() == "'=SUM(A1)"
    forty.press(Key.Key_Z)
    assert forty.project == before and not document.faults


@pytest.mark.parametrize("marking", ["", "RESTRICTED"])
def test_every_set_pastes_back_as_it_was_copied(forty, marking):
    select(forty, "Part", 0, 3)
    set_policy(forty, "Predicted failure time")
    forty.window.document.set(("marking",), marking)
    before = forty.project.without_review()
    for name in column_sets(before):
        forty.pick(forty.page.columns, name)
        forty.page.view.selectAll()
        forty.press(Key.Key_C)
        assert marking in QApplication.clipboard().text()
        forty.press(Key.Key_V)
        assert forty.project.without_review() == before and not forty.window.document.faults


def test_a_shape_keeps_an_mtbf_and_scheduled_work_parts_from_unscheduled(user):
    opened(user, project(part(dist("exponential", 1000), unscheduled={"replace_hours": 8, "repair_cost": 5})))
    select(user, "Weibull shape", 0)
    type_once(user, "2")
    life = user.project.components[0].failure_modes[0].time_to_failure
    assert isinstance(life, Weibull) and life.scale == pytest.approx(2000 / math.sqrt(math.pi))
    assert at(user, 0, "Mean life").data() == "1000"
    user.window.document.set(("components", user.project.components[0].id, "scheduled"), None)
    user.pick(user.page.columns, "Planned work")
    select(user, "Time to replace", 0)
    type_once(user, "2")
    one = user.project.components[0]
    assert (one.unscheduled.replace_hours, one.scheduled.replace_hours, one.scheduled.repair_cost) == (8, 2, 5)


def test_a_strategy_can_keep_its_own_stock(forty):
    forty.pick(forty.page.columns, "Spares")
    select(forty, "This strategy only", 0)
    paste(forty, "yes")
    select(forty, "Initial spares", 0, 1)
    type_once(forty, "9")
    assert {key: one.initial for key, one in forty.project.strategies[1].spares.items()} == {"pn-100": 9}
    assert [one.spares.initial for one in forty.project.components[:2]] == [2, 9]


def test_the_parts_add_up_to_the_answer_in_its_scope(forty):
    select(forty, "Part", 0, 9)
    set_policy(forty, "Warning before failure")
    forty.menu("Run")
    phm = forty.settle().strategies["phm"]
    assert forty.page.view.isVisible() and not forty.window.answers.isVisible()
    assert "savings are against Run to failure" in forty.page.note.text() or "wait for spares" in forty.page.note.text()
    click_heading(forty, "Saves")
    cost, saves, failures = (
        [forty.page.rows.figure(at(forty, line, heading)).value for line in range(40)]
        for heading in ("Cost", "Saves", "Failures")
    )
    assert saves == sorted(saves, reverse=True) and sum(saves) == pytest.approx(phm.programme.savings.mean)
    assert sum(cost) == pytest.approx(phm.programme.life_cycle_cost.mean)
    assert sum(failures) == pytest.approx(16 * phm.unscheduled_events.mean)
    forty.pick(forty.strip.scope, "The average asset")
    assert forty.page.rows.figure(at(forty, 0, "Cost")).value == pytest.approx(cost[0] / 16)
    select(forty, "Warning", 0, 39)
    paste(forty, "10")
    assert "Out of date" in at(forty, 0, "Cost").data(Qt.ItemDataRole.ToolTipRole)


@pytest.mark.parametrize(
    ("text", "kind"), [("Which parts to monitor?", "select"), ("How many spares and crews?", "size")]
)
def test_a_quick_button_adds_its_study_once_and_runs_it(forty, text, kind):
    select(forty, "Part", 0, 1)
    set_policy(forty, "Warning before failure")
    for _ in range(2):
        forty.go("All parts")
        forty.click(text)
        assert [one.kind for one in forty.project.studies] == [kind] and forty.window.answers.isVisible()
        assert forty.window.calculation.runner.is_running
        forty.window.calculation.cancel()
        forty.settle()


def test_each_site_has_a_column_of_stock(user):
    opened(user, phmstudio.load("example:three-bases"))
    user.pick(next(one for one in user.page.findChildren(QComboBox) if one.findText("Spares") >= 0), "Spares")
    assert at(user, 0, "At the depot").data() == "4"
    select(user, "At Island", 0, 2)
    type_once(user, "3")
    assert [one.spares.at_sites["island"] for one in user.project.components] == [3, 3, 3]
    assert len(user.page.view.selectedIndexes()) == 3
    select(user, "At North", 0)
    type_once(user, "-1")
    assert [fault.place[-2:] for fault in user.window.document.faults] == [("at_sites", "north")]
