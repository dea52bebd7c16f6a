"""The real window is timed on the platform that QT_QPA_PLATFORM names, or offscreen if that is not set."""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from statistics import median

import pytest
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from phmstudio.files.project_file import save
from phmstudio.gui.main_window.places import RESULT_TITLES, SUMMARY
from tests.benchmarks.large_projects import large_project
from tests.benchmarks.timing import best_seconds, best_seconds_in_turns
from tests.gui.conftest import application, user  # noqa: F401

# Each process ends as soon as its window has been painted.
LAUNCH = """
import os
from PySide6.QtWidgets import QApplication

def painted(*_):
    QApplication.processEvents()
    (window,) = [one for one in QApplication.topLevelWidgets() if one.isVisible()]
    window.repaint()
    os._exit(0)

QApplication.exec = painted
"""
BARE = "import pyqtgraph\nwindow = pyqtgraph.plot([1, 2, 3])\nQApplication.exec()"
OURS = "from phmstudio.cli.main import main\nmain([])"


def test_launch_takes_at_most_twice_as_long_as_a_bare_window(tmp_path, monkeypatch):
    monkeypatch.setenv("PHMSTUDIO_STATE_FOLDER", str(tmp_path))
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)  # an installed program has its bytecode
    jobs = (
        partial(subprocess.check_call, [sys.executable, "-c", LAUNCH + one], cwd=Path(__file__).parents[2])
        for one in (OURS, BARE)
    )
    (ours, _), (bare, _) = best_seconds_in_turns(*jobs, repeats=7)
    print(f"\nLaunch: {ours:.2f} s; a bare pyqtgraph window {bare:.2f} s; {ours / bare:.2f}×")
    assert ours / bare <= 2


def longest_stall(until):
    """Run the event loop until `until()` is true, and return the most milliseconds for which it could not answer."""
    loop, ticks = QEventLoop(), [time.perf_counter()]
    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: (ticks.append(time.perf_counter()), until() and loop.quit()))
    timer.start()
    loop.exec()
    return 1000 * max(later - earlier for earlier, later in zip(ticks, ticks[1:], strict=False))  # noqa: RUF007


@pytest.mark.parametrize("size", [(1366, 768), (1920, 1080)], ids=["the strip", "the strip and four charts"])
def test_from_an_edit_to_redrawn_results(user, size):  # noqa: F811
    window, times, work = user.window, [], []
    window.files.open("example:display")
    window.resize(*size)
    user.go("Precursor PHM")
    user.settle()
    assert window.answers.isVisible() == (size[0] == 1920)
    for distance in range(400, 415):
        user.type_into(box := user.box("prognostic_distance_hours"), str(distance), enter=False)
        start, busy = time.perf_counter(), time.process_time()
        user.qtbot.keyClick(box, Qt.Key.Key_Return)
        longest_stall(lambda: window.calculation.is_current)
        QApplication.processEvents()  # which paints
        times.append(1000 * (time.perf_counter() - start))
        work.append(1000 * (time.process_time() - busy))
    print(f"\nEdit to redrawn results: median {median(times):.0f} ms, CPU {median(work):.0f}, longest {max(times):.0f}")
    assert median(times) < 50


@pytest.mark.parametrize(
    ("example", "samples", "page"),
    [("display", 2_000_000, SUMMARY), ("squadron", 20, SUMMARY), ("pump-log", 5000, ("studies", "price"))],
)
def test_the_longest_stall_in_a_run(user, example, samples, page):  # noqa: F811
    window = user.window
    window.files.open(f"example:{example}")
    user.settle()
    window.answers.set_automatic(False)
    window.document.set(("simulation", "samples"), samples)
    window.workspace.show_page(page)
    user.settle()
    window.workspace.run()
    stall = longest_stall(lambda: not window.calculation.runner.is_running)
    print(f"\nLongest stall, {example}: {stall:.0f} ms")
    assert window.calculation.is_current and stall < 100


def test_the_window_stays_responsive_with_the_large_project(user, tmp_path):  # noqa: F811
    window = user.window
    save(large_project(samples=2), tmp_path / "large.phm")

    def milliseconds(step):
        return 1000 * best_seconds(lambda: (step(), QApplication.processEvents()), 1)[0]

    opening = milliseconds(lambda: window.files.open(str(tmp_path / "large.phm")))
    window.answers.set_automatic(False)
    user.settle()
    editing = milliseconds(lambda: window.document.set(("components", "p7", "unit_cost"), 5.0))
    window.workspace.run()
    stall = longest_stall(lambda: not window.calculation.runner.is_running)
    plotting = max(milliseconds(partial(window.workspace.show_page, page)) for page in RESULT_TITLES)
    user.settle()
    window.workspace.run()
    longest_stall(lambda ends=time.perf_counter() + 2: time.perf_counter() > ends)  # noqa: B008
    cancelling = milliseconds(window.calculation.runner.shut_down)
    print(
        f"\nLarge project, ms: open {opening:.0f}, edit {editing:.0f}, slowest "
        f"plot {plotting:.0f}, longest stall {stall:.0f}, cancel {cancelling:.0f}"
    )
    assert max(editing, plotting) < 300 and max(opening, cancelling) < 1000 and stall < 100


def test_the_table_of_a_thousand_parts(user):  # noqa: F811
    user.window.answers.set_automatic(False)
    user.window.document.open(large_project(assets=16, components=1000, samples=2), None)

    def paste(text):
        QApplication.clipboard().setText(text)
        user.page.view.paste()

    steps = {
        "show": lambda: user.go("All parts"),
        "edit one": lambda: (user.page.view.setCurrentIndex(user.page.rows.index(0, 2)), paste("5")),
        "sort": lambda: user.page.rows.sort_by(4),
        "filter": lambda: (user.page.filter.setText("7"), user.page.filter.clear()),
        "paste 2,000 cells": lambda: (user.page.select(user.page.rows.keys[0], 1), paste("2\t300\n" * 1000)),
        "set every policy": lambda: (user.page.view.selectAll(), user.page.policies.actions()[1].trigger()),
        "undo": user.window.document.undo_stack.undo,
    }
    times = {
        name: 1000 * best_seconds(lambda step=step: (step(), QApplication.processEvents()), 1)[0]
        for name, step in steps.items()
    }
    print("\nTable of 1,000 parts, ms:", ", ".join(f"{name} {taken:.0f}" for name, taken in times.items()))
    assert {one.quantity for one in user.project.components} == {2}
    assert max(times[name] for name in ("show", "edit one", "sort", "filter")) < 500 and max(times.values()) < 2000
