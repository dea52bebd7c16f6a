"""This module simulates all of a programme's assets in each history, with or without a fleet.

A plain run of independent sockets follows one asset in each history. That cannot give the spread of a few failures
among many assets of different ages, so here every asset is followed, at its own age.
"""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np

from phmstudio.engine.accounts.dated import Handover
from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress, WorkItem, run_in_order, stage_progress
from phmstudio.engine.fleet.batches import FleetTask
from phmstudio.engine.fleet.timeline import FleetTimeline
from phmstudio.engine.forecast.period_ledger import PeriodLedger, empty_table
from phmstudio.engine.policies.removals import rule_for
from phmstudio.engine.policies.starting_ages import starts_new, with_starting_ages
from phmstudio.engine.running.tasks import (
    SocketTask,
    most_histories_in_batch,
    most_lanes,
    prepare_tasks,
    run_lanes,
    split_into_batches,
    tasks_to_run,
)
from phmstudio.engine.sampling.draws import history_keys, socket_keys, uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes, UncertainInput
from phmstudio.model.project import Project

MOST_EFFORT = 4e7  # roughly in events: a few seconds' work
_FEWEST_HISTORIES, _MOST_HISTORIES, _MOST_CELLS = 400, 20_000, 20_000_000


class SampleSize(NamedTuple):
    """A sample size says how many histories are simulated, and how many of the programme's assets in each."""

    histories: int
    assets: int  # that are followed in each. If that is not all, it is even, and they are kept in two halves


class ProgrammeFlows(NamedTuple):
    """These tables hold one strategy's flows in each period, beside the uncertain inputs that were drawn."""

    tables: dict[str, Floats]  # by component; each is by flow, row, history and half, for the assets followed
    sources: dict[str, UncertainInput]


def sample_size_for(project: Project, strategy_ids: Sequence[str], ends: Floats) -> SampleSize:
    """Return how much to simulate. A large programme gets fewer histories, and a very large one a sample of assets."""
    calendar, assets = Calendar(project.operations.life_years), project.operations.assets
    cells = (len(project.components) + 1) * empty_table(ends, 1).size
    histories = min(project.simulation.samples, _MOST_HISTORIES, max(_MOST_CELLS // cells, _FEWEST_HISTORIES))
    if project.fleet:
        return SampleSize(histories, assets)
    effort = max(sum(task.effort for task in prepare_tasks(project.with_only(key), calendar)) for key in strategy_ids)
    # Whoever has asked for a long run gets a longer one here too.
    asset_lives = max(MOST_EFFORT / effort, 4 * project.simulation.samples)
    histories = min(histories, max(int(asset_lives / assets), _FEWEST_HISTORIES))
    return SampleSize(histories, min(assets, max(int(asset_lives / histories) * 2, 50)))


def simulate_programme(
    project: Project, strategy_id: str, ends: Floats, size: SampleSize, threads: int, progress: Progress
) -> ProgrammeFlows:
    """Simulate one strategy, and return its flows in the periods that end at the hours `ends`."""
    project, calendar = project.with_only(strategy_id), Calendar(project.operations.life_years)
    tasks = prepare_tasks(project, calendar)
    first_task, most = tasks_to_run(project, tasks)[0], most_histories_in_batch(project, tasks, calendar)
    if isinstance(first_task, FleetTask):
        work = partial(_run_fleet, project, first_task, ends)
    else:
        work, most = partial(_run_sockets, project, tasks, ends, size.assets), max(most // size.assets, 1)
    jobs = (
        WorkItem(partial(work, np.array(batch)), len(batch) / size.histories)
        for batch in split_into_batches(size.histories, most)
    )
    with closing(run_in_order(jobs, threads, progress)) as outcomes:
        parts = list(outcomes)
    tables = {key: np.concatenate([one.tables.pop(key) for one in parts], axis=2) for key in list(parts[0].tables)}
    sources = {
        name: UncertainInput(source.value, list(np.hstack([one.sources[name].draws for one in parts])))
        for name, source in parts[0].sources.items()
    }
    return ProgrammeFlows(tables, sources)


def _run_fleet(
    project: Project, task: FleetTask, ends: Floats, histories: Integers, report: Progress
) -> ProgrammeFlows:
    tables: dict[str, Floats] = {}
    used: list[Inputs] = []

    def ledger(inputs: Inputs, lanes: Lanes, handover: Handover | None = None) -> PeriodLedger:
        used.append(inputs)
        tables[inputs.plan.component.id] = table = empty_table(ends, len(histories))
        return PeriodLedger(table, ends, lanes.history, inputs, lanes, handover)

    FleetTimeline(project, task.strategy, task.workloads, histories, ledger).run(report)
    sources = {name: source for inputs in used for name, source in inputs.sources.items()}
    return ProgrammeFlows({key: table[..., None] for key, table in tables.items()}, sources)


def _run_sockets(
    project: Project, tasks: list[SocketTask], ends: Floats, followed: int, histories: Integers, report: Progress
) -> ProgrammeFlows:
    calendar, halves = Calendar(project.operations.life_years), 1 if followed == project.operations.assets else 2
    outcome = ProgrammeFlows({}, {})
    for position, task in enumerate(tasks):
        inputs, table = Inputs(project, task.plan, histories, calendar), empty_table(ends, len(histories) * halves)
        rule, count = rule_for(inputs), len(histories) * followed * task.plan.component.quantity
        stage = stage_progress(report, position / len(tasks), 1 / len(tasks))
        for chunk in split_into_batches(count, most_lanes(task, calendar)):
            lanes, member = _lanes_of_chunk(inputs, followed, chunk)
            ledger = PeriodLedger(table, ends, lanes.history * halves + member % halves, inputs, lanes)
            run_lanes(task, rule, lanes, ledger, stage_progress(stage, chunk.start / count, len(chunk) / count))
        outcome.tables[task.plan.component.id] = table.reshape(*table.shape[:2], -1, halves)
        outcome.sources.update(inputs.sources)
    return outcome


def _lanes_of_chunk(inputs: Inputs, followed: int, chunk: range) -> tuple[Lanes, Integers]:
    """Return a chunk of the sockets, counted by history, asset and socket, and which followed asset each is on."""
    component, seed, assets = inputs.plan.component, inputs.project.simulation.seed, inputs.project.operations.assets
    rest, socket = np.divmod(np.arange(chunk.start, chunk.stop), component.quantity)
    history, member = np.divmod(rest, followed)
    keys = socket_keys(history_keys(seed, component.id, inputs.histories)[history], socket, member)
    lanes = Lanes(np.arange(len(chunk)), history, keys)
    if starts_new(inputs):
        return lanes, member
    asset = member
    if followed < assets:  # each is picked at random from its own stretch of the list of ages
        offset = uniforms(history_keys(seed, "", inputs.histories)[history], "asset", member)
        asset = np.minimum(((member + offset) * (assets / followed)).astype(np.int64), assets - 1)
    return with_starting_ages(inputs, lanes, asset, socket).lanes, member


def scaled_to_all_assets(table: Floats, share_followed: float) -> Floats:
    """Return draws of the programme's totals, from a table whose last two axes are history and half.

    Scaling a sample up would also scale the scatter that is due to chance. The two halves differ by chance alone, which
    shows how much to take out.
    """
    total: Floats = table.sum(axis=-1)
    if share_followed == 1:
        return total
    mean, variance = total.mean(axis=-1, keepdims=True), total.var(axis=-1, keepdims=True)
    from_chance = (table[..., 0] - table[..., 1]).var(axis=-1, keepdims=True)
    from_inputs = variance - from_chance
    # An estimate that is within its own noise would swamp the small part that chance plays among very many assets.
    from_inputs[from_inputs < 2.5 * np.sqrt(4 / total.shape[-1]) * from_chance] = 0
    kept = (from_inputs + (variance - from_inputs) * share_followed) / np.maximum(variance, 1e-300)
    scaled: Floats = (mean + (total - mean) * np.sqrt(kept)) / share_followed
    return scaled
