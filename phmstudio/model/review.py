"""What the user has yet to confirm, and what they have accepted. It changes no result, so it is not an input."""

from pydantic import Field

from phmstudio.model.fields import Node, Text
from phmstudio.model.values import Value


class Acceptance(Node):
    """A caution that the user has weighed and lets stand."""

    code: Text
    path: Text
    reason: Text


class Review(Node):
    # The value is kept beside its dotted path, so that any change to it ends the mark, even one made in a text editor.
    placeholders: dict[Text, Value] = Field(default={})
    accepted: tuple[Acceptance, ...] = ()
