"""These tests cover the runner of variations, and its progress."""

import threading

import numpy as np
import pytest

import phmstudio
from phmstudio.engine.common.workers import no_progress
from phmstudio.engine.running.measure import measure, split_by_component
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import STUDIES, Allocate, PriceAlgorithm
from phmstudio.model.questions.variables import resolve
from phmstudio.studies.common.progress import RunCounter
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.running import new_study, run_study
from tests.builders import data, dist, interval, part


def test_a_study_of_sockets_starts_from_the_same_sound_units_as_a_run():
    baseline = {"kind": "inspection", "interval_hours": 500, "p_f_hours": 1500}
    described = data(part(dist("weibull", 3, 6000), starting_age_hours=5000), hours=1000, policy=interval(9000))
    described["strategies"][0]["policies"] = {"part": baseline}
    built = from_data(described)
    (alone,) = split_by_component(built.with_only("other"))
    expected = phmstudio.simulate(built, samples=50).strategies["other"].histories["unscheduled_events"]
    assert measure(alone, np.arange(50), no_progress)["unscheduled_events"].tolist() == expected.tolist()
    assert resolve(built, "strategies.base.policies.part.interval_hours").can_affect(built, "other")


def test_fewer_histories_are_the_first_of_the_projects_own():
    built = phmstudio.load("example:retrofit", overrides={"simulation.samples": 6})
    expected = phmstudio.simulate(built).strategies["phm"].histories["life_cycle_cost"]
    assert VariationRunner(built, samples=4).histories(built, "phm")["life_cycle_cost"] == pytest.approx(expected[:4])


def test_the_share_follows_the_plan_and_never_reaches_the_end_if_it_is_overrun():
    counter, shares = RunCounter(), []
    counter.plan(10)
    for _ in range(100):
        counter.add(1)
        shares.append(counter.share)
    assert shares[:9] == pytest.approx(np.arange(1, 10) / 10)
    assert (np.diff(shares) > 0).all() and shares[-1] < 1


def test_each_stage_has_an_equal_share_whatever_it_plans():
    counter, shares = RunCounter(), []
    for runs in counter.stages([2, 200, 20], later=1):
        counter.plan(runs)
        counter.add(runs / 2)
        shares.append(counter.share)
    counter.plan(2)
    counter.add(1)
    assert [*shares, counter.share] == pytest.approx([1 / 8, 3 / 8, 5 / 8, 7 / 8])


def study_of(kind):
    name = {PriceAlgorithm: "pump-log", Size: "three-bases"}.get(kind, "display")
    built = phmstudio.load(f"example:{name}", overrides={"simulation.samples": 4})
    return built, new_study(built, kind)


@pytest.mark.parametrize("kind", STUDIES)
def test_progress_only_rises_and_is_told_on_the_callers_thread(kind):
    for threads in (2, 1):
        told = []
        run_study(*study_of(kind), threads, lambda share, told=told: told.append((share, threading.get_ident())))
        shares, idents = zip(*told, strict=True)
        assert list(shares) == sorted(shares) and shares[0] >= 0 and shares[-1] <= 1
        assert set(idents) == {threading.get_ident()}
    assert shares[-1] > 0.6 or kind is Allocate  # which has one step for the one component


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("kind", STUDIES)
def test_cancelling_stops_a_study_and_its_workers(kind, threads):
    def cancel(_):
        raise KeyboardInterrupt

    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        run_study(*study_of(kind), threads, cancel)
    assert set(threading.enumerate()) <= before


def test_cancelling_reaches_a_worker_in_the_middle_of_its_work():
    started = threading.Event()

    def cancel_once_started(_):
        if started.is_set():
            raise KeyboardInterrupt

    def endless(_):
        started.set()
        while True:
            runner.check_cancelled()

    runner = VariationRunner(from_data(data()), 2, cancel_once_started)
    with pytest.raises(KeyboardInterrupt):
        runner.each(endless, range(5))
