"""Every project that an earlier version saved can be looked through in the window."""

import pytest

from tests.files.frozen_files import FROZEN
from tests.gui.steps import input_pages, result_panes


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_every_page_and_pane_of_a_frozen_file_opens_and_changes_nothing(user, path):
    user.window.files.open(str(path))
    opened = user.project
    assert user.settle().project == opened.without_review().with_studies()
    for page in (*input_pages(user), *(("studies", one.id) for one in opened.studies)):
        user.window.workspace.show_page(page)
        assert user.page.isVisible()
    assert list(result_panes(user))
    assert user.project == opened
    assert user.window.document.undo_stack.isClean()
