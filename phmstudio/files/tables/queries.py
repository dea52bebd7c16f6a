"""Questions with set answers, which an import stops to ask where a table could be read in several ways."""

from collections.abc import Mapping
from dataclasses import dataclass

from phmstudio.model.faults import Fault


@dataclass(frozen=True)
class Query:
    """`name` becomes a flag on the command line, and `label` names a list in the dialog."""

    name: str
    label: str
    answers: Mapping[str, str]  # the flag's word, and the list's words


@dataclass(frozen=True)
class Unanswered(Fault):
    query: Query


HIDDEN_ROWS = Query("hidden_rows", "Hidden rows", {"skip": "Leave them out", "read": "Read them too"})
