"""This module runs the self-test, and writes it up as a record for a site's acceptance file."""

import platform
from dataclasses import asdict, dataclass
from datetime import datetime
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from phmstudio.engine.common.compiled import slow_notice
from phmstudio.engine.common.workers import Progress, available_cores
from phmstudio.validation import suite
from phmstudio.validation.checks import CaseResult, Check, holds
from phmstudio.version import VERSION

_LIBRARIES = ("numpy", "scipy", "pydantic", "PySide6-Essentials", "pyqtgraph", "python-calamine", "XlsxWriter")
_WORDS = {None: "info", True: "pass", False: "FAIL"}


@dataclass(frozen=True)
class SelfTestRecord:
    """This record says when the self-test ran, on what software, and what each check found."""

    date: str
    versions: dict[str, str]
    sections: list[CaseResult]

    @property
    def judged(self) -> list[Check]:
        """Return the checks that passed or failed, leaving out those that are only reported."""
        return [check for section in self.sections for check in section.checks if check.passed is not None]

    @property
    def passed(self) -> bool:
        return bool(self.judged) and all(check.passed for check in self.judged)

    @property
    def verdict(self) -> str:
        """Return the line that says how many checks passed."""
        count = sum(bool(check.passed) for check in self.judged)
        return f"{'PASS' if self.passed else 'FAIL'}: {count} of {len(self.judged)} checks passed."

    def text(self) -> str:
        """Return the whole record as plain text."""
        lines = ["PHM Studio self-test", self.verdict, "", f"Date: {self.date}"]
        lines += [f"{name}: {number}" for name, number in self.versions.items()]
        for section in self.sections:
            lines += ["", section.title]
            lines += [
                f"  {_WORDS[one.passed]}  {one.name}: {one.found}; expected {one.expected} ({one.rule})"
                for one in section.checks
            ]
        return "\n".join([*lines, "", self.verdict, ""])

    def to_json(self) -> dict[str, Any]:
        checks = [{"case": section.title, **asdict(check)} for section in self.sections for check in section.checks]
        heading = {"version": VERSION, "passed": self.passed, "date": self.date, "versions": self.versions}
        return heading | {"checks": checks}


def _version_of(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return "not installed"


def self_test(progress: Progress) -> SelfTestRecord:
    """Run every validation case, and return the record. A case that raises an error counts as a failed check."""
    versions = {"PHM Studio": VERSION, "System": platform.platform(), "Cores": str(available_cores())}
    versions |= {"Python": platform.python_version(), "Fleet engine": "interpreted" if slow_notice() else "compiled"}
    date, sections = datetime.now().astimezone().isoformat(timespec="seconds"), []
    for position, case in enumerate(suite.CASES):
        progress(position / len(suite.CASES))
        try:
            sections.append(case())
        except Exception as error:  # the record must be written whatever is broken
            sections.append(CaseResult(case.__name__, "", [holds("The case runs", "no error", repr(error), False)]))
    return SelfTestRecord(date, versions | {library: _version_of(library) for library in _LIBRARIES}, sections)
