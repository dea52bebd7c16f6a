import pytest
from pytest import approx

import phmstudio
from tests import reference_data as reference


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "life.csv").write_text("km,Censoring\n500,1\n600,1\n700,1\n800,1\n")


@reference.needed
@pytest.mark.parametrize("name", reference.LIVES)
def test_published_life_data(command, name):
    fits = command("fit --json", reference.life(name)).json["fits"]
    found = (fits["weibull"]["shape"], fits["weibull"]["scale"], fits["lognormal"]["mu"], fits["lognormal"]["sigma"])
    assert found == approx(reference.LIVES[name], rel=2e-5)


@reference.needed
def test_a_location_and_entry_ages_in_published_data(command):
    fit = command("fit --json", reference.life("AlloyT7987")).json["fits"]["weibull_3p"]
    assert (fit["shape"], fit["scale"], fit["location"]) == approx((1.32015, 93.264, 92.993), rel=1e-5)
    ignoring = command("fit --json --entry-column none", reference.life("power_transformer")).json
    assert ignoring["fits"]["weibull"]["shape"] == approx(4.12, abs=0.005)


@reference.needed
def test_a_published_parts_list(command):
    found = command("import-parts --json --default-price 9 --default-repair 2 --out p.phm", reference.PARTS).json
    assert (len(found["added"]), len(found["left_out"]["no MTBF or failure rate"])) == (81, 116 - 81)
    again = command("import-parts --json --into p.phm --out q.phm", reference.PARTS).json
    assert (len(again["updated"]), phmstudio.load("q.phm")) == (81, phmstudio.load("p.phm"))


@reference.needed
def test_a_published_log(command):
    found = command("import-log --json --hours-per-unit 10 --use-lives --out p.phm", reference.LOG).json
    assert found["error"] == approx({"bias": -16.45, "rmse": 43.88}, abs=0.005)
    assert found["error_in_last_30"] == approx({"bias": 2.23, "rmse": 6.42}, abs=0.006)
    assert (found["runs"], round(found["lag_1_correlation"], 2)) == (20, 0.99)
    priced = command("price-algorithm p.phm --json --samples 100").json
    assert 0 < priced["logged"]["worth"]["mean"] < priced["perfect"]["worth"]["mean"]


def test_a_question_names_its_flag_and_the_flag_settles_it(command):
    asked = command("fit life.csv")
    assert (asked.status, "--one-means" in asked.err) == (2, True)
    line = "fit life.csv --one-means failure --family weibull --into example:display --out p.phm"
    assert "--hours-per-unit" in command(line).err
    assert command(f"{line} --hours-per-unit 10 --uncertainty").status == 0
    mode = phmstudio.load("p.phm").components[0].failure_modes[0]
    assert (mode.time_to_failure.shape, mode.time_to_failure.scale) == approx((6.684485, 6974.55))
    assert "life.csv" in mode.source and "in km were multiplied by 10" in mode.source
    assert command("sensitivity p.phm --samples 50").status == 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit nothing.csv", "cannot be read"),
        ("fit life.csv --time-column kn", '--time-column: no one column is "kn"; did you mean "km"'),
        ("fit life.csv --one-means failure --shape -1", "--shape"),
        ("fit life.csv --one-means failure --mode seal", "--mode"),
        ("fit life.csv --skip-rows x", "--skip-rows"),
        ("import-log life.csv", "--run-column"),
        ("import-parts life.csv --into example:display", "--out"),
    ],
)
def test_bad_input_names_the_flag(command, line, message):
    outcome = command(line)
    assert (outcome.status, message in outcome.err) == (2, True), outcome.err
