"""Answers that are kept with the project, through the real window."""

import pytest

import phmstudio
from phmstudio.files.project_file import save
from phmstudio.model.data.paths import with_value
from phmstudio.model.questions.studies import Optimize
from phmstudio.present.studies.any_study import present
from phmstudio.present.studies.saved import SavedAnswer, current_answers
from tests.present.answers import answered


@pytest.fixture
def reopen(user, tmp_path):
    def opened(project):
        save(project, tmp_path / "a.phm")
        user.window.document.undo_stack.setClean()
        user.window.files.open(str(tmp_path / "a.phm"))
        user.window.workspace.show_page(("studies", project.studies[0].id))
        user.settle()
        return user.window.results

    return opened


def test_an_answer_is_unsaved_work_and_is_shown_and_applied_on_reopening(user, reopen, tmp_path):
    project, finding = answered("display", Optimize)
    reopen(project.without_review())
    document = user.window.document
    assert user.window.isWindowModified() and not document.undo_stack.canUndo()
    user.menu("Save")
    results = reopen(phmstudio.load(tmp_path / "a.phm"))
    assert isinstance(results.calculation.result, SavedAnswer) and not document.is_modified
    assert results.pane.headline.text() == present(finding).sentence
    assert results.notice.text().startswith("This answer was saved on")
    assert list(user.window.answers.current_findings()) == [project.studies[0].id]
    user.click("Apply", within=results)
    assert user.project.strategies == finding.applied_to(project).strategies != project.strategies
    user.settle()
    answers = user.project.answers
    user.menu("Delete")
    assert user.project.answers is None
    document.undo_stack.undo()
    assert user.project.answers == answers


def test_a_stale_or_unreadable_answer_is_marked_and_stays_until_the_user_runs(user, reopen):
    project, _ = answered()
    results = reopen(stale := with_value(project, ("operations", "assets"), 3))
    assert "Out of date: the inputs have changed since. Press Run (F5)." in results.notice.text()
    assert not results.pane.apply_button.isEnabled() and user.window.answers.current_findings() == {}
    assert user.project == stale
    results = reopen(unknown := project.with_answers({project.studies[0].id: {"layout": 7}}))
    assert "cannot be read" in results.notice.text() and user.project == unknown
    user.menu("Run")
    user.settle()
    assert not results.notice.text() and len(current_answers(user.project)) == 1
    user.will_answer("Remove")
    user.menu("Remove saved answers…")
    assert user.project.answers is None
