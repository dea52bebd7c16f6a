"""This module draws the small chart of the assets in service, and the use of each, over the support life."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from phmstudio.engine.sampling.preview import typical
from phmstudio.gui.common.widgets import help_label
from phmstudio.gui.editors.base import Editor
from phmstudio.gui.project.document import Document
from phmstudio.model.fields import specs
from phmstudio.model.inputs.fleet import Sorties
from phmstudio.model.project import Operations, Project
from phmstudio.present.formats import rounded

_Align = Qt.AlignmentFlag


@dataclass(frozen=True)
class YearlySteps:
    """`YearlySteps` is a quantity that keeps one level between each pair of dates."""

    title: str
    years: list[float]  # the edges, one more than the levels
    levels: list[float]


def fleet_steps(project: Project) -> tuple[YearlySteps, YearlySteps]:
    """Return the assets in service, and the use of each or the tasking, over the support life."""
    operations = project.operations
    life, groups, factors = operations.life_years, operations.all_groups(), operations.usage_by_year or (1.0,)
    spans = [(one.joins_year, life if one.retires_year is None else one.retires_year, one.assets) for one in groups]
    edges = sorted({0.0, life, *(year for span in spans for year in span[:2] if 0 < year < life)})
    assets = [float(sum(count for joins, retires, count in spans if joins <= year < retires)) for year in edges[:-1]]
    if project.fleet and isinstance(project.fleet.schedule, Sorties):
        title, use = "Tasking (% of the schedule)", 100.0
    else:
        title = "Use of each asset (hours/year)"
        use = typical(operations.operating_hours_per_year, specs(Operations)["operating_hours_per_year"])
    years = [float(year) for year in range(len(factors)) if year < life]
    return (
        YearlySteps("Assets in service", edges, assets),
        YearlySteps(title, [*years, life], [use * factor for factor in factors[: len(years)]]),
    )


class _StepChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.steps: tuple[YearlySteps, ...] = ()
        self.setAccessibleName("Assets and use over time")
        self.setFixedHeight(self.fontMetrics().height() * 10)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.steps:
            return
        line, life = self.fontMetrics().height(), self.steps[0].years[-1]
        left = 8 + max(self.fontMetrics().horizontalAdvance(rounded(max(one.levels), 4)) for one in self.steps)
        width = self.width() - left - line
        with QPainter(self) as painter:
            for at, steps in enumerate(self.steps):
                self._draw(painter, steps, QRectF(left, line * (1.2 + 4 * at), width, line * 2.5))
            stride = next(step for step in (0.1, 0.5, 1, 2, 5, 10, 20, 50, 100, 200) if life / step <= 7)
            for number in range(int(life / stride + 1e-9) + 1):
                x = left + width * number * stride / life
                painter.drawLine(QPointF(x, line * 7.7), QPointF(x, line * 7.9))
                painter.drawText(QRectF(x - 30, line * 7.9, 60, line), _Align.AlignCenter, f"{number * stride:g}")
            painter.drawText(QRectF(left, line * 8.9, width, line), _Align.AlignCenter, "Years from the start")

    def _draw(self, painter: QPainter, steps: YearlySteps, area: QRectF) -> None:
        line, most, ink = self.fontMetrics().height(), max(steps.levels), self.palette().highlight().color()

        def point(year: float, level: float) -> QPointF:
            across, up = year / steps.years[-1], level / (most or 1)
            return QPointF(area.left() + across * area.width(), area.bottom() - up * area.height())

        tops = [point(year, level) for at, level in enumerate(steps.levels) for year in steps.years[at : at + 2]]
        painter.fillRect(area, self.palette().base())
        painter.setPen(ink)
        painter.setBrush(QColor(ink.red(), ink.green(), ink.blue(), 70))
        painter.drawPolygon(QPolygonF([area.bottomLeft(), *tops, area.bottomRight()]))
        painter.setPen(self.palette().text().color())
        painter.drawText(QRectF(area.left(), area.top() - line - 1, area.width(), line), _Align.AlignLeft, steps.title)
        for level in {0.0, most}:
            place = QRectF(0, point(0, level).y() - line / 2, area.left() - 4, line)
            painter.drawText(place, _Align.AlignRight, rounded(level, 4))


class FleetSketch(Editor):
    def __init__(self, document: Document) -> None:
        super().__init__(document, ("operations",))
        self.chart = _StepChart()
        self._note = help_label("Correct the faults on this page to see assets and use over time.")
        self.add(self.chart, self._note)

    def refresh(self) -> None:
        # Groups that do not yet add up are still drawn, as that is how they are while they are typed.
        operations = self.value
        is_sound = (
            specs(Operations)["life_years"].limits.admit(operations.life_years)
            and min([*operations.usage_by_year, *(group.assets for group in operations.all_groups())]) >= 0
        )
        self.chart.steps = fleet_steps(self.document.project) if is_sound else ()
        self.chart.setHidden(not is_sound)
        self._note.setHidden(is_sound)
        self.chart.update()
