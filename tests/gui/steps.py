"""These steps are shared by several tests of the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from phmstudio.gui.common.widgets import Choice
from phmstudio.gui.editors.base import Field

FLEET_TICK = "Simulate the assets together, as a fleet"
# The answers to what a parts list is asked about its fleet.
FLEET_ANSWERS = {"assets": "16", "default_downtime_cost": "2000", "default_planned_downtime_cost": "500"}


def importing(user, source, entries, *answers, check=lambda dialog: None, finish=True):
    """Queue what the user does in the next import dialog. `source` is a file, text to paste, or None."""

    def steps(dialog):
        if isinstance(source, str):
            QApplication.clipboard().setText(source)
            user.click("Paste", within=dialog)
        elif source:
            user.will_answer(source)
            user.click("Choose file…", within=dialog)
        user.settle()
        for name, text in entries.items():
            control = dialog.controls[name]
            if text is True:
                user.qtbot.keyClick(control, Qt.Key.Key_Space)
            else:
                (user.pick if isinstance(control, Choice) else user.type_into)(control, text)
            user.settle()
        check(dialog)
        if finish:
            assert dialog.ok.isEnabled(), dialog.faults.text()
            user.will_answer(*answers)
            dialog.ok.click()

    user.will_answer(steps)


def run_in_view(user):
    user.menu("Run")
    user.settle()
    return user.window.results.pane


def fields(user):
    user.qtbot.wait(1)
    return {one.path[-1] for one in user.page.walk() if isinstance(one, Field) and one.isVisible()}


def faults(user):
    return [fault.path for fault in user.window.document.faults]
