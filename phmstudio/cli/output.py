"""Results to standard output; progress and errors to standard error."""

import argparse
import json
import re
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from phmstudio.engine.common.workers import Progress
from phmstudio.model.faults import Fault
from phmstudio.model.project import Project
from phmstudio.present.comparison import provenance_line
from phmstudio.present.formats import duration
from phmstudio.present.time_left import TimeLeft

FAILED, BAD_INPUT = 1, 2
QUIET_SECONDS = 1.0
_BAR_WIDTH = 30


def _printable(text: str) -> str:
    """Without control characters, by which a name in a file could rewrite what the terminal shows."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def complain(message: str) -> int:
    print(_printable(f"phmstudio: {message}"), file=sys.stderr)
    return FAILED


def print_text(text: str) -> None:
    print(_printable(text))


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


def fault_data(faults: Sequence[Fault]) -> list[dict[str, str]]:
    return [{"path": fault.path, "message": fault.message} for fault in faults]


def print_faults(arguments: argparse.Namespace, faults: Sequence[Fault]) -> None:
    if arguments.json:
        print_json({"ok": False, "faults": fault_data(faults)})
    for fault in faults:
        complain(f"{arguments.file}: {fault}")


def print_report(project: Project, input_sha256: str, *sections: str) -> None:
    parts = [project.marking, project.name, *sections, provenance_line(project, input_sha256), project.marking]
    print_text("\n\n".join(part for part in parts if part))


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Silent for a quick run. A terminal gets one line, redrawn; a log gets a new line now and then."""
    started, terminal = time.monotonic(), sys.stderr.isatty()
    due, drawn, time_left = started + QUIET_SECONDS, False, TimeLeft()

    def draw(share: float) -> None:
        nonlocal due, drawn
        if (now := time.monotonic()) < due:
            return
        due, drawn = now + (0.1 if terminal else 5.0), True
        seconds = time_left.seconds(now - started, share)
        left = "" if seconds is None else f", {duration(max(seconds, 1))} left"
        line = f"[{'#' * int(share * _BAR_WIDTH):.<{_BAR_WIDTH}}] {share:.0%}{left}"
        print(f"\r{line:<60}" if terminal else line, end="" if terminal else "\n", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        if drawn and terminal:
            print(f"\r{'':<60}\r", end="", file=sys.stderr, flush=True)
