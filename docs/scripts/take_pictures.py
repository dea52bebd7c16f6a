"""This script retakes the manual's pictures, by following its guides in the window. Run it with `.venv`'s Python."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

if __name__ == "__main__":
    environment = os.environ | {"PHMSTUDIO_PICTURES": str(ROOT / "docs" / "pictures")}
    command = [sys.executable, "-m", "pytest", "-q", "tests/gui/test_guides.py"]
    sys.exit(subprocess.run(command, cwd=ROOT, env=environment, check=False).returncode)
