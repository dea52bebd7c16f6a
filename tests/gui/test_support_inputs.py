"""Inspection, repair and support, entered and read through the window."""

import pytest
from PySide6.QtWidgets import QApplication, QComboBox

from phmstudio.gui.editors.base import Field
from phmstudio.gui.parts.columns import columns_of
from phmstudio.model.data.paths import label_at
from phmstudio.model.editing.edits import new_project
from phmstudio.model.inputs.fleet import Shift
from phmstudio.model.inputs.policies import RUN_TO_FAILURE
from phmstudio.model.inputs.values import Triangular
from tests.files.frozen_files import FROZEN
from tests.gui.steps import faults, fields

(SUPPORT,) = (path for path in FROZEN if path.stem == "version-2-support")


@pytest.fixture
def new(user):
    user.start_in_policies()
    user.set_samples(3)
    user.go("Fleet")
    user.fill({"assets": "5", "life_years": "2"})
    return user


@pytest.fixture
def support(user):
    user.window.files.open(str(SUPPORT))
    return user


def based(user):
    return [(group.assets, group.site) for group in user.project.operations.groups]


def test_an_inspection_starts_from_guesses_of_its_own(new):
    new.go("PHM")
    new.fill({"false_alarms_per_1000_hours": "2", "policies.component-1": "Run to failure"})
    assert new.project.strategies[1].policies["component-1"].false_alarms_per_1000_hours == 0
    assert not fields(new) & {"false_alarms_per_1000_hours", "false_alarm_hours"}
    new.click("False alarms")
    assert {"false_alarms_per_1000_hours", "false_alarm_hours", "false_alarm_cost"} <= fields(new)
    new.fill({"policies.component-1": "Fixed interval"})
    new.fill({"policies.component-1": "Periodic inspection"})
    policy = new.project.strategies[1].policies["component-1"]
    assert (policy.interval_hours, policy.p_f_hours, policy.detection_probability) == (1000, 2000, 0.9)
    assert "The monitor" not in new.text()
    assert faults(new) == []
    assert new.project.strategies[0].policy_for(new.project.components[0]) == RUN_TO_FAILURE


def test_the_folded_fields_can_be_entered(new):
    new.go("Part 1")
    assert not fields(new) & {"standby_wear", "hidden", "age_kept", "age_kept_of"}
    new.click("Standby")
    new.click("Turn the fleet on")
    new.click("Hidden failure")
    new.click("Hidden")
    new.fill({"unscheduled.replace_fraction": "50%"})
    new.click("Repairs that keep some age")
    new.fill({"standby_wear": "10%", "age_kept": "40%", "age_kept_of": "Only wear since the last repair"})
    part = new.project.components[0]
    assert (part.standby_wear, part.failure_modes[0].hidden, part.unscheduled.age_kept) == (0.1, True, 0.4)
    new.go("Spares and crews")
    assert not fields(new) & {"shift", "cannibalise_hours"}
    for text in ("Shift", "Crews work only during a shift", "Cannibalising"):
        new.click(text)
    new.fill({"shift.hours": "10", "cannibalise_hours": "2"})
    assert (new.project.fleet.shift, new.project.fleet.cannibalise_hours) == (
        Shift(start_hour=8, hours=10, days_per_week=5),
        2,
    )
    new.click("Crews work only during a shift")
    assert (new.project.fleet.shift, faults(new)) == (None, [])


def test_sites_come_and_go_and_the_project_stays_sound(new):
    new.switch_fleet()
    new.go("Spares and crews")
    for text in ("Sites and a depot", "Add site"):
        new.click(text)
    assert (based(new), faults(new)) == ([(5, "site-1")], [])
    new.click("Add site")
    new.fill({"site-2.name": "South", "site-2.crews": "2", "site-2.shipping_days": "3"})
    new.pick(next(one for one in new._shown(QComboBox) if "vary" in one.accessibleName()), "South")
    assert isinstance(new.project.fleet.sites[1].shipping_days, Triangular)
    assert (based(new), faults(new)) == ([(3, "site-1"), (2, "site-2")], [])
    new.click("Move assets…")
    new.click("Add group")
    new.fill({"group-3.site": "South"})
    assert based(new) == [(2, "site-1"), (2, "site-2"), (1, "site-2")]
    new.go("Spares and crews")
    new.fill({"component-1.spares": "Repairable pool"})
    new.fill({"at_sites.site-1": "1", "at_sites.site-2": "2"})
    new.click("Repair at the sites")
    new.fill({"local_repair_fraction": "20%"})
    new.click("Remove this site", 1)
    assert (new.project.components[0].spares.at_sites, faults(new)) == ({"site-1": 3}, [])
    new.switch_fleet()
    spares = new.project.components[0].spares
    assert (spares.initial, spares.at_sites, spares.local_repair_fraction) == (4 + 3, {}, 0)
    new.go("Fleet")
    new.click("Turn the fleet on")
    assert faults(new) == []


@pytest.mark.parametrize(
    ("path", "wrong", "label"),
    [
        ("fleet.shift.hours", 0.0, "Spares and crews › Shift › Length"),
        ("fleet.sites.new-base.crews", 0, "Spares and crews › South › Crews"),
        ("operations.groups.new.site", "nowhere", "Fleet › New › Site"),
        ("components.fan.spares.at_sites.old-base", -1, "Fan › Spares › Stock at sites › North"),
    ],
)
def test_a_fault_leads_to_its_field(support, path, wrong, label):
    place, document = tuple(path.split(".")), support.window.document
    assert label_at(support.project, place) == label
    document.set(place, wrong)
    assert path in faults(support)
    support.go("Project")
    document.pointed_at.emit(place)
    support.qtbot.wait(1)
    holders = [one for one in support.page.walk() if isinstance(one, Field) and one.path == place]
    assert holders[0].isAncestorOf(QApplication.focusWidget())


def test_figures_can_be_shown_by_site(support):
    support.settle()
    pane = support.pane("All figures")
    support.pick(pane.which, "By site")
    model = pane.table.model()
    sites, strategies = [model.index(at, 1).data() for at in range(model.rowCount())], len(pane.result.strategies)
    assert sites == [site for site in ("North", "South", "Shared") for _ in range(strategies)]


def test_the_parts_table_shows_what_a_repair_restores_in_full(support):
    support.go("All parts")
    support.pick(support.page.columns, "Work after a failure")
    view, rows = support.page.view, support.page.rows
    column = next(at for at in range(rows.columnCount()) if rows.spec(at).label == "Repair restores")
    assert view.columnWidth(column) > view.fontMetrics().horizontalAdvance("Only wear since the last repair")


def test_the_parts_table_has_columns_for_inspection_and_age_kept_only_where_they_are_used(support):
    def shown(project, name, strategy):
        return {column.spec.label: column for column in columns_of(name, project, strategy)}

    project = support.project
    assert "P-F interval" in shown(project, "Policy", "inspect")
    assert "P-F interval" not in shown(project, "Policy", "base")
    assert "Age kept" not in shown(new_project(), "Work after a failure", "phm")
    cell = shown(project, "Work after a failure", "base")["Repair restores"].cell(project)
    assert dict(cell.options)["Only wear since the last repair"] == cell.value


@pytest.mark.parametrize("kind", ["stock", "age"])
def test_an_entry_for_something_that_the_project_lacks_can_be_removed(support, kind):
    document, before = support.window.document, support.project
    if kind == "stock":
        place = ("components", before.components[0].id, "spares", "at_sites", "nowhere")
    else:
        place = ("operations", "groups", before.operations.groups[-1].id, "starting_age_hours", "nowhere")
    document.set(place, 1)
    assert document.faults
    document.pointed_at.emit(place)
    support.click('Remove "nowhere"')
    assert support.project == before and not document.faults
