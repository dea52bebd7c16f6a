"""Every sentence, table and chart of the programme holds up on any project."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phmstudio
from phmstudio.cli.main import main
from phmstudio.model.data.paths import with_value
from phmstudio.present import run_charts
from phmstudio.present.strategy_table import strategy_table
from phmstudio.present.verdict import verdict
from tests.random_projects import projects


@given(projects(), st.sampled_from([2, 21, 10**6]), st.sampled_from([1, 2, 45]))
def test_any_programme_can_be_shown_and_lies_within_what_its_assets_do(project, assets, samples):
    result = phmstudio.simulate(with_value(project, ("operations", "assets"), assets), samples=samples)
    json.dumps(result.to_json(), allow_nan=False)
    assert "nan" not in " ".join(verdict(result)).split()
    strategy_table(result).text()
    for chart in (run_charts.savings(result), run_charts.component_savings(result)):
        chart.records()
    for metric in ("life_cycle_cost", "failures_avoided"):
        for columns in run_charts.spread(result, metric).series:
            assert columns.height.sum() == pytest.approx(1)
    for one in result.strategies.values():
        costs, each = one.programme.draws("life_cycle_cost"), assets * one.histories["life_cycle_cost"]
        assert np.all((costs <= each.max()) & ((costs >= each.min()) | (costs == 0)))


@pytest.mark.parametrize(("flags", "whom"), [([], "for all 502 assets"), (["--per-asset"], "for one asset")])
def test_the_command_line_says_whom_it_speaks_for(flags, whom, capsys):
    main(["run", "example:display", "--samples", "50", *flags])
    printed = capsys.readouterr().out
    assert f"{whom}.\n" in printed
    assert f"Money is {whom}" in printed
