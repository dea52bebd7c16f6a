import pytest
from PySide6.QtCore import QPoint, QRect, QSize
from PySide6.QtWidgets import QComboBox, QLabel, QMenu, QPushButton

from phmstudio.files import manual
from phmstudio.files.examples import example_names
from phmstudio.gui.common.widgets import ElidedLabel
from phmstudio.gui.main_window.examples import MADE_UP, PAPERS_TITLE
from phmstudio.gui.main_window.places import DESCRIBE, RESULT_TITLES, STUDIES_PAGE, SUMMARY
from phmstudio.gui.support.help import topic_of

# 1366 × 768, and that and 1920 × 1080 at 150%, less the desktop's own bars.
SIZES = [QSize(1366, 700), QSize(1280, 650), QSize(910, 450)]


def places(user):
    user.qtbot.wait(1)
    workspace, strip = user.window.workspace, user.strip
    regions = (strip, workspace.sidebar, workspace.header, workspace.footer, workspace.inputs, strip.large)
    controls = (*strip.findChildren(QComboBox), *strip.findChildren(QPushButton), workspace.footer.next_button)
    return [QRect(one.mapTo(user.window, QPoint()), one.size()) for one in (*regions, *controls)]


@pytest.mark.parametrize("size", SIZES, ids=lambda size: str(size.width()))
def test_the_frame_fits_and_stays_still_whatever_arrives(editing, size):
    window, document = editing.window, editing.window.document
    window.resize(size)
    before = places(editing)
    for place, value in (
        (("strategies", "phm", "name"), "A very long name for a strategy, " * 2),
        (("economics", "currency"), "SEK"),
        (("operations", "assets"), 1),
        (("operations", "assets"), 0),
        (("operations", "assets"), 90_000),
    ):
        document.set(place, value)
        assert places(editing) == before
        editing.settle()
        assert places(editing) == before
        amounts = [one for one in editing.strip.large.findChildren(QLabel) if not isinstance(one, ElidedLabel)]
        assert all(one.width() >= one.sizeHint().width() for one in amounts if one.isVisible())
    window.workspace.footer.say("A long message. " * 40)
    document.set(("simulation", "samples"), 10_000_000)
    editing.menu("Run")
    assert editing.strip.run_button.text() == "Stop" and places(editing) == before
    editing.menu("Stop")
    for page in (*DESCRIBE, *RESULT_TITLES):
        window.workspace.show_page(page)
        editing.qtbot.wait(1)
        assert window.size() == size and places(editing)[:2] == before[:2], page


def test_a_change_of_comparison_is_shown_as_chosen_and_simulates_nothing(display, monkeypatch):
    bar, before = display.strip.comparison, display.strip.large.figures
    assert bar.leader.currentText() == "Auto: Precursor PHM" and bar.rival.currentText().startswith("Auto: ")
    display.window.answers.set_automatic(False)
    monkeypatch.setattr("phmstudio.gui.main_window.answers.simulate_with_previews", None)
    display.pick(bar.rival, name := display.project.strategies[0].name)
    display.settle()
    assert bar.rival.currentText() == name and display.strip.large.figures != before
    display.pick(bar.rival, "Auto")
    display.settle()
    assert display.project.against is None and display.strip.large.figures == before


def test_a_fault_is_counted_on_any_page_and_leads_to_its_field(editing):
    editing.fill({"assets": "0"})
    editing.go("Cost")
    editing.click("1 fault", within=editing.strip)
    (menu,) = [one for one in editing.strip.findChildren(QMenu) if one.isVisible()]
    menu.close()
    menu.actions()[0].trigger()
    assert editing.window.focusWidget() is editing.box("assets")


def test_a_failed_autosave_stays_in_sight_until_the_work_is_saved(editing, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("PHMSTUDIO_STATE_FOLDER", str(tmp_path / "file"))
    footer = editing.window.workspace.footer
    editing.fill({"assets": "7"})
    editing.window.files.autosave.write_now()
    footer.say("Something else.")
    editing.go("Cost")
    assert "Autosave cannot write" in editing.text(footer)
    editing.will_answer(tmp_path / "a.phm")
    editing.menu("Save")
    assert "Autosave" not in editing.text(footer)


def test_every_page_has_its_topic_in_the_manual(display):
    project = display.project
    items = [(key, one.id) for key in ("components", "strategies", "studies") for one in getattr(project, key)]
    for page in (*DESCRIBE, *RESULT_TITLES, STUDIES_PAGE, *items):
        name, _, anchor = topic_of(project, page).partition("#")
        assert anchor in {"", *(manual.anchor_of(one.heading) for one in manual.passages(name))}, page


def test_results_stay_beside_a_form_only_on_a_wide_screen(editing):
    assert not editing.window.answers.isVisible()
    editing.window.resize(1920, 1000)
    editing.qtbot.waitUntil(editing.window.answers.isVisible)
    assert editing.page.isVisible()


def test_the_sidebar_scrolls_to_the_last_of_many_studies(display):
    workspace, study = display.window.workspace, display.project.studies[0]
    display.window.answers.set_automatic(False)
    many = [study.model_copy(update={"id": f"s{number}"}) for number in range(40)]
    display.window.document.open(display.project.with_studies(*many), None)
    workspace.show_page(("studies", "s39"))
    sidebar = workspace.sidebar
    assert sidebar.viewport().rect().contains(sidebar.visualItemRect(sidebar.currentItem()).center())


def test_the_menu_and_the_start_page_keep_the_papers_cases_apart(user):
    (menu,) = [one for one in user.window.findChildren(QMenu) if one.title() == "Open e&xample"]
    menu.aboutToShow.emit()
    papers = menu.actions()[-1]
    assert (papers.text(), len(menu.findChild(QMenu).actions())) == (PAPERS_TITLE, len(example_names()) - len(MADE_UP))
    assert "cockpit" not in user.text(user.window.start)
    user.click(PAPERS_TITLE, within=user.window.start)
    user.click("Boeing 737 multifunction display", within=user.window.start)
    assert user.window.workspace.page == SUMMARY and user.project.operations.assets == 502
