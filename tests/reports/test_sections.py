"""What follows the first page, and how it is dealt onto pages."""

from hypothesis import given
from hypothesis import strategies as st

import phmstudio
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.sources import with_source
from phmstudio.present.table import Table, cell_text
from phmstudio.reports.appendix import appendix
from phmstudio.reports.blocks import Listing
from phmstudio.reports.case import Case
from phmstudio.reports.evidence import sources_table
from phmstudio.reports.inputs import compact_inputs
from phmstudio.reports.paging import Piece, paged
from tests.files.frozen_files import FROZEN


def appendix_of(project):
    return list(appendix(Case(project, None, [], [])))


def test_forty_parts_take_a_row_each_and_what_they_share_is_said_once():
    project = phmstudio.load("example:forty-parts")
    blocks = appendix_of(project)
    tables = [block for block in blocks if isinstance(block, Table)]
    assert [[row[0] for row in table.rows] for table in tables] == [[one.name for one in project.components]] * 2
    costs = [row[tables[0].headings.index("Unit cost (USD)")].value for row in tables[0].rows]
    assert costs == [one.unit_cost for one in project.components]
    assert str(blocks).count("Downtime cost: 400 USD/hour") == 1


def test_the_appendix_leaves_out_no_input_of_any_saved_project():
    for project in map(phmstudio.load, FROZEN):
        rows = [row for block in appendix_of(project) if isinstance(block, Table | Listing) for row in block.rows]
        printed = " ".join(cell_text(cell) for row in rows for cell in row)
        for one in compact_inputs(project, project):
            stands_elsewhere = one.labels[-1] in ("Notes", "Marking", "Source", "Parts")
            assert stands_elsewhere or one.text in printed


def test_a_source_is_not_credited_with_a_later_value():
    price = ("components", "display", "unit_cost")
    quoted = with_source(phmstudio.load("example:display"), [price], "Quotation 17")
    assert sources_table(quoted).rows[-1] == ["Multifunction display › Unit cost", "25,000 USD", "Quotation 17"]
    edited = sources_table(with_value(quoted, price, 1.0)).rows[-1]
    assert edited[1:] == ["1 USD", "Changed since this source was given: Quotation 17"]


def test_many_inputs_of_one_source_share_a_row():
    rows = sources_table(phmstudio.load("example:forty-parts")).rows
    assert [row[0] for row in rows if row[2] == "Made up."] == ["40 inputs: Time to failure"]


@given(st.lists(st.tuples(st.integers(1, 20), st.booleans(), st.booleans()), max_size=40))
def test_no_page_overflows_or_ends_with_a_heading(shapes):
    pieces = []
    for height, stays, has_heading in shapes:
        pieces += [Piece(5, print, above=3, leads=True)] * has_heading + [Piece(height, print, 2, stays)]
    pages = paged(pieces, 60)
    assert [piece for page in pages for piece in page] == pieces
    for page in filter(None, pages):
        assert sum(one.height + one.above for one in page) - page[0].above <= 60 and not page[-1].leads
