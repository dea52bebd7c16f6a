"""These tests cover the inputs that a study can vary, and the ranges that are suggested for them."""

import pytest
from hypothesis import given, settings

from phmstudio.model.data.paths import with_value
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.faults import ProjectError
from phmstudio.model.questions.studies import (
    Require,
)
from phmstudio.model.questions.variables import list_variables, resolve
from phmstudio.studies.common.defaults import default_range
from phmstudio.studies.common.ranges import suggested_range
from phmstudio.studies.running import run_study
from tests.builders import data, dist, part
from tests.random_projects import projects
from tests.studies.helpers import POOL, everything, grouped, swept
from tests.studies.support_projects import running


def test_a_blank_early_cost_is_varied_about_the_cost_after_a_failure():
    project = from_data(grouped(spares=POOL))
    span = suggested_range(project, resolve(project, "components.part.spares.early.depot_cost"))
    assert (span.low, span.high) == (2000, 8000)


def test_the_total_follows_a_group():
    found = swept(from_data(grouped(life=900)), "operations.groups.old.assets", 2, 14)
    assert found.means("base", "unscheduled_events") == pytest.approx([(2 * 2 + 6) / 8, (14 * 2 + 6) / 20])


def test_assets_that_cannot_vary_say_why():
    with pytest.raises(ProjectError, match="vary one group's assets"):
        swept(from_data(grouped()), "operations.assets", 4, 8)
    with pytest.raises(ProjectError, match="Radio lists a starting age for each position"):
        swept(everything(), "operations.groups.old.assets", 2, 3)


def test_a_site_has_inputs_even_where_it_states_none():
    project, stock = running(), "components.pump.spares.at_sites.new-base"
    listed = {one.dotted: (one.short_label, one.value) for one in list_variables(project)}
    assert listed[stock] == ("Stock at South", 0) and listed["fleet.sites.new-base.crews"] == ("Crews at South", 1)
    assert resolve(project, stock).set_to(project, 3.0).components[0].spares.at_sites == {"old-base": 1, "new-base": 3}
    with pytest.raises(ValueError, match="leads nowhere"):
        resolve(project, "components.pump.spares.at_sites.west")
    with pytest.raises(ProjectError, match="every site has its own"):
        own = with_value(project, ("fleet", "sites", "new-base", "crews"), 1)
        run_study(own, Require(availability=0.9, solve="fleet.crews"), 1)


def test_the_best_interval_for_testing_a_hidden_failure_is_within_the_optimisers_reach():
    """It is √(2 × 50 × 100,000 ÷ 2,000), or 71 hours, and the cost is flat near it."""
    mode = {"name": "Stuck", "time_to_failure": dist("exponential", 100_000), "hidden": True}
    valve = part(failure_modes=[mode], unscheduled={"replace_hours": 0, "downtime_cost_per_hour": 2000})
    policy = {"kind": "inspection", "interval_hours": 1000, "inspection_cost": 50}
    built = from_data(data(valve, hours=200_000, fleet={}, policy=policy))
    variable = resolve(built, "strategies.other.policies.part.interval_hours")
    assert 10 < suggested_range(built, variable).low < 71 / 2


@settings(max_examples=settings().max_examples // 2)
@given(projects(most_components=1))
def test_every_listed_input_resolves_to_itself_and_gets_a_range(base):
    for variable in list_variables(base):
        found = resolve(base, variable.dotted, whole=True)
        assert (found.path, found.label, found.value) == (variable.path, variable.label, variable.value)
        if variable.is_number:
            span = default_range(base, variable.dotted)
            assert span.low <= span.high
