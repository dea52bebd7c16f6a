"""This module reads the command line, runs the command, and turns every failure into a message and an exit status."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path

from phmstudio.cli.output import BAD_INPUT, FAILED, flushing_stdout, prepare_streams, print_error, print_faults
from phmstudio.cli.window import open_window
from phmstudio.files.examples import EXAMPLE_PREFIX, example_names
from phmstudio.model.faults import ProjectError, nearest_word
from phmstudio.version import VERSION

# The modules of commands, in the order of --help. Any command that is not listed is a study's.
_MODULES = {
    "run": ("check", "run"),
    "compare": ("compare",),
    "forecast": ("forecast", "risk"),
    "studies": (),
    "imports.life": ("fit",),
    "imports.parts": ("import-parts",),
    "imports.log": ("import-log",),
    "report": ("report",),
    "selftest": ("selftest",),
}


def _parser(modules: Iterable[str] = _MODULES) -> tuple[argparse.ArgumentParser, list[str]]:
    """Return a parser with the commands of these modules, and the commands' names."""
    parser = argparse.ArgumentParser(
        prog="phmstudio",
        usage="phmstudio [FILE]\n       phmstudio COMMAND FILE [options]",
        description="Cost, availability and return on investment of PHM. With no command, opens the window.",
        epilog=f"FILE is a project, or {EXAMPLE_PREFIX}NAME with one of: {', '.join(example_names())}.",
    )
    parser.add_argument("--version", action="version", version=f"PHM Studio {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", prog="phmstudio", required=True)
    for module in modules:
        import_module(f"phmstudio.cli.{module}").add_commands(commands)
    return parser, list(commands.choices)


def _parser_for(word: str) -> argparse.ArgumentParser:
    """Return a parser that loads only this command's module, as the others' libraries are slow to load."""
    parser, commands = _parser([next((module for module, names in _MODULES.items() if word in names), "studies")])
    return parser if word in commands else _parser()[0]


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, or open the window, and return the exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    prepare_streams()
    try:
        return _run(words)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again as it exits
        return FAILED


def _run(words: list[str]) -> int:
    arguments = argparse.Namespace(json=False, file=words[0] if words else "")
    try:
        if not words or (len(words) == 1 and _names_a_file(words[0])):
            return open_window(arguments.file or None)
        atexit.register(gc.freeze)  # or Python walks through every library's objects on its way out
        with flushing_stdout():
            arguments = _parser_for(words[0]).parse_args(words)
        arguments.command(arguments)
    except ProjectError as error:
        print_faults(arguments, error.faults)
        return BAD_INPUT
    except BrokenPipeError:
        raise
    except KeyboardInterrupt:
        return print_error("interrupted")
    except MemoryError:
        return print_error("there is not enough memory; use fewer simulations")
    except OSError as error:
        return print_error(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except Exception as error:
        if os.environ.get("PHMSTUDIO_DEBUG"):
            raise
        return print_error(f"internal error: {error!r}. Set PHMSTUDIO_DEBUG=1 to see where.")
    return 0


def _names_a_file(word: str) -> bool:
    """Return whether a lone word is a file to open. A misspelt command is left to the parser to explain."""
    if word.startswith("-"):
        return False
    if not word.replace("-", "").isalpha():
        return True
    commands = _parser()[1]
    return word not in commands and (Path(word).exists() or nearest_word(word, commands) is None)
