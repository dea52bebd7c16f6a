"""Records that would give a wrong fit if they were read without a question."""

import json

import pytest

from phmstudio.cli.main import main


@pytest.fixture
def fit(tmp_path, capsys):
    def run(rows, *flags):
        (tmp_path / "life.csv").write_text(rows.replace("|", "\n"))
        main(["fit", str(tmp_path / "life.csv"), "--json", *flags])
        found = json.loads(capsys.readouterr().out)
        return str(found["faults"]) if "faults" in found else (found["failures"], found["suspensions"])

    return run


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#NV"])
def test_an_error_saved_as_text_is_not_an_open_interval(fit, error):
    assert f"B3 holds the error {error}" in fit(f"Last good (h),Found failed (h)|100,200|300,{error}|400,500")
    assert fit(f"Hours,Cost|100,5|300,{error}|400,7") == (3, 0)


@pytest.mark.parametrize("heading", ["No. off", "Pumps", "Number of bearings"])
def test_a_possible_count_is_asked_about(fit, heading):
    rows = f"Hours,State,{heading}|400,F,2|900,F,3|1200,F,4|1500,S,20"
    assert "--count-column" in fit(rows)
    assert fit(rows, "--count-column", heading) == (9, 20)


def test_a_serial_number_entered_twice_is_asked_about(fit):
    rows = "S/N,Hours,Status|A1,400,F|A1,400,F|A2,900,F|A3,1200,F|,1500,S|,1500,S"
    assert "row 3 may be entered twice" in fit(rows)
    assert fit(rows, "--repeated-rows", "leave-out") == (3, 2)
    assert fit(rows, "--repeated-rows", "keep") == (4, 2)
    assert fit("Hours,Status|400,F|400,F|900,F") == (3, 0)


def test_a_question_lists_its_answers(fit):
    message = fit("S/N,Hours,Status|A1,400,F|A1,400,F|A2,900,F|A3,1200,F")
    assert "leave-out (" in message and "keep (" in message
