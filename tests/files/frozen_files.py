"""These project files were saved by earlier releases, and stand for users' own."""

from pathlib import Path

FOLDER = Path(__file__).parent / "frozen"
FROZEN = sorted(FOLDER.glob("*.phm"))
