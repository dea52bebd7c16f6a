import subprocess
import sys

import pytest

from phmstudio import load
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.inputs.values import Empirical

TABLE = "Cycles,Status,Mode,Count\n400,F,Wear,1\n700,F,Wear,2\n900,F,Wear,1\n500,F,Leak,1\n600,S,,2\n100,S,,1\n"


def fit(tmp_path, table, *flags):
    (tmp_path / "life.csv").write_text(table)
    command = ["fit", tmp_path / "life.csv", "--mode", "Wear", "--hours-per-unit", "2", "--out", tmp_path / "out.phm"]
    return subprocess.run([sys.executable, "-m", "phmstudio", *command, *flags], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("flags", "assets", "ages", "said"),
    [
        ((), 1, Empirical(values=(1200, 1200, 200)), "empirical"),
        (("--match-assets",), 3, ListedAges(each=(1200, 1200, 200)), "assets becomes 3"),
    ],
)
def test_only_running_units_give_ages_in_hours(tmp_path, flags, assets, ages, said):
    assert said in fit(tmp_path, TABLE + "800,Scheduled,,1\n", "--starting-ages", *flags).stdout
    project = load(tmp_path / "out.phm")
    assert (project.operations.assets, project.components[0].starting_age_hours) == (assets, ages)


def test_a_table_with_no_running_unit_is_refused(tmp_path):
    refusal = fit(tmp_path, TABLE.replace(",S,", ",Scheduled,"), "--starting-ages").stderr
    assert "--starting-ages" in refusal and "no unit that is still running" in refusal
