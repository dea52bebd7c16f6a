"""From a fit and a source in the window to the pages of the PDF."""

import io
import json

import pypdf
import pytest
from PySide6.QtCore import Qt

import phmstudio
from phmstudio.cli.main import main
from phmstudio.files.project_file import save
from phmstudio.gui.exports.pdf import business_case
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.sources import is_current, sources_of
from phmstudio.model.faults import ProjectError
from phmstudio.present.chart import Chart
from phmstudio.present.table import Table
from phmstudio.reports import evidence
from phmstudio.reports.case import Case
from tests.builders import part, project
from tests.gui.awkward_text import LONG, NO_FONT
from tests.gui.steps import importing

AGES = "Hours\n" + "\n".join(map(str, [310, 520, 640, 700, 810, 905, 990, 1100, 1260, 1500]))


def pages_of(content):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(content)).pages]


def printed(sections=(), **words):
    subject = project(part(), simulation={"samples": 2}).model_copy(update=words)
    return business_case(Case(subject, phmstudio.simulate(subject), [], [], sections=sections))


def test_a_fit_and_a_source_reach_the_sections_that_were_chosen(user, tmp_path):
    def quote(dialog):
        assert dialog.list.currentItem().text(0) == "Part 1 › Unit cost"
        user.type_into(dialog.source, "Quotation <17>", enter=False)
        user.click("Close", within=dialog)

    def choose(dialog):
        for key, box in dialog.boxes.items():
            if box.isChecked() != (key in ("fits", "assumptions")):
                user.qtbot.keyClick(box, Qt.Key.Key_Space)
        user.qtbot.keyClick(dialog, Qt.Key.Key_Return)

    def cancel(dialog):
        assert [key for key, box in dialog.boxes.items() if box.isChecked()] == ["fits", "assumptions"]

    user.menu("New")
    user.set_samples(20)
    importing(user, AGES, {"family": "Weibull"})
    user.menu("Life data…")
    user.go("Part 1")
    user.window.activateWindow()
    user.qtbot.waitUntil(user.window.isActiveWindow)
    user.fill({"unit_cost": "12000"})
    user.will_answer(quote)
    user.menu("Sources of inputs…")
    assert "Source: Quotation <17>" in user.text()
    user.fill({"unit_cost": "7"})
    assert "Changed since this source was given: Quotation <17>" in user.text()
    user.window.document.undo_stack.undo()

    save(user.project, tmp_path / "a.phm")
    reopened = phmstudio.load(tmp_path / "a.phm")
    assert [is_current(reopened, one) for one in sources_of(reopened).values()] == [True, True]
    (plot,) = (block for block in evidence.fits(reopened) if isinstance(block, Chart))
    assert plot.x.exported(plot.series[-1].x[0]) == pytest.approx(310)

    user.settle()
    user.will_answer(choose, tmp_path / "a.pdf")
    user.menu("Business case (PDF)…")
    first, second = pages_of((tmp_path / "a.pdf").read_bytes())
    assert "Net present value" in first and "Approved by" in first
    assert second.count("Fits to data") == 1 and "95% bounds" in second and "Method" not in second
    assert "Unit cost 12,000 USD Quotation <17>" in second and "10 failed and 0 suspended" in second
    user.will_answer(cancel)
    user.menu("Business case (PDF)…")

    place = next(iter(sources_of(reopened)))
    edited = list(evidence.fits(with_value(reopened, (*place, "shape"), 9.0)))
    assert not any(isinstance(one, Chart | Table) for one in edited) and "Changed since" in edited[0].text


def test_a_long_marking_is_whole_on_every_page_or_refused(application):
    marking = LONG + "/EYES" * 15
    pages = pages_of(printed(["inputs"], marking=marking).content)
    assert [page.replace(" ", "").count(marking) for page in pages] == [2, 2]
    for spoilt in (LONG * 4, f"SECRET {NO_FONT}"):
        with pytest.raises(ProjectError, match=r"marking: .* whole"):
            printed(marking=spoilt)


def test_text_with_no_font_is_warned_of_and_long_notes_are_whole(application):
    content, warning = printed(["assumptions"], notes="longword " * 1000 + f"last {NO_FONT}\x07")
    assert "(U+0378), so a box" in warning
    assert " ".join(pages_of(content)).count("longword") == 1000
    assert "Assumptions and sources, continued" in pages_of(content)[-1]


def test_the_command_warns_of_boxes_and_can_write_the_brief_alone(application, tmp_path, capsys):
    save(project(part(name=f"Pump {NO_FONT}"), simulation={"samples": 2}), tmp_path / "a.phm")
    assert main(["report", str(tmp_path / "a.phm"), "--out", str(tmp_path / "a.pdf"), "--sections=none", "--json"]) == 0
    out, err = capsys.readouterr()
    assert "U+0378" in err and "U+0378" in json.loads(out)["warnings"][0]
    (page,) = pages_of((tmp_path / "a.pdf").read_bytes())
    assert json.loads(out)["input_sha256"][:16] in page


def test_a_heading_is_on_the_page_of_its_plot_wherever_it_falls(application):
    result = phmstudio.simulate(phmstudio.load("example:display"), samples=20)
    found = set()
    for lines in (20, 32):
        subject = result.project.model_copy(update={"notes": "A line.\n" * lines})
        pages = pages_of(business_case(Case(subject, result, [], [], sections=["assumptions", "risk"])).content)
        (at,) = (at for at, page in enumerate(pages) if " Risk " in page)
        assert "What Precursor PHM may save" in pages[at]
        found.add(at)
    assert found == {1, 2}
