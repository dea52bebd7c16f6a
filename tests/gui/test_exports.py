import openpyxl
import pypdf


def test_exports_are_of_the_present_inputs(display, tmp_path):
    user = display
    user.menu("Repeat quick runs after each edit")
    user.set_samples(40)
    user.will_answer(lambda dialog: user.click("Export…", within=dialog), "Leave out", tmp_path / "a.pdf")
    user.menu("Business case (PDF)…")
    user.will_answer("Run and include", tmp_path / "a.xlsx")
    user.menu("Workbook (XLSX)…")
    user.will_answer(tmp_path / "a.csv")
    user.menu("Every simulation (CSV)…")
    assert "from 40 simulations" in " ".join(pypdf.PdfReader(tmp_path / "a.pdf").pages[0].extract_text().split())
    assert {"Summary", "Bridge", "Forecast", "Inputs"} < set(
        sheets := openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames
    )
    assert any(name.startswith("Study") for name in sheets)
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 1 + 3 * 40


def test_a_file_that_cannot_be_written_is_reported(display, tmp_path, monkeypatch):
    def refuse(path, content):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("phmstudio.gui.exports.exporting.write_atomically", refuse)
    display.will_answer(tmp_path / "a.csv", "OK")
    display.menu("Every simulation (CSV)…")
    assert display.dialogs[-1] == f"{tmp_path / 'a.csv'} could not be written: Permission denied."
