"""A study's answer is never printed without its provisos."""

import pytest

import phmstudio
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.questions.studies import Optimize
from phmstudio.present.studies.any_study import present
from phmstudio.reports.case import Case
from phmstudio.reports.pages import Text, blocks_of
from phmstudio.studies.running import run_study


@pytest.mark.parametrize(
    ("example", "study", "proviso"),
    [
        ("display", "annual", "(the best strategy without PHM), Precursor PHM falls short of break-even"),
        ("display-contract", "contract", "not an MTBF"),
        ("display-scattered-inventory", "spares", "with its own spares tuned too"),
        ("pump-log", "price", "It was chosen on those same runs"),
    ],
)
def test_an_answer_keeps_its_provisos(example, study, proviso):
    project = phmstudio.load(f"example:{example}", overrides={"simulation.samples": 200})
    answers = [(one, present(run_study(project, one))) for one in project.studies if one.id == study]
    case = Case(project, phmstudio.simulate(project), answers, [], sections=["studies"])
    assert proviso in answers[0][1].summary
    assert proviso in " ".join(block.text for block in blocks_of(case) if isinstance(block, Text))


def test_a_saving_that_is_bought_with_downtime_says_so():
    project = phmstudio.load("example:display", overrides={"simulation.samples": 40})
    found = run_study(project, Optimize(strategy="phm"))
    fresh = found.fresh[found.cheapest]
    for availability, said in ((0.99, True), (0.99999, False)):
        fresh["availability"] = Summary(*[availability] * 5)
        assert ("Its availability is lower: 99%, against 99.9" in present(found).summary) is said
