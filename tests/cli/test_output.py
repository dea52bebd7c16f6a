"""Output that is sent to a file or a pipe."""

import io
import os
import sys

import pytest

from phmstudio.cli.main import main
from phmstudio.cli.output import prepare_streams, print_text

ON_WINDOWS = os.name == "nt"


@pytest.mark.parametrize(
    ("code_page", "written"),
    [
        ("cp1252", "-0.174+/-2 EUR beta -> \\u6cf5" if ON_WINDOWS else "-0.174 ± 2 € beta -> \\u6cf5"),
        ("cp437", "-0.174+/-2 EUR beta -> \\u6cf5" if ON_WINDOWS else "-0.174 ± 2 EUR beta -> \\u6cf5"),
        ("ascii", "-0.174+/-2 EUR beta -> \\u6cf5" if ON_WINDOWS else "-0.174 +/- 2 EUR beta -> \\u6cf5"),
        ("utf-8", "-0.174+/-2 EUR β -> 泵" if ON_WINDOWS else "−0.174 ± 2 € β → 泵"),
    ],
)
def test_no_code_page_loses_a_sign(monkeypatch, code_page, written):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), code_page))
    prepare_streams()
    print_text("−0.174 ± 2 € β → 泵")
    assert sys.stdout.buffer.getvalue().decode(code_page).rstrip() == written


@pytest.mark.parametrize("line", ["check example:display", "check missing.phm --json", "run --help"])
def test_a_closed_pipe_ends_a_command_quietly(monkeypatch, capsys, line):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert main(line.split()) == 1
    assert capsys.readouterr().err == ""
