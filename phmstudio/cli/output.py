"""This module prints results to standard output, and progress and errors to standard error."""

import argparse
import codecs
import errno
import io
import json
import re
import sys
import time
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TextIO

from phmstudio.engine.common.workers import Progress
from phmstudio.model.faults import Fault
from phmstudio.model.project import Project
from phmstudio.present.formats import duration
from phmstudio.present.strategy_table import provenance_line
from phmstudio.present.time_left import TimeLeft

FAILED, BAD_INPUT = 1, 2
QUIET_SECONDS = 1.0
_BAR_WIDTH = 30
# For a code page that lacks them. Most keep their width, so that a table's columns stay in line.
_PLAIN_SIGNS = {"−": "-", "–": "-", "—": "-", "×": "x", "÷": "/", "›": ">", "’": "'", "‘": "'", "“": '"', "”": '"'}
_PLAIN_WORDS = {"±": "+/-", "…": "...", "→": "->", "≤": "<=", "≥": ">=", "≈": "~", "√": "sqrt", "€": "EUR", "£": "GBP"}


def _spelt_plainly(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    name = unicodedata.name(letter, "")
    greek = name.split()[-1].lower() if letter in "βγεηλμσ" else ""
    plain = _PLAIN_SIGNS.get(letter) or _PLAIN_WORDS.get(letter) or greek
    return plain or letter.encode("ascii", "backslashreplace").decode(), error.start + 1


def prepare_streams() -> None:
    """Make both streams spell out what their code page lacks, so that no result or minus sign is lost."""
    codecs.register_error("phmstudio-plain", _spelt_plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="phmstudio-plain")


def _write(text: str, stream: TextIO) -> None:
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        if error.errno == errno.EINVAL:  # how Windows reports a closed pipe
            raise BrokenPipeError from error
        raise


@contextmanager
def flushing_stdout() -> Iterator[None]:
    """Flush on the way out, so that a closed pipe shows while it can be handled. The parser's help is not flushed."""
    try:
        yield
    finally:
        _write("", sys.stdout)


def _print(text: str, stream: TextIO) -> None:
    if sys.platform == "win32" and not stream.isatty():
        # PowerShell reads a program's output in a code page of its own, so even UTF-8 would lose these.
        text = re.sub(r"(?<=\d) ± (?=\d)", "+/-", text).translate(str.maketrans(_PLAIN_SIGNS | _PLAIN_WORDS))
    # Without control characters, by which a name in a file could rewrite what the terminal shows.
    _write(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text) + "\n", stream)


def print_error(message: str) -> int:
    """Print a message to standard error, and return the exit status of a failure."""
    _print(f"phmstudio: {message}", sys.stderr)
    return FAILED


def print_text(text: str) -> None:
    _print(text, sys.stdout)


def print_json(data: Any) -> None:
    _print(json.dumps(data, indent=2, allow_nan=False), sys.stdout)


def fault_data(faults: Sequence[Fault]) -> list[dict[str, str]]:
    return [{"path": fault.path, "message": fault.message} for fault in faults]


def print_faults(arguments: argparse.Namespace, faults: Sequence[Fault]) -> None:
    """Print the faults to standard error and, with `--json`, to standard output too."""
    if arguments.json:
        print_json({"ok": False, "faults": fault_data(faults)})
    for fault in faults:
        print_error(f"{arguments.file}: {fault}")


def print_report(project: Project, input_sha256: str, *sections: str) -> None:
    """Print the sections under the project's name, with its marking and what reproduces the run."""
    parts = [project.marking, project.name, *sections, provenance_line(project, input_sha256), project.marking]
    print_text("\n\n".join(part for part in parts if part))


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Yield a function that shows progress after a second: on one line in a terminal, or now and then in a log."""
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
        _write(f"\r{line:<60}" if terminal else f"{line}\n", sys.stderr)

    try:
        yield draw
    finally:
        if drawn and terminal:
            _write(f"\r{'':<60}\r", sys.stderr)
