"""This module gives tabs little padding, so that all the panes of results are in view on a small screen."""

from PySide6.QtWidgets import QProxyStyle, QStyle, QStyleOption, QTabWidget, QWidget

_PADDING = 14  # pixels, on both sides together


class _SnugStyle(QProxyStyle):
    def pixelMetric(
        self, metric: QStyle.PixelMetric, option: QStyleOption | None = None, widget: QWidget | None = None
    ) -> int:
        is_padding = metric == QStyle.PixelMetric.PM_TabBarTabHSpace
        return _PADDING if is_padding else super().pixelMetric(metric, option, widget)


class SnugTabs(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        style = _SnugStyle(self.style().name())
        style.setParent(self)
        self.tabBar().setStyle(style)
