import json

import openpyxl
import pytest

from phmstudio.cli.main import main
from tests.builders import YEAR, data, dist, part, precursor


@pytest.fixture
def file(tmp_path):
    """Each of two assets fails once in the first year and twice in the second. PHM saves the downtime."""
    pump = part(5000, unscheduled={"replace_hours": 10, "downtime_cost_per_hour": 7}, scheduled={})
    policy = precursor(1, investment={"per_socket": dist("uniform", 10, 30)})
    plain = data(pump, hours=2 * YEAR, policy=policy, economics={"discount_rate": 0.3}, simulation={"samples": 60})
    plain["operations"]["assets"] = 2
    (path := tmp_path / "pump.phm").write_text(json.dumps({"format": "phmstudio", "version": 2} | plain))
    return str(path)


def test_forecast(file, capsys):
    assert main(["forecast", file]) == 0
    assert "Next year, under Base, expect 2 failures and budget $400 for all 2 assets." in capsys.readouterr().out
    assert main(["forecast", file, "--strategy", "other", "--json"]) == 0
    series = json.loads(capsys.readouterr().out)["components"]["part"]["series"]
    assert [one["mean"] for one in series["planned_removals"]] == [2, 4]


def test_risk(file, capsys):
    assert main(["risk", file, "--json"]) == 0
    (driver,) = json.loads(capsys.readouterr().out)["strategies"]["other"]["drivers"]
    assert driver["path"] == "strategies.other.policies.part.investment.per_socket"
    assert driver["share"] == pytest.approx(1)
    assert main(["risk", file, "--samples", "10"]) == 0
    assert "at least 50 simulations" in capsys.readouterr().out


@pytest.mark.parametrize("call", ["forecast --strategy no", "forecast --component no", "risk --strategy base"])
def test_a_wrong_identifier_is_answered_with_the_right_ones(file, capsys, call):
    command, flag, key = call.split()
    assert main([command, file, flag, key]) == 2
    assert f"{flag} must be one of" in capsys.readouterr().err


def test_the_workbook_has_the_undiscounted_cash_flow(file, tmp_path):
    assert main(["report", file, "--out", str(tmp_path / "case.xlsx")]) == 0
    book = openpyxl.load_workbook(tmp_path / "case.xlsx")
    rows = list(book["Cash flow"].values)
    assert [row[1:5] for row in rows if row[0] == "Base"] == [(0, 200, 0, 200), (1, 200, 140, 340), (2, 400, 280, 680)]
    assert rows[-1][5:] == (0, 280)
    assert "Money is constant" in rows[1][0]
    assert "Most worth finding out" in book["Risk"]["A2"].value
