from pathlib import Path

import openpyxl

from tests.gui.steps import FLEET_ANSWERS, importing

TABLES = Path(__file__).parents[1] / "cli" / "tables"


def test_a_log_with_no_truth_asks_how_its_runs_end(user):
    def asked(dialog):
        assert not dialog.ok.isEnabled() and "Each run ends" in dialog.faults.text()

    def measured(dialog):
        assert "2 runs" in dialog.summary.text() and "Prognostic horizon" in dialog.metrics.text()

    importing(user, TABLES / "no-true-rul.csv", {"hours_per_unit": "500"}, check=asked, finish=False)
    user.menu("Prediction log…")
    importing(user, TABLES / "no-true-rul.csv", {"hours_per_unit": "500", "runs_end": "In failure"}, check=measured)
    user.menu("Prediction log…")
    (policy,) = user.project.strategies[-1].policies.values()
    assert policy.log.runs[0].true == (90, 50, 0)
    user.set_samples(100)
    user.window.workspace.show_page(("studies", user.project.studies[0].id))
    user.menu("Run")
    user.settle()
    assert "cross-validation" in user.window.results.pane.remarks.toPlainText()
    user.settle()


def test_hidden_rows_are_asked_about(user, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Name", "MTBF (h)", "Price"], ["Pump", 900, 10], ["Old pump", 500, 10], ["Fan", 700, 10]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "list.xlsx")
    importing(user, tmp_path / "list.xlsx", FLEET_ANSWERS | {"default_repair": "2", "hidden_rows": "Leave them out"})
    user.menu("Parts list…")
    assert [one.name for one in user.project.components] == ["Pump", "Fan"]
