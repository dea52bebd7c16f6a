"""Sites and the support fields in what is printed and reported."""

import pytest

import phmstudio
from phmstudio.engine.accounts.ledger import Cost
from phmstudio.engine.one_history.journal import journal
from phmstudio.engine.results.decision import Decision
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.site_edits import assets_at
from phmstudio.model.inputs.fleet import Shift
from phmstudio.present.colours import CAUSE_COLOURS
from phmstudio.present.sites import sites_table
from phmstudio.reports.case import Case
from phmstudio.reports.inputs import list_inputs
from phmstudio.reports.pages import blocks_of
from tests.files.frozen_files import FROZEN

(SUPPORT,) = (path for path in FROZEN if path.stem == "version-2-support")


@pytest.fixture(scope="module")
def project():
    return phmstudio.load(SUPPORT)


def test_the_report_gives_each_sites_own_figures(project):
    result = phmstudio.simulate(project)
    table = sites_table(Decision.of(result).as_shown)
    (south,) = (row for row in table.rows if row[:2] == ["Inspection", "South"])
    own = result.strategies["inspect"].sites["new-base"]
    hours = [own[metric].mean for metric in ("downtime_hours", "spares_wait_hours", "crew_wait_hours")]
    cost = own["life_cycle_cost"].mean
    assert [cell.value for cell in south[2:]] == [2 * cost, 100 * own["availability"].mean, *(2 * h for h in hours)]
    (each,) = (row for row in sites_table(result, per_asset=True).rows if row[:2] == south[:2])
    assert [cell.value for cell in each[2:]] == [cost, south[3].value, *hours]
    for strategy in result.strategies.values():
        totals = [row[2].value for row in table.rows if row[0] == strategy.name]
        assert sum(totals) == pytest.approx(strategy.programme.life_cycle_cost.mean)
    assert table in list(blocks_of(Case(project, result, [], [])))


@pytest.mark.parametrize("metric", ["downtime_hours", "spares_wait_hours", "crew_wait_hours"])
def test_the_sites_hours_add_up_to_the_fleets(metric):
    project = with_value(phmstudio.load("example:three-bases"), ("fleet", "shift"), Shift(start_hour=8, hours=8))
    for own in phmstudio.simulate(project, samples=2).strategies.values():
        by_site = [figures[metric].mean * assets_at(project, site) for site, figures in own.sites.items()]
        assert sum(by_site) > 0
        assert sum(by_site) == pytest.approx(own.histories[metric].mean() * project.operations.assets)


def test_inputs_name_sites_and_times_of_day(project):
    lines = {" › ".join(one.labels): one.with_unit for one in list_inputs(project)}
    assert lines["Fleet › Groups › Old › Site"] == "North"
    assert lines["Parts › Pump › Spares › Stock at sites › North"] == "1 unit"
    assert lines["Parts › Pump › Spares › Stock at sites › South"] == "0 units"
    assert lines["Fleet › Shift › Starts at"] == "07:00"


def test_each_unit_that_is_taken_is_given_to_another_asset(project):
    project = with_value(project, ("components", "pump", "required"), None)
    project = with_value(project, ("components", "pump", "spares", "turnaround_days"), 400.0)
    project = with_value(project, ("components", "fan", "spares", "lead_time_days"), 400.0)
    events = "\n".join(one.event for at in range(3) for one in journal(project, "base", at))
    assert events.count("Unit taken for another asset") == events.count("given another asset's unit") > 0


def test_every_cause_has_a_colour_of_its_own():
    assert len(set(CAUSE_COLOURS[: len(Cost)])) == len(Cost)
