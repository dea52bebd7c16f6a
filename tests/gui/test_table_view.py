"""Tables of results in a narrow space."""

from PySide6.QtCore import Qt

from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.plots.export import Stamp
from phmstudio.present.table import Figure, Table


def test_headings_wrap_before_a_column_is_pushed_out_of_sight(application, qtbot):
    view = TableView("Comparison", most_rows=5)
    qtbot.addWidget(view)
    view.resize(2000, 100)
    view.show()
    view.show_table(Table(["Failure reduction (%)"] * 4, [["1"] * 4]), Stamp())
    roomy = view.height()
    view.resize(4 * view.horizontalHeader().sectionSizeHint(0) - 20, roomy)
    qtbot.waitUntil(lambda: view.height() > roomy)
    assert view.horizontalHeader().length() <= view.viewport().width()
    qtbot.waitUntil(lambda: view.rowHeight(0) <= view.viewport().height())
    view.resize(2000, roomy)
    qtbot.waitUntil(lambda: view.height() == roomy)


def test_standard_errors_are_one_click_away(application, qtbot):
    qtbot.addWidget(view := TableView("Comparison"))
    view.show_table(Table(["Name", "Cost"], [["A ± 1", Figure("1,200 ± 30", 1204, 31)]]), Stamp())
    name, cost = (view.model().index(0, column) for column in (0, 1))
    assert (name.data(), cost.data()) == ("A ± 1", "1,200") and "± 30" in cost.data(Qt.ItemDataRole.ToolTipRole)
    view.errors_box.click()
    assert view.model().index(0, 1).data() == "1,200 ± 30"


def test_the_widest_example_fits_the_usual_window(user):
    user.window.files.open("example:display-inventory")
    user.settle()
    table = user.pane("Strategies").table
    assert 0 < table.horizontalHeader().length() <= table.viewport().width()


def test_long_events_wrap_so_that_their_costs_stay_in_sight(user):
    user.window.answers.set_automatic(False)
    user.window.files.open("example:three-bases")
    user.set_samples(2)
    user.window.workspace.run()
    user.settle()
    pane = user.pane("One simulation")
    pane.table.setMaximumWidth(760)
    user.pick(pane.form, "Events")
    user.settle()
    view = pane.table
    assert 0 < view.horizontalHeader().length() <= view.viewport().width()
    assert max(map(view.rowHeight, range(10))) > view.verticalHeader().defaultSectionSize()
    where = view.table.headings.index("Where")
    named = {site.name for site in user.project.fleet.sites if any(site.name in row[where] for row in view.table.rows)}
    assert len(named) == 3
