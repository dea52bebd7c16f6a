import pytest

from phmstudio import ProjectError
from phmstudio.files.tables.cells import Choices, TableSource
from phmstudio.files.tables.meanings import Columns
from phmstudio.files.tables.table import read_table
from phmstudio.fitting.logs import LOG_MEANINGS, read_log


def log(text):
    return read_log(Columns(read_table(TableSource("", text), Choices()), LOG_MEANINGS, Choices()), 1)


def test_the_truth_is_the_remaining_life_and_runs_may_be_interleaved():
    found = log("Unit,Actual hours,RUL,Predicted RUL\nA,10,90,70\nB,5,50,55\nA,60,40,45\nB,50,5,9")
    assert [(run.name, run.true, run.predicted) for run in found.runs] == [
        ("A", (90, 40), (70, 45)),
        ("B", (50, 5), (55, 9)),
    ]


@pytest.mark.parametrize(
    "truths", [(90, 10, 120, 5), (125, 125, 60, 0), (1, 2, 3, 4)], ids=["two lives", "capped", "an age"]
)
def test_a_truth_that_does_not_fall_is_refused(truths):
    with pytest.raises(ProjectError, match="it must fall"):
        log("Serial,True,Predicted\n" + "\n".join(f"A,{truth},7" for truth in truths))
