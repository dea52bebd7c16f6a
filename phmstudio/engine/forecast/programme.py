"""Simulates all of a programme's assets in each history, with or without a fleet.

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
from phmstudio.engine.common.workers import Job, Progress, part_of, run_in_order
from phmstudio.engine.fleet.batches import FleetTask
from phmstudio.engine.fleet.timeline import FleetTimeline
from phmstudio.engine.forecast.diary import Diary, empty_table
from phmstudio.engine.policies.removals import rule_for
from phmstudio.engine.policies.starting_ages import starts_new, with_starting_ages
from phmstudio.engine.policies.workload import endless_fault
from phmstudio.engine.running.tasks import Task, batches_of, most_histories_in_batch, most_lanes, pieces_of, prepare
from phmstudio.engine.sampling.draws import history_keys, socket_keys, uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes, Source
from phmstudio.engine.sockets.timeline import EndlessHistory, SocketTimeline
from phmstudio.model.faults import ProjectError
from phmstudio.model.project import Project

MOST_EFFORT = 4e7  # roughly in events: a few seconds' work
_FEWEST_HISTORIES, _MOST_HISTORIES, _MOST_CELLS = 400, 20_000, 20_000_000


class Size(NamedTuple):
    histories: int
    assets: int  # that are followed in each. If that is not all, it is even, and they are kept in two halves


class Outcome(NamedTuple):
    tables: dict[str, Floats]  # by component; each is by flow, row, history and half, for the assets followed
    sources: dict[str, Source]


def size_for(project: Project, strategy_ids: Sequence[str], ends: Floats) -> Size:
    """A large programme gets fewer histories. Only a very large one is known from a sample of its assets."""
    calendar, assets = Calendar(project.operations.life_years), project.operations.assets
    cells = (len(project.components) + 1) * empty_table(ends, 1).size
    histories = min(project.simulation.samples, _MOST_HISTORIES, max(_MOST_CELLS // cells, _FEWEST_HISTORIES))
    if project.fleet:
        return Size(histories, assets)
    effort = max(sum(task.effort for task in prepare(project.with_only(key), calendar)) for key in strategy_ids)
    # Whoever has asked for a long run gets a longer one here too.
    asset_lives = max(MOST_EFFORT / effort, 4 * project.simulation.samples)
    histories = min(histories, max(int(asset_lives / assets), _FEWEST_HISTORIES))
    return Size(histories, min(assets, max(int(asset_lives / histories) * 2, 50)))


def simulate_programme(
    project: Project, strategy_id: str, ends: Floats, size: Size, threads: int, progress: Progress
) -> Outcome:
    project, calendar = project.with_only(strategy_id), Calendar(project.operations.life_years)
    tasks = prepare(project, calendar)
    piece, most = pieces_of(project, tasks)[0], most_histories_in_batch(project, tasks, calendar)
    if isinstance(piece, FleetTask):
        work = partial(_of_fleet, project, piece, ends)
    else:
        work, most = partial(_of_sockets, project, tasks, ends, size.assets), max(most // size.assets, 1)
    jobs = (
        Job(partial(work, np.array(batch)), len(batch) / size.histories) for batch in batches_of(size.histories, most)
    )
    with closing(run_in_order(jobs, threads, progress)) as outcomes:
        parts = list(outcomes)
    tables = {key: np.concatenate([one.tables.pop(key) for one in parts], axis=2) for key in list(parts[0].tables)}
    sources = {
        name: Source(source.value, list(np.hstack([one.sources[name].draws for one in parts])))
        for name, source in parts[0].sources.items()
    }
    return Outcome(tables, sources)


def _of_fleet(project: Project, task: FleetTask, ends: Floats, histories: Integers, report: Progress) -> Outcome:
    tables: dict[str, Floats] = {}
    used: list[Inputs] = []

    def ledger(inputs: Inputs, lanes: Lanes, handover: Handover | None = None) -> Diary:
        used.append(inputs)
        tables[inputs.plan.component.id] = table = empty_table(ends, len(histories))
        return Diary(table, ends, lanes.history, inputs, lanes, handover)

    FleetTimeline(project, task.strategy, task.workloads, histories, ledger).run(report)
    sources = {name: source for inputs in used for name, source in inputs.sources.items()}
    return Outcome({key: table[..., None] for key, table in tables.items()}, sources)


def _of_sockets(
    project: Project, tasks: list[Task], ends: Floats, followed: int, histories: Integers, report: Progress
) -> Outcome:
    calendar, halves = Calendar(project.operations.life_years), 1 if followed == project.operations.assets else 2
    outcome = Outcome({}, {})
    for position, task in enumerate(tasks):
        inputs, table = Inputs(project, task.plan, histories, calendar), empty_table(ends, len(histories) * halves)
        rule, count = rule_for(inputs), len(histories) * followed * task.plan.component.quantity
        stage = part_of(report, position / len(tasks), 1 / len(tasks))
        for chunk in batches_of(count, most_lanes(task, calendar)):
            lanes, member = _lanes(inputs, followed, chunk)
            diary = Diary(table, ends, lanes.history * halves + member % halves, inputs, lanes)
            watcher = part_of(stage, chunk.start / count, len(chunk) / count)
            try:
                SocketTimeline(rule, lanes, task.workload, diary, watcher).run()
            except EndlessHistory:
                raise ProjectError([endless_fault(task.plan, task.strategies[0], task.workload)]) from None
            diary.close()
        outcome.tables[task.plan.component.id] = table.reshape(*table.shape[:2], -1, halves)
        outcome.sources.update(inputs.sources)
    return outcome


def _lanes(inputs: Inputs, followed: int, chunk: range) -> tuple[Lanes, Integers]:
    """Some of the sockets, counted by history, asset and socket; and which of the followed assets each is on."""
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
    return with_starting_ages(inputs, lanes, asset, socket), member


def for_all_assets(table: Floats, share_followed: float) -> Floats:
    """Draws of the programme's totals, from a table whose last two axes are history and half.

    Scaling a sample up would scale its luck too. The two halves differ by luck alone, which shows how much to take out.
    """
    total: Floats = table.sum(axis=-1)
    if share_followed == 1:
        return total
    mean, variance = total.mean(axis=-1, keepdims=True), total.var(axis=-1, keepdims=True)
    luck = (table[..., 0] - table[..., 1]).var(axis=-1, keepdims=True)
    doubt = variance - luck
    # Doubt that is within its own noise would swamp the luck of very many assets.
    doubt[doubt < 2.5 * np.sqrt(4 / total.shape[-1]) * luck] = 0
    kept = (doubt + (variance - doubt) * share_followed) / np.maximum(variance, 1e-300)
    scaled: Floats = (mean + (total - mean) * np.sqrt(kept)) / share_followed
    return scaled
