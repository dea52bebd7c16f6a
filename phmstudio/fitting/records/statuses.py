"""Which rows are failures: from a status, or from the reasons for removal that the user picks."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress, islice

from phmstudio.files.tables.cells import either, label_key, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.numbers import is_missing
from phmstudio.fitting.leftovers import MAKE, numbers_in, quoted, says, unexplained
from phmstudio.fitting.records.dates import holds_dates, is_blank
from phmstudio.fitting.records.stays import Findings, Options, Reason
from phmstudio.model.faults import Fault, ProjectError

_WORDS = {
    "failure": "f|fail|failed|failure|failures|exact|event|dead|died|broken|uncensored|not censored|complete|observed"
    "|unscheduled|unscheduled removal|breakdown",
    "suspension": "s|c|r|rc|susp|suspended|suspension|censored|censor|right|right censored|survived|survivor|alive"
    "|running|still running|working|operating|in service|ok|unfailed|not failed|no failure|scheduled|scheduled removal"
    "|(still )?(installed|fitted|working|in service|in use|on wing)|serviceable|prevent(at)?ive( replacement)?"
    "|(initial |new )?(install(ed|ation)?|fit(ted)?|commission(ed|ing))",
    "left": "l|lc|left|left censored",
    "interval": "i|ic|interval|interval censored",
    "yes": "1|1 0+|true|t|yes|y",
    "no": "0|0 0+|false|no|n",
}
_STATUS = {kind: re.compile(words) for kind, words in _WORDS.items()}
EMPTY = "(empty)"
REASON = re.compile(
    r"\b(reasons?|why|disposition|findings?|(removal|event|work|order"
    r"|wo|job|maint\w*|action|notif\w*) ?(type|code|category|class)"
    r"|type of (removal|work|event|maintenance)|action( taken)?|activity)\b"
)
NO_FAILURE = re.compile(
    r"(?i)\b(nff|no (fault|defect|trouble)|expir|cannibal|robb|schedul|prevent|planned|overhaul|life.?limit|hard.?time"
    r"|upgrade|modif|convenience|still |in service|time.?ex|pm\b)"
)
STILL_FITTED = re.compile(r"(?i)\b(still|running|in service|in use|on.wing|operating|active|current|not removed)\b")
_NO_FAULT = re.compile(r"(?i)\b(nff|no (fault|defect|trouble) found|cannibali[sz]ed|robbed)\b")
_NO, _UPHELD = re.compile(r"(?i)^(no?|false|0)$"), "confirmed|verified|chargeable|relevant|justified"
UPKEEP = re.compile(
    r"(?i)^(?!.*(replac|renew|chang|overhaul|fail)).*\b(inspect|lubric|greas|clean|adjust|calibrat|top.?up)"
)
IGNORE_UPKEEP = ", and which to ignore as they did not replace the part"
_MOST_LISTED = 40


def status_of(text: str) -> str:
    words = words_of(text) if not text.startswith("-") else ""
    return next((kind for kind, pattern in _STATUS.items() if pattern.fullmatch(words)), "")


def holds_statuses(cells: Sequence[str]) -> bool:
    if not all(status_of(cell) for cell in set(cells) if cell):  # stops early in a long column of ages
        return False
    kinds = {status_of(cell) for cell in set(cells) if cell}
    return not kinds <= {"yes", "no"} and not set(map(str.upper, cells)) <= {"L", "R", "C", ""}


def _one_means(columns: Columns, chosen: str) -> str:
    heading = words_of(columns.heading("status"))
    if chosen:
        return chosen
    if re.fullmatch(
        "(is |was )?(right )?(censored|suspended|suspension|survived)( flag| y per n| yes per no)?", heading
    ):
        return "suspension"
    if re.fullmatch(
        (
            "(is |has )?(event|failed|failure|fail|breakdown|dead|observed|delta|status|state)( "
            "flag| indicator| observed| y per n| yes per no)?"
        ),
        heading,
    ):
        return "failure"
    key = r"(?:1|true|yes) *[=:] *(fail|event|cens|susp)|\b(fail|event|cens|susp)\w* *= *(?:1|true|yes)\b"
    if len(stated := re.findall(key, columns.heading("status").lower())) == 1:
        return "failure" if "".join(stated[0]) in ("fail", "event") else "suspension"
    raise question(
        "one_means", f'say whether 1, true or yes in "{columns.heading("status")}" is a failure or a suspension'
    )


def is_reason(columns: Columns) -> bool:
    return "status" in columns.of and bool(REASON.search(words_of(columns.heading("status"))))


def _without_a_column(columns: Columns, has_other_evidence: bool) -> list[str]:
    table = columns.table
    unfailed = {
        mode for mode in set(columns.texts("mode")) if status_of(mode) in ("suspension", "no") or is_missing(mode)
    }
    if "mode" in columns.of and unfailed:
        table.notes.append("With no status column, rows with no failure mode were taken as suspensions.")
        return ["suspension" if mode in unfailed else "" for mode in columns.texts("mode")]
    doubtful, unknown = [], unexplained(columns, "description|modes?|cause")
    for at in () if columns.is_chosen("status") or "upper" in columns.of else columns.unused:
        cells = set(table.texts(at))
        if holds_dates(words_of(table.headings[at]), list(islice(cells, 100))):
            if any(map(is_blank, cells)) and "removed" not in columns.of and not columns.is_chosen("removed"):
                message = f'"{table.headings[at]}" may be empty for units still running; choose it, or else none'
                raise question("removed_column", message)
            continue
        if (
            says(f"serial|id|tag|(age|tsn|tso|csn|cso) (at|on|when)|{MAKE}", words_of(table.headings[at]))
            or len(cells) >= 1000
        ):
            continue
        are_names = len(cells) == len(table.rows) and all(re.search(r"\d|^.$", cell) for cell in cells)
        if are_names and {"A", "B", "C"} <= cells:  # here C is no short form of "censored"
            continue
        if (
            len(cells) == 2
            or (at in unknown and len(cells) > 2 and not are_names and not numbers_in(columns, at))
            or any(status_of(text) in ("failure", "suspension") or NO_FAILURE.search(text) for text in cells)
        ):
            doubtful.append(table.headings[at])
    if doubtful:
        raise question("status_column", f"{either(doubtful)} may be the status; say which column is, or none")
    if not has_other_evidence:
        table.notes.append("With no status column, every row was taken as a failure.")
    return [""] * len(table.rows)


def _kinds(columns: Columns, texts: Sequence[str], options: Options, are_events: bool) -> dict[str, str]:
    own = {
        label_key(word): kind for kind, listed in options.words.items() for word in listed.split(";") if word.strip()
    } | {label_key(text): kind for text, kind in options.ticked.items()}
    said = {text: own[label_key(text)] for text in texts if label_key(text) in own}
    kinds = {text: said.get(text) or status_of(text) for text in texts}
    codes = {kind for text, kind in said.items() if text.isdecimal()}
    if codes and not options.one_means:
        # Once the user has given one code a meaning, 0 and 1 may not have their usual ones.
        other = {"failure": "suspension", "suspension": "failure"}.get(min(codes), "") if len(texts) == 2 else ""
        if other or "failure" in codes:
            kinds = {text: other if text.isdecimal() and text not in said else kind for text, kind in kinds.items()}
    rest, found = own.get("*", ""), set(map(label_key, texts))
    absent = [word.strip() for word in options.words.get("failure", "").split(";") if label_key(word) not in found]
    if absent := [word for word in absent if word not in ("", "*")]:
        columns.table.notes.append(f'Failure words that are not in "{columns.heading("status")}": {quoted(absent)}.')
    if not rest and is_reason(columns) and set(own.values()) == {"failure"} and set(own) <= found:
        rest = "suspension"
    unknown = [text for text in texts if not kinds[text] and (text != EMPTY or is_reason(columns))]
    if are_events and rest == "suspension":
        # As a suspension, an inspection would renew the part and cut its life in two.
        unknown = [text for text in unknown if not UPKEEP.search(text)]
    if rest and unknown:
        names = ", ".join(f'"{text[:30]}"' for text in unknown[:20]) + ", …" * (len(unknown) > 20)
        columns.table.notes.append(f"{'Ignored' if rest == 'ignored' else f'Taken as a {rest}'}: {names}.")
        kinds |= dict.fromkeys(unknown, rest)
    if {"yes", "no"} & set(kinds.values()):
        if not options.one_means and any(text.isdecimal() and not kind for text, kind in kinds.items()):
            return {text: "" if kind in ("yes", "no") else kind for text, kind in kinds.items()}
        # Beside T, an F is false.
        kinds |= {text: "no" for text in kinds if text.lower() == "f" and "t" in map(str.lower, kinds)}
        one = _one_means(columns, options.one_means)
        columns.table.notes.append(f'In "{columns.heading("status")}", 1, true or yes was taken as a {one}.')
        meant = {"yes": one, "no": "failure" if one == "suspension" else "suspension"}
        kinds = {text: meant.get(kind, kind) for text, kind in kinds.items()}
    return kinds


def read_statuses(
    columns: Columns, options: Options, findings: Findings, running: Sequence[bool] | None = None
) -> list[str]:
    """Empty where the ages must tell. `running` marks the rows with no removal, which need no status."""
    if "status" not in columns.of:
        return _without_a_column(columns, "upper" in columns.of or running is not None)
    spelling: dict[str, str] = {}
    cells = columns.texts("status")
    spelt = {text: spelling.setdefault(label_key(text), text or EMPTY) for text in dict.fromkeys(cells)}
    texts = [spelt[text] for text in cells]
    needs = [not (runs and is_missing(cell)) for runs, cell in zip(running or [False] * len(cells), cells, strict=True)]
    counts = Counter(text for text, needed in zip(texts, needs, strict=True) if needed)
    kinds = _kinds(columns, list(counts), options, findings.has_events)
    if running:
        removed = {text for text, runs in zip(texts, running, strict=True) if not runs}
        kinds |= {
            text: "suspension"
            for text in kinds
            if not kinds[text] and text not in removed and STILL_FITTED.search(text)
        }
    findings.reasons = [Reason(text, rows, kinds[text]) for text, rows in counts.most_common()]
    if unknown := [reason for reason in findings.reasons if not reason.kind]:
        advice = f'say which of these in "{columns.heading("status")}" are failures'
        if findings.has_events and any(UPKEEP.search(reason.text) for reason in unknown):
            advice += IGNORE_UPKEEP
        first = {text: at for at, text in reversed(list(enumerate(texts)))}
        listed = [
            columns.table.fault(first[text], columns.of["status"], f'"{text[:60]}", in {rows:,} row{"s" * (rows > 1)}')
            for text, rows, _ in unknown[:_MOST_LISTED]
        ]
        more = [Fault((), f"there are {len(unknown) - _MOST_LISTED:,} more")] * (len(unknown) > _MOST_LISTED)
        raise ProjectError([Fault(("failure_words",), advice), *listed, *more])
    _require_no_other_reason(columns, [kinds.get(text) == "failure" for text in texts])
    return [kinds[text] if needed else "suspension" for text, needed in zip(texts, needs, strict=True)]


def _require_no_other_reason(columns: Columns, failed: Sequence[bool]) -> None:
    table = columns.table
    for at in () if columns.is_chosen("status") else columns.unused:
        heading, words = table.headings[at], words_of(table.headings[at])
        denial = NO_FAILURE if REASON.search(words) else _NO if says(_UPHELD, words) else _NO_FAULT
        if doubtful := sorted(filter(denial.search, set(compress(table.texts(at), failed)))):
            message = f'"{heading}" says "{doubtful[0][:40]}" where "{columns.heading("status")}" has a failure'
            raise question("status_column", f"{message}; say which column tells the failures")
