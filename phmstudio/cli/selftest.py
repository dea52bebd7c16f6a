"""This module adds the `selftest` command."""

import argparse
from pathlib import Path

from phmstudio.cli.options import Commands, add_bare_command
from phmstudio.cli.output import print_error, print_json, print_text, progress_bar
from phmstudio.engine.common.compiled import slow_notice
from phmstudio.files.atomic import write_atomically
from phmstudio.model.faults import input_error

USUAL_RECORD = Path("phmstudio-selftest.txt")


def add_commands(commands: Commands) -> None:
    parser = add_bare_command(commands, "selftest", "run the validation cases on this machine", _selftest)
    parser.add_argument("--out", type=Path, metavar="FILE", help=f"where to write the record (default: {USUAL_RECORD})")
    parser.set_defaults(file="selftest")


def _selftest(arguments: argparse.Namespace) -> None:
    from phmstudio.validation.record import self_test

    if arguments.out and not arguments.out.absolute().parent.is_dir():
        raise input_error(f"there is no folder {arguments.out.parent}", ("--out",))
    if slow_notice():
        print_error(slow_notice())
    with progress_bar() as progress:
        record = self_test(progress)
    if arguments.json:
        print_json(record.to_json())
    else:
        print_text(record.text().rstrip())
    try:
        write_atomically(arguments.out or USUAL_RECORD, record.text().encode())
    except OSError as error:
        if arguments.out:
            raise
        print_error(f"the record could not be written here ({error.strerror}); use --out")
    if not record.passed:
        raise SystemExit(print_error(record.verdict))
