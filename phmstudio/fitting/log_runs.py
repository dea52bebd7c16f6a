"""Which rows of a prediction log make up each run, and which runs and readings are fit to replay."""

import re
from collections.abc import Sequence
from itertools import pairwise

from phmstudio.files.tables.cells import name_key, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import raise_if_any, rows_text
from phmstudio.fitting.leftovers import CLERICAL, MAKE, numbers_in, quoted, says, unexplained
from phmstudio.model.faults import input_error

UNFAILED = Query("unfailed_runs", "Runs that did not fail", {"skip": "Leave them out", "read": "They did fail"})
NO_PREDICTION = Query(
    "no_prediction", "Readings with no prediction", {"skip": "Leave them out", "hold": "The last prediction stood"}
)
KIND = Query("kind", "Kind of run", {})  # the table gives its answers
_NO_FAILURE = r"censored|suspen\w+|(still )?running|in service|not failed|no failure|scheduled|preventive|survived"
_KINDS = rf"{MAKE}|algorithm|algo|method|predictor|component|part|lru|type"
_OF_AN_END = r"status|state|outcome|event|reason|failed|failure|censor\w*"
_MOST_KINDS = 30

Runs = dict[str, list[int]]  # the positions of each run's rows
Numbers = Sequence[float | None]


def keep_one_kind(columns: Columns) -> None:
    """Two algorithms, or two kinds of part, would be priced as one."""
    table, runs, unknown = columns.table, columns.texts("run"), unexplained(columns, f"{_OF_AN_END}|modes?|fault")
    found = []
    for at in columns.unused:
        words, cells = words_of(table.headings[at]), table.texts(at)
        if not 1 < len(set(cells) - {""}) <= _MOST_KINDS or says(f"{CLERICAL}|{_OF_AN_END}", words):
            continue
        pairs = set(zip(runs, cells, strict=True))
        groups_runs = len(set(cells)) < len(pairs) == len(set(runs))
        is_named = re.fullmatch(rf"(\w+ )?({_KINDS})( name| version| no| number)?", words)
        if (is_named and not says("alert|alarm|reading|record", words)) or (
            at in unknown and groups_runs and not numbers_in(columns, at)
        ):
            found.append(at)
    if not found:
        return
    kinds, kind = [], ""
    for names in zip(*map(table.texts, found), strict=True):
        kinds.append(kind := ", ".join(filter(None, names)) or kind)  # it may be written only once
    answers = {name: f"Only {name}" for name in sorted(set(kinds) - {""})} | {
        "all": "All, as one algorithm on one part"
    }
    message = f"the runs are of several kinds by {quoted([table.headings[at] for at in found])}; say which to read"
    if (said := columns.answer(Query(KIND.name, KIND.label, answers), message)) != "all":
        table.notes.append(f'Only the rows of "{said}" were read.')
        columns.also_used.update(found)
        columns.table = table.without(at for at, name in enumerate(kinds) if name != said)


def runs_of(columns: Columns) -> Runs:
    names = columns.texts("run")
    if not names[0]:
        raise_if_any([columns.table.fault(0, columns.of["run"], "the run has no name")])
    runs: Runs = {}
    spellings: dict[str, str] = {}
    name = ""
    for at, written in enumerate(names):
        name = spellings.setdefault(name_key(written), written) if written else name  # it may be written only once
        runs.setdefault(name, []).append(at)
    return runs


def without_runs(columns: Columns, runs: Runs, names: Sequence[str]) -> Runs:
    rows = sorted(columns.table.row_numbers[at] for name in names for at in runs[name])
    columns.table.notes.append(f"Left out, as runs that did not fail: {rows_text(rows)}. That favours short lives.")
    left_out = set(names)
    return {name: rows for name, rows in runs.items() if name not in left_out}


def failed_runs(columns: Columns, runs: Runs) -> Runs:
    """A column of statuses may say that some never failed."""
    for column in columns.unused:
        heading, cells = columns.table.headings[column], columns.table.texts(column)
        if not says(_OF_AN_END, words_of(heading)):
            continue
        no = "1|true|yes|y" if "censor" in heading.lower() else "0|false|no|n"
        unfailed = re.compile(rf"(?i)s|{no}|({_NO_FAILURE})\b.*")
        names = [name for name, rows in runs.items() if all(unfailed.fullmatch(cells[at] or "s") for at in rows)]
        if 0 < len(names) < len(runs):
            message = f'"{heading}" suggests that {len(names):,} of the runs did not fail, such as "{names[0]}"'
            if columns.answer(UNFAILED, f"{message}; say what to do with them") == "skip":
                runs = without_runs(columns, runs, names)
    return runs


def with_predictions(columns: Columns, runs: Runs, predictions: Numbers) -> tuple[Runs, list[float]]:
    """An algorithm may need some readings before its first prediction. Any later blank is a doubt."""
    table, heading = columns.table, columns.heading("predicted")
    firsts = {name: next((at for at in rows if predictions[at] is not None), None) for name, rows in runs.items()}
    if all(first is None for first in firsts.values()):
        raise input_error("there are no predictions")
    if silent := [name for name, first in firsts.items() if first is None]:
        rows = rows_text(sorted(table.row_numbers[at] for name in silent for at in runs[name]))
        raise question(
            "skip_rows",
            f'"{heading}" is empty throughout {rows}, so nothing warned of the failure of {quoted(silent)}; fill in '
            "a long remaining life to count that as a miss, or leave out those rows if the algorithm was not running",
        )
    begun = {name: rows[rows.index(firsts[name] or 0) :] for name, rows in runs.items()}
    filled = list(predictions)
    if gaps := sorted(table.row_numbers[at] for rows in begun.values() for at in rows if predictions[at] is None):
        message = f'"{heading}" is empty in {rows_text(gaps)}, after predictions had begun; say what that means'
        if columns.answer(NO_PREDICTION, message) == "hold":
            table.notes.append(f"Given the last prediction: {rows_text(gaps)}.")
            for before, at in (pair for rows in begun.values() for pair in pairwise(rows)):
                filled[at] = filled[before] if filled[at] is None else filled[at]
    if blank := sorted(table.row_numbers[at] for rows in runs.values() for at in rows if filled[at] is None):
        table.notes.append(f"Left out, with no prediction: {rows_text(blank)}.")
    kept = {name: [at for at in rows if filled[at] is not None] for name, rows in runs.items()}
    return kept, [one or 0.0 for one in filled]
