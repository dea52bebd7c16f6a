import phmstudio
from phmstudio.reports.histories import histories_csv
from tests.builders import project


def test_the_headings_that_scripts_read_do_not_follow_the_labels():
    described = project(fleet={}, operations={"use_is_achieved": True})
    headings = next(histories_csv(phmstudio.simulate(described, samples=2))).decode("utf-8-sig").split(",")
    released = ["History", "Unscheduled events", "Scheduled events", "Use achieved (%)"]
    assert {*released, "Life thrown away (op. hours)"} <= set(headings)
