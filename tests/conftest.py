import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

from phmstudio.engine.common import compiled

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("QT_LOGGING_RULES", "default.warning=false")  # the offscreen platform warns of each dialog
if sys.platform == "win32":  # where the offscreen platform finds no fonts by itself, and draws every letter as a box
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.explicit, Phase.generate],
)
settings.register_profile(
    "thorough", settings.get_profile("quick"), derandomize=False, max_examples=1500, print_blob=False
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=60)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session")
def compiled_engine():
    """For a test that would otherwise compare the interpreted code with itself."""
    if compiled.module is None:
        reason = "nothing was compiled, as there was no C compiler when the program was installed"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
