import phmstudio
from phmstudio.engine.one_history.journal import journal
from phmstudio.engine.one_history.states import asset_states
from phmstudio.present.fleet_charts import state_timeline
from phmstudio.present.history import history_table
from phmstudio.present.table import BLANK
from tests.builders import YEAR, part, project
from tests.maintenance import task, visit


def test_a_visit_is_named_and_is_followed_by_its_own_assets_work():
    visits = [visit("shutdown", every_days=200, hours=24), visit("route", every_days=300)]
    tasks = [task("replace", visit="shutdown")]
    station = project(part(1e6, tasks=tasks), fleet={}, operations={"assets": 2, "visits": visits})
    result = phmstudio.simulate(station, samples=2)
    rows = history_table(result, journal(station, "base", 0)).rows[1:5]
    assert [row[1] for row in rows] == [f"Asset {n}: {what}" for n in (1, 2) for what in ("Whole asset", "Part")]
    assert [row[3].text for row in rows[:2]] == [BLANK.text, "4,800"]
    (spans,) = [
        one
        for one in state_timeline(result, "base", 0, asset_states(station, "base", 0)).series
        if one.name == "Visits"
    ]
    assert set(spans.details) == {"Shutdown"}


def test_a_long_timeline_is_in_years():
    fleet = project(part(5000), hours=10 * YEAR, fleet={})
    chart = state_timeline(phmstudio.simulate(fleet, samples=2), "base", 0, asset_states(fleet, "base", 0))
    assert (chart.x.unit_text, chart.first_view, max(one.ends.max() for one in chart.series)) == ("years", (0, 10), 10)
