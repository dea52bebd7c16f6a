"""An export prints the marking whole or is refused, and no name can spoil one."""

import io
import re
import zipfile
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

import phmstudio
from phmstudio.gui.plots.export import Stamp, chart_png, chart_svg
from phmstudio.gui.plots.fonts import font_warning
from phmstudio.model.faults import ProjectError
from phmstudio.model.questions.studies import Sensitivity
from phmstudio.present.chart import Bars, Chart
from phmstudio.present.formats import Quantity
from phmstudio.present.studies.common import Presentation
from phmstudio.present.table import Table
from phmstudio.reports.case import Case
from phmstudio.reports.workbook import workbook
from tests.builders import part, project
from tests.gui.awkward_text import AWKWARD, LONG, NO_FONT
from tests.gui.menus import choose


def marked_case(marking, study_names=()):
    subject = project(part(), simulation={"samples": 2}).model_copy(update={"marking": marking, "name": AWKWARD})
    shown = Presentation("", [], Table([], []), {})
    studies = [Sensitivity(id=f"s{at}", name=name, strategy="", metric="roi") for at, name in enumerate(study_names)]
    return Case(subject.with_studies(*studies), phmstudio.simulate(subject), [(one, shown) for one in studies], [])


def chart_of(name):
    return Chart(name, Quantity(name), Quantity(name), [Bars(name, "#000000", np.ones(1))], name, [name])


@pytest.mark.parametrize("marking", ["O&G CONFIDENTIAL", "R&D &[Picture] &&G &", LONG, "🔒 SECRET"])
def test_every_sheet_prints_the_whole_marking(marking):
    archive = zipfile.ZipFile(io.BytesIO(workbook(marked_case(marking))))
    sheets = [ElementTree.fromstring(archive.read(name)) for name in archive.namelist() if "worksheets/sheet" in name]
    printed = [sheet.findtext(f".//{{*}}{side}", "") for sheet in sheets for side in ("oddHeader", "oddFooter")]
    assert {re.sub("&(&)|&[BC]", r"\1", one) for one in printed} == {marking}


@pytest.mark.parametrize("marking", ["N" * 252, "&" * 126, "🔒" * 126])
def test_a_marking_that_excel_would_cut_is_refused(marking):
    with pytest.raises(ProjectError, match=r"marking: is too long .* by 1 character"):
        workbook(marked_case(marking))


def test_a_marking_that_looks_like_xml_stays_text():
    assert openpyxl.load_workbook(io.BytesIO(workbook(marked_case("<r>A&B</r>")))).active["A1"].value == "<r>A&B</r> "


def test_any_name_makes_a_sheet_name():
    book = openpyxl.load_workbook(io.BytesIO(workbook(marked_case("", [AWKWARD, AWKWARD, "'[*]'", "İ" * 40] * 2))))
    assert {"Study Pump " + "🚀" * 8, "Study Pump " + "🚀" * 8 + " 4", "Study"} <= set(book.sheetnames)


def test_an_svg_holds_any_name_and_the_whole_marking(application):
    marking = "SECRET\x01" + "X" * 200 + "NOFORN"
    words = list(ElementTree.fromstring(chart_svg(chart_of(AWKWARD), Stamp(marking, AWKWARD))).itertext())
    assert "".join("".join(words).split()).count(marking.replace("\x01", "")) == 2
    assert max(map(len, words)) < 150  # so it was wrapped, and does not run off the side
    assert "".join(words).count("🚀") >= 120


@pytest.mark.parametrize(("marking", "cause"), [(LONG * 5, "too long"), (f"SECRET {NO_FONT}", r"U\+0378")])
def test_a_picture_that_would_spoil_the_marking_is_refused(application, marking, cause):
    with pytest.raises(ProjectError, match=cause):
        chart_png(chart_of("Pump"), Stamp(marking))


def test_only_text_with_no_font_is_warned_of(application):
    assert font_warning("Größe ± 5 › β − €\n\t\x07") == ""
    assert "(U+0378), so a box" in font_warning(f"Pump {NO_FONT}{NO_FONT}")


def test_the_window_warns_of_boxes_and_explains_a_refusal(display, tmp_path):
    display.window.document.set(("strategies", "fixed", "name"), f"Fixed {NO_FONT}")
    display.settle()
    view = display.pane("Breakdown").view
    display.will_answer("Go on", tmp_path / "a.png")
    choose(view.menu, "Export PNG…")
    assert "U+0378" in display.dialogs[-1] and (tmp_path / "a.png").exists()
    display.window.document.set(("marking",), LONG * 5)
    display.settle()
    display.will_answer("OK")
    choose(view.menu, "Export SVG…")
    assert display.dialogs[-1].startswith("Nothing was exported. The marking is too long")
