from contextlib import nullcontext

from phmstudio.cli import studies
from phmstudio.studies.common.runner import VariationRunner

# With an interval that is far too short, so that the monitor wins.
SELECT = "select example:display --samples 50 --json --set strategies.fixed.policies.display.interval_hours=500"


def test_the_budget_decides_and_a_bad_one_is_named(command):
    assert command(SELECT).json["chosen"] == {"display": "phm"}
    assert command(SELECT, "--budget", 1).json["chosen"] != {"display": "phm"}
    refused = command("select example:display --budget -1")
    assert (refused.status, "--budget" in refused.err) == (2, True)


def test_ctrl_c_prints_the_best_so_far(command, monkeypatch):
    offers, offer = [], VariationRunner.offer

    def press_ctrl_c_once_there_is_an_answer(share):
        if offers:
            raise KeyboardInterrupt

    monkeypatch.setattr(VariationRunner, "offer", lambda *given: offers.append(offer(*given)))
    monkeypatch.setattr(studies, "progress_bar", lambda: nullcontext(press_ctrl_c_once_there_is_an_answer))
    stopped = command(SELECT)
    assert (stopped.status, stopped.json["unfinished"], stopped.json["chosen"]) == (1, True, {"display": "phm"})
    assert stopped.json["answer"].startswith("Best so far")
