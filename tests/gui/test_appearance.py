import re
from itertools import product
from pathlib import Path

import pytest
from PySide6.QtGui import QColor

import phmstudio.gui
from phmstudio.gui.common import appearance, icons, settings
from phmstudio.gui.main_window.examples import REALISTIC

INKS = ("text", "quiet", "accent", "good", "fault", "caution")
PAIRS = [
    *product(INKS, ("ground", "card", "side", "picked")),
    *product(("text", "quiet"), ("good_ground", "fault_ground", "caution_ground")),
    *((tone, f"{tone}_ground") for tone in ("good", "fault", "caution")),
    ("on_accent", "accent"),
]


def luminance(shade):
    """Return the relative luminance that WCAG 2 defines."""
    linear = [one / 12.92 if one <= 0.04045 else ((one + 0.055) / 1.055) ** 2.4 for one in QColor(shade).getRgbF()]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("is_dark", [False, True])
def test_all_text_has_a_contrast_of_four_and_a_half(is_dark):
    for pair in PAIRS:
        darker, lighter = sorted(luminance(appearance.COLOURS[name][is_dark]) for name in pair)
        assert (lighter + 0.05) / (darker + 0.05) >= 4.5, pair


def test_only_the_theme_and_what_is_printed_name_a_colour():
    root = Path(phmstudio.gui.__file__).parent
    literal = re.compile(r"""["']#[0-9a-fA-F]{6}|QColor\(\d|rgba?\(\d|setStyleSheet""")
    naming = {file.name for file in root.rglob("*.py") if literal.search(file.read_text(encoding="utf-8"))}
    assert naming <= {"appearance.py", "typesetting.py", "export.py"}


def test_every_icon_and_picture_draws_something(application):
    for made in (*map(icons.icon, icons.STROKES), *map(icons.drawing, REALISTIC)):
        image = made.pixmap(24).toImage()
        assert any(image.pixelColor(x, y).alpha() for x in range(image.width()) for y in range(image.height()))
    assert re.findall(r"\$(\w+)", appearance.themed("window.qss")) == ["name"]  # which is in its comment


def test_changing_the_theme_restyles_an_open_window(display):
    def share_of_light():
        image = display.window.grab().toImage().scaled(60, 40)
        return sum(image.pixelColor(x, y).lightness() > 128 for x in range(60) for y in range(40)) / 2400

    def run_icon():
        return display.strip.run_button.icon().pixmap(16).toImage()

    light_icon = run_icon()
    assert share_of_light() > 0.9
    try:
        settings.store("appearance", "dark")
        appearance.apply()
        display.qtbot.wait(1)
        assert share_of_light() < 0.1 and run_icon() != light_icon
        assert display.strip.status.palette().windowText().color() == appearance.colour("quiet")
    finally:
        settings.store("appearance", "light")
        appearance.apply()
