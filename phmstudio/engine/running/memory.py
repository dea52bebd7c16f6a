"""This module refuses, before it starts, a run that would not fit in memory."""

import ctypes
import math
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.results.collector import MOST_PATHS
from phmstudio.model.faults import input_error
from phmstudio.model.metrics import metrics_of
from phmstudio.model.project import Project

_SMALL_BYTES = 200e6  # below this, asking the system is not worth its time
_WORKING_BYTES, _FLEET_WORKING_BYTES = 100e6, 350e6  # for each thread: its batch, and a fleet's draws and records
_SOCKET_BYTES = 400  # of each socket in a fleet, on each thread


def _number_in_file(path: str, pattern: str) -> float:
    """Return the number that the pattern finds in a file, or infinity if there is none."""
    with suppress(OSError):
        if found := re.search(pattern, Path(path).read_text()):
            return float(found[1])
    return math.inf


def free_bytes() -> float:
    """Return the memory that a run could take, or infinity if the system does not say."""
    if sys.platform == "win32":
        status = (ctypes.c_ulonglong * 8)(64)  # MEMORYSTATUSEX, which starts with its own size
        return float(status[2]) if ctypes.windll.kernel32.GlobalMemoryStatusEx(status) else math.inf
    if sys.platform == "linux":
        container = min(
            _number_in_file(f"/sys/fs/cgroup/{name}", r"(\d+)")
            for name in ("memory.max", "memory/memory.limit_in_bytes")
        )
        process = _number_in_file("/proc/self/limits", r"Max address space +(\d+)")
        return min(_number_in_file("/proc/meminfo", r"MemAvailable: +(\d+)") * 1024, container, process)
    return float(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))


def require_memory(project: Project, threads: int, copies: int = 1, uncertain_inputs: int = 0) -> None:
    """Raise ProjectError if the run would not fit. `copies` is how many whole results are held at once."""
    strategies, periods = len(project.strategies), Calendar(project.operations.life_years).periods
    histories = 8.0 * project.simulation.samples * (len(metrics_of(project)) * strategies * copies + 4 * strategies + 4)
    breakdowns = strategies * len(project.components) * (2500 + 32 * periods)
    kept = min(project.simulation.samples, MOST_PATHS)
    breakdowns += 8 * (strategies * min(kept * len(project.components), 1_000_000) + 14 * kept * uncertain_inputs)
    sockets = project.operations.assets * sum(one.quantity for one in project.components) if project.fleet else 0
    if (needed := histories + breakdowns + sockets * _SOCKET_BYTES * threads) < _SMALL_BYTES:
        return
    needed += threads * (_FLEET_WORKING_BYTES if project.fleet else _WORKING_BYTES)
    if needed > (free := free_bytes()):
        place = ("simulation", "samples") if histories > needed / 3 or not sockets else ("operations", "assets")
        need = f"the run would need about {needed / 1e9:.2g} GB of memory"
        raise input_error(f"{need}, and {free / 1e9:.2g} GB is free; use fewer", place)
