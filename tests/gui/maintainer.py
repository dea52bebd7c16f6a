"""A `Maintainer` works the page of today's maintenance with keys and clicks."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QPushButton

from tests.builders import dist, part, precursor, project, work


class Maintainer:
    def __init__(self, user):
        self.user = user
        user.go("Maintenance today")

    def _find(self, name, title):
        """Return the table and the index of the cell in a visit's or a part's row, under a heading that begins so."""
        for table in (self.user.page.visits, self.user.page.tasks):
            rows = table.rows
            for row in range(rows.rowCount()):
                if rows.index(row, 0).data() == name:
                    column = next(at for at in range(rows.columnCount()) if rows.title(at).startswith(title))
                    return table, rows.index(row, column)
        raise KeyError(name)

    def cell(self, name, title):
        return self._find(name, title)[1].data()

    def tone(self, name, title):
        table, index = self._find(name, title)
        return table.rows.cell(index)[1]

    def is_at(self, name, title):
        table, index = self._find(name, title)
        return table.currentIndex() == index

    def select(self, name, title, modifier=Qt.KeyboardModifier.NoModifier):
        self.user.qtbot.wait(1)
        table, index = self._find(name, title)
        table.scrollTo(index)
        centre = table.visualRect(index).center()
        self.user.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, modifier, centre)

    def type(self, text):
        """Type over the cell under the cursor."""
        self.user.qtbot.keyClick(QApplication.focusWidget(), text[0])
        self.user.qtbot.keyClicks(QApplication.focusWidget(), text[1:])
        self.user.qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
        self.user.qtbot.wait(1)

    def fill(self, name, entries):
        for title, text in entries.items():
            self.select(name, title)
            self.type(text)

    def add_visit(self, name, entries):
        self.user.click("Add visit")
        self.type(name)
        self.fill(name, entries)

    def add_task(self, kind):
        (menu,) = [one.menu() for one in self.user.page.findChildren(QPushButton) if one.text() == "Add task"]
        next(one for one in menu.actions() if one.text() == kind).trigger()

    @property
    def help(self):
        return self.user.footer


_DRIVETRAIN = {
    "Main gearbox": (400_000, 5000, "3000 h, mandatory", "Phase, finds 70%", "250 h"),
    "Tail gearbox": (90_000, 5500, "3200 h or 10 years, mandatory", "Phase, finds 70%", "250 h"),
    "Swashplate bearing": (30_000, 4000, "2400 h, mandatory", "Phase, finds 80%", "200 h"),
    "Hanger bearing": (2000, 3000, "", "Phase, finds 60%", "150 h"),
    "Hydraulic pump": (12_000, 4500, "", "every 2nd Annual, finds 70%", "400 h"),
    "Starter generator": (9000, 2500, "", "", ""),
}


def describe_helicopters(user, samples=2):
    """Open a fleet of helicopters with monitors, type in its maintenance, and return the `Maintainer`."""
    parts = [
        part(dist("weibull", 3, scale), id=name.split()[0].lower(), name=name, unit_cost=cost)
        | {"unscheduled": work(72, 2000), "scheduled": work(16, 500)}
        for name, (cost, scale, *_) in _DRIVETRAIN.items()
    ]
    monitor = precursor(150, detection_probability=0.8, investment={"per_socket": 3000})
    hums = {"id": "hums", "name": "HUMS", "policies": {one["id"]: monitor for one in parts[:4]}}
    fleet = {"fleet": {}, "operations": {"assets": 12}, "simulation": {"samples": samples}, "name": "Helicopters"}
    user.window.files.open("example:display")
    user.window.answers.set_automatic(False)
    strategies = [{"id": "today", "name": "Today"}, hums]
    user.window.document.open(project(*parts, hours=15 * 8760, use=600, strategies=strategies, **fleet), None)
    page = Maintainer(user)
    page.add_visit("Phase inspection", {"Every": "300 flight hours", "Takes": "10 days", "Costs": "$18,000"})
    page.add_visit("Annual inspection", {"Every": "12 months", "Takes": "3 days", "Costs": "4k", "Mandatory": "y"})
    for name, (_, _, *texts) in _DRIVETRAIN.items():
        page.fill(
            name, {title: text for title, text in zip(("Replace", "Inspect", "Defect"), texts, strict=True) if text}
        )
    page.fill("Hanger bearing", {"With": "drop inspection"})
    return page
