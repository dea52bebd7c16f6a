"""This module holds what is unconfirmed, what was accepted, and where inputs came from. None of it changes a result."""

from typing import Literal

from pydantic import Field

from phmstudio.model.fields import Node, Number, Text
from phmstudio.model.inputs.values import Value


class Acceptance(Node):
    """The user has weighed this caution, and lets it stand."""

    code: Text
    path: Text
    reason: Text
    fingerprint: Text = ""  # of what was approved, so that an approval does not pass for that of a later change


class SavedFit(Node):
    """This holds enough of a fit to draw its probability plot again. Ages are in the unit of the input that it gave."""

    paper: Literal["weibull", "lognormal", "normal"]
    confidence: Number
    estimates: dict[Text, tuple[Number, Number, Number]]  # each with its lower and upper bound
    ages: tuple[Number, ...]  # of the data's points, which are thinned if there are many
    failed: tuple[Number, ...]  # the share failed by each of those ages
    line_failed: tuple[Number, ...]
    lines: dict[Literal["fit", "lower", "upper"], tuple[Number, ...]]  # the age at each share of `line_failed`


class Source(Node):
    """This says where the input at a dotted path came from."""

    path: Text
    text: Text
    fingerprint: Text = ""  # of the input when this was stated, so that a later value does not pass for the source's
    fit: SavedFit | None = None


class Review(Node):
    # The value is kept beside its dotted path, so that any change to it ends the mark, even one made in a text editor.
    placeholders: dict[Text, Value] = Field(default={})
    accepted: tuple[Acceptance, ...] = ()
    sources: tuple[Source, ...] = ()

    def unless_empty(self) -> "Review | None":
        """Return this review, or None if it holds nothing."""
        return self if any(part for _, part in self) else None
