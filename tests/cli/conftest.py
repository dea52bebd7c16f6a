import json
import shlex
from typing import NamedTuple

import pytest

from phmstudio.cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def command(capsys):
    def run(line, *more):
        try:
            status = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def fit(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(text, flags=""):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return command("fit t.csv", *shlex.split(flags))

    return run
