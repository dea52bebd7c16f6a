"""A study's answer is never printed without its provisos."""

import pytest

import phmstudio
from phmstudio.present.studies.any_study import present
from phmstudio.reports.case import Case
from phmstudio.reports.pages import Text, blocks_of
from phmstudio.studies.running import run_study


@pytest.mark.parametrize(
    ("example", "study", "proviso"),
    [
        ("display", "annual", "(the best strategy without PHM), Precursor PHM loses money"),
        ("display-contract", "contract", "not an MTBF"),
        ("display-scattered-inventory", "spares", "The comparison is with Fixed interval as it is set"),
        ("pump-log", "price", "It was chosen on those same runs"),
    ],
)
def test_an_answer_keeps_its_provisos(example, study, proviso):
    project = phmstudio.load(f"example:{example}", overrides={"simulation.samples": 200})
    answers = [(one, present(run_study(project, one))) for one in project.studies if one.id == study]
    case = Case(project, phmstudio.simulate(project), answers, [], sections=["studies"])
    assert proviso in answers[0][1].summary
    assert proviso in " ".join(block.text for block in blocks_of(case) if isinstance(block, Text))
