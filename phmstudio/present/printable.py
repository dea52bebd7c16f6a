"""This module makes a user's text fit for a page or an XML file."""

import re
from dataclasses import replace

from phmstudio.present.chart import Chart, HeatMap

_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ufffe\uffff]")


def printable(text: str) -> str:
    """Replace each control character with a space, except the end of a line."""
    return _UNPRINTABLE.sub(" ", text)


def one_line(text: str) -> str:
    """Return printable text with each run of white space as one space."""
    return " ".join(printable(text).split())


def printable_chart(chart: Chart) -> Chart:
    x, y = (replace(one, label=one_line(one.label), currency=one_line(one.currency)) for one in (chart.x, chart.y))
    series = [replace(one, name=one_line(one.name)) for one in chart.series]
    categories = [one_line(name) for name in chart.categories]
    return replace(
        chart, title=one_line(chart.title), x=x, y=y, series=series, note=printable(chart.note), categories=categories
    )


def chart_text(chart: Chart) -> str:
    """Return all the text that drawing the chart could show."""
    names = (one.quantity.heading if isinstance(one, HeatMap) else one.name for one in chart.series)
    return " ".join([chart.title, chart.x.heading, chart.y.heading, chart.note, *chart.categories, *names])
