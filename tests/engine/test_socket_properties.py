"""These properties must hold for any project of independent sockets."""

import numpy as np
import pytest
from hypothesis import given

import phmstudio
from phmstudio.engine.common import compiled
from phmstudio.engine.one_history.journal import journal
from phmstudio.engine.results.result import METRICS
from phmstudio.engine.running import tasks
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing import edits
from tests.engine.socket_reference import reference_history
from tests.random_projects import projects


def histories(project, **settings):
    result = phmstudio.simulate(project, **settings)
    return {(key, metric): one.histories[metric] for key, one in result.strategies.items() for metric in METRICS}


def assert_same(first, second, count=None):
    for key in first:
        np.testing.assert_array_equal(first[key], second[key][:count], err_msg=str(key))


@given(projects())
def test_every_history_matches_the_socket_reference(project):
    ours = histories(project, samples=3)
    for strategy in project.strategies:
        for history in range(3):
            plain = reference_history(project, strategy, history)
            for metric in METRICS:
                assert ours[strategy.id, metric][history] == pytest.approx(plain[metric], rel=1e-9, abs=1e-7), metric


@given(projects())
def test_the_parts_of_a_result_add_up(project):
    result = phmstudio.simulate(project)
    for strategy in result.strategies.values():
        cost, estimates = pytest.approx(strategy.life_cycle_cost.mean), strategy.estimates
        assert estimates["cost_by_cause"].mean[:-1].sum() == cost
        assert estimates["cost"].mean.sum() == cost
        assert sum(part["cost_by_cause"].mean[-1] for part in strategy.components.values()) == cost
        assert strategy.cumulative_cost_paths[-1] == pytest.approx(strategy.histories["life_cycle_cost"])
        assert estimates["downtime_hours_by_cause"].mean[:-1].sum() == pytest.approx(strategy.downtime_hours.mean)
        assert ((strategy.availability_paths >= 0) & (strategy.availability_paths <= 1)).all()
        if not result.availability_is_product:
            weights = np.diff(result.calendar.point_years) / project.operations.life_years
            assert weights @ strategy.availability_paths == pytest.approx(strategy.histories["availability"])


@given(projects())
def test_the_entries_of_a_history_add_up_to_its_cost(project):
    entries = journal(project, "other", 4)
    assert sum(entry.cost for entry in entries) == pytest.approx(histories(project)["other", "life_cycle_cost"][4])
    assert (np.diff([entry.years for entry in entries]) > -1e-9).all()


@given(projects())
def test_threads_and_batch_size_change_no_history(project):
    whole = histories(project, samples=7, threads=1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tasks, "MOST_LANES", 3)
        assert_same(whole, histories(project, samples=7, threads=3))


@given(projects())
def test_more_samples_leave_the_earlier_histories_alone(project):
    assert_same(histories(project, samples=1), histories(project, samples=9), count=1)


@given(projects())
def test_adding_renaming_and_reordering_leave_a_components_draws_alone(project):
    changed, added = edits.add(project, ("components",))
    changed = with_value(edits.move(changed, added, -len(project.components)), ("components", "c0", "name"), "New name")
    before, after = (phmstudio.simulate(one).strategies["other"].components["c0"] for one in (project, changed))
    np.testing.assert_array_equal(before["cost_by_cause"].mean, after["cost_by_cause"].mean)


@pytest.mark.usefixtures("compiled_engine")
@given(projects())
def test_numpy_alone_gives_what_the_compiled_passes_do(project):
    quick = phmstudio.simulate(project).strategies["other"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiled, "passes", None)
        plain = phmstudio.simulate(project).strategies["other"]
    for metric, values in plain.histories.items():
        np.testing.assert_array_equal(quick.histories[metric], values)
    for key, estimate in plain.estimates.items():
        np.testing.assert_allclose(quick.estimates[key].mean, estimate.mean, rtol=1e-12, atol=1e-9)
        np.testing.assert_allclose(quick.estimates[key].standard_error, estimate.standard_error, rtol=1e-9, atol=1e-9)
