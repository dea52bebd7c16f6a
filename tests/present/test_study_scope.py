"""Every kind of study obeys one comparison and one scope, and is named by its question."""

import json

import numpy as np
import pytest

from phmstudio.cli.main import main
from phmstudio.model.data.paths import with_value
from phmstudio.model.fields import Unit
from phmstudio.model.questions.studies import BreakEven, Optimize, Range, Select, Sensitivity, Size, Steps, Sweep
from phmstudio.present.studies.any_study import present
from phmstudio.present.studies.names import study_names
from phmstudio.studies.running import run_study
from tests.present.answers import answered
from tests.studies.helpers import ANNUAL, three_ways

STEPS = Steps(path=ANNUAL, low=0, high=40, points=2)


def ten_assets(**choices):
    return with_value(three_ways(), ("operations", "assets"), 10).model_copy(update=choices)


def money_in_table(shown):
    """By column or, in a table that has a row for each figure, by row."""
    table = shown.table.transposed() if shown.table.headings[0] == "Result" else shown.table
    words = ("cost", "savings", "invest", "worth", "cash", "(usd,", "(usd per")
    columns = [at for at, one in enumerate(table.headings) if at and any(word in one.lower() for word in words)]
    return np.array([getattr(row[at], "value", np.nan) for row in table.rows for at in columns])


@pytest.mark.parametrize(
    ("example", "kind"),
    [
        *(("display", kind) for kind in ("sweep", "break_even", Optimize, Select)),
        ("display-contract", "require"),
        ("pump-log", "price_algorithm"),
    ],
)
def test_money_for_all_assets_is_that_of_one_times_their_number(example, kind):
    project, finding = answered(example, kind)
    if project.operations.assets == 1:
        project = with_value(project, ("operations", "assets"), 7)
        finding = run_study(project, project.studies[0])
    assets, whole, one = project.operations.assets, present(finding), present(finding, per_asset=True)
    assert np.nansum(abs(money_in_table(one))) > 0
    assert money_in_table(whole) == pytest.approx(assets * money_in_table(one), nan_ok=True)
    assert "an asset" not in whole.answer and "for all" not in one.answer
    for name, make in whole.charts.items():
        if (chart := make()).y.unit is Unit.MONEY:
            assert chart.series[0].y == pytest.approx(assets * one.charts[name]().series[0].y, nan_ok=True)


def test_a_buying_list_stays_the_whole_fleet_s_and_says_so():
    _, finding = answered("three-bases", Size)
    whole, one = present(finding), present(finding, per_asset=True)
    assert one.table.text() == whole.table.text() and one.figures[1] != whole.figures[1]
    assert any("for the whole fleet" in proviso for proviso in one.provisos)


def test_the_number_of_assets_moves_the_total_but_is_not_swept_by_it():
    study = Sensitivity(strategy="other", metric="savings", inputs=("operations.assets",))
    found = run_study(ten_assets(), study)
    assert [one.amount for one in present(found).figures] == ["$1,000", "$800", "$1,200"]
    assert present(found, per_asset=True).sentence.startswith("None of these inputs moves")
    swept = present(run_study(ten_assets(), Sweep(vary=Steps(path="operations.assets", low=1, high=9, points=2))))
    assert swept.provisos[0].startswith("Money is for one asset")


@pytest.mark.parametrize(
    ("against", "rival", "other", "saving"), [(None, "Fixed", "Base", 1000), ("base", "Base", "Fixed", 10_000)]
)
@pytest.mark.parametrize(
    "study",
    [
        Sweep(metric="savings", vary=STEPS),
        BreakEven(strategy="other", vary=Range(path=ANNUAL, low=-0.0, high=900)),
        Sensitivity(strategy="other", metric="savings", inputs=("components.part.unit_cost",)),
    ],
    ids=lambda study: study.kind,
)
def test_what_is_seen_first_names_only_the_rival(study, against, rival, other, saving):
    shown = present(run_study(ten_assets(against=against), study))
    chart = next(iter(shown.charts.values()))()
    seen = " ".join([shown.sentence, *shown.provisos, *(" ".join(one[:3]) for one in shown.figures)])
    assert rival in seen and f"against {other}".lower() not in seen.lower()
    assert f"${saving:,}" in [one.amount for one in shown.figures]
    assert not any(f"against {other}".lower() in one.name.lower() for one in chart.series)


def test_the_command_speaks_for_the_programme_unless_asked_and_its_json_never_does(capsys):
    def printed(*flags):
        assert main(["study", "example:display", answered()[0].studies[0].id, "--samples", "2", *flags]) == 0
        return capsys.readouterr().out

    assert "for all 502 assets" in printed() and "for all" not in printed("--per-asset")
    assert "an asset" in json.loads(printed("--json"))["answer"]


def test_a_study_is_named_by_its_question_until_the_user_names_it():
    names = ["Study", "Sweep 2", "Sweep copy", "Licences"]
    project = three_ways().with_studies(*(Sweep(id=f"s{at}", name=name, vary=STEPS) for at, name in enumerate(names)))
    project = with_value(project, ("studies", "s2", "vary", "path"), "gone")
    question = "What if annual investment changes?"
    assert list(study_names(project).values()) == [question, f"{question} (2)", Sweep.title, "Licences"]
