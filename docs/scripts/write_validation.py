"""This script runs every validation case and writes docs/validation.md. It exits with 1 if any check fails."""

import sys
from pathlib import Path

from phmstudio.present.formats import rounded
from phmstudio.validation.checks import CaseResult, with_gap
from phmstudio.validation.readings import READINGS, AlternativeReading
from phmstudio.validation.suite import CASES

PAGE = Path(__file__).resolve().parent.parent / "validation.md"
OPENING = """\
# Validation

Published figures beside ours. No rule or constant was adjusted to match them. A figure after ± is a standard error, and
one in brackets is the gap from what was expected. Every run uses seed 1.

Where a paper can be read in another way, that *reading* follows its table, beside our own figure. A reading changes the
example's inputs, and never a rule of the program. Each was chosen after the gap was seen, so a closer figure suggests
a cause and does not prove it. The self-test leaves the readings out.

`.venv/bin/python docs/scripts/write_validation.py` runs the cases again and rewrites this page."""


def markdown(section: CaseResult) -> str:
    outcomes = {None: "", True: ": **pass**", False: ": **FAIL**"}
    rows = [f"| {c.name} | {c.expected} | {c.found} | {c.rule}{outcomes[c.passed]} |" for c in section.checks]
    table = "\n".join(["| Case | Expected | PHM Studio | Test |", "|---|---|---|---|", *rows])
    return "\n\n".join(part for part in (f"## {section.title}", section.introduction, table, section.remarks) if part)


def reading_markdown(reading: AlternativeReading) -> str:
    rows = [
        f"| {row.name} | {rounded(row.paper, 7)} | {with_gap(row.paper, row.ours)} | {with_gap(row.paper, row.read)} |"
        for row in reading.rows
    ]
    table = "\n".join(["| Figure | Paper | PHM Studio | With this reading |", "|---|---|---|---|", *rows])
    return "\n\n".join([f"### Another reading: {reading.title}", reading.explanation, table])


def main() -> int:
    sections = [case() for case in CASES]
    parts = [OPENING]
    for case, section in zip(CASES, sections, strict=True):
        parts += [markdown(section), *(reading_markdown(reading()) for reading in READINGS.get(case, ()))]
    PAGE.write_text("\n\n".join(parts) + "\n", encoding="utf-8")
    return int(any(check.passed is False for section in sections for check in section.checks))


if __name__ == "__main__":
    sys.exit(main())
