"""This module reads a workbook in a child process, because one stray cell far away makes the library abort.

The child is a new interpreter that imports only this package. `multiprocessing` would run the user's script again in
it, and cannot be used from a daemonic process. The request and the answer are pickled through its standard streams.
"""

import faulthandler
import os
import pickle
import subprocess
import sys
from pathlib import Path

from phmstudio.files.tables.cells import Sheet
from phmstudio.files.tables.memory import cap_memory
from phmstudio.files.tables.workbooks import DAMAGED, read_workbook
from phmstudio.model.faults import ProjectError, input_error

_MOST_MEMORY_BYTES = 2**30
_LONGEST_SECONDS = 60
# The child writes this just before it opens the workbook, so no earlier failure can be the workbook's.
_STARTED = b"\0the reader has started\0"
_CHILD_SCRIPT = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def workbook_sheet(content: bytes, sheet_name: str) -> Sheet:
    """Return the named sheet, or with no name the longest. Raise ProjectError if it cannot be read."""
    try:
        child = subprocess.run(
            _child_command(),
            input=pickle.dumps((content, sheet_name)),
            capture_output=True,
            timeout=_LONGEST_SECONDS,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired as error:
        has_started = _STARTED in (error.stdout or b"")
        raise (input_error(DAMAGED) if has_started else _not_started(f"no answer in {_LONGEST_SECONDS} s")) from None
    except OSError as error:
        raise _not_started(str(error)) from None
    _, started, pickled = child.stdout.partition(_STARTED)
    if not started:
        last_line = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise _not_started(last_line[:200] or f"exit status {child.returncode}")
    if child.returncode or not pickled:
        raise input_error(DAMAGED)
    answer: Sheet | ProjectError = pickle.loads(pickled)
    if isinstance(answer, ProjectError):
        raise answer
    return answer


def _not_started(cause: str) -> ProjectError:
    return input_error(
        f"the process that reads workbooks could not start ({cause}); the workbook was not opened, "
        "and can be read if you save it as CSV"
    )


def _child_command() -> list[str]:
    if not sys.executable:
        raise OSError("this Python does not know where its program is")
    if getattr(sys, "frozen", False):
        # The executable is then the program itself, and only our bundle knows how to be the child.
        if flag := getattr(sys.modules["__main__"], "WORKBOOK_READER_FLAG", None):
            return [sys.executable, flag]
        raise OSError("this program has no Python to run it with")
    # The empty entry is left out, as the script may have changed folder since it found this package there.
    folders = [os.path.realpath(folder) for folder in sys.path if folder]
    if (package_folder := os.path.realpath(Path(__file__).parents[3])) not in folders:
        folders.insert(0, package_folder)
    return [sys.executable, "-I" if sys.flags.ignore_environment else "-P", "-c", _CHILD_SCRIPT, *folders]


def serve() -> None:
    """Be the child: read one request from standard input, write the sheet or its fault, and end the process."""
    # By number, since a program with no console has no `sys.stdin` or `sys.stdout`.
    with os.fdopen(0, "rb") as requests, os.fdopen(1, "wb") as answers:
        content, sheet_name = pickle.load(requests)
        faulthandler.dump_traceback_later(2 * _LONGEST_SECONDS, file=2, exit=True)  # in case the parent has gone
        cap_memory(_MOST_MEMORY_BYTES)
        answers.write(_STARTED)
        answers.flush()
        try:
            pickle.dump(read_workbook(content, sheet_name), answers)
        except ProjectError as error:
            pickle.dump(error, answers)
    os._exit(0)  # at once, as a failure in some library's clean-up would pass for a damaged workbook
