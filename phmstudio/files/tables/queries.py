"""This module defines questions with set answers, which an import asks where a table can be read in several ways."""

from collections.abc import Mapping
from dataclasses import dataclass

from phmstudio.model.faults import Fault


@dataclass(frozen=True)
class Query:
    """A query's `name` becomes a flag on the command line, and its `label` names a list in the dialog."""

    name: str
    label: str
    answers: Mapping[str, str]  # the flag's word, and the list's words


@dataclass(frozen=True)
class Unanswered(Fault):
    """This fault stops an import until its query is answered."""

    query: Query


HIDDEN_ROWS = Query("hidden_rows", "Hidden rows", {"skip": "Leave them out", "read": "Read them too"})
