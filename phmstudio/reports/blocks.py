"""This module defines the blocks that the business case is made of, for the PDF to lay out."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from phmstudio.present.chart import Chart
from phmstudio.present.headline import LeadFigure
from phmstudio.present.table import Table


class Text(NamedTuple):
    """A `Text` is one paragraph."""

    text: str
    style: str = "body"  # or title, heading, subheading, answer, finding, point, caption or note


class Listing(NamedTuple):
    """A `Listing` is a table with no headings, whose columns take these shares of the width."""

    rows: Sequence[tuple[str, str]]
    shares: tuple[float, ...] = (0.26, 0.74)


class LeadFigures(NamedTuple):
    """These figures share one row."""

    figures: Sequence[LeadFigure]


class SmallCharts(NamedTuple):
    """These charts stand side by side. They give way to the text of their page, and grow if it leaves room."""

    charts: Sequence[Chart]
    across: int = 1


class Signatures(NamedTuple):
    """These lines to sign on end their page."""

    captions: Sequence[str]


Block: TypeAlias = Text | Table | Listing | Chart | LeadFigures | SmallCharts | Signatures
