"""Tables of results in a narrow space."""

from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.plots.export import Stamp
from phmstudio.present.table import Table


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


def test_the_widest_example_fits_the_usual_window(user):
    user.window.filing.open("example:display-inventory")
    user.settle()
    table = user.window.results.pane.table
    assert 0 < table.horizontalHeader().length() <= table.viewport().width()
