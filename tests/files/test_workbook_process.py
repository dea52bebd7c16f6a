"""A workbook is read in a child process, whatever kind of program asks for it."""

import os
import random
import subprocess
import sys
from pathlib import Path

import pytest
import xlsxwriter

from phmstudio import ProjectError, fit_table
from phmstudio.files.tables import workbook_process

ROOT = Path(__file__).parents[2]
FAILURES = 9000
FIT = "phmstudio.fit_table('lives.xlsx').to_json()['failures']"
SCRIPT = f"import phmstudio\nprint('started')\nprint({FIT})\n"


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    path, draws = tmp_path_factory.mktemp("workbook") / "lives.xlsx", random.Random(1)
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet().write_column(0, 0, ["Hours", *(draws.weibullvariate(5000, 2) for _ in range(FAILURES))])
    assert path.stat().st_size > 100_000  # more than a pipe holds
    return path


@pytest.fixture
def python(workbook, tmp_path):
    """Runs Python in a folder that holds the workbook, and returns the words that it printed."""
    (tmp_path / workbook.name).write_bytes(workbook.read_bytes())

    def run(*words, stdin="", cwd=tmp_path, **variables):
        environment = os.environ | {"PYTHONPATH": str(ROOT)} | variables
        done = subprocess.run(
            [sys.executable, *words], input=stdin, cwd=cwd, env=environment, capture_output=True, text=True, timeout=120
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.split()

    return run


@pytest.mark.parametrize("words", [["script.py"], ["-m", "script"], ["-c", SCRIPT], ["-"]], ids=lambda words: words[0])
def test_a_script_with_no_guard_runs_once(python, tmp_path, words):
    (tmp_path / "script.py").write_text(SCRIPT)
    assert python(*words, stdin=SCRIPT) == ["started", str(FAILURES)]


def test_a_daemonic_process_can_read_a_workbook(python, tmp_path):
    (tmp_path / "script.py").write_text(
        f"import multiprocessing, phmstudio\ndef failures(): return {FIT}\n"
        "if __name__ == '__main__':\n    with multiprocessing.Pool(1) as pool: print(pool.apply(failures))"
    )
    assert python("script.py") == [str(FAILURES)]


def test_a_script_with_no_standard_streams_can_read_a_workbook(python, tmp_path):
    python(
        "-c",
        "import os, pathlib, sys, phmstudio; sys.stdin = sys.stdout = sys.stderr = None; os.closerange(0, 3)\n"
        f"pathlib.Path('answer').write_text(str({FIT}))",
    )
    assert (tmp_path / "answer").read_text() == str(FAILURES)


def test_the_child_imports_nothing_from_a_folder_that_the_script_moved_to(python, tmp_path):
    (tmp_path / "pickle.py").write_text("raise SystemExit('this is not the library')")
    script = f"import os, phmstudio; phmstudio.fit_table; os.chdir({str(tmp_path)!r}); print({FIT})"
    assert python("-c", script, cwd=ROOT, PYTHONPATH="") == [str(FAILURES)]


def test_what_python_prints_as_it_starts_is_not_taken_for_the_answer(python, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('welcome', flush=True); print('again')")
    folders = os.pathsep.join([str(ROOT), str(tmp_path)])
    assert python("-c", SCRIPT, PYTHONPATH=folders) == ["welcome", "again", "started", str(FAILURES)]


def test_the_bundle_is_its_own_child(workbook, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys.modules["__main__"], "WORKBOOK_READER_FLAG", "--read-workbook", raising=False)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    program, flag = workbook_process._child_command()
    monkeypatch.setattr(workbook_process, "_child_command", lambda: [program, ROOT / "packaging" / "entry.py", flag])
    assert fit_table(workbook).to_json()["failures"] == FAILURES


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("executable", "", "does not know where"),
        ("executable", "no-such-python", "no-such-python|WinError 2"),
        ("path", [], "ModuleNotFoundError"),
        ("frozen", True, "no Python"),  # as in a program that a user has frozen, which must not be run again
    ],
)
def test_a_child_that_cannot_start_is_not_called_a_damaged_workbook(workbook, monkeypatch, name, value, cause):
    with monkeypatch.context() as patch, pytest.raises(ProjectError, match=f"could not start .*({cause})") as caught:
        patch.setattr(sys, name, value, raising=False)
        fit_table(workbook)
    assert "damaged" not in str(caught.value)


def test_a_child_that_never_starts_is_stopped(workbook, monkeypatch):
    monkeypatch.setattr(workbook_process, "_LONGEST_SECONDS", 0.01)
    with pytest.raises(ProjectError, match=r"could not start \(no answer"):
        fit_table(workbook)


@pytest.mark.parametrize(
    "reading",
    [
        "os._exit(134)",
        pytest.param("bytearray(2**31)", marks=pytest.mark.skipif(sys.platform != "linux", reason="tested apart")),
    ],
)
def test_a_child_that_dies_while_reading_blames_the_workbook(workbook, monkeypatch, reading):
    broken = f"import os, {workbook_process.__name__} as child; child.read_workbook = lambda *_: {reading}; serve()"
    monkeypatch.setattr(workbook_process, "_CHILD_SCRIPT", workbook_process._CHILD_SCRIPT.replace("serve()", broken))
    with pytest.raises(ProjectError, match="damaged, far too large"):
        fit_table(workbook)
