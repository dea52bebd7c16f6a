"""Runs PHM Studio from this folder. It needs only Python 3.11 or later, and makes its own virtual environment.

python3 launch.py [ARGUMENTS]        the window, or any `phmstudio` command
python3 launch.py test [ARGUMENTS]   the tests; arguments go to pytest
python3 launch.py benchmark          the benchmarks
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def install(extras: str) -> None:
    """Installs again only when the requirements or the engine change, so later starts need no network."""
    patterns = ("pyproject.toml", "packaging/loop_compiler/*.py", "phmstudio/engine/**/*.py")
    built_from = [file for pattern in patterns for file in sorted(ROOT.glob(pattern))]
    requirements = hashlib.sha256(bytes(ROOT) + b"".join(file.read_bytes() for file in built_from)).hexdigest()[:16]
    done = ENVIRONMENT / f"installed-{requirements}-{extras}"
    if PYTHON.exists() and (done.exists() or (not extras and any(ENVIRONMENT.glob(f"{done.name}*")))):
        return
    print(f"Installing PHM Studio and its libraries into {ENVIRONMENT}", file=sys.stderr)
    if not any(PYTHON.parent.glob("pip*")) or not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
    target = f".[{extras}]" if extras else "."
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target]
    if subprocess.run(command, cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit("The libraries could not be installed; pip's message is above.")
    for stale in ENVIRONMENT.glob("installed-*"):
        if requirements not in stale.name:
            stale.unlink()
    done.touch()


def hand_over(*arguments: str) -> int:
    """Ctrl-C is the program's to answer: the window asks about unsaved work, and must not be killed meanwhile."""
    command = [str(PYTHON), "-m", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Windows cannot replace a process, so this one waits
    return subprocess.run(command).returncode


def main(*arguments: str) -> int:
    # Python 3.6, which RHEL 8 has, must be able to read this file and get this far.
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"PHM Studio needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if arguments[:1] == ("test",):
        install("test")
        os.chdir(ROOT)
        return hand_over("pytest", "-n", "auto", *arguments[1:])  # a later -n overrides this one
    if arguments[:1] == ("benchmark",):
        install("test,benchmark")
        os.chdir(ROOT)
        return hand_over("pytest", "-qs", "tests/benchmarks", *arguments[1:])
    install("")
    return hand_over("phmstudio", *arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(1)
