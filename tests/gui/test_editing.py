import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit

import phmstudio
from phmstudio.files.project_file import file_content
from phmstudio.gui.editors.base import Field
from phmstudio.model.data.paths import step_to
from phmstudio.model.editing.fleet_edits import with_new_group
from phmstudio.model.editing.site_edits import with_new_site
from phmstudio.model.fields import Node
from phmstudio.model.inputs.values import DISTRIBUTIONS
from phmstudio.model.questions.variables import list_variables
from tests.builders import dist, inventory, part, precursor, project
from tests.files.frozen_files import FROZEN
from tests.gui.steps import follow_first_problem, input_pages

NO_KEY = Qt.KeyboardModifier.NoModifier
# A task at a visit has no intervals, and one with an interval counts no visits. Each is found on the other part.
NOT_BESIDE_THE_OTHERS = {("part", "interval_hours"), ("part", "interval_days"), ("b", "every")}
NOT_BESIDE_THE_OTHERS |= {("use_is_achieved", "use_is_achieved")}  # nor has a fleet on sorties a yearly use


def leaves(value, path=()):
    if isinstance(value, Node | dict):
        for key, item in dict(value).items():
            if key not in ("kind", "dist"):
                yield from leaves(item, (*path, key))
    elif isinstance(value, tuple) and value and isinstance(value[0], Node):
        for position, item in enumerate(value):
            yield from leaves(item, (*path, step_to(item, position)))
    elif path not in (("studies",), ("review",), ("answers",)) and path[-1] not in ("joint_factors", "unknown"):
        yield path


def test_every_field_of_a_file_has_an_editor_with_help_that_fits_the_window(user):
    policies = {
        "part": precursor(5, investment={"annual": {"Data": 5}}),
        "b": {"kind": "life_consumption", "safety_margin_hours": 1},
    }
    other = {
        "id": "other",
        "name": "Other",
        "policies": policies,
        "spares": {"b": inventory(1, 0, 1, dist("empirical", [3]))},
        "task_changes": {"part": {"look": {"every": 2}}},
        "visit_changes": {"annual": {"hours": 5}},
        "monitors": [{"id": "hums", "name": "HUMS", "parts": {"b": {}}, "warning_hours": 5, "annual": {"b": 1}}],
    }
    first = part(dist("weibull", dist("normal", 2, 0.1), 900), scheduled={}, spares=inventory(1, 0, 1, 3))
    first["tasks"] = [{"id": "look", "name": "Look", "kind": "inspect", "visit": "annual"}]
    first["failure_modes"][0]["consequence"] = {"name": "Loss", "probability": 0.1}
    full = project(
        first,
        part(id="b", scheduled={}, tasks=[{"id": "look", "name": "Look", "kind": "inspect", "interval_days": 9}]),
        operations={"visits": [{"id": "annual", "name": "Annual", "every_days": 365, "together": True}]},
        strategies=[other],
        fleet={"crews": 1, "schedule": {"kind": "sorties", "flight_hours": 24}},
        simulation={"samples": 2},
    )
    full, group = with_new_group(full)
    full, site = with_new_site(full)
    user.window.document.open(full, None)
    for path in leaves(full):
        if path in ((*group, "id"), (*site, "id")):  # the window gives these their identifiers
            continue
        if path in (("leader",), ("against",)) or path[-2:] in (("hums", "id"), ("hums", "name")):  # they are no form's
            continue
        if (*path[1:2], path[-1]) in NOT_BESIDE_THE_OTHERS:
            continue
        user.window.workspace.show_place(path)
        field = user.field(".".join(path))
        assert isinstance(field, Field)
        assert field.accessibleDescription() or path[-1] == "Data", path
        assert user.window.workspace.inputs.horizontalScrollBar().maximum() == 0, path


def test_a_range_is_unknown_or_varies_and_on_money_it_starts_as_unknown(display):
    display.go("Multifunction display")
    names = ("unscheduled.event_cost", "unscheduled.replace_hours", "unit_cost")
    display.fill(dict.fromkeys(names, "Uniform"))
    cost, hours, price = (display.field(name) for name in names)
    assert [one.meaning.isVisible() for one in (cost, hours, price)] == [True, True, False]
    assert [one.value.unknown for one in (cost, hours, price)] == [True, False, False]
    display.pick(cost.meaning, "Varies")
    display.pick(hours.meaning, "One unknown")
    display.fill(dict.fromkeys(names[:2], "Discrete"))
    display.click("Add value", within=hours)
    assert (cost.value.unknown, hours.value.unknown) == (False, True)


@pytest.mark.parametrize("family", DISTRIBUTIONS)
def test_a_value_can_become_any_distribution_and_shows_its_mean_and_range(display, family):
    display.go("Multifunction display")
    display.fill({"unit_cost": family.title})
    assert isinstance(display.project.components[0].unit_cost, family)
    assert display.window.document.faults == []
    assert "Mean $2" in display.text(display.field("unit_cost"))
    assert "5–95%: $" in display.text(display.field("unit_cost"))


def test_a_pasted_column_becomes_an_empirical_distribution(display):
    display.go("Multifunction display")
    display.fill({"unit_cost": "Empirical", "unit_cost.values": "$1k\n2 000\n\nlots\n"})
    assert 'Line 4: "lots" is not a number' in display.text()
    display.fill({"unit_cost.values": "$1k\n2 000\n"})
    assert display.project.components[0].unit_cost.values == (1000, 2000)


def test_an_ambiguous_number_is_questioned_beside_its_field(display):
    display.go("Fleet")
    display.fill({"operating_hours_per_year": "1.200"})
    assert display.project.operations.operating_hours_per_year == 6622
    assert "could mean 1.2 or 1200" in display.text()
    display.click("1200")
    assert (display.project.operations.operating_hours_per_year, display.window.document.faults) == (1200, [])


def test_a_fault_is_shown_beside_its_field_and_in_the_list_which_leads_back_to_it(display):
    display.go("Multifunction display")
    display.fill({"shape": "-2"})
    assert "Must be at least 0.05" in display.text(display.field("shape"))
    assert "Must be at least 0.05" in display.footer and display.box("shape").property("tone") == "fault"
    assert "Multifunction display › Wear-out › Time to failure › Shape" in follow_first_problem(display)
    assert QApplication.focusWidget() is display.box("shape")


def test_unreadable_text_is_kept_until_it_is_corrected_or_undone(display):
    display.go("Fleet")
    display.fill({"life_years": "twenty"})
    display.go("Project")
    display.go("Fleet")
    assert display.box("life_years").text() == "twenty"
    display.press(Qt.Key.Key_Z)
    assert (display.box("life_years").text(), display.window.document.faults) == ("20", [])


def test_every_kind_of_edit_undoes_and_redoes(display):
    states = [display.project]

    def edited():
        assert display.project != states[-1]
        states.append(display.project)

    display.go("Multifunction display")
    for step in (
        lambda: display.fill({"id": "screen"}),
        lambda: display.click("Add failure mode"),
        lambda: display.click("Move up", 1, within=display.page),
        lambda: display.click("Duplicate", within=display.page),
        lambda: display.click("Delete", within=display.page),
        lambda: display.click("Monitored"),
        lambda: display.click("Same as after a failure"),
        lambda: display.menu("Duplicate"),
        lambda: display.menu("Move up"),
        lambda: display.menu("Delete"),
        lambda: display.menu("Add part"),
        lambda: (display.go("Run to failure"), display.fill({"annual": "Line items"})),
        lambda: display.click("Add line item"),
        lambda: display.type_into(display.field("annual").findChildren(QLineEdit)[-2], "Upkeep"),
        lambda: display.click("Remove"),
        lambda: display.click("Use this policy for every part"),
        lambda: (display.go("Spares and crews"), display.fill({"spares": "Inventory"})),
        lambda: display.click("Different under Precursor PHM"),
        lambda: (display.go("Strategies"), display.fill({"baseline": "Fixed interval"})),
        lambda: (display.go("Project"), display.fill({"notes": "Two\nlines"})),
    ):
        step()
        edited()
        assert display.window.document.faults == []
    for state in reversed(states[:-1]):
        display.press(Qt.Key.Key_Z)
        assert display.project == state
    assert not display.window.isWindowModified()
    for state in states[1:]:
        display.press(Qt.Key.Key_Y)
        assert display.project == state


def test_rename_puts_the_cursor_in_the_name(display):
    display.go("Precursor PHM")
    display.press(Qt.Key.Key_F2, NO_KEY)
    display.type_into(QApplication.focusWidget(), "<b>Canary</b> & co")
    display.go("Strategies")
    (title,) = (one for one in display.page.findChildren(QLabel) if one.text() == "<b>Canary</b> & co")
    assert title.textFormat() == Qt.TextFormat.PlainText


def test_a_policy_for_a_missing_component_can_be_removed(user):
    user.window.document.open(project(strategies=[{"id": "a", "name": "A", "policies": {"gone": {}}}]), None)
    user.menu("Run")
    user.click('Remove "gone"')
    assert user.window.document.faults == []


def test_the_table_edits_any_of_a_thousand_components(user):
    user.window.calculation.set_automatic(False)
    user.window.document.open(project(*(part(id=f"p{number}") for number in range(1000))), None)
    user.go("All parts")
    view = user.page.view
    view.setFocus()
    view.setCurrentIndex(view.model().index(999, 2))
    user.qtbot.keyClick(view, Qt.Key.Key_3)
    user.type_into(view.findChild(QLineEdit), "$3k")
    user.qtbot.waitUntil(lambda: user.project.components[999].unit_cost == 3000)
    user.menu("Duplicate")
    assert (view.model().rowCount(), view.currentIndex().row()) == (1001, 1000)


def test_any_sequence_of_edits_undoes_to_the_start(user):
    window, stack = user.window, user.window.document.undo_stack
    window.answers.set_automatic(False)
    items = window.workspace.items
    commands = [*items.add.values(), *items.of_item, *items.add_studies]

    @settings(max_examples=settings().max_examples // 8)
    @given(
        st.sampled_from(FROZEN),
        st.lists(
            st.tuples(st.integers(0, 10**4), st.integers(0, 25), st.sampled_from(["3", "-1", "x", "1.200"])),
            min_size=4,
            max_size=8,
        ),
    )
    def check(file, steps):
        window.document.open(start := phmstudio.load(file), None)
        saved = file_content(start)
        for at, command, text in steps:
            if command < len(commands):
                window.workspace.show_page((pages := input_pages(user))[at % len(pages)])
                commands[command].trigger()
            else:
                numbers = [one for one in list_variables(user.project) if one.is_number and not one.is_width]
                window.document.type_number((one := numbers[at % len(numbers)]).path, text, one.spec)
        end = window.document.state
        stack.setIndex(0)
        assert (file_content(user.project), window.document.state.unread, window.document.is_modified) == (
            saved,
            {},
            False,
        )
        stack.setIndex(stack.count())
        assert window.document.state == end

    check()
