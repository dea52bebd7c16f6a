"""Runs every validation case and writes docs/validation.md. Exits with 1 if any check fails."""

import sys
from pathlib import Path

from phmstudio.validation.checks import Section
from phmstudio.validation.suite import CASES

PAGE = Path(__file__).resolve().parent.parent / "validation.md"
OPENING = """\
# Validation

Published figures beside ours. No rule or constant was adjusted to match them. A figure after ± is a standard error, and
one in brackets is the gap from what was expected. Every run uses seed 1.

`.venv/bin/python docs/scripts/write_validation.py` runs the cases again and rewrites this page."""


def markdown(section: Section) -> str:
    outcomes = {None: "", True: ": **pass**", False: ": **FAIL**"}
    rows = [f"| {c.name} | {c.expected} | {c.found} | {c.rule}{outcomes[c.passed]} |" for c in section.checks]
    table = "\n".join(["| Case | Expected | PHM Studio | Test |", "|---|---|---|---|", *rows])
    return "\n\n".join(part for part in (f"## {section.title}", section.introduction, table, section.remarks) if part)


def main() -> int:
    sections = [case() for case in CASES]
    PAGE.write_text("\n\n".join([OPENING, *map(markdown, sections)]) + "\n", encoding="utf-8")
    return int(any(check.passed is False for section in sections for check in section.checks))


if __name__ == "__main__":
    sys.exit(main())
