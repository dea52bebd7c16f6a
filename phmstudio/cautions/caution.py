"""This module defines a reason to doubt the verdict, and what to do about it."""

from collections.abc import Callable, Iterable, Sequence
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
    """A `Caution` has a one-sentence `message` about the input at `path`. `accepted` is why the user lets it stand.

    `amount` is about how much of the whole programme's saving is at stake, or None if that cannot be said.
    """

    code: str
    place: Place
    message: str
    fix: SuggestedFix = field(compare=False, repr=False)
    accepted: str | None = None
    amount: float | None = None
    stake: str = ""  # the amount in words, such as "Could cost $7.2 million"
    voids_verdict: bool = False
    reverses_verdict: bool = False  # what is at stake would turn a clear saving into a loss, or the reverse
    for_one_asset: tuple[str, str] | None = None  # the message and the stake, if they have amounts

    @property
    def path(self) -> str:
        return ".".join(self.place)

    @property
    def mend(self) -> SuggestedFix:
        """Return `fix`, under the name that released scripts know."""
        return self.fix

    def in_scope(self, per_asset: bool) -> "Caution":
        """Return the caution with its words for one asset, or as it is for the programme."""
        words = self.for_one_asset if per_asset else None
        return replace(self, message=words[0], stake=words[1]) if words else self

    def to_json(self) -> dict[str, str | float | None]:
        return {name: getattr(self, name) for name in ("code", "path", "message", "accepted", "amount")}

    def __str__(self) -> str:
        if self.accepted:
            return f"Accepted caution: {self.message} Reason: {self.accepted}"
        return f"Caution: {self.message} {self.stake}." if self.stake else f"Caution: {self.message}"


def ranked(cautions: Iterable[Caution | None], project: Project) -> list[Caution]:
    """Return each caution with the project's reason for it: the open ones first, and then by what is at stake."""
    explained = (replace(one, accepted=acceptance_reason(project, one.code, one.path)) for one in cautions if one)
    return sorted(
        explained,
        key=lambda one: (bool(one.accepted), not one.voids_verdict, not one.reverses_verdict, -(one.amount or 0)),
    )


def qualified(answer: str, cautions: Sequence[Caution]) -> str:
    """Return the answer, and say so if an open caution could void or reverse it. Such a one is ranked first."""
    first = cautions[0] if cautions else None
    if not (answer and first) or first.accepted or not (first.voids_verdict or first.reverses_verdict):
        return answer
    doubt = f"first caution could {'void' if first.voids_verdict else 'reverse'}"
    if ", but " in answer or ". " in answer:
        return f"{answer} The {doubt} this answer."
    return f"{answer.removesuffix('.')}, but the {doubt} that."
