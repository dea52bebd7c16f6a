"""The event loop's classes: compiled if that was possible when the program was installed, and otherwise interpreted."""

from types import SimpleNamespace
from typing import Any

from phmstudio.engine.common import compiled
from phmstudio.engine.loop.running import RunningLoop
from phmstudio.engine.loop.sorties import SortieLoop
from phmstudio.engine.loop.tape import Tape
from phmstudio.engine.loop.timers import Timers

INTERPRETED: Any = SimpleNamespace(RunningLoop=RunningLoop, SortieLoop=SortieLoop, Tape=Tape, Timers=Timers)
classes: Any = compiled.module or INTERPRETED


def slow_notice() -> str:
    """Empty if the loop is compiled."""
    notice = "The fleet engine was installed without a C compiler. Its results are the same, but it is far slower."
    return notice if classes is INTERPRETED else ""
