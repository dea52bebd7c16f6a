"""This module runs Help > Self-test, in a process of its own so that Cancel stops it at once."""

import re
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QWidget

from phmstudio.engine.common.workers import Progress
from phmstudio.files.atomic import write_atomically
from phmstudio.gui.common import dialogs
from phmstudio.gui.running.runner import Cancelled
from phmstudio.gui.running.waiting import wait_for


def command() -> list[str]:
    """Return the command line that runs the self-test, from source or from the bundle."""
    return [sys.executable, *([] if getattr(sys, "frozen", False) else ["-m", "phmstudio"]), "selftest"]


def _record(progress: Progress) -> str:
    with tempfile.TemporaryDirectory(prefix="phmstudio-") as folder, Path(folder, "log").open("wb") as log:
        record, said = Path(folder, "record.txt"), Path(log.name)
        process = subprocess.Popen(
            [*command(), "--out", str(record)], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=log
        )
        try:
            while process.poll() is None:
                progress(int([0, *re.findall(rb"\] (\d+)%", said.read_bytes())][-1]) / 100)
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.1)
        finally:
            process.kill()
            process.wait()
        if record.exists():
            return record.read_text("utf-8")
        return f"{said.read_text(errors='replace')}\nFAIL: the self-test stopped with status {process.returncode}.\n"


def run_self_test(window: QWidget) -> None:
    """Ask where to save the record, run the self-test, and show its verdict."""
    path = dialogs.file_to_write(window, "Save the self-test's record", "Text files", Path("phmstudio-selftest.txt"))
    if not path:
        return
    with suppress(Cancelled):
        record = wait_for(window, "Running the validation cases…", _record)
        verdict, where = record.splitlines()[-1], f"The record is in {path}."
        try:
            write_atomically(path, record.encode())
        except OSError as error:
            where = dialogs.not_written(path, error)
        dialogs.ask(window, f"{verdict}\n\n{where}", details=record, calm=verdict.startswith("PASS"))
