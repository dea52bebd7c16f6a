"""What the business case is made of, for the PDF to lay out."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from phmstudio.present.chart import Chart
from phmstudio.present.table import Table


class Text(NamedTuple):
    text: str
    style: str = "body"  # or title, heading, subheading, answer, finding, point, caption or note


class Listing(NamedTuple):
    """A table with no headings, whose columns take these shares of the width."""

    rows: Sequence[tuple[str, str]]
    shares: tuple[float, ...] = (0.26, 0.74)


class LeadFigure(NamedTuple):
    caption: str
    amount: str
    remark: str = ""


class LeadFigures(NamedTuple):
    figures: Sequence[LeadFigure]


class SmallCharts(NamedTuple):
    """Side by side. They give way to the text of their page, and grow if it leaves room."""

    charts: Sequence[Chart]
    across: int = 1


class Signatures(NamedTuple):
    """Lines to sign on, which end their page."""

    captions: Sequence[str]


Block: TypeAlias = Text | Table | Listing | Chart | LeadFigures | SmallCharts | Signatures
