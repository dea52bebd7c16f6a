"""Every project that an earlier version saved can be looked through in the window."""

import pytest
from PySide6.QtCore import Qt

from tests.files.frozen_files import FROZEN


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_every_page_and_pane_of_a_frozen_file_opens_and_changes_nothing(user, path):
    user.window.files.open(str(path))
    opened, outline = user.project, user.window.workspace.outline
    assert user.settle().project == opened.without_review().with_studies()
    for item in outline.findItems("", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive):
        user.click_item(outline, item)
        assert user.page.isVisible()
    user.click_item(outline, outline.topLevelItem(0))
    for title in user.window.results.pane.panes:
        user.pane(title)
    assert user.project == opened
    assert user.window.document.undo_stack.isClean()
