"""This module defines a reason to doubt the verdict, and what to do about it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from phmstudio.model.editing.review_edits import acceptance_reason
from phmstudio.model.faults import Place
from phmstudio.model.project import Project

MATERIAL_SHARE = 0.25  # of a saving; a smaller change leaves the answer as it is


@dataclass(frozen=True)
class SuggestedFix:
    """This is a caution's button. If no `edit` can guess the right value, the button goes to the caution's field."""

    label: str
    edit: Callable[[Project], Project] | None = None


@dataclass(frozen=True)
class Caution:
    """A `Caution` has a one-sentence `message` about the input at `path`. `accepted` is why the user lets it stand."""

    code: str
    place: Place
    message: str
    fix: SuggestedFix = field(compare=False, repr=False)
    accepted: str | None = None

    @property
    def path(self) -> str:
        return ".".join(self.place)

    @property
    def mend(self) -> SuggestedFix:
        """Return `fix`, under the name that released scripts know."""
        return self.fix

    def to_json(self) -> dict[str, str | None]:
        return {"code": self.code, "path": self.path, "message": self.message, "accepted": self.accepted}

    def __str__(self) -> str:
        return (
            f"Accepted caution: {self.message} Reason: {self.accepted}" if self.accepted else f"Caution: {self.message}"
        )


def with_reasons(cautions: Iterable[Caution], project: Project) -> list[Caution]:
    """Return each caution with the reason that the project gives for it, the open ones first."""
    explained = (replace(one, accepted=acceptance_reason(project, one.code, one.path)) for one in cautions)
    return sorted(explained, key=lambda caution: bool(caution.accepted))
