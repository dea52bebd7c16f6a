"""These steps are shared by several tests of the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from phmstudio.gui.common.widgets import Choice
from phmstudio.gui.editors.base import Field
from phmstudio.gui.main_window.places import DESCRIBE, RESULT_TITLES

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


def input_pages(user):
    """Return every page that describes the project, with those of its parts and strategies."""
    items = [(key, one.id) for key in ("components", "strategies") for one in getattr(user.project, key)]
    return [*DESCRIBE, *items]


def follow_first_problem(user):
    """Click the first line in the summary's list of faults, and return its text."""
    problems = user.pane("Before you rely on this").problems
    text = user.text(problems).splitlines()[0]
    user.click("Show", within=problems)
    return text


def result_panes(user):
    """Go to each page of results in turn, and yield its panes."""
    for title in RESULT_TITLES.values():
        user.go(title)
        user.settle()
        yield from user.window.answers.pages.page.panes.values()
