import time

from phmstudio.studies import select
from tests.studies.many_parts import many_parts


def test_a_study_that_is_stopped_keeps_an_answer_that_can_be_applied(user, monkeypatch):
    def until_stopped(runner, found):
        while True:
            runner.check_cancelled()
            time.sleep(0.01)

    user.window.document.open(many_parts(8, samples=5), None)
    user.menu("Add study: Which parts to monitor?")
    user.fill({"budget": "900k"})
    user.settle()
    with monkeypatch.context() as patch:
        patch.setattr(select, "_on_fresh_histories", until_stopped)
        user.fill({"budget": "1M"})
        user.menu("Run")
        pane = user.window.results.pane
        user.qtbot.waitUntil(pane.stop_button.isVisible, timeout=30_000)
        assert not pane.apply_button.isEnabled()
        places = [one.geometry() for one in (pane.tabs, pane.apply_button)]
        user.click("Stop and keep this", within=pane)
        assert user.settle().unfinished
    assert pane.headline.text().startswith("Best so far: Monitor")
    assert not pane.stop_button.isVisible()
    user.click("Apply", within=pane)
    assert user.project.strategies[-1].name == "Selected policies"
    user.menu("Run")
    assert not user.settle().unfinished
    assert [one.geometry() for one in (pane.tabs, pane.apply_button)] == places
